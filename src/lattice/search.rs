//! Sequential decoding within one block: explain the next stretch, subtract it, and go on.
//!
//! An explanation is a correction that makes some later coefficients agree. Its *surplus* is the bits of that agreement
//! less the bits that it takes to write the correction and the clean positions down, which is Fano's metric. One with a
//! small surplus stands only if the stretches after it make up the rest.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use super::bases::Bases;
use super::block::{Block, Parts, Reading, UNIT, plus_multiple};
use super::guesses::{Guesses, Position, Stretch};
use super::knapsack::{Clean, Knapsack, Solution};
use super::prior::{Learner, Prior};
use crate::cost::{self, TimeLimit};
use crate::interrupt::checkpoint;

/// No stretch is longer.
pub const LONGEST_STRETCH: usize = 72;
/// With this surplus an explanation is kept for good.
const SURE_BITS: f64 = 36.0;
/// With this one it is kept unless nothing follows it.
const LIKELY_BITS: f64 = 12.0;
/// A point is no explanation if it is further than chance would put it, and none is followed further into debt than this.
const LEAST_SURPLUS: f64 = 0.0;
const LEAST_CREDIT: f64 = -5.0;
/// The bits that say of a position that it is clean, and that it is not, where a fifth are clean.
const CLEAN_BITS: f64 = 2.32;
const DAMAGED_BITS: f64 = 0.32;
const MOST_CLEAN: usize = 9;
/// What follows a doubtful explanation is searched with one clean position, and another for each so many bits in hand.
const BITS_FOR_ANOTHER: f64 = 7.0;
/// The rounding is uniform within a half to a whole of the tolerance.
const ROUNDING_SHARE: f64 = 0.33;

/// An entry below this share of the tolerance is as good as zero.
const UNSEEN_SHARE: f64 = 1.0 / 16.0;

/// The limits on the search for one stretch.
#[derive(Clone, Copy)]
pub struct Effort {
    pub lattices: usize,
    pub unknowns: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Word,
    /// More positions are to come, so what is only likely had better wait for them.
    Stream,
    /// Only a position that agrees in both entries counts.
    Rival,
}

/// What lasts from block to block.
pub struct Context<'a> {
    /// `None` if a lattice depends on where its stretch starts.
    pub bases: Option<Arc<Bases>>,
    pub reading: Reading,
    pub alphabet: Option<u64>,
    pub effort: Effort,
    pub learner: Learner,
    pub limit: &'a TimeLimit,
    pub purpose: Purpose,
}

pub struct Search<'a, 'b> {
    context: &'a mut Context<'b>,
    block: &'a Block,
    positions: Vec<Position>,
    residuals: Vec<Parts>,
    corrections: Vec<i64>,
    ends_the_word: bool,
    /// The start and the surplus of each explanation that is kept.
    kept: Vec<(usize, f64)>,
    /// What the present search asks of one, and may still spend.
    required_bits: f64,
    lattices_left: usize,
}

/// The corrections of a block's leading symbols, and whether each of those positions is then clean.
pub struct Decoded {
    pub corrections: Vec<i64>,
    pub clean: Vec<bool>,
    pub is_stuck: bool,
}

/// It breaks with the surplus once a stretch is explained, and with `None` once the effort is spent.
type Outcome = ControlFlow<Option<f64>>;

impl<'a, 'b> Search<'a, 'b> {
    pub fn new(
        context: &'a mut Context<'b>,
        block: &'a Block,
        positions: &[Position],
        residuals: Vec<Parts>,
        ends_the_word: bool,
    ) -> Self {
        Self {
            context,
            block,
            positions: positions.into(),
            residuals,
            corrections: Vec::new(),
            ends_the_word,
            kept: Vec::new(),
            required_bits: LIKELY_BITS,
            lattices_left: 0,
        }
    }

    /// The end of a block is left to the next, which sees further.
    pub fn run(mut self) -> Decoded {
        let enough = self.positions.len() - if self.ends_the_word { 0 } else { LONGEST_STRETCH };
        while self.corrections.len() < enough {
            let has_advanced = self.advance(LIKELY_BITS) || (self.drop_doubtful() && self.advance(SURE_BITS));
            if !has_advanced && !self.advance_from_one_earlier() {
                break;
            }
        }
        let is_stuck = self.corrections.len() < enough;
        if self.ends_the_word && self.context.purpose == Purpose::Stream {
            self.drop_doubtful();
        }
        if !self.ends_the_word && !is_stuck {
            self.corrections.pop();
        }
        let clean = (0..self.corrections.len()).map(|j| self.agrees(j) && self.corrections[j] == 0).collect();
        Decoded { corrections: self.corrections, clean, is_stuck }
    }

