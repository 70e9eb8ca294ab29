//! What the dense methods need from their linear algebra.

use super::real::Real;
use super::system::System;

/// A real 2 × 2 matrix by rows, applied to the real and imaginary rows of one entry.
pub type Mixing<R> = [[R; 2]; 2];

/// A number type that has normal equations of its own.
pub trait Solvable: Real {
    type Normal: NormalEquations<Self>;
}

/// The matrix `CᵀC`, where `C` is a system with the rows of each entry mixed. It owns all its storage.
pub trait NormalEquations<R> {
    fn new(system: &System<R>) -> Self;
    fn assemble(&mut self, system: &System<R>, mixings: &[Mixing<R>]);
    /// Cholesky's method on the assembled matrix, with each diagonal entry `d` replaced by `adjust(d)`.
    /// False when a pivot is not positive.
    fn factor(&mut self, adjust: &(dyn Fn(&R) -> R + Sync)) -> bool;
    fn solve(&self, right_side: &mut [R]);
    fn trace(&self) -> R;
}

pub fn identity_mixings<R: Real>(system: &System<R>) -> Vec<Mixing<R>> {
    vec![[[1.0, 0.0], [0.0, 1.0]].map(|row| row.map(|entry| R::number(entry, system.bits))); system.entries.len()]
}

/// The one factor to which a mixing comes down when the imaginary row is zero.
pub fn real_mixing<R: Real>(mixing: &Mixing<R>) -> R {
    (mixing[0][0].clone() * &mixing[0][0] + &(mixing[1][0].clone() * &mixing[1][0])).root()
}
