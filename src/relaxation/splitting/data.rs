//! The problem in doubles, as a shift from the origin and in units of the least weight.

use num_complex::Complex64;

use crate::error::{Result, refuse};
use crate::family::circulant::Circulant;
use crate::relaxation::doubles::weighted_doubles;
use crate::relaxation::origin::Origin;
use crate::relaxation::problem::Problem;

pub struct Data {
    pub matrix: Circulant,
    pub z_weights: Vec<f64>,
    pub a_weights: Vec<f64>,
    pub z_targets: Vec<f64>,
    pub a_targets: Vec<Complex64>,
}

impl Data {
    pub fn new(problem: &Problem, origin: &Origin) -> Result<Self> {
        let Some(form) = problem.code().toeplitz_doubles()? else {
            refuse!("{} has no Toeplitz form in doubles", problem.code())
        };
        let (mut z_weights, _) = weighted_doubles(problem, origin);
        let counted = |(target, &weight): (Complex64, &f64)| if weight > 0.0 { target } else { 0.0.into() };
        let mut targets: Vec<_> = origin.residuals.to_doubles().into_iter().zip(&z_weights).map(counted).collect();
        let (a_weights, a_targets) = (z_weights.split_off(problem.len()), targets.split_off(problem.len()));
        let z_targets = targets.iter().map(|target| target.re).collect();
        Ok(Self { matrix: Circulant::of_block(&form, 0..problem.len()), z_weights, a_weights, z_targets, a_targets })
    }
}
