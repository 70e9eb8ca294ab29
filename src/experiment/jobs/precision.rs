//! How few bits still decode, at each point of a sweep.

use serde_json::json;

use super::job::Job;
use super::subject::Subject;
use crate::code::channel::Channel;
use crate::decode::Decoder;
use crate::error::{Result, refuse};
use crate::experiment::drawing::Drawing;
use crate::experiment::monitor::Monitor;
use crate::experiment::precision::{Axis, Requirement, Study};
use crate::experiment::report::figures::{self, Drawn};
use crate::experiment::report::group::Group;
use crate::experiment::report::row::{Finding, Row, record_of};
use crate::experiment::settings::{Groups, Settings, SweepPoint, SweepSettings};
use crate::experiment::store::definition_of;
use crate::experiment::task::{Results, Task, unless};
use crate::experiment::trials::require_trials;
use crate::format::json::merged;
use crate::format::layout::distinct;
use crate::progress::Progress;

/// The fractional bits of a word that counts as unrounded.
const UNROUNDED_BITS: u32 = 128;

/// What `treecode precision` does.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PrecisionSettings {
    /// What to round, one thing at a time.
    #[cfg_attr(
        feature = "cli",
        arg(long, value_enum, value_delimiter = ',', default_value = "symbols,matrix,arithmetic,window")
    )]
    pub vary: Vec<Axis>,
    /// The words and the decoders. Without any, each axis has its usual one.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub sweep: SweepSettings,
}

impl Default for PrecisionSettings {
    fn default() -> Self {
        Self {
            vary: vec![Axis::Symbols, Axis::Matrix, Axis::Arithmetic, Axis::Window],
            sweep: SweepSettings::default(),
        }
    }
}

impl PrecisionSettings {
    /// Each point with each axis that applies to its decoder.
    fn studies(&self, monitor: &dyn Monitor) -> Result<Vec<(SweepPoint, Axis)>> {
        require_trials(self.sweep.trials)?;
        let mut studies = Vec::new();
        for point in self.sweep.points(UNROUNDED_BITS, false, false, monitor)? {
            let is_asked = |axis: &&Axis| !self.sweep.decoding.names_none() || point.decoder == axis.usual_decoder();
            let axes = self.vary.iter().filter(is_asked).filter(|axis| axis.suits(&point.decoder));
            studies.extend(axes.map(|&axis| (point.clone(), axis)));
        }
        studies.iter().try_for_each(|(point, _)| point.require_runnable())?;

        let rule =
            "`arithmetic` is for l1, `window` for window, and the others for any decoder that reads no exact image";
        if studies.is_empty() {
            refuse!("nothing in --vary applies to these decoders: {rule}");
        }
        let decoders = distinct(studies.iter().map(|(point, _)| point.decoder.clone()));
        let skips_an_axis = self.vary != Self::default().vary
            && self.vary.iter().any(|axis| studies.iter().all(|study| study.1 != *axis));
        if skips_an_axis || self.sweep.decoding.decoders(&[])?.iter().any(|named| !decoders.contains(named)) {
            monitor.warn(&format!("a part of --vary or --decoder is left out: {rule}"));
        }
        self.sweep.warn_of_unread(studies.iter().map(|(point, _)| point), monitor);
        Ok(studies)
    }

    fn task(&self, mut point: SweepPoint, axis: Axis, progress: Progress) -> Task {
        let trials = self.sweep.trials;
        let own =
            json!({ "vary": axis, "trials": trials, "decoder": unless(point.decoder.clone(), axis.usual_decoder()) });
        // The tasks of the axis `window` have always been named by the options of ℓ1 too.
        let of_l1 = if axis == Axis::Window { point.decoder_settings(&Decoder::L1) } else { json!({}) };
        let parts = [own, of_l1, point.decoder_identity()];
        let definition = parts.into_iter().fold(point.word_settings(), merged);
        let written = point.clone();
        point.options.l1.progress = progress;
        let work = move |_: &_| {
            Study { decoder: &point.decoder, source: &point.source, options: &point.options, trials }.measure(axis)
        };
        let asked = definition_of(json!({ "rate": written.asked()["rate"] }));
        Task { asked, ..Task::of_record(definition, work) }
            .with_remarks(written.remarks())
            .with_words(move |trial, path| written.write_word(trial, path))
    }
}

impl Settings for PrecisionSettings {
    fn groups(&mut self) -> Groups<'_> {
        self.sweep.groups()
    }
}

impl Job for PrecisionSettings {
    const NAME: &str = "precision";
    const INHERITED: &[&str] = &["seed", "trials"];

    fn tasks(&self, monitor: &dyn Monitor) -> Result<Vec<Task>> {
        Ok(self.studies(monitor)?.into_iter().map(|(point, axis)| self.task(point, axis, monitor.progress())).collect())
    }

    fn summarise(row: Row, results: &Results) -> Option<Row> {
        let found: Requirement = record_of(results)?;
        let mut row = Row { finding: Finding::Precision(found.clone()), ..row };
        row.assume("decoder", found.axis.usual_decoder());
        row.assume("rate", row.rate);
        row.assume("channel", Channel::default().errors);
        Some(row)
    }

    fn headline(rows: &[Row]) -> Option<&Row> {
        rows.first()
    }

    fn drawing(&self) -> Drawing {
        self.sweep.drawing
    }

    fn figures(group: &Group) -> Drawn {
        figures::precision::figures(group)
    }
}
