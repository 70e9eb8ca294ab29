//! The number systems: exact decimals, balls, fixed point, prime fields and angles.

pub mod ball;
pub mod compact;
pub mod convolution;
pub mod decimal;
pub mod descent;
pub mod echelon;
pub mod field;
pub mod fixed;
pub mod format;
pub mod integers;
pub mod lattice;
pub mod literal;
pub mod magnitude;
pub mod ntt;
pub mod prime_field;
pub mod random;
pub mod range;
pub mod reciprocal;
pub mod reduction;
pub mod series;
pub mod simd;
pub mod surd;
mod transform;
pub mod wide;
pub mod wide_ball;
pub mod wide_series;

use num_complex::Complex;
use rug::Rational;

pub const DOUBLE_BITS: u32 = f64::MANTISSA_DIGITS;

/// A complex number with exact rational parts.
pub type ExactComplex = Complex<Rational>;

/// The rows of a matrix.
pub type Rows = Vec<Vec<ExactComplex>>;

pub fn exact_real(value: impl Into<Rational>) -> ExactComplex {
    Complex::new(value.into(), Rational::new())
}

pub fn is_exact_zero(value: &ExactComplex) -> bool {
    value.re.is_zero() && value.im.is_zero()
}

pub fn is_exact_integer(value: &ExactComplex) -> bool {
    value.re.is_integer() && value.im.is_zero()
}

/// The number of bits that hold any count up to `n`.
pub fn bit_length(n: usize) -> u32 {
    usize::BITS - n.leading_zeros()
}
