//! ℓ1 on prefixes: the decoder chooses where the word ends. docs/prefixes.md has the reasons.
//!
//! Errors near the end of a word cannot be corrected, and their residual can hide the rows before them. Most prefixes have
//! few errors near their own end. So solve on a prefix, keep its early symbols, subtract them, and go on.

mod blocks;
mod clipping;

use std::borrow::Cow;

use rug::Integer;

use self::blocks::{Blocks, Count, InDoubles, InWords, TAIL};
use self::clipping::Bound;
use super::options::L1Options;
use super::problem::Problem;
use super::stages::{Workspace, suits_splitting};
use super::weights::Weights;
use crate::code::candidate::Candidate;
use crate::code::word::Word;
use crate::error::Result;

/// The ends that are tried, in sixty-fourths of what is left, from coarse to fine. They never depend on the word, or an
/// adversary would choose the sizes of its errors so that the good ones are missed.
const ENDS: [usize; 21] = [64, 48, 32, 56, 40, 24, 60, 52, 44, 36, 28, 62, 58, 54, 50, 46, 42, 38, 34, 30, 26];
/// Wider bounds are tried while more than this share of the word is open.
const OPEN_SHARE: usize = 8;

/// `ends` is how many prefixes are tried at one place. The last candidate has the tightest bound that served.
pub fn candidates(
    word: &Word,
    options: &L1Options,
    ends: usize,
    workspace: &Workspace,
    count: Count,
) -> Result<Vec<Candidate>> {
    let weights = options.weights_or(Weights::Age);
    let is_aged = weights == Weights::Age;
    let options = &options.objective_only().with_weights(if is_aged { Weights::Unit } else { weights });
    let mut candidates = Vec::new();
    for bound in Bound::widening(word) {
        let clipped = bound.clipped(word)?;
        let problem = Problem::new(&clipped, options)?;
        let (message, kept) = match suits_splitting(&word.code)? && bound.suits_doubles() {
            true => decode(&mut InDoubles::new(&problem, is_aged, options)?, ends)?,
            false => decode(&mut InWords::new(&problem, is_aged, options, workspace, count), ends)?,
        };
        let mut candidate: Candidate = message.into_iter().map(Some).collect();
        problem.undetermined.iter().for_each(|&i| candidate[i] = None);
        candidates.insert(0, candidate);
        if word.len() - kept <= TAIL.max(word.len() / OPEN_SHARE)
            || matches!(clipped, Cow::Borrowed(_))
            || options.limit.is_spent()
        {
            break;
        }
    }
    Ok(candidates)
}

/// The message, and how many of its symbols were kept by the rule. The rest is the answer for all that was left.
fn decode<B: Blocks>(blocks: &mut B, ends: usize) -> Result<(Vec<Integer>, usize)> {
    let n = blocks.len();
    let mut kept = Vec::new();
    loop {
        let (mut guess, passing) = blocks.quick_guess(&kept)?;
        kept.extend(guess.drain(..passing));
        let found = if guess.len() > TAIL { early_symbols(blocks, &kept, ends, &mut guess)? } else { Vec::new() };
        if found.is_empty() {
            let count = kept.len();
            return Ok((blocks.message(kept.into_iter().chain(guess).collect()), count));
        }
        kept.extend(found);
        if kept.len() == n {
            return Ok((blocks.message(kept), n));
        }
    }
}

/// Those of the first prefix that passes, if any does. `whole` gets the answer for all that is left.
fn early_symbols<B: Blocks>(
    blocks: &mut B,
    kept: &[B::Symbol],
    ends: usize,
    whole: &mut Vec<B::Symbol>,
) -> Result<Vec<B::Symbol>> {
    let left = whole.len();
    let mut lengths = Vec::new();
    for length in ENDS.iter().take(ends).map(|end| (end * left).div_ceil(ENDS[0])) {
        lengths.extend((!lengths.contains(&length)).then_some(length));
    }
    let quick = lengths.iter().map(|&length| (length, false));
    let thorough = lengths.iter().take(ends.div_ceil(8)).filter(|_| B::MAY_STALL).map(|&length| (length, true));
    for (length, is_thorough) in quick.chain(thorough) {
        if blocks.is_out_of_time() {
            break;
        }
        let (mut answer, passing) = blocks.solve(kept, length, is_thorough)?;
        if length == left {
            whole.clone_from(&answer);
        }
        if 2 * passing >= length {
            answer.truncate(passing.min(safe_to_keep(length, left)));
            return Ok(answer);
        }
    }
    Ok(Vec::new())
}

/// A short prefix is cheap to forge. Symbol `t` is kept only if a third of all the positions from `t` on lie in the
/// prefix, so that a wrong one would take errors at a twelfth of them.
fn safe_to_keep(length: usize, left: usize) -> usize {
    (3 * length).saturating_sub(left) / 2
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_kept_symbol_has_a_third_of_what_follows_it_in_the_prefix() {
        for (left, end) in (TAIL + 1..200).flat_map(|left| ENDS.map(|end| (left, end))) {
            let length = (end * left).div_ceil(64);
            assert!((0..safe_to_keep(length, left)).all(|t| 3 * (length - t) >= left - t));
            assert!(left < 32 || safe_to_keep(length, left) > 0);
        }
    }
}
