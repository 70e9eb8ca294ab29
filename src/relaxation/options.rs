//! What can be asked of the relaxation.

use super::weights::Weights;
use crate::error::{Result, refuse};
use crate::limits::{MAX_BITS, require_at_most};
use crate::number::DOUBLE_BITS;
use crate::progress::Progress;

const MAX_REWEIGHTINGS: u32 = 100;

/// Which solver attacks the relaxation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize, clap::ValueEnum)]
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

/// When a solve may end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stop {
    /// At a trusted message; a long one is peeled, and only its tail may be in doubt
    #[default]
    Message,
    /// At a certified optimum
    Optimum,
}

/// The variant of the relaxation, and how to solve it. The default is the paper's problem with a real message.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct L1Options {
    /// The solver.
    pub solver: Solver,
    /// When it may end.
    pub stop: Stop,
    /// The weight of each entry.
    pub weights: Weights,
    /// Stable recovery: the ℓ2 norm by which the paper's constraint may be missed.
    pub noise: Option<f64>,
    /// Keep only this many rows of `[I | −B]`, drawn at random.
    pub rows: Option<usize>,
    /// Picks those rows.
    pub seed: u64,
    /// Further solves, each weighted against the errors that the last one found.
    pub reweight: u32,
    /// Minimise over complex messages.
    pub complex: bool,
    /// Solve once, at this precision; 53 means doubles.
    pub working_bits: Option<u32>,
    /// A solve that fails is not repeated at a precision whose estimated time exceeds this.
    pub retry_seconds: f64,
    /// The estimated time after which first-order steps end.
    pub(crate) step_seconds: f64,
    /// Told of each step.
    pub progress: Progress,
}

impl Default for L1Options {
    fn default() -> Self {
        Self {
            solver: Solver::Auto,
            stop: Stop::Message,
            weights: Weights::Unit,
            noise: None,
            rows: None,
            seed: 0,
            reweight: 0,
            complex: false,
            working_bits: None,
            retry_seconds: 600.0,
            step_seconds: f64::INFINITY,
            progress: Progress::default(),
        }
    }
}

impl L1Options {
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
