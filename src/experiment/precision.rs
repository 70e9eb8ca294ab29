//! How few bits still decode: in the symbols, in the decoder's matrix, and in the solver's arithmetic.

use std::collections::HashMap;
use std::sync::Mutex;

use super::trials::Trials;
use crate::decode::{DecodeOptions, Decoder};
use crate::error::Result;
use crate::experiment::statistics::binomial_at_most;
use crate::family::{Code, Side};
use crate::format::json::name_of;
use crate::number::format::NumberFormat;
use crate::parallel::{for_each_index, locked};
use crate::relaxation::Workspace;
use crate::relaxation::options::Solver;
use crate::relaxation::weights::Weights;

const MOST_BITS: u32 = 4096;

/// What is rounded, while all else keeps its full precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Axis {
    /// Fractional bits of a
    Symbols,
    /// Fractional bits of the inverse matrix that the decoder uses
    Matrix,
    /// Significant bits of the interior solver's numbers
    Arithmetic,
    /// Fractional bits of a, decoded by the window decoder with no exact image
    Window,
    /// Significant bits of a, in floating point
    Float,
}

impl Axis {
    /// Whether what is rounded is sent, so that it sets the size of a position.
    pub(crate) fn is_of_a_position(self) -> bool {
        matches!(self, Self::Symbols | Self::Window | Self::Float)
    }

    /// Whether its bits are significant ones, and not fractional ones.
    pub(crate) fn is_significant(self) -> bool {
        matches!(self, Self::Arithmetic | Self::Float)
    }

    /// What a figure shows of it.
    pub(crate) fn heading(self) -> &'static str {
        match self {
            Self::Symbols => "bits of a whole position",
            Self::Window => "bits of a whole position, for window",
            Self::Float => "bits of a whole position, in floating point",
            Self::Matrix => "fractional bits of the decoder’s matrix",
            Self::Arithmetic => "significant bits of the solver’s numbers",
        }
    }

    /// The decoder that is measured where none is named.
    pub(crate) fn usual_decoder(self) -> Decoder {
        if self == Self::Window { Decoder::Window } else { Decoder::L1 }
    }

    pub(crate) fn suits(self, decoder: &Decoder) -> bool {
        match self {
            Self::Symbols | Self::Matrix | Self::Float => !decoder.needs_image(),
            Self::Arithmetic => decoder.options().contains(&"working-bits"),
            Self::Window => *decoder == Decoder::Window,
        }
    }
}

/// The measured precision that one axis needs.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Requirement {
    /// What was rounded.
    pub axis: Axis,
    /// At this precision 95% of the baseline keep their first half, and at one bit less they do not.
    /// `None` without a baseline, or past the most bits tried.
    pub bits: Option<u32>,
    /// Room for a symbol and for each part of any `a`, at that precision.
    pub bits_per_symbol: Option<u32>,
    /// It holds the true number of `bits` with a chance of 95%. An upper end needs 72 words in the baseline.
    #[serde(default)]
    pub interval: Option<(u32, Option<u32>)>,
    /// The same for `bits_per_symbol`.
    #[serde(default)]
    pub position_interval: Option<(u32, Option<u32>)>,
    /// The words tried.
    pub trials: usize,
    /// The trials whose first half is right without rounding.
    pub baseline: usize,
    /// The trials left out because the unrounded solve did not settle.
    pub unsettled: usize,
}

impl Requirement {
    /// With fewer words than this, 95% of them is all of them.
    const TELLING_BASELINE: usize = 20;

    /// A warning if the result rests on few words.
    pub(crate) fn doubt(&self) -> Option<String> {
        let Self { baseline, trials, .. } = *self;
        (self.bits.is_some() && baseline < Self::TELLING_BASELINE).then(|| {
            format!(
                "the bits of the {} rest on only {baseline} of {trials} words, those that succeed unrounded; \
                 give more --trials or fewer errors",
                name_of(self.axis)
            )
        })
    }
}

pub struct Study<'a> {
    pub decoder: &'a Decoder,
    pub source: &'a Trials,
    pub options: &'a DecodeOptions,
    pub trials: usize,
}

