//! The decoders' success rates on the same seeded words.

use serde_json::json;

use crate::code::encoder::DEFAULT_BITS;
use crate::decode::Decoder;
use crate::error::Result;
use crate::experiment::monitor::Monitor;
use crate::experiment::settings::{Point, SweepSettings};
use crate::experiment::task::{Task, unless};
use crate::experiment::trials::Tally;
use crate::format::json::merged;
use crate::relaxation::Workspace;

/// What `treecode compare` does.
///
/// ```
/// use treecode::{CompareSettings, Decoder, DecoderChoice};
///
/// let mut settings = CompareSettings::default();
/// settings.sweep.code.family = Some("sunflower".into());
/// (settings.sweep.n, settings.sweep.errors, settings.sweep.trials) = (vec![64], vec![1], 10);
/// settings.sweep.decoding.decoder = vec![DecoderChoice::One(Decoder::Window)];
/// assert_eq!(settings.run(&())?[0].tally.first_half, 10);
/// # Ok::<(), treecode::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CompareSettings {
    /// The fractional bits kept in each `a`.
    pub bits: u32,
    /// The words and the decoders.
    pub sweep: SweepSettings,
}

impl Default for CompareSettings {
    fn default() -> Self {
        Self { bits: DEFAULT_BITS, sweep: SweepSettings::default() }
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
    pub decoder: Decoder,
    /// What was measured.
    #[serde(flatten)]
    pub tally: Tally,
}

impl CompareSettings {
    /// Runs every trial, on all threads.
    pub fn run(&self, monitor: &dyn Monitor) -> Result<Vec<CompareRow>> {
        let (points, trials) = (self.sweep.points(self.bits, monitor)?, self.sweep.trials);
        let (workspace, mut rows) = (Workspace::default(), Vec::new());
        monitor.begin(points.len() * trials);
        for Point { family, n, errors, source, options } in points {
            let tallies = source.compare_in(&options, trials, &workspace, || monitor.tick())?;
            let row = |(decoder, tally)| CompareRow { family: family.clone(), n, errors, decoder, tally };
            rows.extend(options.decoders.into_iter().zip(tallies).map(row));
        }
        Ok(rows)
    }

    pub(crate) fn tasks(&self, monitor: &dyn Monitor) -> Result<Vec<Task>> {
        let points = self.sweep.points(self.bits, monitor)?;
        let at = |point| Point::clone(point).options.decoders.into_iter().map(move |decoder| self.task(point, decoder));
        points.iter().flat_map(at).collect()
    }

    fn task(&self, point: &Point, decoder: Decoder) -> Result<Task> {
        point.require_runnable(decoder)?;
        let own = json!({ "bits": unless(self.bits, DEFAULT_BITS), "decoder": decoder });
        let settings = merged(merged(point.word_settings("compare"), own), point.decoder_settings(decoder));
        let Point { source, options, .. } = point.clone();
        let work = move |number, workspace: &Workspace| source.trial(number)?.outcome(decoder, &options, workspace);
        Ok(Task::new(settings, self.sweep.trials, work).with_words(point.word_writer()))
    }
}
