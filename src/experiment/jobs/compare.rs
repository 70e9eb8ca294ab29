//! The decoders' success rates on the same seeded words.

use std::collections::HashSet;
use std::path::PathBuf;

use derive_setters::Setters;
use serde_json::{Value, json};

use super::job::Job;
use super::words::of_words;
use crate::code::encoder::DEFAULT_BITS;
use crate::decode::Decoder;
use crate::decode::stream::StreamOptions;
use crate::error::{Error, Result, refuse};
use crate::experiment::monitor::Monitor;
use crate::experiment::outcome::{Measures, Outcome, Tally, summary};
use crate::experiment::report::figures::{Drawn, SLOPES, rates};
use crate::experiment::report::group::Group;
use crate::experiment::report::row::{Finding, Results, Row, tell_codes_apart, text_of};
use crate::experiment::settings::{
    Groups, ON_INTEGERS, Settings, SweepPoint, SweepSettings, in_common, warn_of_unread,
};
use crate::experiment::store::{Definition, definition_of, task_id};
use crate::experiment::task::{Task, in_experiment, unless};
use crate::experiment::trials::{WHOLE_STREAM, of_stream};
use crate::family::growing::Growing;
use crate::format::files;
use crate::format::json::merged;
use crate::format::layout::distinct;
use crate::relaxation::Workspace;
use crate::relaxation::options::Norm;

/// What `treecode compare` does.
///
/// ```
/// use treecode::{CompareSettings, Decoder, DecodingSettings};
///
/// let mut settings = CompareSettings::default();
/// settings.sweep.code.family = Some("sunflower".into());
/// (settings.sweep.n, settings.sweep.errors, settings.sweep.trials) = (vec![64], vec![1], 10);
/// settings.sweep.decoding = DecodingSettings::default().with_decoder(Decoder::Window);
/// assert_eq!(settings.run(&())?[0].tally.first_half, 10);
/// # Ok::<(), treecode::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize, Setters)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
#[setters(prefix = "with_", strip_option, generate_private = false)]
#[non_exhaustive]
pub struct CompareSettings {
    /// The fractional bits kept in each `a`.
    #[cfg_attr(feature = "cli", arg(long, value_name = "P", default_value_t = DEFAULT_BITS))]
    pub bits: u32,
    /// Send standard normal numbers, and round nothing.
    #[cfg_attr(feature = "cli", arg(long))]
    pub real: bool,
    /// Count the words in which all but the last D symbols are right.
    #[cfg_attr(feature = "cli", arg(long, value_name = "D,...", value_delimiter = ','))]
    pub delay: Vec<usize>,
    /// Measure the decoder of a stream, with a row for each --delay.
    #[cfg_attr(feature = "cli", arg(long))]
    pub stream: bool,
    /// Add the median processor time of a decode, which may differ between runs.
    #[cfg_attr(feature = "cli", arg(long))]
    pub time: bool,
    /// End each row at this many wrong first halves, or else at --trials.
    #[cfg_attr(feature = "cli", arg(long, value_name = "K"))]
    pub until_failures: Option<usize>,
    /// Write the word of each wrong first half into this folder.
    #[cfg_attr(feature = "cli", arg(long, value_name = "DIR"))]
    pub keep_failures: Option<PathBuf>,
    /// The words and the decoders.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub sweep: SweepSettings,
}

impl Default for CompareSettings {
    fn default() -> Self {
        let (real, delay, stream, time, until_failures, keep_failures, sweep) = Default::default();
        Self { bits: DEFAULT_BITS, real, delay, stream, time, until_failures, keep_failures, sweep }
    }
}

/// One decoder at one point of a comparison.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct CompareRow {
    /// The family, with the options that were given.
    pub family: String,
    /// The length.
    pub n: usize,
    /// The number of damaged positions.
    pub errors: usize,
    /// The decoder.
    #[serde(skip)]
    pub decoder: Decoder,
    /// Its name, which tells one of a user's from another.
    #[serde(rename = "decoder")]
    pub decoder_name: String,
    /// Its weights, if it has any.
    pub weights: Option<String>,
    /// What it summed, if it is ℓ1.
    pub norm: Option<Norm>,
    /// The share of damaged positions that was asked for, if `errors` came from one.
    pub rate: Option<f64>,
    /// The signal-to-noise ratio, in decibels.
    pub snr: Option<f64>,
    /// What was counted.
    #[serde(flatten)]
    pub tally: Tally,
    /// What else was measured.
    #[serde(flatten)]
    pub measures: Measures,
    /// The same, as a report has it.
    #[serde(skip)]
    pub(crate) row: Row,
}

