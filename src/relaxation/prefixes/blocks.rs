//! Solving the block of positions that follows the kept symbols: on FFT products in doubles, or as a word of its own.

use rug::Integer;

use crate::code::word::{Pair, Word};
use crate::error::Result;
use crate::family::online::{Sums, Values};
use crate::number::fixed::ComplexInteger;
use crate::number::integers::Integers;
use crate::relaxation::callback::Callback;
use crate::relaxation::options::L1Options;
use crate::relaxation::origin::Origin;
use crate::relaxation::problem::Problem;
use crate::relaxation::solve::solve;
use crate::relaxation::splitting::{Data, passing_prefix, peel_weighing, rounded_optimum, solve_whole};
use crate::relaxation::stages::Workspace;
use crate::relaxation::targets::SHIFT_BITS;
use crate::relaxation::weights::Weights;

/// So few symbols at the end have too little redundancy to be worth another prefix.
pub const TAIL: usize = 8;
const THOROUGH_STEPS: usize = 12_000;
/// A prefix needs no certificate, so finer arithmetic gets only so many estimated seconds.
const RETRY_SECONDS: f64 = 0.1;
const BLOCK_ENTRIES: Values = Values { bits: 96 };

/// How far the counting rule bears out a message for a word.
pub type Count = fn(&Word, &Integers) -> Result<usize>;

pub trait Blocks {
    type Symbol: Clone;
    /// Whether a thorough solve can find more than a quick one.
    const MAY_STALL: bool;

    fn len(&self) -> usize;

    fn is_out_of_time(&self) -> bool;

    /// The symbols of the next `length` positions, and how far the counting rule bears them out within those.
    fn solve(&mut self, kept: &[Self::Symbol], length: usize, is_thorough: bool) -> Result<(Vec<Self::Symbol>, usize)>;

    /// The same for all that is left, by any cheap means. Since the count runs to the end, what it bears out is safe.
    fn quick_guess(&mut self, kept: &[Self::Symbol]) -> Result<(Vec<Self::Symbol>, usize)>;

    fn message(&self, symbols: Vec<Self::Symbol>) -> Vec<Integer>;
}

/// Its symbols are shifts from the origin.
pub struct InDoubles<'a> {
    data: Data,
    origin: Origin,
    weigh: fn(Data) -> Data,
    options: &'a L1Options,
}

impl<'a> InDoubles<'a> {
    pub fn new(problem: &Problem, is_aged: bool, options: &'a L1Options) -> Result<Self> {
        let received = Origin::received(problem);
        let origin = if received.symbols.width() <= SHIFT_BITS { Origin::zero(problem) } else { received };
        let weigh = if is_aged { Data::aged } else { std::convert::identity };
        Ok(Self { data: Data::new(problem, &origin)?, origin, weigh, options })
    }
}

impl Blocks for InDoubles<'_> {
    type Symbol = f64;
    const MAY_STALL: bool = true;

    fn len(&self) -> usize {
        self.data.len()
    }

    fn is_out_of_time(&self) -> bool {
        self.options.limit.is_spent()
    }

    fn solve(&mut self, kept: &[f64], length: usize, is_thorough: bool) -> Result<(Vec<f64>, usize)> {
        let block = self.data.after(kept, length);
        let mut copy = block.after(&[], length);
        let shifts = if is_thorough {
            let centre = copy.recentre();
            let found = rounded_optimum(&(self.weigh)(copy), THOROUGH_STEPS, &Callback::new(self.options, None));
            found.iter().zip(centre).map(|(shift, centre)| shift + centre).collect()
        } else {
            solve_whole(copy, self.weigh, &self.options.progress, &self.options.limit)
        };
        let passing = passing_prefix(&block, &shifts);
        Ok((shifts, passing))
    }

    fn quick_guess(&mut self, kept: &[f64]) -> Result<(Vec<f64>, usize)> {
        let rest = self.data.after(kept, self.len() - kept.len());
        let shifts = peel_weighing(&rest, self.weigh, &self.options.progress, &self.options.limit);
        let passing = passing_prefix(&rest, &shifts);
        Ok((shifts, passing))
    }

    fn message(&self, shifts: Vec<f64>) -> Vec<Integer> {
        self.origin.symbols.shifted(&shifts).iter().collect()
    }
}

pub struct InWords<'a> {
    problem: &'a Problem<'a>,
    is_aged: bool,
    options: &'a L1Options,
    workspace: &'a Workspace,
    count: Count,
}

impl<'a> InWords<'a> {
    pub fn new(
        problem: &'a Problem,
        is_aged: bool,
        options: &'a L1Options,
        workspace: &'a Workspace,
        count: Count,
    ) -> Self {
        Self { problem, is_aged, options, workspace, count }
    }

    fn block(&self, kept: &[Integer], length: usize) -> Result<Word> {
        let word = self.problem.word;
        let positions = kept.len()..kept.len() + length;
        if length == word.len() {
            return Ok(word.without_image().into_owned());
        }
        let mut pairs: Vec<Pair> = word.pairs()[positions.clone()].into();
        if !kept.is_empty() {
            for (pair, known) in pairs.iter_mut().zip(BLOCK_ENTRIES.block(&word.code, kept, 0, positions.clone())?) {
                pair.shift_coefficient(&BLOCK_ENTRIES.exact(&word.code, ComplexInteger::new(-known.re, -known.im)));
            }
        }
        let bits = word.coarsest_bits().unwrap_or(0).clamp(0, 64) as u32;
        Word::new(&BLOCK_ENTRIES.block_code(&word.code, positions)?, pairs, bits)
    }

    fn weights(&self, start: usize, length: usize) -> Weights {
        if self.is_aged || self.options.weights == Weights::Unit {
            return if self.is_aged { Weights::Age } else { Weights::Unit };
        }
        let all = self.problem.weights.relative();
        let [z, a] = [start, self.len() + start].map(|first| all[first..first + length].to_vec());
        Weights::Given { z, a }
    }
}

impl Blocks for InWords<'_> {
    type Symbol = Integer;
    const MAY_STALL: bool = false;

    fn len(&self) -> usize {
        self.problem.len()
    }

    fn is_out_of_time(&self) -> bool {
        self.options.limit.is_spent()
    }

    fn solve(&mut self, kept: &[Integer], length: usize, _: bool) -> Result<(Vec<Integer>, usize)> {
        let block = self.block(kept, length)?;
        let mut options = self.options.clone().with_weights(self.weights(kept.len(), length));
        options.retry_seconds = options.retry_seconds.min(RETRY_SECONDS);
        let passing = |message: &Integers| (self.count)(&block, message);
        let trusted = |message: &Integers| passing(message).unwrap_or(0);
        let solved = solve(Problem::new(&block, &options)?, &options, self.workspace, Some(&trusted))?;
        let message = Vec::from_iter(solved.candidate.into_iter().map(Option::unwrap_or_default));
        passing(&message.iter().collect()).map(|passing| (message, passing))
    }

    /// A solve is dear, so it guesses the received symbols, unless only a tail is left.
    fn quick_guess(&mut self, kept: &[Integer]) -> Result<(Vec<Integer>, usize)> {
        match self.len() - kept.len() {
            left if left <= TAIL => self.solve(kept, left, false),
            _ => Ok((self.problem.word.symbols_or_zero().iter().skip(kept.len()).collect(), 0)),
        }
    }

    fn message(&self, symbols: Vec<Integer>) -> Vec<Integer> {
        symbols
    }
}
