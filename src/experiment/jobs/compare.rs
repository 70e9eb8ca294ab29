//! The decoders' success rates on the same seeded words.

use std::path::PathBuf;
use std::sync::Arc;

use derive_setters::Setters;
use serde_json::{Value, json};

use super::bits::BitTrials;
use super::job::{Job, measure};
use super::subject::Subject;
use super::words::of_words;
use crate::code::encoder::DEFAULT_BITS;
use crate::code::sending::Sending;
use crate::decode::stream::StreamOptions;
use crate::error::{Error, Result, refuse};
use crate::experiment::drawing::Drawing;
use crate::experiment::monitor::Monitor;
use crate::experiment::report::figures::{Drawn, rates};
use crate::experiment::report::group::Group;
use crate::experiment::report::row::{Row, text_of};
use crate::experiment::settings::{
    Groups, ON_INTEGERS, Settings, SweepPoint, SweepSettings, warn_of_unread, warn_of_unread_damage,
};
use crate::experiment::store::{definition_of, task_id};
use crate::experiment::task::{Found, Results, Task, in_experiment, unless};
use crate::experiment::trials::{Trials, WHOLE_STREAM, of_stream, require_trials};
use crate::family::growing::Growing;
use crate::format::files;
use crate::format::json::merged;
use crate::format::layout::distinct;
use crate::number::format::NumberFormat;
use crate::relaxation::Workspace;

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
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize, Setters)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
#[setters(prefix = "with_", strip_option, generate_private = false)]
#[non_exhaustive]
pub struct CompareSettings {
    /// The fractional bits kept in each `a`; without it 64, or with --binary as in `binary encode`.
    #[cfg_attr(feature = "cli", arg(long, value_name = "P"))]
    pub bits: Option<u32>,
    /// In place of --bits: send each part of `a` as f32, f16 or bf16. One that overflows is erased.
    #[cfg_attr(feature = "cli", arg(long, value_name = "FORMAT,...", value_delimiter = ','))]
    pub number_format: Vec<NumberFormat>,
    /// Send only every K-th coefficient, from position K - 1 on.
    #[cfg_attr(feature = "cli", arg(long, value_name = "K"))]
    pub puncture: Option<usize>,
    /// Measure the code on bits; -n then counts input bits.
    #[cfg_attr(feature = "cli", arg(long))]
    pub binary: bool,
    /// With --binary: replace whole blocks by those of another codeword.
    #[cfg_attr(feature = "cli", arg(long))]
    pub forge: bool,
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

impl CompareSettings {
    /// Runs every trial, on all threads.
    pub fn run(&self, monitor: &dyn Monitor) -> Result<Vec<Row>> {
        measure(std::slice::from_ref(self), monitor)
    }

    pub(super) fn subjects(&self, monitor: &dyn Monitor) -> Result<Vec<Arc<dyn Subject>>> {
        require_trials(self.sweep.trials)?;
        if self.until_failures == Some(0) {
            refuse!("the number of failures to stop at must be at least 1");
        }
        self.keep_failures.iter().try_for_each(|folder| files::require_writable_folder(folder))?;
        if (self.binary || self.stream) && (self.puncture.is_some() || !self.number_format.is_empty()) {
            refuse!("--number-format and --puncture apply neither to --binary nor to --stream");
        }
        match (self.binary, self.forge) {
            (true, _) if self.real || self.stream => refuse!("--binary takes neither --real nor --stream"),
            (true, _) => BitTrials::all(&self.sweep, self.bits, self.forge, self.time, monitor).map(shared),
            (_, true) => refuse!("--forge belongs to the binary code; give --binary"),
            _ => self.points(monitor).map(shared),
        }
    }

    fn points(&self, monitor: &dyn Monitor) -> Result<Vec<SweepPoint>> {
        let bits = self.bits.unwrap_or(DEFAULT_BITS);
        let mut sweep = self.sweep.clone();
        if self.stream && sweep.decoding.names_none() {
            sweep.decoding = sweep.decoding.with_decoder(WHOLE_STREAM);
        }
        let formats = distinct(self.number_format.iter().copied().map(Some));
        let formats = if formats.is_empty() { vec![None] } else { formats };
        Sending::new(self.bits, formats[0], self.puncture)?;
        let mut points = Vec::new();
        for point in sweep.points(bits, self.real, formats[0].is_some(), monitor)? {
            let puncture = self.puncture.filter(|&period| period > 1);
            let source =
                |number_format| Trials { number_format, puncture, is_timed: self.time, ..point.source.clone() };
            points.extend(formats.iter().map(|&format| SweepPoint { source: source(format), ..point.clone() }));
        }
        let is_exact = points.iter().all(|point| point.source.code.is_integral());
        warn_of_unread(monitor, [("bits", is_exact && bits != DEFAULT_BITS)], ON_INTEGERS);
        if self.stream {
            return self.streamed(&points, monitor);
        }
        points.iter().try_for_each(SweepPoint::require_runnable)?;
        self.sweep.warn_of_unread(points.iter(), monitor);
        Ok(points)
    }

