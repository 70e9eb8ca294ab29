//! The way into doubles and back, for the solvers that work in them.

use num_complex::Complex64;
use rug::Float;

use super::problem::Problem;
use crate::number::DOUBLE_BITS;
use crate::number::fixed::Fixed;

/// The weights in units of the least.
pub fn relative_weights(problem: &Problem) -> Vec<f64> {
    let least = problem.weights.least();
    let relative =
        |weight: &Float| if *weight == least { 1.0 } else { Float::with_val(DOUBLE_BITS, weight / &least).to_f64() };
    problem.weights.0.iter().map(relative).collect()
}

/// The dual vector whose entries are these fractions of their weights.
pub fn dual_from_doubles(problem: &Problem, directions: impl Iterator<Item = Complex64>) -> Fixed {
    let mut weights = problem.weights.to_fixed();
    weights.entries.drain(..problem.len());
    weights.times(&Fixed::from_doubles(directions, 64), false).rescaled(problem.residual_bits() + 14)
}
