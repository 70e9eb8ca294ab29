//! The integer message from which a solver measures, so that the size of the symbols costs no digits.

use std::cell::OnceCell;

use num_complex::Complex64;

use super::problem::{Point, Problem};
use crate::error::Result;
use crate::family::circulant::Circulant;
use crate::number::fixed::Fixed;

/// With symbols this short, a product in doubles is as accurate as a solver's own steps.
pub const SHORT_SYMBOL_BITS: u32 = 12;

pub struct Origin {
    pub message: Fixed,
    residuals: OnceCell<Fixed>,
}

impl Origin {
    pub fn new(message: Fixed) -> Self {
        Self { message, residuals: OnceCell::new() }
    }

    /// The error of each entry, by an exact product that is made on first use.
    pub fn residuals(&self, problem: &Problem) -> Result<&Fixed> {
        if let Some(known) = self.residuals.get() {
            return Ok(known);
        }
        let residuals = problem.residuals(&Point::at(self.message.clone()), problem.residual_bits())?;
        Ok(self.residuals.get_or_init(|| residuals))
    }

    /// The same in doubles, by FFT where that loses nothing. Only solvers read these, and none is believed.
    pub fn residuals_in_doubles(&self, problem: &Problem) -> Result<Vec<Complex64>> {
        let Some(form) = problem.code().toeplitz_doubles()?.filter(|_| self.message.width() <= SHORT_SYMBOL_BITS)
        else {
            return Ok(self.residuals(problem)?.to_doubles());
        };
        let (pairs, matrix) = (problem.word.pairs(), Circulant::of_block(&form, 0..problem.len()));
        let symbols: Vec<f64> = self.message.to_doubles().iter().map(|symbol| symbol.re).collect();
        let z =
            pairs.iter().zip(&symbols).map(|(pair, own)| (pair.z.as_ref().map_or(0.0, |z| z.to_f64()) - own).into());
        let received = pairs
            .iter()
            .map(|pair| pair.a.as_ref().map_or(0.0.into(), |a| Complex64::new(a.re.to_f64(), a.im.to_f64())));
        Ok(z.chain(received.zip(matrix.times(&symbols, &mut matrix.scratch())).map(|(received, own)| received - own))
            .collect())
    }

    /// About `log2` of the objective here, in units of the least weight.
    pub fn size_bits(&self, problem: &Problem) -> Result<u32> {
        let objective = problem.objective_above(self.residuals(problem)?)
            / problem.weights.least().to_rational().unwrap_or(1.into());
        Ok(objective.ceil().numer().significant_bits())
    }
}