impl CompareRow {
    /// The share of all symbols that were wrong.
    pub fn symbol_error_rate(&self) -> f64 {
        self.measures.symbol_errors.unwrap_or(0) as f64 / (self.n * self.tally.trials) as f64
    }

    /// Any setting of the row, by its key in a plan, such as `channel` or `gain`.
    pub fn setting(&self, key: &str) -> String {
        text_of(&self.row.value(key))
    }

    pub(crate) fn to_json(&self) -> Value {
        let intervals =
            Value::from_iter(self.measures.intervals(&self.tally).map(|(key, _, interval)| (key, json!(interval))));
        merged(json!(self), json!({ "symbol_error_rate": self.symbol_error_rate(), "intervals": intervals }))
    }
}

impl CompareSettings {
    pub(super) fn points(&self, monitor: &dyn Monitor) -> Result<Vec<SweepPoint>> {
        if self.until_failures == Some(0) {
            refuse!("the number of failures to stop at must be at least 1");
        }
        self.keep_failures.iter().try_for_each(|folder| files::require_writable_folder(folder))?;
        let mut points = self.sweep.points(self.bits, self.real, monitor)?;
        points.iter_mut().for_each(|point| point.source.is_timed = self.time);
        let is_exact = points.iter().all(|point| point.source.code.is_integral());
        warn_of_unread(monitor, [("bits", is_exact && self.bits != DEFAULT_BITS)], ON_INTEGERS);
        if self.stream {
            return self.streamed(points, monitor);
        }
        let runs =
            points.iter().flat_map(|point| point.options.decoders.iter().map(move |decoder| (point, decoder.clone())));
        runs.clone().try_for_each(|(point, decoder)| point.require_runnable(&decoder))?;
        self.sweep.warn_of_unread(runs, monitor);
        Ok(points)
    }

    /// Each point once for each delay.
    fn streamed(&self, points: Vec<SweepPoint>, monitor: &dyn Monitor) -> Result<Vec<SweepPoint>> {
        let decoding = &self.sweep.decoding;
        if self.delay.is_empty() || self.real {
            refuse!("--stream needs --delay, and takes no real message");
        }
        self.sweep.damage.warn_of_unread(points.iter().map(|point| &point.source.channel), monitor);
        decoding.stream_options(0, None, false, monitor)?;
        let mut all = Vec::new();
        for (mut point, &delay) in points.iter().flat_map(|point| self.delay.iter().map(|delay| (point.clone(), delay)))
        {
            if decoding.names_none() {
                point.options.decoders = vec![WHOLE_STREAM];
            }
            let stream = StreamOptions::new(delay).with_has_image(true);
            for method in point.options.decoders.clone() {
                of_stream(&stream, &method, &point.options).decoders_for(&Growing::complete(&point.source.code))?;
            }
            point.source.stream = Some(stream);
            all.push(point);
        }
        Ok(all)
    }

    fn delays(&self, point: &SweepPoint) -> Vec<usize> {
        point.source.stream.as_ref().map_or(self.delay.clone(), |stream| vec![stream.delay])
    }

    /// Runs every trial, on all threads.
    pub fn run(&self, monitor: &dyn Monitor) -> Result<Vec<CompareRow>> {
        Self::run_all(std::slice::from_ref(self), monitor)
    }

    /// The rows of several settings, such as one for each channel. A row that two of them share is measured once.
    pub fn run_all(all: &[Self], monitor: &dyn Monitor) -> Result<Vec<CompareRow>> {
        if distinct(all.iter().map(|settings| settings.sweep.trials)).len() > 1 {
            refuse!("--trials takes one number");
        }
        let prepared = in_common(all, monitor, Self::points)?;
        let mut known = HashSet::new();
        let mut pending = Vec::new();
        for (settings, points) in all.iter().zip(prepared) {
            for point in points {
                let mut methods = point.options.decoders.clone();
                methods.retain(|method| {
                    known.insert((task_id(&settings.definition(&point, method)), point.rate.map(f64::to_bits)))
                });
                pending.push((settings, point, methods));
            }
        }
        monitor.begin(pending.iter().map(|(settings, ..)| settings.sweep.trials).sum());
        let mut workspace = Workspace::default();
        let mut code = None;
        let mut rows = Vec::new();
        for (settings, mut point, methods) in pending {
            point.options.l1.progress = monitor.progress();
            let SweepPoint { source, options, .. } = &point;
            if code.replace(source.code.clone()).is_some_and(|earlier| earlier != source.code) {
                workspace = Workspace::default();
            }
            let trials = settings.sweep.trials;
            let outcomes =
                source.outcomes(&methods, options, trials, settings.until_failures, &workspace, || monitor.tick())?;
            for (method, outcomes) in methods.iter().zip(outcomes) {
                let mut failures = (0..outcomes.len()).filter(|&k| outcomes[k].is_failure(point.n));
                failures.try_for_each(|k| settings.keep(&point, method, k))?;
                rows.push(settings.row(&point, method, &outcomes));
            }
        }
        tell_codes_apart(rows.iter_mut().map(|row| &mut row.row).collect());
        rows.iter_mut().for_each(|row| row.family = row.row.setting("family"));
        Ok(rows)
    }

