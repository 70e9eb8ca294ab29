//! Asking the ℓ1 solver about the null space, through changes to the zero word.

use rug::Float;

use super::options::{AttackOptions, Within};
use crate::code::word::Word;
use crate::error::{Result, refuse};
use crate::family::Code;
use crate::progress::Progress;
use crate::relaxation::options::{L1Options, Solver, Stop};
use crate::relaxation::problem::Problem;
use crate::relaxation::report::Relaxation;
use crate::relaxation::weights::EntryWeights;
use crate::relaxation::{Workspace, bound_by_splitting, estimated_seconds, solve, splitting_step_seconds};

/// With larger entries, products in doubles say nothing about the code.
const DOUBLES_REACH_BITS: u32 = 22;
/// Up to these lengths a dense solve beats FFT steps to a rough answer, and to a fine one.
const ROUGH_DENSE_UP_TO: usize = 128;
const FINE_DENSE_UP_TO: usize = 512;
const CASCADE_RETRY_SECONDS: f64 = 60.0;

/// How well a problem must be solved. The bounds are proved in any case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Accuracy {
    /// Enough to rank codewords.
    Screening,
    /// Enough to bound a share.
    Rough,
    /// Enough to improve a codeword.
    Fine,
    /// Enough to tell two optima apart.
    Decisive,
    /// The same where the errors are huge, at any precision that is affordable.
    Cascading,
}

pub struct Probe<'a> {
    pub code: &'a Code,
    pub weights: EntryWeights,
    pub progress: &'a Progress,
    pub within: Within,
    pub is_tame: bool,
    pub has_fast_products: bool,
    effort: f64,
    options: L1Options,
    /// The estimate for one dense solve, where any is made.
    dense_seconds: f64,
    workspace: Workspace,
}

impl<'a> Probe<'a> {
    pub fn new(code: &'a Code, asked: &'a AttackOptions) -> Result<Self> {
        let weights = asked.weights.of_entries(code)?;
        if weights.0.iter().any(Float::is_zero) {
            refuse!("an attack needs positive weights");
        }
        let is_tame = code.growth_bits()? <= DOUBLES_REACH_BITS && weights.spread_bits() <= DOUBLES_REACH_BITS;
        let (solver, stop) = (Solver::Interior, Stop::Optimum);
        let mut probe = Self {
            code,
            weights,
            progress: &asked.progress,
            within: asked.within,
            is_tame,
            has_fast_products: is_tame && code.toeplitz_doubles()?.is_some(),
            effort: asked.effort,
            options: L1Options { solver, stop, weights: asked.weights.clone(), ..L1Options::default() },
            dense_seconds: 0.0,
            workspace: Workspace::default(),
        };
        if probe.is_dense(Accuracy::Fine) {
            probe.dense_seconds = estimated_seconds(&Word::zero(code)?, &probe.options)?;
        }
        Ok(probe)
    }

    pub fn len(&self) -> usize {
        self.code.length()
    }

    /// The number of symbols in the first half, and at least 1.
    pub fn half(&self) -> usize {
        (self.len() / 2).max(1)
    }

    /// Errors may lie before this position.
    pub fn limit(&self) -> usize {
        if self.within == Within::Head { self.half() } else { self.len() }
    }

    /// An amount of work, multiplied by the effort.
    pub fn scaled(&self, usual: usize) -> usize {
        (usual as f64 * self.effort).ceil() as usize
    }

    pub fn is_dense(&self, accuracy: Accuracy) -> bool {
        let longest = if matches!(accuracy, Accuracy::Screening | Accuracy::Rough) {
            ROUGH_DENSE_UP_TO
        } else {
            FINE_DENSE_UP_TO
        };
        !self.has_fast_products || self.len() <= longest
    }

    /// A longer code is worse conditioned, and its dual vectors take longer to become feasible.
    fn rough_steps(&self) -> usize {
        self.len().max(1200)
    }

    /// The estimate for a rough solve and its check, on one core.
    pub fn rough_seconds(&self) -> f64 {
        let solving = if self.is_dense(Accuracy::Rough) {
            self.dense_seconds
        } else {
            0.7 * self.rough_steps() as f64 * splitting_step_seconds(self.len())
        };
        solving + 1e-5 * self.len() as f64
    }

    pub fn solve(&self, word: &Word, weights: EntryWeights, accuracy: Accuracy) -> Result<Relaxation> {
        let is_shared = weights == self.weights;
        let problem = Problem::with_weights(word, weights, false, None)?;
        if !self.is_dense(accuracy) {
            let (rough_gap, steps) = match accuracy {
                Accuracy::Screening => (0.1, 300),
                Accuracy::Rough => (4e-2, self.rough_steps()),
                Accuracy::Fine => (4e-3, 2400),
                _ => (2e-4, 8000),
            };
            return bound_by_splitting(&Problem { rough_gap, ..problem }, steps);
        }
        let retry_seconds = match accuracy {
            Accuracy::Cascading => CASCADE_RETRY_SECONDS * self.effort,
            Accuracy::Decisive if !self.is_tame => 20.0 * self.dense_seconds + 1.0,
            _ => 0.0,
        };
        let (options, fresh) = (L1Options { retry_seconds, ..self.options.clone() }, Workspace::default());
        Ok(solve(problem, &options, if is_shared { &self.workspace } else { &fresh }, None)?.relaxation)
    }
}
