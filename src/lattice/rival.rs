//! The search for a second codeword that splits from a candidate.

use num_complex::Complex;
use rug::Integer;

use super::bases::Lattices;
use super::search::{Effort, LONGEST_STRETCH};
use super::whole::{Residuals, without_outliers};
use super::window::{Decoder, Window};
use crate::code::word::Word;
use crate::cost::TimeLimit;
use crate::error::Result;
use crate::number::fixed::Fixed;
use crate::parallel::map_each;
use crate::progress::Progress;

/// A search from one start also covers the next few splits, with as many more unknowns.
const STRIDE: usize = 4;
/// Most rivals split at the first chance, so that start gets the most. The others share a number of lattices, which is
/// smaller where each must be reduced anew.
const FIRST_EFFORT: Effort = Effort { lattices: 500, unknowns: 36 };
const SHARED_LATTICES: (usize, usize) = (3000, 500);
const FEWEST_LATTICES: usize = 16;

/// The first start from which some message splits from `own`, and is surely borne out by the coefficients that are left in
/// `rest`. That one may hide another, which splits right at the start. `splits` ascend.
pub fn first_rival(
    word: &Word,
    rest: &Word,
    own: &[Integer],
    splits: &[usize],
    lattices: &Lattices,
) -> Result<Option<usize>> {
    let code = &word.code;
    let (progress, limit) = (&Progress::default(), &TimeLimit::default());
    let bits = word.coarsest_bits().unwrap_or(0);
    let decoder = Decoder { code, bits, alphabet: None, effort: FIRST_EFFORT, lattices, progress, limit };
    let symbols = without_outliers(word.symbols());
    let residuals = decoder.residuals(rest, own.iter().cloned())?;

    let mut starts = splits.to_vec();
    starts.dedup_by(|later, start| *later < *start + STRIDE);
    let shared = if code.is_shift_invariant() { SHARED_LATTICES.0 } else { SHARED_LATTICES.1 };
    let later_effort =
        Effort { lattices: (shared / starts.len()).clamp(FEWEST_LATTICES, FIRST_EFFORT.lattices), ..FIRST_EFFORT };
    for batch in starts.chunks(4 * rayon::current_num_threads()) {
        let found = map_each(batch.len(), |k| {
            let effort = if batch[k] == starts[0] { FIRST_EFFORT } else { later_effort };
            Decoder { effort, ..decoder }.rival_from(batch[k], &symbols, own, &residuals)
        });
        if let Some(split) = found.into_iter().find_map(Result::transpose) {
            return split.map(Some);
        }
    }
    Ok(None)
}

impl Decoder<'_> {
    /// With the candidate's symbols before `start`, and the received ones as the guess from there on.
    fn rival_from(
        &self,
        start: usize,
        received: &[Option<Integer>],
        own: &[Integer],
        residuals: &Residuals,
    ) -> Result<Option<usize>> {
        let stretch = start..own.len().min(start + LONGEST_STRETCH);
        let shifts = Fixed::from_integers(stretch.clone().map(|i| received[i].clone().unwrap_or_default() - &own[i]));
        let fraction = residuals.fraction;
        let moved = self.code.block_times(&shifts, start, stretch.clone(), fraction)?.into_scale(fraction);
        let left = residuals.entries[stretch.clone()].iter().zip(moved.entries);
        let mut left = Vec::from_iter(left.map(|(residual, moved)| {
            residual.as_ref().map(|own| Complex::new(&own.re - moved.re, &own.im - moved.im))
        }));
        let differs = |(shift, &correction): (&Complex<Integer>, &i64)| shift.re.clone() + correction != 0;
        // The candidate itself explains a coefficient beside a damaged symbol, and equal errors in a symbol and its own
        // coefficient need no codeword. The search goes on without those.
        loop {
            let window =
                Window { start, symbols: &received[stretch.clone()], residuals: &left, fraction, history: &[] };
            let Some(corrections) = self.first_stretch(&window)? else { return Ok(None) };
            if shifts.entries.iter().zip(&corrections[..corrections.len() - 1]).any(differs) {
                return Ok(Some(start));
            }
            if left[corrections.len() - 1..].iter_mut().find_map(Option::take).is_none() {
                return Ok(None);
            }
        }
    }
}
