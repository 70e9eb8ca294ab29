//! A certified optimum in doubles, for errors that are far larger than the gap that is allowed.
//!
//! ℓ1 feels only the phase of an error that it corrects. So the residuals may be clipped, and each solve of the clipped
//! word gains some digits of the message. The dual vector is then made exact where those errors multiply it.

use nalgebra::{DMatrix, DVector};
use num_complex::{Complex, Complex64};
use rug::Integer;

use super::options::Norm;
use super::problem::{Point, Problem, Proposal};
use crate::code::word::{Pair, Word};
use crate::error::Result;
use crate::number::fixed::{ComplexInteger, Fixed, from_float, modulus_above, real, to_rational};

/// A clipped residual is at most two to this power, in the units of its round.
const CAP_BITS: i32 = 10;
const BITS_A_ROUND: i32 = 16;
/// The last round clips at 1, and aims at this share of the usual gap, as do the others.
const SHARPNESS: f64 = 1e-3;
/// Past this, a correction of the dual vector would underflow a double.
const MOST_BITS: u32 = 800;
/// A larger residual is an error, whose dual entry lies on its bound.
const LEAST_ERROR_BITS: u32 = 12;
const BITS_A_CORRECTION: u32 = 36;

/// Solves a clipped word. It is told whether the round is the last, whose dual vector must keep off its bounds where it can.
pub type SolveClipped<'a> = &'a dyn Fn(&Problem, bool) -> Result<Proposal>;

/// `None` if the method does not apply, or the optimum moves with the sizes of the errors, as it does for late ones.
pub fn refined(problem: &Problem, solve: SolveClipped) -> Result<Option<Proposal>> {
    if problem.norm != Norm::Entries || problem.complex || problem.noise.is_some() || problem.has_unweighted_symbols() {
        return Ok(None);
    }
    let mut x = problem.word.symbols_or_zero().to_fixed();
    let residuals_at = |x: &Fixed| problem.residuals(&Point::at(x.clone()), problem.residual_bits());
    let error_bits = residuals_at(&x)?.size_bits() + 1;
    if error_bits > MOST_BITS {
        return Ok(None);
    }
    let mut cap_bits = error_bits as i32;
    loop {
        let word = clipped(problem, &residuals_at(&x)?, cap_bits)?;
        let found = solve(&Problem { word: &word, sharpness: SHARPNESS, ..problem.clone() }, cap_bits == 0)?;
        let shift = found.point.x;
        if cap_bits < error_bits as i32 && shift.size_bits() as i32 >= CAP_BITS {
            return Ok(None);
        }
        x = x.plus(&shift.map_parts(shift.fraction + CAP_BITS as u32, |part| Integer::from(part << cap_bits)));
        if cap_bits == 0 {
            let dual = exact_dual(problem, &residuals_at(&x)?, &found.dual, error_bits)?;
            return Ok(dual.map(|dual| Proposal { point: Point::at(x), dual, iterations: found.iterations }));
        }
        cap_bits = (cap_bits - BITS_A_ROUND).max(0);
    }
}

/// The word of the residuals, with each modulus cut to `2^cap_bits`, and scaled so that this becomes `2^CAP_BITS`.
fn clipped(problem: &Problem, residuals: &Fixed, cap_bits: i32) -> Result<Word> {
    let fraction = residuals.fraction + cap_bits as u32;
    let cap = Integer::from(1) << fraction;
    let entry = |k: usize| {
        let residual = &residuals.entries[k];
        let modulus = modulus_above(residual).max(cap.clone());
        let part = |part: &Integer| to_rational(&((Integer::from(part << 64u32) << CAP_BITS) / &modulus), 64);
        Complex::new(part(&residual.re), part(&residual.im))
    };
    let n = problem.len();
    Word::new(problem.code(), (0..n).map(|j| Pair { z: Some(entry(j).re), a: Some(entry(n + j)) }).collect(), 64)
}

/// At a wrong coefficient, `y_j` becomes its weight times the error's phase. At a wrong symbol, `Re (Aᴴy)_i` must be minus its
/// weight times the error's sign; the least change of the other `y_j` that does so is found by iterative refinement.
fn exact_dual(problem: &Problem, residuals: &Fixed, rough: &Fixed, error_bits: u32) -> Result<Option<Fixed>> {
    let n = problem.len();
    let bits = 64 + error_bits + problem.weights.range_bits();
    let is_error = |&k: &usize| {
        problem.weights.is_positive(k)
            && modulus_above(&residuals.entries[k]).significant_bits() + LEAST_ERROR_BITS > residuals.fraction
    };
    let on_bound = |k: usize| -> ComplexInteger {
        let error = residuals.entries[k].clone();
        let error = Complex::new(error.re << bits, error.im << bits);
        let (weight, modulus) = (from_float(&problem.weights[k], bits), modulus_above(&error));
        Complex::new(error.re * &weight / &modulus, error.im * &weight / &modulus)
    };
    let mut y = rough.rescaled(bits);
    (n..2 * n).filter(is_error).for_each(|k| y.entries[k - n] = on_bound(k));
    let wrong = Vec::from_iter((0..n).filter(is_error));
    let free = Vec::from_iter((0..n).filter(|j| problem.weights.is_positive(n + j) && !is_error(&(n + j))));

    let rows = problem.code().inverse_doubles()?;
    let block =
        DMatrix::from_fn(free.len(), wrong.len(), |j, i| rows[free[j]].get(wrong[i]).copied().unwrap_or_default());
    let Some(gram) = block.ad_mul(&block).map(|entry| entry.re).cholesky() else { return Ok(None) };
    for _ in 0..bits.div_ceil(BITS_A_CORRECTION) {
        let g = problem.code().adjoint_times(&y, bits)?.rescaled(bits);
        let defects = Fixed {
            entries: wrong.iter().map(|&i| real(-(on_bound(i).re + &g.entries[i].re))).collect(),
            fraction: bits,
        };
        let defects = DVector::from_iterator(wrong.len(), defects.to_doubles().iter().map(|defect| defect.re));
        let mut change = vec![Complex64::ZERO; n];
        free.iter()
            .zip(&(&block * gram.solve(&defects).map(Complex64::from)))
            .for_each(|(&j, entry)| change[j] = *entry);
        if !change.iter().all(|entry| entry.is_finite()) {
            return Ok(None);
        }
        y = y.plus(&Fixed::from_doubles(change, bits));
    }
    Ok(Some(y))
}
