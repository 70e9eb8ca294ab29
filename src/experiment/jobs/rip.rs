//! Bounds on the restricted isometry constants.

use serde_json::{Value, json};

use super::job::Job;
use crate::analysis::Support;
use crate::analysis::isometry::{Isometry, RipEstimate, RipMethod, RipOptions, RipSystem, Supports};
use crate::error::{Result, quoted, refuse};
use crate::experiment::monitor::Monitor;
use crate::experiment::report::figures::{Drawn, bounds};
use crate::experiment::report::findings::Findings;
use crate::experiment::report::group::Group;
use crate::experiment::report::group::NARROW_ONLINE;
use crate::experiment::report::row::{Finding, Results, Row};
use crate::experiment::settings::{CodeName, CodeSettings, Groups, Settings, in_common, warn_of_unread};
use crate::experiment::store::definition_of;
use crate::experiment::task::{Task, in_experiment, unless};
use crate::family::Code;
use crate::format::json::{merged, name_of};

/// What `treecode rip` does.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
#[non_exhaustive]
pub struct RipSettings {
    /// The length; the command takes several.
    #[cfg_attr(feature = "cli", arg(short))]
    pub n: Option<usize>,
    /// The number of columns in a support; several give a curve.
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = "S,...", value_delimiter = ',', required_unless_present = "columns")
    )]
    pub size: Vec<usize>,
    /// The class of supports; without it, the online one, or any with --columns.
    #[cfg_attr(feature = "cli", arg(long, value_enum))]
    pub supports: Option<Supports>,
    /// The matrix whose columns are measured.
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value_t))]
    pub system: RipSystem,
    /// How supports are examined.
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value_t))]
    pub method: RipMethod,
    /// Evaluate this one support, such as z0,z5,a3; a bare k is column k of the matrix. A plan does not take it.
    #[cfg_attr(feature = "cli", arg(long, value_name = "LIST", value_delimiter = ',', conflicts_with_all = ["method", "trials"]))]
    pub columns: Vec<String>,
    /// Supports to sample (10000), or starts of the search (48).
    #[cfg_attr(feature = "cli", arg(long, value_name = "T"))]
    pub trials: Option<usize>,
    /// Picks them.
    #[cfg_attr(feature = "cli", arg(long, value_name = "S", default_value_t))]
    pub seed: u64,
    /// The code.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub code: CodeSettings,
}

#[doc(hidden)]
pub struct Isometries {
    pub json: Value,
    /// Each with a line that names its code.
    pub runs: Vec<(String, Vec<RipEstimate>)>,
    pub findings: Findings,
}

impl RipSettings {
    fn options(&self) -> RipOptions {
        let default = if self.columns.is_empty() { Supports::Online } else { Supports::Any };
        RipOptions {
            supports: self.supports.unwrap_or(default),
            method: self.method,
            trials: self.trials,
            seed: self.seed,
        }
    }

    fn method_name(&self) -> String {
        if self.columns.is_empty() { name_of(self.method) } else { "columns".into() }
    }

    /// Runs several settings, such as one for each length.
    #[doc(hidden)]
    pub fn run_all(all: &[Self], monitor: &dyn Monitor) -> Result<Isometries> {
        let codes = in_common(all, monitor, Self::checked_code)?;
        let mut runs = Vec::new();
        let mut rows = Vec::new();
        for (settings, (code, name)) in all.iter().zip(codes) {
            monitor.progress().report(format_args!("rip: {code}"));
            let estimates = settings.estimates(&code)?;
            for estimate in &estimates {
                let definition = in_experiment(
                    Self::NAME,
                    Self::REVISION,
                    definition_of(settings.task_settings(&code, &name, estimate.size)),
                );
                let row = Row::new("", Self::NAME, code.length(), &definition, &name.remarks());
                rows.push(Row { finding: Finding::Isometry(estimate.clone()), ..row });
            }
            runs.push((settings.heading(&code), estimates));
        }
        let findings = Findings::new(rows, Self::figures)?;
        let rows = findings.to_json()["rows"].take();
        let (last, estimates) = (&all[all.len() - 1], &runs[runs.len() - 1].1);
        let n = findings.rows().last().map(|row| row.n);
        let context = json!({ "n": n, "supports": last.options().supports, "method": last.method_name(), "system": last.system, "rows": rows });
        Ok(Isometries { json: merged(json!(estimates.last()), context), runs, findings })
    }

