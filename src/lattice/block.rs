//! A diagonal block of the matrix, in fixed point modulo `2^24`.
//!
//! A right guess leaves a residual near zero, so the bits above those can be left out of every sum.

use std::ops::Range;

use num_complex::Complex64;

use crate::error::Result;
use crate::family::Code;
use crate::number::fixed::{ComplexInteger, rescale};

pub const FRACTION: u32 = 96;
pub const MODULUS: i128 = 1 << 120;
pub const UNIT: f64 = 1.0 / (1u128 << FRACTION) as f64;
/// A sum of this size may have wrapped around.
pub const WRAPPING_SIZE: f64 = (1 << 20) as f64;

/// A real and an imaginary part.
pub type Parts = [i128; 2];

/// The digits of a word beyond these are not read.
const MOST_BITS: i32 = 72;
/// A product with a correction loses its bits, and a sum of products so many more.
const LOST_BITS: i32 = 8;
/// A matrix whose entries are typically within so many bits of 1 is read as it is.
const USUAL_SIZE_BITS: f32 = 8.0;

/// Which digits of the matrix and of the coefficients are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Reading {
    /// Both are divided by `2^scale`, so that a typical entry is near 1.
    scale: i32,
    /// The fractional bits to which a clean coefficient is then right.
    pub bits: i32,
}

impl Reading {
    /// Of a word with so many fractional bits, whose corrections have at most this spread.
    pub fn new(code: &Code, bits: i32, spread: f64) -> Result<Self> {
        let sizes = code.entry_sizes()?;
        let column = (0..code.length().min(64)).map(|row| sizes.at(row, 0));
        let mut column = Vec::from_iter(column.filter(|size| size.is_finite()));
        column.sort_by(f32::total_cmp);
        // An error in a symbol must still show in its own coefficient.
        let least = (sizes.at(0, 0) - USUAL_SIZE_BITS).min(0.0);
        let typical = column.get(column.len() / 2).filter(|size| size.abs() > USUAL_SIZE_BITS);
        let is_even = code.is_shift_invariant() || sizes.at(0, 0).abs() > USUAL_SIZE_BITS;
        let scale = typical.filter(|_| is_even).map_or(0, |size| size.max(least) as i32);
        let accurate_bits = FRACTION as i32 - LOST_BITS - spread.log2().ceil() as i32;
        Ok(Self { scale, bits: (bits + scale).min(MOST_BITS).min(accurate_bits) })
    }

    /// The last fractional bit of the word that is read.
    pub fn bits_of_the_word(self) -> i32 {
        self.bits - self.scale
    }

    /// The accuracy that the word's residuals need.
    pub fn residual_bits(self) -> u32 {
        (self.bits_of_the_word().max(0) + 12) as u32
    }

    pub fn parts_of(self, value: &ComplexInteger, fraction: u32) -> Parts {
        let (from, to) = (fraction + self.scale.max(0) as u32, FRACTION + self.scale.min(0).unsigned_abs());
        [&value.re, &value.im].map(|part| wrapped(rescale(part, from, to).to_i128_wrapping()))
    }
}

/// The residue nearest to zero.
pub fn wrapped(value: i128) -> i128 {
    (value << 8) >> 8
}

pub fn to_complex(parts: Parts) -> Complex64 {
    Complex64::new(parts[0] as f64 * UNIT, parts[1] as f64 * UNIT)
}

/// `sum + multiple · entry`.
pub fn plus_multiple(sum: Parts, multiple: i64, entry: Parts) -> Parts {
    [0, 1].map(|part| wrapped(sum[part].wrapping_add(entry[part].wrapping_mul(multiple.into()))))
}

pub struct Block {
    /// By the delay. If every row is alike, there is only the last.
    rows: Vec<Vec<(Parts, Complex64)>>,
    /// The real equations in one coefficient.
    pub parts: usize,
}

impl Block {
    pub fn new(code: &Code, positions: Range<usize>, reading: Reading) -> Result<Self> {
        let row = |j: usize| {
            let row = code.entries(j, positions.start..j + 1, FRACTION.saturating_add_signed(-reading.scale))?;
            let entries = row.entries.iter().rev().map(|entry| reading.parts_of(entry, row.fraction));
            Ok(entries.map(|parts| (parts, to_complex(parts))).collect())
        };
        let first = if code.is_shift_invariant() { positions.end - 1 } else { positions.start };
        Ok(Self {
            rows: (first..positions.end).map(row).collect::<Result<_>>()?,
            parts: if code.is_real() { 1 } else { 2 },
        })
    }

    fn entry(&self, row: usize, column: usize) -> &(Parts, Complex64) {
        &self.rows[row.min(self.rows.len() - 1)][row - column]
    }

    pub fn exact(&self, row: usize, column: usize) -> Parts {
        if column > row { [0; 2] } else { self.entry(row, column).0 }
    }

    pub fn rough(&self, row: usize, column: usize) -> Complex64 {
        self.entry(row, column).1
    }
}
