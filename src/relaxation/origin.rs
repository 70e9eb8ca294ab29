//! The integer message from which a solver measures.

use super::problem::{Point, Problem};
use crate::error::Result;
use crate::number::fixed::Fixed;

/// Solvers look for a shift from an integer message, so that the size of the symbols costs no digits.
pub struct Origin {
    pub message: Fixed,
    pub residuals: Fixed,
    /// About `log2` of the objective there, in units of the least weight.
    pub size_bits: u32,
}

impl Origin {
    pub fn new(problem: &Problem, message: Fixed) -> Result<Self> {
        let residuals = problem.residuals(&Point::at(message.clone()), problem.residual_bits())?;
        let objective = problem.objective_above(&residuals) / problem.weights.least().to_rational().unwrap_or(1.into());
        Ok(Self { message, residuals, size_bits: objective.ceil().numer().significant_bits() })
    }
}
