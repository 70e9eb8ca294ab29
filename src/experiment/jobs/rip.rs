//! Bounds on the restricted isometry constants.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};

use super::job::Job;
use crate::analysis::Support;
use crate::analysis::attack::AttackOptions;
use crate::analysis::attack::null_space::null_space;
use crate::analysis::isometry::{Isometry, RipMethod, RipOptions, RipSystem, Supports};
use crate::error::{Result, quoted, refuse};
use crate::experiment::drawing::Drawing;
use crate::experiment::monitor::Monitor;
use crate::experiment::report::figures::{Drawn, isometry};
use crate::experiment::report::group::{Group, NARROW_ONLINE};
use crate::experiment::report::records::require_samples_writable;
use crate::experiment::report::row::{Finding, Row};
use crate::experiment::settings::{CodeName, CodeSettings, Groups, Settings, WeightsChoice, changed, warn_of_unread};
use crate::experiment::task::{Results, Task, unless};
use crate::family::Code;
use crate::format::json::{merged, name_of};
use crate::parallel::locked;
use crate::relaxation::options::Norm;
use crate::relaxation::weights::Weights;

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
        arg(long, value_name = "S,...", value_delimiter = ',', required_unless_present_any = ["columns", "null_space"])
    )]
    pub size: Vec<usize>,
    /// Bound the online null-space density, which decides whether l1 decodes; with --size, the most mass on so many positions.
    #[cfg_attr(feature = "cli", arg(long))]
    pub null_space: bool,
    /// The weights of the entries; those of a scale the rows.
    #[cfg_attr(feature = "cli", arg(long, value_name = WeightsChoice::FORMS, default_value = "unit"))]
    pub weights: WeightsChoice,
    /// With --null-space: what l1 sums.
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value_t))]
    pub norm: Norm,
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
    /// Write every sampled support (.csv, .json, .tex); a plan writes samples.csv into its folder.
    #[cfg_attr(feature = "cli", arg(long, value_name = "FILE"))]
    pub samples: Option<PathBuf>,
    /// The code.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub code: CodeSettings,
    /// The figure.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub drawing: Drawing,
}

impl RipSettings {
    fn options(&self) -> RipOptions {
        let default = if self.columns.is_empty() { Supports::Online } else { Supports::Any };
        RipOptions {
            supports: self.supports.unwrap_or(default),
            method: self.method,
            trials: self.trials,
            seed: self.seed,
            keeps_samples: self.samples.is_some(),
        }
    }

    fn method_name(&self) -> String {
        if self.columns.is_empty() { name_of(self.method) } else { "columns".into() }
    }

