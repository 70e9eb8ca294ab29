//! The share of damaged positions at which each decoder begins to fail.

use std::sync::Arc;

use derive_setters::Setters;
use serde_json::json;

use super::compare::CompareSettings;
use super::job::{Job, measure};
use super::subject::Subject;
use super::words::of_words;
use crate::error::{Result, refuse};
use crate::experiment::drawing::Drawing;
use crate::experiment::monitor::Monitor;
use crate::experiment::records::Threshold;
use crate::experiment::report::figures::{Drawn, thresholds};
use crate::experiment::report::group::Group;
use crate::experiment::report::row::{Row, record_of};
use crate::experiment::settings::{Groups, Settings, warn_of_unread};
use crate::experiment::task::{Results, Task, unless};
use crate::experiment::threshold::search::Search;
use crate::format::json::merged;
use crate::progress::Progress;
use crate::relaxation::Workspace;

const HALF: f64 = 0.5;
const LEAST_WIDTH: f64 = 0.001;

/// What `treecode threshold` does.
///
/// ```
/// use treecode::{Decoder, DecodingSettings, Finding, ThresholdSettings};
///
/// let mut settings = ThresholdSettings::default().with_width(0.1);
/// settings.compare.sweep.code.family = Some("harmonic".into());
/// settings.compare.sweep.n = vec![64];
/// settings.compare.sweep.decoding = DecodingSettings::default().with_decoder(Decoder::LogSum);
/// let Finding::Threshold(found) = settings.run(&())?[0].finding.clone() else { unreachable!() };
/// assert!(0.4 < found.interval.0 && found.interval.1 < 0.7);
/// # Ok::<(), treecode::Error>(())
/// ```
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize, Setters)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct ThresholdSettings {
    /// Go on until the 95% interval is at most this wide, or --trials are spent.
    #[cfg_attr(feature = "cli", arg(long, value_name = "W", default_value_t = ThresholdSettings::default().width))]
    pub width: f64,
    /// The share of first halves that are right at the threshold.
    #[cfg_attr(feature = "cli", arg(long, value_name = "S", default_value_t = HALF))]
    pub success: f64,
    /// The words and the decoders, with no amount of damage.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub compare: CompareSettings,
}

impl Default for ThresholdSettings {
    fn default() -> Self {
        let mut compare = CompareSettings::default();
        compare.sweep.trials = 600;
        Self { width: 0.02, success: HALF, compare }
    }
}

impl ThresholdSettings {
    /// Finds each threshold. The results do not depend on the number of threads.
    pub fn run(&self, monitor: &dyn Monitor) -> Result<Vec<Row>> {
        measure(std::slice::from_ref(self), monitor)
    }

    /// With some amount of damage, which the search replaces.
    fn comparison(&self, monitor: &dyn Monitor) -> Result<CompareSettings> {
        let CompareSettings { sweep, delay, stream, until_failures, .. } = &self.compare;
        if !sweep.errors.is_empty() || !sweep.rate.is_empty() {
            refuse!("`threshold` chooses the damage itself; leave out --errors and --rate, or use `compare`");
        }
        if !(LEAST_WIDTH..=1.0).contains(&self.width) {
            refuse!("--width is {}, and must be between {LEAST_WIDTH} and 1", self.width);
        }
        if !(self.success > 0.0 && self.success < 1.0) {
            refuse!("--success is {}, and must be above 0 and below 1", self.success);
        }
        warn_of_unread(
            monitor,
            [("until-failures", until_failures.is_some()), ("delay", !stream && !delay.is_empty())],
            "on a threshold",
        );
        let delay = if *stream { delay.clone() } else { Vec::new() };
        let mut compare = CompareSettings { delay, until_failures: None, ..self.compare.clone() };
        compare.sweep.errors = vec![1];
        Ok(compare)
    }

    fn search(&self, subject: &dyn Subject, workspace: &Workspace, progress: &Progress) -> Result<Threshold> {
        let (n, channel) = subject.damage();
        let search =
            Search { channel, n, level: self.success, width: self.width, most_trials: self.compare.sweep.trials };
        search.run(|amount, trial| {
            progress.report(format_args!("threshold: trial {}", trial + 1));
            let subject = subject.with_amount(amount)?;
            let outcome = subject.outcome(trial, workspace)?;
            if outcome.is_failure(n) {
                self.compare.keep(&*subject, trial)?;
            }
            Ok(outcome)
        })
    }
}

impl Settings for ThresholdSettings {
    fn groups(&mut self) -> Groups<'_> {
        self.compare.groups()
    }
}

impl Job for ThresholdSettings {
    const NAME: &str = "threshold";
    const INHERITED: &[&str] = &["seed"];
    const REVISION: u32 = 2;

    fn tasks(&self, monitor: &dyn Monitor) -> Result<Vec<Task>> {
        let compare = self.comparison(monitor)?;
        let own = json!({ "errors": null, "success": unless(self.success, HALF), "width": self.width, "most-trials": compare.sweep.trials });
        let task = |subject: Arc<dyn Subject>| {
            let settings = Self { compare: compare.clone(), ..*self };
            let (remarks, progress) = (subject.remarks(), monitor.progress());
            let definition = merged(subject.settings(), own.clone());
            Task::of_record(definition, move |workspace| settings.search(&*subject, workspace, &progress))
                .with_remarks(remarks)
        };
        Ok(compare.subjects(monitor)?.into_iter().map(task).collect())
    }

    fn summarise(row: Row, results: &Results) -> Option<Row> {
        Some(of_words(row).with_threshold(record_of(results)?))
    }

    fn drawing(&self) -> Drawing {
        self.compare.sweep.drawing
    }

    fn figures(group: &Group) -> Drawn {
        Drawn { figures: thresholds::figures(group), tables: Vec::new() }
    }
}
