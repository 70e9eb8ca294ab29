//! The way back from doubles, for the solvers that work in them.

use num_complex::Complex64;

use super::problem::Problem;
use crate::number::fixed::Fixed;

/// The dual vector whose entries are these fractions of their weights.
pub fn dual_from_doubles(problem: &Problem, directions: impl Iterator<Item = Complex64>) -> Fixed {
    let mut weights = problem.weights.to_fixed();
    weights.entries.drain(..problem.len());
    weights.times(&Fixed::from_doubles(directions, 64), false).rescaled(problem.residual_bits() + 14)
}
