//! What the dense methods need from their numbers.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use rug::Float;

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
