//! The problem in doubles, or a block of it, with its matrix inside a circulant.

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex64;

use crate::error::{Result, refuse};
use crate::family::circulant::{Circulant, later_rows};
use crate::family::{Code, ToeplitzDoubles};
use crate::relaxation::age;
use crate::relaxation::options::Norm;
use crate::relaxation::origin::Origin;
use crate::relaxation::problem::Problem;
use crate::relaxation::targets::{StreamWindow, Targets};

pub struct Data {
    form: Arc<ToeplitzDoubles>,
    /// The position in the word of this block's first.
    start: usize,
    matrix: OnceCell<Circulant>,
    pub targets: Targets,
    pub norm: Norm,
    /// The radius of stable recovery.
    pub noise: Option<f64>,
}

impl Data {
    pub fn new(problem: &Problem, origin: &Origin) -> Result<Self> {
        Ok(Self {
            noise: problem.noise,
            ..Self::of_code(problem.code(), 0, Targets::new(problem, origin)?, problem.norm)?
        })
    }

    pub fn of_window(code: &Code, window: StreamWindow) -> Result<Self> {
        let StreamWindow { start, is_balanced, norm, .. } = window;
        let data = Self::of_code(code, start, Targets::of_window(code, window)?, norm)?;
        Ok(if is_balanced { data.balanced() } else { data })
    }

    fn of_code(code: &Code, start: usize, targets: Targets, norm: Norm) -> Result<Self> {
        let Some(form) = code.toeplitz_doubles()? else { refuse!("{code} has no Toeplitz form in doubles") };
        Ok(Self { matrix: OnceCell::new(), form, start, targets, norm, noise: None })
    }

    pub fn len(&self) -> usize {
        self.targets.len()
    }

    /// Built on first use, since peeling takes only parts of a long word.
    pub fn matrix(&self) -> &Circulant {
        self.matrix.get_or_init(|| Circulant::of_block(&self.form, self.positions()))
    }

    /// Of the matrix, by row and column within the block.
    #[inline]
    pub fn entry(&self, row: usize, column: usize) -> Complex64 {
        self.form.left[self.start + row] * self.form.kernel[row - column] * self.form.right[self.start + column]
    }

    /// The problem on the next positions once the symbols before them are fixed at `earlier`. `A` is triangular, so
    /// it is one of the same kind.
    pub fn after(&self, earlier: &[f64], length: usize) -> Self {
        let block: Range<usize> = earlier.len()..earlier.len() + length;
        let (mut targets, start) = (self.targets.part(block.clone()), self.start + block.start);
        if !earlier.is_empty() {
            let explained = later_rows(&self.form, self.start, earlier, length);
            targets.a.iter_mut().zip(explained).for_each(|(target, explained)| *target -= explained);
        }
        Self { matrix: OnceCell::new(), form: self.form.clone(), start, targets, ..*self }
    }

    /// Moves the origin to the nearest integers to the symbols' targets, and returns those.
    pub fn recentre(&mut self) -> Vec<f64> {
        let centre = Vec::from_iter(self.targets.z.iter().map(|target| target.round()));
        if centre.iter().any(|&symbol| symbol != 0.0) {
            let explained = self.matrix().times(&centre, &mut self.matrix().scratch());
            self.targets.z.iter_mut().zip(&centre).for_each(|(target, centre)| *target -= centre);
            self.targets.a.iter_mut().zip(explained).for_each(|(target, explained)| *target -= explained);
        }
        centre
    }

    /// Whether the matrix has no diagonal scaling.
    pub fn is_plain(&self) -> bool {
        self.form.right[self.positions()].iter().all(|&right| right == 1.0.into())
    }

    /// Whether every entry that counts has the same weight.
    pub fn has_equal_weights(&self) -> bool {
        self.targets.z_weights.iter().chain(&self.targets.a_weights).all(|&weight| weight == 0.0 || weight == 1.0)
    }

    /// With weights that undo the diagonal scaling.
    pub fn balanced(mut self) -> Self {
        for weights in [&mut self.targets.z_weights, &mut self.targets.a_weights] {
            weights
                .iter_mut()
                .zip(&self.form.right[self.start..])
                .for_each(|(weight, right)| *weight *= right.norm_sqr().sqrt());
        }
        self
    }

    /// With the weights of a word that ends where this block does. An erased entry keeps none.
    pub fn aged(mut self) -> Self {
        let halves = age::of_block(&self.form, self.positions());
        let least = halves.iter().flatten().copied().fold(f64::MAX, f64::min);
        for (weights, aged) in [&mut self.targets.z_weights, &mut self.targets.a_weights].into_iter().zip(halves) {
            weights.iter_mut().zip(aged).for_each(|(weight, aged)| *weight *= aged / least);
        }
        self
    }

    pub fn positions(&self) -> Range<usize> {
        self.start..self.start + self.len()
    }
}
