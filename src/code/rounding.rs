//! A user's channel that rounds the coefficients lowers the word's precision, and damages nothing by that.

use rug::Rational;

use super::word::{Precision, Word};
use crate::number::magnitude::power_of_two;

/// A channel rounds if it moves all but this share of the coefficients, and moves at least as many by very little.
const SHARE: usize = 10;
/// Floating point rounds large coefficients more coarsely, so the roundings may exceed the small ones by this factor.
const SPREAD: f64 = 256.0;

/// Lowers the precision of `word` if it is `sent` with rounded coefficients, and errors. Returns which are only rounded.
pub fn adopt(word: &mut Word, sent: &Word) -> Vec<bool> {
    let moved = |j: usize| {
        let (received, sent) = (word.pairs()[j].a.as_ref()?, sent.pairs()[j].a.as_ref()?);
        let apart = |a: &Rational, b: &Rational| Rational::from(a - b).abs().to_f64();
        // No rounding moves a whole number.
        let is_whole = sent.re.is_integer() && sent.im.is_integer();
        Some(apart(&received.re, &sent.re).max(apart(&received.im, &sent.im))).filter(|&size| size > 0.0 || !is_whole)
    };
    let moves = Vec::from_iter((0..word.len()).map(moved));
    let (Some(bits), Some(largest)) = (sent.coarsest_bits(), largest_rounding(&moves)) else {
        return vec![false; word.len()];
    };
    let margin = largest + power_of_two(-i64::from(bits) - 1);
    word.precision = Precision::Stated((-margin.log2()).floor().clamp(0.0, bits.max(0).into()) as u32);
    let is_rounded = Vec::from_iter(moves.iter().map(|size| size.is_some_and(|size| size <= largest)));
    if let Some((residues, sent)) = word.residues.as_mut().zip(sent.residues.as_ref()) {
        (0..is_rounded.len()).filter(|&j| is_rounded[j]).for_each(|j| residues.values[j] = sent.values[j]);
    }
    is_rounded
}

fn largest_rounding(moves: &[Option<f64>]) -> Option<f64> {
    let mut sizes = Vec::from_iter(moves.iter().flatten().copied());
    sizes.sort_by(f64::total_cmp);
    let small = *sizes.get(sizes.len() / SHARE).filter(|&&size| size > 0.0 && size <= 0.5)?;
    sizes.into_iter().rfind(|&size| size <= (SPREAD * small).min(0.5))
}