impl Study<'_> {
    pub fn measure(&self, axis: Axis) -> Result<Requirement> {
        let workspace = Workspace::default();
        let (baseline, unsettled) = (Mutex::new(Vec::new()), Mutex::new(0));
        for_each_index(self.trials, |number| {
            let outcome = self.source.trial(number)?.outcome(self.decoder, self.options, &workspace)?;
            *locked(&unsettled) += usize::from(outcome.unsettled);
            locked(&baseline).extend((!outcome.unsettled && outcome.right >= self.half()).then_some(number));
            Ok(())
        })?;
        let (baseline, unsettled) = (locked(&baseline).clone(), *locked(&unsettled));
        let known = Mutex::new(HashMap::new());
        let least = if axis.is_significant() { 2 } else { 0 };
        let fewest_with =
            |allowed: usize| fewest(least, |bits| self.suffices(axis, bits, &baseline, allowed, &known, &workspace));
        let bits = if baseline.is_empty() { None } else { fewest_with(baseline.len() / 20)? };
        // A precision is ruled out, or in, once its count of failures would be unlikely at a chance of 5%.
        let chance_of_at_most = |failures: usize| binomial_at_most(failures, baseline.len(), 0.05);
        let ends = |bits: u32| -> Result<_> {
            let most =
                (0..baseline.len()).find(|&failures| chance_of_at_most(failures) >= 0.975).unwrap_or(baseline.len());
            let few = (0..baseline.len()).take_while(|&failures| chance_of_at_most(failures) <= 0.025).last();
            let high = few.map(fewest_with).transpose()?.flatten();
            Ok((fewest_with(most)?.map_or(bits, |low| low.min(bits)), high.map(|high| high.max(bits))))
        };
        let interval = bits.map(ends).transpose()?;
        let of_position =
            |bits: u32| -> Result<_> { Ok(self.rounded_to(axis, bits)?.bits_per_position(self.decoder, 0)? as u32) };
        let position_ends = |(low, high): (u32, Option<u32>)| -> Result<_> {
            Ok((of_position(low)?, high.map(of_position).transpose()?))
        };
        Ok(Requirement {
            axis,
            bits,
            bits_per_symbol: bits.filter(|_| axis.is_of_a_position()).map(of_position).transpose()?,
            interval,
            position_interval: interval.filter(|_| axis.is_of_a_position()).map(position_ends).transpose()?,
            trials: self.trials,
            baseline: baseline.len(),
            unsettled,
        })
    }

    fn half(&self) -> usize {
        (self.source.code.length() / 2).max(1)
    }

    fn rounded_to(&self, axis: Axis, bits: u32) -> Result<Trials> {
        let mut source = self.source.clone();
        if axis == Axis::Float {
            source.number_format =
                Some(NumberFormat::of_significant_bits(bits, source.code.whole_bits(source.largest_symbol())?));
        } else if axis.is_of_a_position() {
            source.bits = bits;
        }
        Ok(source)
    }

    /// `known` has the failures of the trials that have run, by their bits and their numbers.
    fn suffices(
        &self,
        axis: Axis,
        bits: u32,
        baseline: &[usize],
        allowed: usize,
        known: &Mutex<HashMap<(u32, usize), bool>>,
        workspace: &Workspace,
    ) -> Result<bool> {
        let (source, mut options, mut rounded) = (self.rounded_to(axis, bits)?, self.options.clone(), None::<Code>);
        match axis {
            Axis::Symbols | Axis::Window | Axis::Float => {}
            // The integer arithmetic of the checker is not the solver's, so only the message is scored.
            Axis::Arithmetic => (options.l1.working_bits, options.l1.solver) = (Some(bits), Solver::Interior),
            Axis::Matrix => {
                let Some(code) = source.code.rounded(Side::Inverse, bits)? else { return Ok(false) };
                let weights: Vec<f64> =
                    options.l1.weights.of_entries(&source.code)?.iter().map(rug::Float::to_f64).collect();
                let (z, a) = weights.split_at(code.length());
                (options.l1.weights, rounded) = (Weights::Given { z: z.into(), a: a.into() }, Some(code));
            }
        }
        let decoder = if axis == Axis::Window { &Decoder::RoundedWindow } else { self.decoder };
        let is_known = |number: &usize| locked(known).get(&(bits, *number)).copied();
        let failures = Mutex::new(baseline.iter().filter(|number| is_known(number) == Some(true)).count());
        for_each_index(baseline.len(), |k| {
            if *locked(&failures) <= allowed && is_known(&baseline[k]).is_none() {
                self.options
                    .l1
                    .progress
                    .report(format_args!("precision: {bits} bits, trial {k} of {}", baseline.len()));
                let mut trial = source.trial(baseline[k])?;
                if let Some(code) = &rounded {
                    (trial.word.code, trial.word.residues) = (code.clone(), None);
                }
                let has_failed = trial.outcome(decoder, &options, workspace)?.right < self.half();
                locked(known).insert((bits, baseline[k]), has_failed);
                *locked(&failures) += usize::from(has_failed);
            }
            Ok(())
        })?;
        Ok(*locked(&failures) <= allowed)
    }
}

/// Doubles until `suffices` holds, then bisects.
fn fewest(least: u32, suffices: impl Fn(u32) -> Result<bool>) -> Result<Option<u32>> {
    let (mut low, mut high) = (least, least);
    while !suffices(high)? {
        if high >= MOST_BITS {
            return Ok(None);
        }
        (low, high) = (high + 1, (2 * high).max(1));
    }
    while low < high {
        let middle = (low + high) / 2;
        if suffices(middle)? { high = middle } else { low = middle + 1 }
    }
    Ok(Some(high))
}
