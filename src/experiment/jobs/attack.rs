//! The worst case of ℓ1, from both sides.

use serde_json::json;

use super::job::Job;
use crate::analysis::attack::{Attack, AttackOptions, Within, attack};
use crate::error::Result;
use crate::experiment::monitor::Monitor;
use crate::experiment::records::AttackRecord;
use crate::experiment::report::figures::{Drawn, bounds};
use crate::experiment::report::group::Group;
use crate::experiment::report::row::{Finding, Row};
use crate::experiment::settings::{CodeName, CodeSettings, Groups, Settings, WeightsChoice};
use crate::experiment::task::{Results, Task, unless};
use crate::family::Code;
use crate::format::json::name_of;
use crate::relaxation::options::Norm;

/// What `treecode attack` does.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
#[non_exhaustive]
pub struct AttackSettings {
    /// The length.
    #[cfg_attr(feature = "cli", arg(short))]
    pub n: Option<usize>,
    /// The decoder's weights.
    #[cfg_attr(feature = "cli", arg(long, value_name = WeightsChoice::FORMS, default_value = "unit"))]
    pub weights: WeightsChoice,
    /// The search.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub search: AttackOptions,
    /// The code.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub code: CodeSettings,
}

impl AttackSettings {
    fn prepared(&self, monitor: &dyn Monitor) -> Result<(Code, CodeName, AttackOptions)> {
        self.code.warn_of_unread(self.weights.files(), monitor);
        let (code, name) = self.code.named_codes(self.n.as_slice(), monitor)?.remove(0);
        let weights = self.weights.weights(code.length(), &self.code.read_options(), monitor)?;
        Ok((code, name, AttackOptions { weights, progress: monitor.progress(), ..self.search.clone() }))
    }

    /// Searches for an attack, and proves a radius.
    pub fn run(&self, monitor: &dyn Monitor) -> Result<Attack> {
        let (code, _, options) = self.prepared(monitor)?;
        attack(&code, &options)
    }
}

impl Settings for AttackSettings {
    fn groups(&mut self) -> Groups<'_> {
        Groups { code: Some(&mut self.code), weights: Some(&mut self.weights), ..Groups::default() }
    }
}

impl Job for AttackSettings {
    const NAME: &str = "attack";

    fn tasks(&self, monitor: &dyn Monitor) -> Result<Vec<Task>> {
        let (code, name, options) = self.prepared(monitor)?;
        options.validate(&code)?;
        let settings = json!({
            "family": name.identity, "n": code.length(), "target": options.target,
            "weights": unless(options.weights.label(), "unit".into()), "proof-seconds": options.proof_seconds,
            "within": unless(options.within, Within::Any), "effort": unless(options.effort, 1.0),
            "search-seconds": options.search_seconds, "norm": unless(options.norm, Norm::Entries),
            "searches": (!options.methods.is_empty()).then(|| Vec::from_iter(options.methods.iter().map(name_of)).join(",")),
        });
        Ok(vec![
            Task::of_record(settings, move |_| attack(&code, &options).map(AttackRecord::from))
                .with_remarks(name.remarks()),
        ])
    }

    fn summarise(row: Row, results: &Results) -> Option<Row> {
        row.with_record(results, Finding::Attack)
    }

    fn figures(group: &Group) -> Drawn {
        bounds::attacks(group)
    }
}
