//! The outcome of the relaxation.

use rug::Rational;

use super::options::Solver;
use super::weights::EntryWeights;
use crate::number::ExactComplex;
use crate::number::fixed::Fixed;

/// What the checker found. No solver's own status is consulted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// The proved gap is at most `1e-6 · max(1, objective)`, and at most `1e-3` times the least weight.
    Optimal,
    /// The solve ended at a message that is trusted, or whose peeled prefix is. It may not be the optimum.
    StoppedAtMessage,
    /// The gap did not close: the run says nothing about the relaxation.
    Unsettled,
}

/// How the numbers of a solve were held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Arithmetic {
    /// Doubles throughout.
    Doubles,
    /// Steps in doubles, in an orthonormal basis of the code that was computed in MPFR.
    DoublesInMpfrBasis,
    /// MPFR throughout.
    Mpfr,
}

/// A solve of the relaxation, with proved bounds: `lower_bound ≤ optimum ≤ objective`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Relaxation {
    /// The solver whose point is reported.
    pub solver: Solver,
    /// Its arithmetic.
    pub arithmetic: Arithmetic,
    /// The widest precision that it used.
    pub bits: u32,
    /// Its steps.
    pub iterations: usize,
    /// What the point proves.
    pub status: Status,
    /// The objective at the minimiser, rounded up.
    pub objective: Rational,
    /// The bound that the dual vector proves, rounded down.
    pub lower_bound: Rational,
    /// Why an unsettled solve went no further.
    pub gave_up: Option<String>,
    pub(crate) minimiser: Fixed,
    pub(crate) slack: Option<Fixed>,
    pub(crate) dual: Fixed,
    pub(crate) weights: EntryWeights,
}

impl Relaxation {
    /// The message at which the objective was taken, exactly.
    pub fn minimiser(&self) -> Vec<ExactComplex> {
        self.minimiser.to_exact()
    }

    /// A feasible dual vector `y`, exactly. It proves the bound `Re yᴴ(â − Aẑ)`, less `η‖Aᴴy‖` under
    /// stable recovery, and less a small charge where a symbol has weight 0.
    pub fn dual(&self) -> Vec<ExactComplex> {
        self.dual.to_exact()
    }

    /// The weights of the last solve, exactly: those of all `z`, then those of all `a`.
    pub fn weights(&self) -> Vec<Rational> {
        self.weights.0.iter().map(|weight| weight.to_rational().unwrap_or_default()).collect()
    }
}