    fn row(&self, point: &SweepPoint, method: &Decoder, outcomes: &[Outcome]) -> CompareRow {
        let (tally, measures) = summary(outcomes, point.n, &self.delays(point), self.until_failures);
        // Only ℓ1 names its weights and its norm where they are the usual ones.
        let is_weighted = *method == Decoder::L1
            || (method.options().contains(&"weights") && self.sweep.decoding.has_own_objective());
        let row = Row::new("", Self::NAME, point.n, &self.definition(point, method), &point.remarks(method));
        CompareRow {
            family: point.name.shown.clone(),
            n: point.n,
            errors: point.errors,
            decoder: method.clone(),
            decoder_name: method.name().into(),
            weights: is_weighted.then(|| point.decoding.weights.clone().into()),
            norm: is_weighted.then_some(point.options.l1.norm),
            rate: point.rate,
            snr: point.source.channel.snr,
            row: of_words(Row {
                finding: Finding::Rates(tally),
                measures: measures.clone(),
                outcomes: outcomes.into(),
                ..row
            }),
            tally,
            measures,
        }
    }

    /// The name holds the task's identifier, so a file is only ever replaced by itself.
    pub(super) fn keep(&self, point: &SweepPoint, method: &Decoder, trial: usize) -> Result<()> {
        let Some(folder) = &self.keep_failures else { return Ok(()) };
        let family = point.source.code.family().name();
        let task = task_id(&self.definition(point, method));
        let decoder = files::plain_name(method.name());
        let name = format!("{family}-n{}-e{}-{decoder}-{task}-trial{trial}.csv", point.n, point.errors);
        std::fs::create_dir_all(folder).map_err(Error::io(folder))?;
        point.write_word(trial, method, &folder.join(name)).map(drop)
    }

    fn definition(&self, point: &SweepPoint, method: &Decoder) -> Definition {
        in_experiment(Self::NAME, Self::REVISION, definition_of(self.task_settings(point, method)))
    }

    pub(super) fn task_settings(&self, point: &SweepPoint, method: &Decoder) -> Value {
        let own = json!({
            "bits": unless(self.bits, DEFAULT_BITS), "decoder": method.name(), "delay": unless(self.delays(point), Vec::new()),
            "until-failures": self.until_failures,
        });
        merged(merged(point.word_settings(), own), point.decoder_identity(method))
    }

    fn task(&self, point: &SweepPoint, method: Decoder) -> Task {
        let definition = self.task_settings(point, &method);
        let words = point.word_writer(method.clone());
        let remarks = point.remarks(&method);
        let settings = self.clone();
        let own = point.clone();
        let work = move |number, workspace: &Workspace| {
            let outcome = own.source.trial(number)?.outcome(&method, &own.options, workspace)?;
            if outcome.is_failure(own.n) {
                settings.keep(&own, &method, number)?;
            }
            Ok(outcome)
        };
        Task::new(definition, self.sweep.trials, work).with_words(words).with_remarks(remarks)
    }
}

impl Settings for CompareSettings {
    fn groups(&mut self) -> Groups<'_> {
        Groups { output: self.keep_failures.as_mut(), ..self.sweep.groups() }
    }
}

impl Job for CompareSettings {
    const NAME: &str = "compare";
    const INHERITED: &[&str] = &["seed", "trials"];

    fn tasks(&self, monitor: &dyn Monitor) -> Result<Vec<Task>> {
        let mut tasks = Vec::new();
        for point in self.points(monitor)? {
            tasks.extend(point.options.decoders.clone().into_iter().map(|method| self.task(&point, method)));
        }
        Ok(tasks)
    }

    fn summarise(row: Row, results: &Results) -> Option<Row> {
        of_words(row).with_rates(results)
    }

    fn figures(group: &Group) -> Drawn {
        rates::figures(group, &SLOPES)
    }
}
