//! Turning a concentrated codeword into a damaged word, and proving that ℓ1 fails on it.

use num_complex::Complex;
use rug::{Integer, Rational};

use super::Attack;
use super::probe::Probe;
use super::search::Codeword;
use crate::code::encoder::{DEFAULT_BITS, encode};
use crate::code::word::Word;
use crate::error::Result;
use crate::number::is_exact_zero;
use crate::relaxation::weights::weight;

const CANDIDATES: usize = 3;

/// The smallest attack that is confirmed. A codeword that leaves the target alone may fit the word better,
/// so positions are added until none does.
pub fn smallest(probe: &Probe, target: usize, codewords: &[Codeword]) -> Result<Attack> {
    let first = build(probe, target, &codewords[0], codewords[0].needed())?;
    let larger = std::iter::successors(Some(codewords[0].needed()), |&count| {
        (count < probe.len()).then(|| (count + 1 + count / 8).min(probe.len()))
    });
    let trials = larger.flat_map(|count| {
        codewords
            .iter()
            .take(CANDIDATES)
            .filter(move |codeword| codeword.needed() <= count)
            .map(move |codeword| (codeword, count))
    });
    for (codeword, count) in trials {
        probe.progress.report(format_args!("attack on symbol {target}: confirming {count} positions"));
        let attack = build(probe, target, codeword, count)?;
        if is_confirmed(probe, target, codeword, &attack.word)? {
            return Ok(Attack { confirmed: true, ..attack });
        }
    }
    Ok(first)
}

/// The zero word with the codeword's heaviest positions, scaled up and rounded to integers.
fn build(probe: &Probe, target: usize, codeword: &Codeword, count: usize) -> Result<Attack> {
    let margin = (2.0 * codeword.shares[count - 1] - 1.0).max(1e-3);
    let heaviest = probe
        .weights
        .0
        .iter()
        .map(|entry| weight(entry / &codeword.mass))
        .fold(weight(0), |most, share| most.max(&share));
    let scale = (heaviest * (16 * count as u32) + 64u32) / margin;
    let scale = scale.to_integer().unwrap_or_default().max(1000.into());
    let rounded = |part: &Rational| Rational::from(part * &scale).round();
    let (mut word, mut positions) = (encode(probe.code, &vec![Integer::new(); probe.len()], DEFAULT_BITS)?, Vec::new());
    for &j in &codeword.order[..count] {
        let (u, v) = (rounded(&codeword.z[j].re), Complex::new(rounded(&codeword.a[j].re), rounded(&codeword.a[j].im)));
        word.shift(j, u.numer(), &v);
        positions.extend((!u.is_zero() || !is_exact_zero(&v)).then_some(j));
    }
    positions.sort_unstable();
    Ok(Attack { target, positions, confirmed: false, word, proved_radius: None })
}

/// Let `L` bound from below the problem in which the target's term is `W·|z_t|`. Then a point with
/// `|z_t| ≤ 1/2` costs at least `L + w·|ẑ_t| − (W + w)/2`. If some point costs less, no minimiser is among them.
fn is_confirmed(probe: &Probe, target: usize, codeword: &Codeword, word: &Word) -> Result<bool> {
    let free = probe.solve_fully(word, probe.weights.clone())?;
    if free.minimiser.rounded()[target].is_zero() {
        return Ok(false);
    }
    let (mut held, mut weights) = (word.clone(), probe.weights.clone());
    let received = held.pairs[target].z.replace(Rational::new()).unwrap_or_default();
    weights.0[target] = codeword.mass.clone() * 4u32;
    let [own, heavy] = [&probe.weights, &weights].map(|weights| weights.0[target].to_rational().unwrap_or_default());
    let bound = probe.solve_fully(&held, weights)?.lower_bound + received.abs() * &own - (heavy + own) / 2u32;
    Ok(bound > free.objective)
}
