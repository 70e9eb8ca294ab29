//! The problem in doubles, or a block of it, as a shift from the origin and in units of the least weight.

use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex64;

use crate::error::{Result, refuse};
use crate::family::ToeplitzDoubles;
use crate::family::circulant::Circulant;
use crate::number::magnitude::power_of_two;
use crate::relaxation::doubles::relative_weights;
use crate::relaxation::origin::Origin;
use crate::relaxation::problem::Problem;

/// Residuals below this share of the largest are the FFT's rounding.
const NOISE_SHARE: f64 = 1e-10;

pub struct Data {
    form: Arc<ToeplitzDoubles>,
    /// The position in the word of this block's first.
    start: usize,
    pub matrix: Circulant,
    pub z_weights: Vec<f64>,
    pub a_weights: Vec<f64>,
    pub z_targets: Vec<f64>,
    pub a_targets: Vec<Complex64>,
    /// How far a right coefficient may seem to be off.
    pub margins: Vec<f64>,
    /// The radius of stable recovery.
    pub noise: Option<f64>,
}

impl Data {
    pub fn new(problem: &Problem, origin: &Origin) -> Result<Self> {
        let Some(form) = problem.code().toeplitz_doubles()? else {
            refuse!("{} has no Toeplitz form in doubles", problem.code())
        };
        let (n, mut z_weights) = (problem.len(), relative_weights(problem));
        let counted = |(target, &weight): (Complex64, &f64)| if weight > 0.0 { target } else { 0.0.into() };
        let mut targets: Vec<_> =
            origin.residuals_in_doubles(problem)?.into_iter().zip(&z_weights).map(counted).collect();
        let (a_weights, a_targets) = (z_weights.split_off(n), targets.split_off(n));

        let noise = NOISE_SHARE * a_targets.iter().map(Complex64::l1_norm).fold(1.0, f64::max);
        let margin = |j: usize| noise + problem.word.bits_at(j).map_or(0.0, |bits| power_of_two(1 - i64::from(bits)));
        Ok(Self {
            matrix: Circulant::of_block(&form, 0..n),
            form,
            start: 0,
            z_weights,
            a_weights,
            z_targets: targets.iter().map(|target| target.re).collect(),
            a_targets,
            margins: (0..n).map(margin).collect(),
            noise: problem.noise,
        })
    }

    pub fn len(&self) -> usize {
        self.z_targets.len()
    }

    /// The problem on `block` once the symbols before it are fixed at `earlier`. `A` is triangular, so it is
    /// one of the same kind.
    pub fn after(&self, earlier: &[f64], length: usize) -> Self {
        let block: Range<usize> = earlier.len()..earlier.len() + length;
        let mut a_targets = self.a_targets[block.clone()].to_vec();
        if !earlier.is_empty() {
            let explained = self.matrix.times(earlier, &mut self.matrix.scratch());
            a_targets.iter_mut().zip(&explained[block.clone()]).for_each(|(target, explained)| *target -= explained);
        }
        let [z_weights, a_weights, z_targets, margins] =
            [&self.z_weights, &self.a_weights, &self.z_targets, &self.margins].map(|all| all[block.clone()].to_vec());
        let start = self.start + block.start;
        let matrix = Circulant::of_block(&self.form, start..start + length);
        Self {
            form: self.form.clone(),
            start,
            matrix,
            z_weights,
            a_weights,
            z_targets,
            a_targets,
            margins,
            noise: self.noise,
        }
    }

    pub fn positions(&self) -> Range<usize> {
        self.start..self.start + self.len()
    }
}
