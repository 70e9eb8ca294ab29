//! What can be asked of the relaxation.

use derive_setters::Setters;

use super::weights::Weights;
use crate::code::word::Word;
use crate::cost::TimeLimit;
use crate::error::{Result, refuse};
use crate::limits::{MAX_BITS, require_at_most};
use crate::number::DOUBLE_BITS;
use crate::progress::Progress;

/// What `reweight` means without a number.
pub const USUAL_REWEIGHTINGS: &str = "4";
const MAX_REWEIGHTINGS: u32 = 100;

/// Which solver attacks the relaxation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Solver {
    /// Chosen from the family, the length and the variant
    #[default]
    Auto,
    /// The general conic solver, in doubles: the reference
    Clarabel,
    /// A dense primal-dual method, at any precision
    Interior,
    /// A first-order method with FFT products, for well-conditioned codes with a Toeplitz form
    Splitting,
}

/// What the objective sums.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Norm {
    /// The size of each entry's error, as in the paper
    #[default]
    Entries,
    /// The Euclidean size of each position's two errors together
    Positions,
}

impl Norm {
    /// The cost of a position whose two weighted errors have these sizes.
    pub(crate) fn of(self, z: f64, a: f64) -> f64 {
        match self {
            Self::Entries => z + a,
            Self::Positions => (z * z + a * a).sqrt(),
        }
    }

    /// The dual norm, which a feasible dual vector keeps below 1 at each position.
    pub(crate) fn dual_of(self, z: f64, a: f64) -> f64 {
        if self == Self::Entries { z.max(a) } else { self.of(z, a) }
    }
}

/// When a solve may end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stop {
    /// At a trusted message, unless the distance is unknown and the kernel is not long and dense
    #[default]
    Message,
    /// At a certified optimum
    Optimum,
}

/// The variant of the relaxation, and how to solve it. The default is the paper's problem with a real message.
#[derive(Clone, Debug, Setters, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
#[setters(prefix = "with_", strip_option, generate_private = false)]
#[non_exhaustive]
pub struct L1Options {
    /// When a solve may end.
    #[serde(skip)]
    #[cfg_attr(feature = "cli", arg(skip))]
    pub stop: Stop,
    /// What the objective sums.
    #[serde(skip)]
    #[cfg_attr(feature = "cli", arg(skip))]
    pub norm: Norm,
    /// The weight of each entry.
    #[serde(skip)]
    #[cfg_attr(feature = "cli", arg(skip))]
    #[setters(skip)]
    pub weights: Weights,
    /// Whether unit weights were asked for, and are not only the default.
    #[serde(skip)]
    #[cfg_attr(feature = "cli", arg(skip))]
    pub(crate) names_weights: bool,
    /// Picks the `rows`.
    #[serde(skip)]
    #[cfg_attr(feature = "cli", arg(skip))]
    pub seed: u64,
    /// Told of each step.
    #[serde(skip)]
    #[cfg_attr(feature = "cli", arg(skip))]
    pub progress: Progress,
    /// The solver of the relaxation.
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value_t))]
    pub solver: Solver,
    /// Stable recovery: the l2 norm by which the paper's constraint may be missed.
    #[cfg_attr(feature = "cli", arg(long, value_name = "ETA", allow_negative_numbers = true))]
    pub noise: Option<f64>,
    /// Keep only this many rows of `[I | -B]`, drawn at random.
    #[cfg_attr(feature = "cli", arg(long, value_name = "K"))]
    pub rows: Option<usize>,
    /// Solve again this many times, weighting against the errors found; a bare flag means 4.
    #[cfg_attr(feature = "cli", arg(long, value_name = "ROUNDS", num_args = 0..=1, default_value_t, default_missing_value = USUAL_REWEIGHTINGS))]
    pub reweight: u32,
    /// Minimise over complex messages.
    #[cfg_attr(feature = "cli", arg(long, visible_alias = "complex-message"))]
    pub complex: bool,
    /// Solve once at this precision, and do not raise it; 53 means doubles.
    #[cfg_attr(feature = "cli", arg(long, value_name = "BITS"))]
    pub working_bits: Option<u32>,
    /// Do not retry at a precision whose estimated time exceeds this.
    #[cfg_attr(feature = "cli", arg(long, value_name = "S", default_value_t = L1Options::default().retry_seconds))]
    pub retry_seconds: f64,
    #[serde(skip)]
    #[cfg_attr(feature = "cli", arg(skip))]
    pub(crate) limit: TimeLimit,
}

impl Default for L1Options {
    fn default() -> Self {
        Self {
            stop: Stop::Message,
            norm: Norm::Entries,
            weights: Weights::Unit,
            names_weights: false,
            seed: 0,
            progress: Progress::default(),
            solver: Solver::Auto,
            noise: None,
            rows: None,
            reweight: 0,
            complex: false,
            working_bits: None,
            retry_seconds: 600.0,
            limit: TimeLimit::default(),
        }
    }
}

impl L1Options {
    /// With these weights, for every decoder that takes any.
    #[must_use]
    pub fn with_weights(self, weights: Weights) -> Self {
        Self { weights, names_weights: true, ..self }
    }

    /// Those that were named, or else a decoder's usual ones.
    pub(crate) fn weights_or(&self, usual: Weights) -> Weights {
        if self.names_weights || self.weights != Weights::Unit { self.weights.clone() } else { usual }
    }

    /// Whether a trusted message ends a solve of this word.
    pub(crate) fn stops_at_message(&self, word: &Word) -> Result<bool> {
        Ok(self.stop == Stop::Message && word.supports_counting()?)
    }

    /// Only the objective and the limits.
    pub(crate) fn objective_only(&self) -> Self {
        let Self { norm, weights, progress, limit, .. } = self.clone();
        Self { norm, weights, progress, limit, ..Self::default() }
    }

    pub(crate) fn validate(&self, n: usize) -> Result<()> {
        if let Some(noise) = self.noise.filter(|noise| !(noise.is_finite() && *noise >= 0.0)) {
            refuse!("the noise {noise} is not a finite number that is at least 0");
        }
        if let Some(rows) = self.rows.filter(|rows| !(1..=n).contains(rows)) {
            refuse!("{rows} rows cannot be kept: the number must be between 1 and n = {n}");
        }
        if self.retry_seconds.is_nan() || self.retry_seconds < 0.0 {
            refuse!("the seconds allowed for a retry must be at least 0");
        }
        require_at_most("the number of reweightings", self.reweight, MAX_REWEIGHTINGS)?;
        require_at_most("the number of working bits", self.working_bits.unwrap_or(0), MAX_BITS)?;
        match self.working_bits {
            Some(..2) => refuse!("the number of working bits must be at least 2"),
            Some(bits) if bits != DOUBLE_BITS && matches!(self.solver, Solver::Clarabel | Solver::Splitting) => {
                refuse!("only the solver `interior` works at {bits} bits")
            }
            _ => Ok(()),
        }
    }
}
