//! The way into doubles and back, for the solvers that work in them.

use num_complex::Complex64;
use rug::Float;

use super::origin::Origin;
use super::problem::Problem;
use crate::number::DOUBLE_BITS;
use crate::number::fixed::Fixed;

/// The weights in units of the least, and the residuals at the origin multiplied by them.
pub fn weighted_doubles(problem: &Problem, origin: &Origin) -> (Vec<f64>, Vec<Complex64>) {
    let least = problem.weights.least();
    let weights: Vec<f64> =
        problem.weights.0.iter().map(|weight| Float::with_val(DOUBLE_BITS, weight / &least).to_f64()).collect();
    let weighted = |(residual, &weight): (Complex64, &f64)| if weight > 0.0 { residual * weight } else { 0.0.into() };
    let targets = origin.residuals.to_doubles().into_iter().zip(&weights).map(weighted).collect();
    (weights, targets)
}

/// The dual vector whose entries are these fractions of their weights.
pub fn dual_from_doubles(problem: &Problem, directions: impl Iterator<Item = Complex64>) -> Fixed {
    let mut weights = problem.weights.to_fixed();
    weights.entries.drain(..problem.len());
    weights.times(&Fixed::from_doubles(directions, 64), false).rescaled(problem.residual_bits() + 14)
}
