//! Codewords with more than half of their weighted mass on few positions.

use num_complex::Complex;
use rug::{Float, Rational};

use super::probe::Probe;
use crate::code::word::{Pair, Word};
use crate::error::Result;
use crate::number::ExactComplex;
use crate::number::fixed::{Fixed, modulus_above};
use crate::relaxation::weights::weight;

/// An attack needs a margin over one half, which rounding its errors to integers must not use up.
pub const WINNING_SHARE: f64 = 0.5005;
const DISCOUNT: f64 = 0.3;
const DISCOUNT_ROUNDS: usize = 5;
const SHARPENING_STEPS: usize = 6;
/// A held symbol first gets `2^HOLD_BITS` times its weight, and more if it still moves.
const HOLD_BITS: u32 = 14;
/// Up to this length every symbol of the first half is tried as the weakest.
const SHORT: usize = 64;

/// A codeword that starts at its target symbol, which is about 1.
#[derive(Clone)]
pub struct Codeword {
    pub z: Vec<ExactComplex>,
    pub a: Vec<ExactComplex>,
    pub mass: Float,
    /// Positions from the heaviest down.
    pub order: Vec<usize>,
    /// `shares[k]` of the mass lies on the first `k + 1` of them.
    pub shares: Vec<f64>,
}

impl Codeword {
    fn new(probe: &Probe, z: &Fixed) -> Result<Self> {
        let (n, a) = (probe.len(), probe.code.inverse_times(z, 64 + probe.weights.range_bits())?);
        let size = |half: &Fixed, j: usize| weight(modulus_above(&half.entries[j])) >> half.fraction;
        let masses: Vec<Float> =
            (0..n).map(|j| size(z, j) * &probe.weights.0[j] + size(&a, j) * &probe.weights.0[n + j]).collect();
        let (mass, mut order) = (weight(Float::sum(masses.iter())), (0..n).collect::<Vec<_>>());
        order.sort_by(|&i, &j| masses[j].total_cmp(&masses[i]));
        let shares = order
            .iter()
            .scan(0.0, |sum, &j| Some(*sum + weight(&masses[j] / &mass).to_f64()).inspect(|next| *sum = *next))
            .collect();
        Ok(Self { z: z.to_exact(), a: a.to_exact(), mass, order, shares })
    }

    /// The fewest positions that carry a winning share.
    pub fn needed(&self) -> usize {
        self.shares.iter().position(|&share| share > WINNING_SHARE).map_or(self.order.len(), |k| k + 1)
    }

    fn rank(&self) -> (usize, i64) {
        (self.needed(), (-1e12 * self.shares[self.needed() - 1]) as i64)
    }
}

/// The codeword of least mass whose first nonzero symbol is a 1 at `target`. On the `count` heaviest positions
/// of `guide`, the weights are multiplied by `factor`, and mass is measured from `pull` times `guide`.
fn lightest(probe: &Probe, target: usize, guide: Option<(&Codeword, usize, f64, u32)>) -> Result<Codeword> {
    let (n, mut word, mut weights) = (probe.len(), Word::zero(probe.code)?, probe.weights.clone());
    if let Some((guide, count, factor, pull)) = guide {
        for &j in &guide.order[..count] {
            let pulled = |part: &Rational| Rational::from(part * pull);
            word.pairs[j] = Pair {
                z: Some(pulled(&guide.z[j].re)),
                a: Some(Complex::new(pulled(&guide.a[j].re), pulled(&guide.a[j].im))),
            };
            [j, n + j].into_iter().for_each(|entry| weights.0[entry] *= factor);
        }
    }
    (0..=target).for_each(|i| word.pairs[i].z = Some(u8::from(i == target).into()));
    let mut rounds_left = 4;
    loop {
        weights.0[..=target].iter_mut().for_each(|weight| *weight <<= HOLD_BITS);
        let z = probe.solve(&word, weights.clone())?.minimiser;
        rounds_left -= 1;
        if z.rounded()[target] == 1 {
            return Codeword::new(probe, &z);
        } else if rounds_left == 0 {
            return Codeword::new(
                probe,
                &Fixed::from_integers((0..n).map(|i| u8::from(i == target).into())).rescaled(64),
            );
        }
    }
}

/// Candidates for an attack, the most concentrated first.
pub fn codewords(probe: &Probe, target: usize) -> Result<Vec<Codeword>> {
    let mut found = vec![lightest(probe, target, None)?];
    // Cheaper weights on the heavy positions draw more of the mass there.
    for round in 0..DISCOUNT_ROUNDS {
        let last = &found[round];
        probe.progress.report(format_args!("attack on symbol {target}: {} positions so far", last.needed()));
        let next = lightest(probe, target, Some((last, last.needed(), DISCOUNT, 0)))?;
        let is_fixed_point = next.rank().0 == last.rank().0 && (next.rank().1 - last.rank().1).abs() < 1_000_000;
        found.push(next);
        if is_fixed_point {
            break;
        }
    }
    found.sort_by_key(Codeword::rank);
    while let Some(sharper) = sharpen(probe, target, &found[0])? {
        found.insert(0, sharper);
    }
    Ok(found)
}

/// Dinkelbach's method for the ratio of the mass off a set, one position smaller, to the mass on it.
/// Distance from a multiple of the codeword stands in for the concave part, so no step makes the ratio worse.
fn sharpen(probe: &Probe, target: usize, start: &Codeword) -> Result<Option<Codeword>> {
    let (count, mut current) = (start.needed() - 1, start.clone());
    for steps_left in (0..SHARPENING_STEPS).rev().filter(|_| count > 0) {
        probe.progress.report(format_args!("attack on symbol {target}: trying {count} positions"));
        let share = current.shares[count - 1];
        current = lightest(probe, target, Some((&current, count, ((1.0 - share) / share).clamp(1e-3, 1e3), 4)))?;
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

/// The two most promising symbols of the first half. On a long code, those tried are the two ends
/// and the ones whose column is lightest against their own weight.
pub fn weak_targets(probe: &Probe) -> Result<Vec<usize>> {
    let (n, rows) = (probe.len(), probe.code.inverse_doubles()?);
    let relative = |entry: usize, s: usize| weight(&probe.weights.0[entry] / &probe.weights.0[s]).to_f64();
    let masses: Vec<f64> =
        (0..(n / 2).max(1)).map(|s| (s..n).map(|j| rows[j][s].norm() * relative(n + j, s)).sum()).collect();
    let mut targets: Vec<usize> = (0..masses.len()).collect();
    if n > SHORT {
        targets.sort_by(|&a, &b| masses[a].total_cmp(&masses[b]));
        targets.truncate(5);
        targets.extend([0, masses.len() - 1]);
        targets.sort_unstable();
        targets.dedup();
    }
    let mut ranked = Vec::new();
    for target in targets {
        probe.progress.report(format_args!("attack: weighing symbol {target}"));
        ranked.push((lightest(probe, target, None)?.rank(), target));
    }
    ranked.sort_unstable();
    Ok(ranked.into_iter().take(2).map(|(_, target)| target).collect())
}
