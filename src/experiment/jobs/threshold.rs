//! The share of damaged positions at which each decoder begins to fail.

use std::collections::HashSet;

use derive_setters::Setters;
use serde_json::{Value, json};

use super::compare::CompareSettings;
use super::job::Job;
use super::words::of_words;
use crate::decode::Decoder;
use crate::error::{Result, refuse};
use crate::experiment::clock::one_at_a_time_if;
use crate::experiment::monitor::Monitor;
use crate::experiment::records::Threshold;
use crate::experiment::report::figures::{Drawn, thresholds};
use crate::experiment::report::findings::Findings;
use crate::experiment::report::group::Group;
use crate::experiment::report::row::{Results, Row, typed};
use crate::experiment::settings::{Groups, Settings, SweepPoint, in_common, warn_of_unread};
use crate::experiment::store::{Definition, definition_of, task_id};
use crate::experiment::task::{Task, in_experiment, unless};
use crate::experiment::threshold::search::Search;
use crate::format::json::merged;
use crate::parallel::map_indices;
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
/// let Finding::Threshold(found) = settings.run(&())?.rows()[0].finding.clone() else { unreachable!() };
/// assert!(0.4 < found.interval.0 && found.interval.1 < 0.7);
/// # Ok::<(), treecode::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize, Setters)]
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

/// One decoder on one kind of word.
struct Subject {
    settings: ThresholdSettings,
    point: SweepPoint,
    method: Decoder,
}

impl ThresholdSettings {
    fn subjects(&self, monitor: &dyn Monitor) -> Result<Vec<Subject>> {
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
        let settings = Self { compare, ..*self };
        let mut subjects = Vec::new();
        for point in settings.compare.points(monitor)? {
            let subject = |method| Subject { settings: settings.clone(), point: point.clone(), method };
            subjects.extend(point.options.decoders.clone().into_iter().map(subject));
        }
        Ok(subjects)
    }

    /// Finds each threshold. The results do not depend on the number of threads.
    pub fn run(&self, monitor: &dyn Monitor) -> Result<Findings> {
        Self::run_all(std::slice::from_ref(self), monitor)
    }

    /// The same for several settings, such as one for each number of bits.
    pub fn run_all(all: &[Self], monitor: &dyn Monitor) -> Result<Findings> {
        let mut known = HashSet::new();
        let mut subjects = Vec::from_iter(in_common(all, monitor, Self::subjects)?.into_iter().flatten());
        subjects.retain(|subject| known.insert(task_id(&subject.definition())));
        let workspace = Workspace::default();
        let row = |k: usize| {
            let Subject { point, method, .. } = &subjects[k];
            let found = subjects[k].search(&workspace, &|trial| {
                monitor.progress().report(format_args!("threshold {} of {}: trial {trial}", k + 1, subjects.len()));
            })?;
            Ok(of_words(Row::new("", Self::NAME, point.n, &subjects[k].definition(), &point.remarks(method)))
                .with_threshold(found))
        };
        // A search keeps at least two threads busy by itself.
        let is_one_by_one = subjects.len() < 2 * rayon::current_num_threads() && rayon::current_num_threads() <= 2;
        let is_timed = subjects.iter().any(|subject| subject.point.source.is_timed && subject.method.is_users());
        let rows = one_at_a_time_if(is_timed, || {
            if is_one_by_one { (0..subjects.len()).map(row).collect() } else { map_indices(subjects.len(), row) }
        });
        Findings::new(rows?, Self::figures)
    }
}

impl Subject {
    fn task_settings(&self) -> Value {
        let ThresholdSettings { width, success, compare } = &self.settings;
        let own = json!({ "errors": null, "success": unless(*success, HALF), "width": width, "most-trials": compare.sweep.trials });
        merged(compare.task_settings(&self.point, &self.method), own)
    }

    fn definition(&self) -> Definition {
        in_experiment(ThresholdSettings::NAME, ThresholdSettings::REVISION, definition_of(self.task_settings()))
    }

    fn search(&self, workspace: &Workspace, on_trial: &(dyn Fn(usize) + Sync)) -> Result<Threshold> {
        let ThresholdSettings { width, success, ref compare } = self.settings;
        let SweepPoint { n, ref source, .. } = self.point;
        let search = Search { channel: &source.channel, n, level: success, width, most_trials: compare.sweep.trials };
        search.run(|amount, number| {
            on_trial(number + 1);
            let mut point = SweepPoint { errors: amount.count(n)?, ..self.point.clone() };
            point.source.channel.amount = amount;
            let outcome = point.source.trial(number)?.outcome(&self.method, &point.options, workspace)?;
            if outcome.is_failure(n) {
                compare.keep(&point, &self.method, number)?;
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
        let task = |subject: Subject| {
            let remarks = subject.point.remarks(&subject.method);
            Task::new(subject.task_settings(), 1, move |_, workspace| subject.search(workspace, &|_| {}))
                .with_remarks(remarks)
        };
        Ok(self.subjects(monitor)?.into_iter().map(task).collect())
    }

    fn summarise(row: Row, results: &Results) -> Option<Row> {
        Some(of_words(row).with_threshold(typed(results.values().next())?))
    }

    fn figures(group: &Group) -> Drawn {
        Drawn { figures: thresholds::figures(group), tables: Vec::new() }
    }
}
