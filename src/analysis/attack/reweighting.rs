//! The lightest codeword that starts at a symbol, concentrated by solving again with other weights.

use num_complex::Complex;
use rug::Integer;

use super::codeword::{Codeword, WINNING_SHARE};
use super::lead::Lead;
use super::probe::{Accuracy, Probe};
use super::report::AttackMethod;
use crate::code::word::{Pair, Word};
use crate::error::Result;
use crate::number::fixed::{Fixed, to_rational};
use crate::parallel::map_indices;

const DISCOUNT: f64 = 0.3;
const DISCOUNT_ROUNDS: usize = 5;
const SHARPENING_STEPS: usize = 6;
/// A held symbol first gets `2^HOLD_BITS` times its weight, and more if it still moves.
const HOLD_BITS: u32 = 14;
const HOLDING_ROUNDS: usize = 4;
const LEADS: usize = 3;

/// On the `count` heaviest positions of a codeword, the weights are multiplied by `factor`,
/// and mass is measured from `pull` times that codeword.
struct Guide<'a> {
    codeword: &'a Codeword,
    count: usize,
    factor: f64,
    pull: u32,
}

pub fn leads(probe: &Probe, target: usize) -> Result<Vec<Lead>> {
    let mut found = discounted(probe, target)?;
    found.sort_by_key(Codeword::rank);
    while let Some(sharper) = sharpened(probe, target, &found[0])? {
        found.insert(0, sharper);
    }
    Ok(found
        .iter()
        .take(LEADS)
        .map(|codeword| codeword.lead(probe, AttackMethod::Reweighting, target, u32::MAX))
        .collect())
}

/// The symbols of the first half, the most promising first, by the lightest codeword of each.
pub fn screened(probe: &Probe) -> Result<Vec<usize>> {
    let ranks = map_indices(probe.half(), |target| {
        probe.progress.report(format_args!("attack: screening symbol {target} of {}", probe.half()));
        Ok(lightest(probe, target, None, Accuracy::Screening)?.rank())
    })?;
    let mut targets: Vec<usize> = (0..ranks.len()).collect();
    targets.sort_by_key(|&target| ranks[target]);
    Ok(targets)
}

/// The codeword of least mass whose first nonzero symbol is a 1 at `target`.
fn lightest(probe: &Probe, target: usize, guide: Option<Guide>, accuracy: Accuracy) -> Result<Codeword> {
    let (n, mut word, mut weights) = (probe.len(), Word::zero(probe.code)?, probe.weights.clone());
    if let Some(Guide { codeword: Codeword { z, a, order, .. }, count, factor, pull }) = guide {
        let pulled = |part: &Integer, half: &Fixed| to_rational(part, half.fraction) * pull;
        for &j in &order[..count] {
            let coefficient = Complex::new(pulled(&a.entries[j].re, a), pulled(&a.entries[j].im, a));
            word.pairs[j] = Pair { z: Some(pulled(&z.entries[j].re, z)), a: Some(coefficient) };
            [j, n + j].into_iter().for_each(|entry| weights.0[entry] *= factor);
        }
    }
    (0..=target).for_each(|i| word.pairs[i].z = Some(u8::from(i == target).into()));
    for _ in 0..HOLDING_ROUNDS {
        weights.0[..=target].iter_mut().for_each(|weight| *weight <<= HOLD_BITS);
        let z = probe.solve(&word, weights.clone(), accuracy)?.minimiser;
        if z.rounded()[target] == 1 {
            return Codeword::new(probe, z);
        }
    }
    Codeword::new(probe, Fixed::from_integers((0..n).map(|i| u8::from(i == target).into())).rescaled(64))
}

/// Cheaper weights on the heavy positions draw more of the mass there.
fn discounted(probe: &Probe, target: usize) -> Result<Vec<Codeword>> {
    let mut found = vec![lightest(probe, target, None, Accuracy::Fine)?];
    for round in 0..DISCOUNT_ROUNDS {
        let last = &found[round];
        probe.progress.report(format_args!("attack on symbol {target}: {} positions so far", last.needed()));
        let guide = Guide { codeword: last, count: last.needed(), factor: DISCOUNT, pull: 0 };
        let next = lightest(probe, target, Some(guide), Accuracy::Fine)?;
        let is_fixed_point = next.rank().0 == last.rank().0 && (next.rank().1 - last.rank().1).abs() < 1_000_000;
        found.push(next);
        if is_fixed_point {
            break;
        }
    }
    Ok(found)
}

/// Dinkelbach's method for the ratio of the mass off a set, one position smaller, to the mass on it.
/// Distance from a multiple of the codeword stands in for the concave part, so no step makes the ratio worse.
fn sharpened(probe: &Probe, target: usize, start: &Codeword) -> Result<Option<Codeword>> {
    let (count, mut current) = (start.needed() - 1, start.clone());
    for steps_left in (0..SHARPENING_STEPS).rev().filter(|_| count > 0) {
        probe.progress.report(format_args!("attack on symbol {target}: trying {count} positions"));
        let share = current.shares[count - 1];
        let guide = Guide { codeword: &current, count, factor: ((1.0 - share) / share).clamp(1e-3, 1e3), pull: 4 };
        current = lightest(probe, target, Some(guide), Accuracy::Fine)?;
        if current.needed() <= count {
            return Ok(Some(current));
        }
        let reached = current.shares[count - 1];
        if reached + (reached - share) * steps_left as f64 <= WINNING_SHARE {
            break;
        }
    }
    Ok(None)
}