    /// The sure corrections of the first stretch alone.
    pub fn first_stretch(mut self) -> Option<Vec<i64>> {
        self.advance(SURE_BITS).then_some(self.corrections)
    }

    /// Undoes the last explanations, if together they are not sure. Returns whether there were any.
    fn drop_doubtful(&mut self) -> bool {
        let mut total = 0.0;
        let mut first = None;
        while let Some((start, surplus)) = self.kept.pop_if(|last| total + last.1 < SURE_BITS) {
            total += surplus;
            first = Some(start);
        }
        // What stays was borne out by what goes, and is not reopened.
        self.kept.clear();
        first.inspect(|&start| self.undo(start)).is_some()
    }

    fn advance(&mut self, required_bits: f64) -> bool {
        let start = self.corrections.len();
        self.required_bits = required_bits;
        self.lattices_left = self.context.effort.lattices;
        let Break(Some(surplus)) = self.explain(None) else { return false };
        self.kept.push((start, surplus));
        for (position, &correction) in
            self.positions.iter().zip(&self.corrections).skip(start).filter(|(position, _)| !position.is_erased)
        {
            self.context.learner.note(position.received, correction as f64);
        }
        true
    }

    /// In a real code, equal errors in a symbol and in its own coefficient look like none.
    fn advance_from_one_earlier(&mut self) -> bool {
        let Some(last) = self
            .corrections
            .len()
            .checked_sub(1)
            .filter(|&last| self.block.parts == 1 && self.positions[last].has_coefficient)
        else {
            return false;
        };
        self.undo(last);
        self.positions[last].has_coefficient = false;
        self.advance(SURE_BITS)
    }

    fn tolerance(&self) -> f64 {
        1.02 * (-f64::from(self.context.reading.bits)).exp2()
    }

    fn agrees(&self, j: usize) -> bool {
        self.positions[j].has_coefficient
            && self.residuals[j].iter().all(|part| (*part as f64 * UNIT).abs() <= self.tolerance())
    }

