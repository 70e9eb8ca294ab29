//! The problem in doubles, or a block of it, as a shift from the origin and in units of the least weight.

use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex64;

use crate::error::{Result, refuse};
use crate::family::circulant::Circulant;
use crate::family::{Code, ToeplitzDoubles};
use crate::number::magnitude::power_of_two;
use crate::relaxation::origin::{Origin, SHORT_SYMBOL_BITS};
use crate::relaxation::problem::Problem;

/// A generous estimate of the error in a sum of the convolution, as a share of the largest.
const NOISE_SHARE: f64 = 2e-14;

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

/// Some consecutive positions of a stream, as their errors under a guess. `None` is an erasure.
pub struct Window {
    pub start: usize,
    pub z_errors: Vec<Option<f64>>,
    pub a_errors: Vec<Option<Complex64>>,
    /// How far a right coefficient may be off.
    pub margins: Vec<f64>,
    pub is_balanced: bool,
}

fn form_of(code: &Code) -> Result<Arc<ToeplitzDoubles>> {
    match code.toeplitz_doubles()? {
        Some(form) => Ok(form),
        None => refuse!("{code} has no Toeplitz form in doubles"),
    }
}

fn largest_target(right: &[Complex64], a_targets: &[Complex64]) -> f64 {
    a_targets.iter().zip(right).map(|(target, right)| (target * right).l1_norm()).fold(0.0, f64::max)
}

/// About the largest number that a product by FFT handles, for the targets or for the origin.
fn largest_sum(form: &ToeplitzDoubles, origin: &Origin, a_targets: &[Complex64]) -> f64 {
    let symbol = power_of_two(origin.message.width().min(SHORT_SYMBOL_BITS).into());
    let of_origin = 4.0 * symbol * form.kernel.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
    largest_target(&form.right, a_targets) + of_origin
}

impl Data {
    pub fn new(problem: &Problem, origin: &Origin) -> Result<Self> {
        let form = form_of(problem.code())?;
        let (n, mut z_weights) = (problem.len(), problem.weights.relative());
        let counted = |(target, &weight): (Complex64, &f64)| if weight > 0.0 { target } else { 0.0.into() };
        let mut targets: Vec<_> =
            origin.residuals_in_doubles(problem)?.into_iter().zip(&z_weights).map(counted).collect();
        let (a_weights, a_targets) = (z_weights.split_off(n), targets.split_off(n));

        let noise = NOISE_SHARE * largest_sum(&form, origin, &a_targets);
        let rounding = |j: usize| problem.word.bits_at(j).map_or(0.0, |bits| power_of_two(1 - i64::from(bits)));
        let margins = (0..n).map(|j| noise * form.left[j].l1_norm() + rounding(j)).collect();
        Ok(Self {
            matrix: Circulant::of_block(&form, 0..n),
            form,
            start: 0,
            z_weights,
            a_weights,
            z_targets: targets.iter().map(|target| target.re).collect(),
            a_targets,
            margins,
            noise: problem.noise,
        })
    }

    pub fn of_window(code: &Code, Window { start, z_errors, a_errors, margins, is_balanced }: Window) -> Result<Self> {
        fn weights_and_targets<T: Default>(errors: Vec<Option<T>>) -> (Vec<f64>, Vec<T>) {
            errors.into_iter().map(|error| (f64::from(u8::from(error.is_some())), error.unwrap_or_default())).unzip()
        }
        let ((z_weights, z_targets), (a_weights, a_targets)) =
            (weights_and_targets(z_errors), weights_and_targets(a_errors));
        let form = form_of(code)?;
        let matrix = Circulant::of_block(&form, start..start + margins.len());
        let noise = NOISE_SHARE * largest_target(&matrix.right, &a_targets);
        let margins =
            margins.iter().zip(&matrix.left).map(|(margin, left)| 2.0 * margin + noise * left.l1_norm()).collect();
        let data = Self { form, start, matrix, z_weights, a_weights, z_targets, a_targets, margins, noise: None };
        Ok(if is_balanced { data.balanced() } else { data })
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

    /// Whether every entry that counts has the same weight.
    pub fn has_equal_weights(&self) -> bool {
        self.z_weights.iter().chain(&self.a_weights).all(|&weight| weight == 0.0 || weight == 1.0)
    }

    /// With weights that undo the diagonal scaling.
    pub fn balanced(mut self) -> Self {
        for weights in [&mut self.z_weights, &mut self.a_weights] {
            weights.iter_mut().zip(&self.matrix.right).for_each(|(weight, right)| *weight *= right.norm_sqr().sqrt());
        }
        self
    }

    pub fn positions(&self) -> Range<usize> {
        self.start..self.start + self.len()
    }
}