    /// Each point once for each delay.
    fn streamed(&self, points: &[SweepPoint], monitor: &dyn Monitor) -> Result<Vec<SweepPoint>> {
        if self.delay.is_empty() || self.real {
            refuse!("--stream needs --delay, and takes no real message");
        }
        warn_of_unread_damage(points.iter().map(|point| &point.source.channel), monitor);
        self.sweep.decoding.warn_of_unread_in_a_stream(monitor)?;
        let mut all = Vec::new();
        for (mut point, &delay) in points.iter().flat_map(|point| self.delay.iter().map(|delay| (point.clone(), delay)))
        {
            let stream = StreamOptions::new(delay).with_has_image(true);
            of_stream(&stream, &point.decoder, &point.options).decoders_for(&Growing::complete(&point.source.code))?;
            point.source.stream = Some(stream);
            all.push(point);
        }
        Ok(all)
    }

    fn task_settings(&self, subject: &dyn Subject) -> Value {
        let mut settings = merged(subject.settings(), json!({ "until-failures": self.until_failures }));
        if !self.stream {
            settings["delay"] = json!(unless(self.delay.clone(), Vec::new()));
        }
        settings
    }

    /// The name holds the task's identifier, so a file is only ever replaced by itself.
    pub(super) fn keep(&self, subject: &dyn Subject, trial: usize) -> Result<()> {
        let Some(folder) = &self.keep_failures else { return Ok(()) };
        let settings = self.task_settings(subject);
        let [family, n, errors, decoder] = ["family", "n", "errors", "decoder"].map(|key| text_of(&settings[key]));
        let family = if self.binary { "binary" } else { family.split(' ').next().unwrap_or_default() };
        let task = task_id(&in_experiment(Self::NAME, Self::REVISION, definition_of(settings)));
        let name = format!("{family}-n{n}-e{errors}-{}-{task}-trial{trial}.csv", files::plain_name(&decoder));
        std::fs::create_dir_all(folder).map_err(Error::io(folder))?;
        subject.write_word(trial, &folder.join(name)).map(drop)
    }

    fn task(&self, subject: Arc<dyn Subject>) -> Task {
        let [drawn, written, kept] = [(); 3].map(|()| subject.clone());
        let settings = self.clone();
        let work = move |trial, workspace: &Workspace| drawn.outcome(trial, workspace).map(Found::Outcome);
        Task {
            remarks: subject.remarks(),
            asked: definition_of(subject.asked()),
            keep: Box::new(move |trial| settings.keep(&*kept, trial)),
            ..Task::of_trials(self.task_settings(&*subject), self.sweep.trials, work)
        }
        .with_words(move |trial, path| written.write_word(trial, path))
    }
}

fn shared(subjects: Vec<impl Subject + 'static>) -> Vec<Arc<dyn Subject>> {
    subjects.into_iter().map(|subject| Arc::new(subject) as _).collect()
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
        Ok(self.subjects(monitor)?.into_iter().map(|subject| self.task(subject)).collect())
    }

    fn summarise(row: Row, results: &Results) -> Option<Row> {
        of_words(row).with_rates(results)
    }

    fn drawing(&self) -> Drawing {
        self.sweep.drawing
    }

    fn figures(group: &Group) -> Drawn {
        rates::figures(group)
    }
}

/// The `[[binary]]` table of a plan: a comparison on bits, whose tasks are named by the table.
#[derive(Default, serde::Serialize, serde::Deserialize)]
#[serde(transparent)]
pub struct BinaryTable(CompareSettings);

impl Settings for BinaryTable {
    fn groups(&mut self) -> Groups<'_> {
        self.0.groups()
    }
}

impl Job for BinaryTable {
    const NAME: &str = "binary";
    const INHERITED: &[&str] = CompareSettings::INHERITED;

    fn tasks(&self, monitor: &dyn Monitor) -> Result<Vec<Task>> {
        let mut tasks = self.0.clone().with_binary(true).tasks(monitor)?;
        tasks.iter_mut().for_each(|task| drop(task.definition.shift_remove("binary")));
        Ok(tasks)
    }

    fn summarise(row: Row, results: &Results) -> Option<Row> {
        CompareSettings::summarise(row, results)
    }

    fn figures(group: &Group) -> Drawn {
        rates::figures(group)
    }
}