    fn heading(&self, code: &Code) -> String {
        let name = self.code.label.as_ref().map_or(code.to_string(), |label| format!("{label}, n = {}", code.length()));
        let system = if self.system == RipSystem::Paper { "" } else { "columns of [A | -I], " };
        format!("{name}; {system}{} supports, method {}", name_of(self.options().supports), self.method_name())
    }

    fn task_settings(&self, code: &Code, name: &CodeName, size: usize) -> Value {
        json!({
            "family": name.identity, "n": code.length(), "size": size, "supports": self.options().supports,
            "method": self.method_name(), "trials": self.trials, "seed": self.seed, "system": unless(self.system, RipSystem::Paper),
            "revision": (self.options().supports == Supports::Online).then_some(2),
        })
    }

    fn support(&self, n: usize) -> Result<Support> {
        let mut support = Support::default();
        for name in self.columns.iter().map(|name| name.trim()) {
            let number = |digits: &str| digits.trim_start_matches(['_', ':']).parse::<usize>().ok();
            match (name.strip_prefix('z').and_then(number), name.strip_prefix('a').and_then(number), number(name)) {
                (Some(i), ..) => support.z.push(i),
                (_, Some(j), _) => support.a.push(j),
                (.., Some(k)) if k < n => support.z.push(k),
                (.., Some(k)) if k < 2 * n => support.a.push(k - n),
                _ => refuse!("{} names no column; write z3 or a17, or a number below {}", quoted(name), 2 * n),
            }
        }
        if self.size.iter().any(|&size| size != self.columns.len()) {
            refuse!("--size contradicts the {} columns given", self.columns.len());
        }
        Ok(support)
    }

    fn checked_code(&self, monitor: &dyn Monitor) -> Result<(Code, CodeName)> {
        if self.size.is_empty() && self.columns.is_empty() {
            refuse!("the number of columns is missing: give `size`");
        }
        let draws_nothing = self.method == RipMethod::Exhaustive || !self.columns.is_empty();
        let flags = [("trials", self.trials.is_some()), ("seed", self.seed != 0)];
        warn_of_unread(monitor, flags.into_iter().filter(|_| draws_nothing), "where no support is drawn");
        self.code.warn_of_unread([], monitor);
        let (code, name) = self.code.named_codes(self.n.as_slice(), monitor)?.remove(0);
        self.size.iter().try_for_each(|&size| self.options().validate(code.length(), size))?;
        Ok((code, name))
    }

    /// The code, and an estimate for each size or for the one support.
    pub fn run(&self, monitor: &dyn Monitor) -> Result<(Code, Vec<RipEstimate>)> {
        let (code, _) = self.checked_code(monitor)?;
        self.estimates(&code).map(|estimates| (code, estimates))
    }

    fn estimates(&self, code: &Code) -> Result<Vec<RipEstimate>> {
        let options = self.options();
        let support = (!self.columns.is_empty()).then(|| self.support(code.length())).transpose()?;
        let isometry = Isometry::of_system(code, self.system)?;
        match support {
            Some(support) => Ok(vec![isometry.evaluate(&support, options.supports)?]),
            None => self.size.iter().map(|&size| isometry.estimate(size, &options)).collect(),
        }
    }
}

impl Settings for RipSettings {
    fn groups(&mut self) -> Groups<'_> {
        Groups { code: Some(&mut self.code), ..Groups::default() }
    }
}

impl Job for RipSettings {
    const NAME: &str = "rip";
    const INHERITED: &[&str] = &["seed"];

    fn tasks(&self, monitor: &dyn Monitor) -> Result<Vec<Task>> {
        if !self.columns.is_empty() {
            refuse!("a plan does not take `columns`; use the command `rip`");
        }
        let (code, name) = self.checked_code(monitor)?;
        let options = self.options();
        let system = self.system;
        let task = |&size: &usize| {
            let code = code.clone();
            let options = options.clone();
            let settings = self.task_settings(&code, &name, size);
            Task::new(settings, 1, move |_, _| Isometry::of_system(&code, system)?.estimate(size, &options))
                .with_remarks(name.remarks())
        };
        Ok(self.size.iter().map(task).collect())
    }

    /// The first revision of the online class had `S` for `S + 1`.
    fn summarise(row: Row, results: &Results) -> Option<Row> {
        let mut row = row.with_record(results, Finding::Isometry)?;
        if row.setting("supports") == "online" && !row.definition.contains_key("revision") {
            row.definition.insert("supports".into(), json!(NARROW_ONLINE));
        }
        Some(row)
    }

    fn figures(group: &Group) -> Drawn {
        bounds::isometry(group)
    }
}
