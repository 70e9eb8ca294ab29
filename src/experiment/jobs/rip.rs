//! Bounds on the restricted isometry constants.

use std::sync::{Arc, Mutex};

use serde_json::{Value, json};

use super::job::Job;
use crate::analysis::Support;
use crate::analysis::isometry::{Isometry, RipMethod, RipOptions, RipSystem, Supports};
use crate::error::{Result, quoted, refuse};
use crate::experiment::monitor::Monitor;
use crate::experiment::report::figures::{Drawn, bounds};
use crate::experiment::report::group::{Group, NARROW_ONLINE};
use crate::experiment::report::row::{Finding, Row};
use crate::experiment::settings::{CodeName, CodeSettings, Groups, Settings, warn_of_unread};
use crate::experiment::task::{Results, Task, unless};
use crate::family::Code;
use crate::format::json::name_of;
use crate::parallel::locked;

/// What `treecode rip` does.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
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
    /// Evaluate this one support, such as z0,z5,a3; a bare k is column k of the matrix.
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

    fn task_settings(&self, code: &Code, name: &CodeName, size: usize) -> Value {
        json!({
            "family": name.identity, "n": code.length(), "size": size, "supports": self.options().supports,
            "method": self.method_name(), "trials": self.trials, "seed": self.seed, "system": unless(self.system, RipSystem::Paper),
            "columns": (!self.columns.is_empty()).then(|| self.columns.join(" ")), "revision": (self.options().supports == Supports::Online).then_some(2),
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
}

/// The Gram matrix that the sizes of one code share, until the last of them has it.
struct SharedGram {
    isometry: Option<Arc<Isometry>>,
    takers: usize,
}

impl SharedGram {
    fn take(shared: &Mutex<Self>, build: impl FnOnce() -> Result<Isometry>) -> Result<Arc<Isometry>> {
        let kept = locked(shared).isometry.clone();
        let isometry = kept.map_or_else(|| build().map(Arc::new), Ok)?;
        let mut shared = locked(shared);
        shared.takers = shared.takers.saturating_sub(1);
        shared.isometry = (shared.takers > 0).then(|| isometry.clone());
        Ok(isometry)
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
        let (code, name) = self.checked_code(monitor)?;
        let support = (!self.columns.is_empty()).then(|| self.support(code.length())).transpose()?;
        let sizes = if support.is_some() { vec![self.columns.len()] } else { self.size.clone() };
        let gram = Arc::new(Mutex::new(SharedGram { isometry: None, takers: sizes.len() }));
        let task = |size: usize| {
            let settings = self.task_settings(&code, &name, size);
            let (code, options, system, support, gram) =
                (code.clone(), self.options(), self.system, support.clone(), gram.clone());
            let work = move |_: &_| {
                let isometry = SharedGram::take(&gram, || Isometry::of_system(&code, system))?;
                support
                    .as_ref()
                    .map_or_else(|| isometry.estimate(size, &options), |one| isometry.evaluate(one, options.supports))
            };
            Task::of_record(settings, work).with_remarks(name.remarks())
        };
        Ok(sizes.into_iter().map(task).collect())
    }

    fn headline(rows: &[Row]) -> Option<&Row> {
        rows.last()
    }

    /// The first revision of the online class had `S` for `S + 1`.
    fn summarise(row: Row, results: &Results) -> Option<Row> {
        let mut row = row.with_record(results, Finding::Isometry)?;
        if row.setting("supports") == "online" && !row.definition.contains_key("revision") {
            row.definition.insert("supports".into(), json!(NARROW_ONLINE));
        }
        row.assume("system", RipSystem::Paper);
        Some(row)
    }

    fn figures(group: &Group) -> Drawn {
        bounds::isometry(group)
    }
}
