//! What the method needs from its numbers and from its linear algebra.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use rug::Float;

use super::system::System;

/// A real 2 × 2 matrix by rows, applied to the real and imaginary rows of one entry.
pub type Mixing<R> = [[R; 2]; 2];

/// A floating-point type. A result has the precision of its left operand.
pub trait Real:
    Clone
    + Send
    + Sync
    + PartialOrd
    + PartialOrd<f64>
    + Neg<Output = Self>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
    + for<'a> AddAssign<&'a Self>
    + Add<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    type Normal: NormalEquations<Self>;

    fn number(value: f64, bits: u32) -> Self;
    fn from_float(value: &Float, bits: u32) -> Self;
    fn to_float(&self) -> Float;
    fn to_double(&self) -> f64;
    fn root(self) -> Self;
    /// Over the shorter of the two lengths.
    fn dot(a: &[Self], b: &[Self], bits: u32) -> Self;
    /// `sum += factor · terms`, over the shorter of the two lengths.
    fn add_multiple(sum: &mut [Self], factor: &Self, terms: &[Self]);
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