    fn stretch(&self) -> Stretch<'_> {
        let start = self.corrections.len();
        let range = start..self.positions.len().min(start + LONGEST_STRETCH);
        let rounding = ROUNDING_SHARE * self.tolerance();
        Stretch {
            block: self.block,
            start,
            positions: &self.positions[range.clone()],
            residuals: &self.residuals[range],
            rounding,
        }
    }

    /// The first position that agrees as it is, and the leading symbols that it bears out: those with an entry in its row.
    fn first_agreement(&self) -> Option<(usize, usize)> {
        let start = self.corrections.len();
        let least = UNSEEN_SHARE * self.tolerance();
        let seen = |offset: usize| {
            (0..=offset).take_while(|i| self.block.rough(start + offset, start + i).norm() > least).count()
        };
        let agreeing = (0..self.stretch().positions.len()).filter(|offset| self.agrees(start + offset));
        agreeing.map(|offset| (offset, seen(offset))).find(|&(_, seen)| seen > 0)
    }

    /// Tries the explanations of the next stretch, the simplest first. `credit` is the surplus of the doubtful ones before it.
    fn explain(&mut self, credit: Option<f64>) -> Outcome {
        checkpoint();
        let in_hand = credit.unwrap_or(0.0);
        if let Some((offset, seen)) = self.first_agreement() {
            let surplus =
                self.block.parts as f64 * f64::from(self.context.reading.bits) - 2.0 * (1.0 + offset as f64).log2();
            self.follow(&vec![0; seen], in_hand + surplus)?;
        }
        let bases = self.context.bases.clone().unwrap_or_default();
        let priors = self.context.learner.priors();
        let likeliest = Guesses::new(&self.stretch(), &priors[0], self.context.effort.unknowns, false);
        likeliest.for_each(1, &mut |clean| self.attempt(&bases, &priors[0], clean, in_hand))?;
        if credit.is_none() {
            // In a real code an open symbol would take up any whole error in its own coefficient.
            let with_open_symbols =
                (self.block.parts == 2 && self.context.purpose != Purpose::Rival).then_some((&priors[0], true));
            for (prior, opens_all) in priors[1..].iter().map(|prior| (prior, false)).chain(with_open_symbols) {
                let guesses = Guesses::new(&self.stretch(), prior, self.context.effort.unknowns / 2, opens_all);
                guesses.for_each(1, &mut |clean| self.attempt(&bases, prior, clean, in_hand))?;
            }
        }
        let most_clean = credit.map_or(MOST_CLEAN, |credit| 1 + (credit / BITS_FOR_ANOTHER) as usize);
        (2..=most_clean).try_for_each(|count| {
            likeliest.for_each(count, &mut |clean| self.attempt(&bases, &priors[0], clean, in_hand))
        })
    }

    fn attempt(&mut self, bases: &Bases, prior: &Prior, clean: &[Clean], credit: f64) -> Outcome {
        self.spend()?;
        let Stretch { block, start, positions, residuals, rounding } = self.stretch();
        let extend = |earlier: &Knapsack, last: Clean| {
            self.context.limit.spend(cost::lattice_reduction(last.offset));
            earlier.extended(block, start, last, rounding)
        };
        let knapsack = bases.get(clean, prior.rough_spread(), &extend);
        let mut corrections = vec![0; clean[clean.len() - 1].offset + 1];
        knapsack
            .unknowns
            .iter()
            .for_each(|&i| corrections[i] = prior.expected(positions[i].received, positions[i].is_erased));
        let left = |&Clean { offset, .. }: &Clean| {
            (0..=offset).fold(residuals[offset], |left, i| {
                plus_multiple(left, -corrections[i], block.exact(start + offset, start + i))
            })
        };
        let found = knapsack.solve(&Vec::from_iter(clean.iter().map(left)), block.parts, prior.spread);
        let Some(Solution { symbols, surplus, first_open, .. }) =
            found.filter(|found| found.miss <= self.tolerance() && found.surplus >= LEAST_SURPLUS)
        else {
            return Continue(());
        };
        knapsack
            .unknowns
            .iter()
            .zip(symbols)
            .for_each(|(&i, symbol)| corrections[i] = corrections[i].wrapping_add(symbol));
        let length = corrections.len();
        corrections.truncate(first_open.unwrap_or(length));
        let is_a_letter = |(position, &correction): (&Position, &i64)| {
            self.context
                .alphabet
                .is_none_or(|size| (0.0..size as f64).contains(&(position.received + correction as f64)))
        };
        if positions.iter().zip(&corrections).all(is_a_letter) {
            let pattern = CLEAN_BITS * clean.len() as f64 + DAMAGED_BITS * (length - clean.len()) as f64;
            // The lattice's volume takes no account of equations beyond its dimension.
            let spare_equations = (block.parts * clean.len()).saturating_sub(knapsack.unknowns.len());
            let spare_bits = spare_equations as f64 * f64::from(self.context.reading.bits);
            self.follow(&corrections, credit + surplus + spare_bits - pattern)
        } else {
            Continue(())
        }
    }

    fn spend(&mut self) -> Outcome {
        if self.lattices_left == 0 || !self.context.limit.spend(cost::LATTICE_SEARCH) {
            return Break(None);
        }
        self.lattices_left -= 1;
        Continue(())
    }

    /// Takes these corrections, and keeps them if their credit suffices or what follows makes it so.
    fn follow(&mut self, corrections: &[i64], credit: f64) -> Outcome {
        let start = self.corrections.len();
        self.corrections.extend(corrections);
        self.subtract(start, 1);
        if credit >= self.required_bits {
            return Break(Some(credit));
        }
        let outcome = if credit < LEAST_CREDIT { Continue(()) } else { self.look_further(credit) };
        if !matches!(outcome, Break(Some(_))) {
            self.undo(start);
        }
        outcome
    }

    fn look_further(&mut self, credit: f64) -> Outcome {
        self.spend()?;
        self.explain(Some(credit))
    }

    fn undo(&mut self, start: usize) {
        self.subtract(start, -1);
        self.corrections.truncate(start);
    }

    /// Takes the corrections from `start` on, times `sign`, out of the residuals.
    fn subtract(&mut self, start: usize, sign: i64) {
        for (i, &correction) in
            self.corrections.iter().enumerate().skip(start).filter(|(_, correction)| **correction != 0)
        {
            for (j, residual) in self.residuals.iter_mut().enumerate().skip(i) {
                *residual = plus_multiple(*residual, correction.wrapping_mul(-sign), self.block.exact(j, i));
            }
        }
    }
}
