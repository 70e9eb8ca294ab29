//! Asking the ℓ1 solver about the null space, through small changes to the zero word.

use rug::Float;

use super::AttackOptions;
use crate::code::word::Word;
use crate::error::{Result, refuse};
use crate::family::Code;
use crate::progress::Progress;
use crate::relaxation::options::{L1Options, Solver, Stop};
use crate::relaxation::problem::Problem;
use crate::relaxation::report::Relaxation;
use crate::relaxation::weights::EntryWeights;
use crate::relaxation::{Workspace, estimated_seconds, solve};

pub struct Probe<'a> {
    pub code: &'a Code,
    pub weights: EntryWeights,
    pub progress: &'a Progress,
    /// The estimate for one solve.
    pub seconds: f64,
    options: L1Options,
}

impl<'a> Probe<'a> {
    pub fn new(code: &'a Code, asked: &'a AttackOptions) -> Result<Self> {
        // These minimisers are dense, which first-order steps are slow to find.
        let options = L1Options {
            solver: Solver::Interior,
            stop: Stop::Optimum,
            weights: asked.weights.clone(),
            ..L1Options::default()
        };
        let seconds = estimated_seconds(&Word::zero(code)?, &options)?;
        let weights = asked.weights.of_entries(code)?;
        if weights.0.iter().any(Float::is_zero) {
            refuse!("an attack needs positive weights");
        }
        Ok(Self { code, weights, progress: &asked.progress, seconds, options })
    }

    pub fn len(&self) -> usize {
        self.code.length()
    }

    /// Only the proved bounds and the point are used, so an open gap needs no retry at a higher precision.
    pub fn solve(&self, word: &Word, weights: EntryWeights) -> Result<Relaxation> {
        let options = L1Options { retry_seconds: 0.0, ..self.options.clone() };
        Ok(solve(Problem::with_weights(word, weights, false, None)?, &options, &Workspace::default(), None)?.relaxation)
    }

    /// As [`Probe::solve`], with the precision raised as `decode` would raise it.
    pub fn solve_fully(&self, word: &Word, weights: EntryWeights) -> Result<Relaxation> {
        let options = L1Options { retry_seconds: 20.0 * self.seconds + 1.0, ..self.options.clone() };
        Ok(solve(Problem::with_weights(word, weights, false, None)?, &options, &Workspace::default(), None)?.relaxation)
    }
}