    fn task_settings(&self, code: &Code, name: &CodeName, size: usize) -> Value {
        json!({
            "family": name.identity, "n": code.length(), "size": size, "supports": self.options().supports,
            "method": self.method_name(), "trials": self.trials, "seed": self.seed, "system": unless(self.system, RipSystem::Paper),
            "samples": self.samples.as_ref().map(|_| true), "columns": (!self.columns.is_empty()).then(|| self.columns.join(" ")), "revision": (self.options().supports == Supports::Online).then_some(2),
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

    fn checked_codes(&self, monitor: &dyn Monitor) -> Result<Vec<(Code, CodeName)>> {
        if self.samples.is_some() && (self.method_name() != "sample" || self.null_space) {
            refuse!("--samples needs --method sample, and neither --columns nor --null-space");
        }
        self.samples.iter().try_for_each(|path| require_samples_writable(path))?;
        if self.null_space {
            let given = changed(self);
            let unread =
                ["supports", "system", "method", "columns", "trials"].map(|key| (key, given.contains_key(key)));
            warn_of_unread(monitor, unread, "beside --null-space");
            return self.code.every_code(self.n.as_slice(), monitor);
        }
        warn_of_unread(monitor, [("norm", self.norm != Norm::default())], "without --null-space");
        if self.size.is_empty() && self.columns.is_empty() {
            refuse!("the number of columns is missing: give `size`");
        }
        let draws_nothing = self.method == RipMethod::Exhaustive || !self.columns.is_empty();
        let flags = [("trials", self.trials.is_some()), ("seed", self.seed != 0)];
        warn_of_unread(monitor, flags.into_iter().filter(|_| draws_nothing), "where no support is drawn");
        self.code.warn_of_unread(self.weights.files(), monitor);
        let codes = self.code.every_code(self.n.as_slice(), monitor)?;
        for (code, _) in &codes {
            self.size.iter().try_for_each(|&size| self.options().validate(code.length(), size))?;
        }
        Ok(codes)
    }

    fn searches(&self, code: &Code, name: &CodeName, options: AttackOptions) -> Result<Vec<Task>> {
        options.validate(code)?;
        let sizes = if self.size.is_empty() { vec![None] } else { self.size.iter().copied().map(Some).collect() };
        let task = |size: Option<usize>| {
            let (code, options, seed) = (code.clone(), options.clone(), self.seed);
            let settings = json!({
                "null-space": true, "family": name.identity, "n": code.length(), "size": size, "weights": options.weights.label(),
                "norm": options.norm, "seed": seed,
            });
            Task::of_record(settings, move |_| null_space(&code, &options, size, seed)).with_remarks(name.remarks())
        };
        Ok(sizes.into_iter().map(task).collect())
    }

    fn estimates(&self, code: &Code, name: &CodeName, weights: Weights) -> Result<Vec<Task>> {
        let support = (!self.columns.is_empty()).then(|| self.support(code.length())).transpose()?;
        let sizes = if support.is_some() { vec![self.columns.len()] } else { self.size.clone() };
        let gram = Arc::new(Mutex::new(SharedGram { isometry: None, takers: sizes.len() }));
        let task = |size: usize| {
            let settings = merged(
                self.task_settings(code, name, size),
                json!({ "weights": unless(weights.label(), "unit".into()) }),
            );
            let weights = weights.clone();
            let (code, options, system, support, gram) =
                (code.clone(), self.options(), self.system, support.clone(), gram.clone());
            let work = move |_: &_| {
                let isometry = SharedGram::take(&gram, || Isometry::of_system(&code, system, &weights))?;
                support
                    .as_ref()
                    .map_or_else(|| isometry.estimate(size, &options), |one| isometry.evaluate(one, options.supports))
            };
            Task { samples_file: self.samples.clone(), ..Task::of_record(settings, work).with_remarks(name.remarks()) }
        };
        Ok(sizes.into_iter().map(task).collect())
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
        Groups {
            code: Some(&mut self.code),
            output: self.samples.as_mut(),
            weights: Some(&mut self.weights),
            ..Groups::default()
        }
    }
}

impl Job for RipSettings {
    const NAME: &str = "rip";
    const INHERITED: &[&str] = &["seed"];

    fn tasks(&self, monitor: &dyn Monitor) -> Result<Vec<Task>> {
        let mut tasks = Vec::new();
        for (code, name) in self.checked_codes(monitor)? {
            for choice in self.weights.each() {
                let weights = choice.weights(code.length(), &self.code.read_options(), monitor)?;
                weights.of_entries(&code)?;
                let options = AttackOptions::default()
                    .with_weights(weights)
                    .with_norm(self.norm)
                    .with_progress(monitor.progress());
                tasks.extend(if self.null_space {
                    self.searches(&code, &name, options)?
                } else {
                    self.estimates(&code, &name, options.weights)?
                });
            }
        }
        Ok(tasks)
    }

    fn headline(rows: &[Row]) -> Option<&Row> {
        rows.last()
    }

    /// The first revision of the online class had `S` for `S + 1`.
    fn summarise(row: Row, results: &Results) -> Option<Row> {
        if row.definition.contains_key("null-space") {
            return row.with_record(results, Finding::NullSpace);
        }
        let mut row = row.with_record(results, Finding::Isometry)?;
        if row.setting("supports") == "online" && !row.definition.contains_key("revision") {
            row.definition.insert("supports".into(), json!(NARROW_ONLINE));
        }
        row.assume("system", RipSystem::Paper);
        Some(row)
    }

    fn drawing(&self) -> Drawing {
        self.drawing
    }

    fn figures(group: &Group) -> Drawn {
        isometry::figures(group)
    }
}
