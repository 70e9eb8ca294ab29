//! How few bits still decode, at each point of a sweep.

use serde_json::{Value, json};

use super::job::Job;
use crate::decode::Decoder;
use crate::error::{Result, refuse};
use crate::experiment::monitor::Monitor;
use crate::experiment::precision::{Axis, Requirement, Study};
use crate::experiment::report::figures::{Drawn, bounds};
use crate::experiment::report::group::Group;
use crate::experiment::report::row::{Finding, Results, Row};
use crate::experiment::settings::{Groups, Settings, SweepPoint, SweepSettings};
use crate::experiment::task::{Task, unless};
use crate::format::json::merged;
use crate::format::layout::distinct;

/// The fractional bits of a word that counts as unrounded.
const UNROUNDED_BITS: u32 = 128;

/// What `treecode precision` does.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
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

/// One axis at one point of a study.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct PrecisionRow {
    /// The length.
    pub n: usize,
    /// The number of damaged positions.
    pub errors: usize,
    /// The name of the decoder.
    pub decoder: String,
    /// What was measured.
    #[serde(flatten)]
    pub requirement: Requirement,
}

impl PrecisionRow {
    #[doc(hidden)]
    pub fn all_to_json(rows: &[Self]) -> Value {
        merged(json!(rows.first()), json!({ "rows": rows }))
    }
}

impl PrecisionSettings {
    /// Measures every axis at every point.
    pub fn run(&self, monitor: &dyn Monitor) -> Result<Vec<PrecisionRow>> {
        let SweepSettings { code, decoding, snr, .. } = &self.sweep;
        if code.each_family().len().max(decoding.weights.each().len()).max(snr.len()).max(decoding.norm.len()) > 1 {
            refuse!(
                "`precision` takes one family, one choice of weights, one norm and one SNR at a time; a plan can sweep them"
            );
        }
        let mut rows = Vec::new();
        for (SweepPoint { n, errors, source, mut options, .. }, decoder, axis) in self.studies(monitor)? {
            options.l1.progress = monitor.progress();
            let study = Study { decoder: &decoder, source: &source, options: &options, trials: self.sweep.trials };
            let requirement = study.measure(axis)?;
            requirement.doubt().inspect(|doubt| monitor.warn(doubt));
            rows.push(PrecisionRow { n, errors, decoder: decoder.name().into(), requirement });
        }
        Ok(rows)
    }

    /// Each point with each decoder, and each axis that applies to it.
    fn studies(&self, monitor: &dyn Monitor) -> Result<Vec<(SweepPoint, Decoder, Axis)>> {
        let mut studies = Vec::new();
        for point in self.sweep.points(UNROUNDED_BITS, false, monitor)? {
            for &axis in &self.vary {
                let are_named = !self.sweep.decoding.names_none();
                let decoders = if are_named { point.options.decoders.clone() } else { vec![axis.usual_decoder()] };
                let suited = decoders.into_iter().filter(|decoder| axis.suits(decoder));
                studies.extend(suited.map(|decoder| (point.clone(), decoder, axis)));
            }
        }
        studies.iter().try_for_each(|(point, decoder, _)| point.require_runnable(decoder))?;
        let rule =
            "`arithmetic` is for l1, `window` for window, and the others for any decoder that reads no exact image";
        if studies.is_empty() {
            refuse!("nothing in --vary applies to these decoders: {rule}");
        }
        let decoders = distinct(studies.iter().map(|(_, decoder, _)| decoder.clone()));
        let skips_an_axis = self.vary != Self::default().vary
            && self.vary.iter().any(|axis| studies.iter().all(|study| study.2 != *axis));
        if skips_an_axis || self.sweep.decoding.decoders(&[])?.iter().any(|named| !decoders.contains(named)) {
            monitor.warn(&format!("a part of --vary or --decoder is left out: {rule}"));
        }
        self.sweep.warn_of_unread(studies.iter().map(|(point, decoder, _)| (point, decoder.clone())), monitor);
        Ok(studies)
    }

    fn task(&self, point: SweepPoint, decoder: Decoder, axis: Axis) -> Task {
        let trials = self.sweep.trials;
        let name = unless(decoder.clone(), axis.usual_decoder());
        let own = json!({ "vary": axis, "trials": trials, "decoder": name });
        // The tasks of the axis `window` have always been named by the options of ℓ1 too.
        let of_l1 = if axis == Axis::Window { point.decoder_settings(&Decoder::L1) } else { json!({}) };
        let parts = [own, of_l1, point.decoder_identity(&decoder)];
        let definition = parts.into_iter().fold(point.word_settings(), merged);
        let words = point.word_writer(decoder.clone());
        let remarks = point.remarks(&decoder);
        let work = move |_, _: &_| {
            Study { decoder: &decoder, source: &point.source, options: &point.options, trials }.measure(axis)
        };
        Task::new(definition, 1, work).with_words(words).with_remarks(remarks)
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
        Ok(self.studies(monitor)?.into_iter().map(|(point, decoder, axis)| self.task(point, decoder, axis)).collect())
    }

    fn summarise(row: Row, results: &Results) -> Option<Row> {
        row.with_record(results, Finding::Precision)
    }

    fn figures(group: &Group) -> Drawn {
        bounds::precision(group)
    }
}
