//! The positions of a word in the beam's fixed point.

use std::num::Wrapping;

use num_complex::Complex;
use rug::Integer;

use crate::code::word::{Precision, Word};
use crate::error::Result;
use crate::number::compact::Number;
use crate::number::fixed::from_rational;

pub type Value = Complex<Wrapping<i64>>;

/// So many bits are left above the point, and so many of the tolerance below a row's own error.
const WHOLE_BITS: u32 = 8;
const GUARD_BITS: u32 = 10;

pub fn wrapped(re: &Integer, im: &Integer) -> Value {
    Complex::new(Wrapping(re.to_i64_wrapping()), Wrapping(im.to_i64_wrapping()))
}

pub struct Reading<'a> {
    word: &'a Word,
    alphabet: u64,
    pub fraction: u32,
    /// It bounds the error of a row's sum.
    slack: u64,
    /// The bits of a symbol, and of a coefficient.
    gains: [u64; 2],
}

/// What a path must meet at one position.
pub struct Position {
    /// One outside the alphabet is as good as erased.
    pub z: Option<u64>,
    /// Less the part of the decided symbols.
    pub a: Option<Value>,
    tolerance: u64,
    /// What agreement earns: about the bits of its evidence.
    pub gain: u64,
}

impl<'a> Reading<'a> {
    pub fn new(word: &'a Word, alphabet: u64) -> Result<Self> {
        let slack = 2 * (word.len() as u64 + 1) * alphabet;
        let bits = word.coarsest_bits().unwrap_or(0);
        let finest = (0..word.len()).filter_map(|j| word.bits_at(j)).max().unwrap_or(0).max(0) as u32;
        let fraction = (finest + slack.ilog2() + GUARD_BITS).min(u64::BITS - WHOLE_BITS);
        let of_a_part = (1 + word.code.whole_bits(alphabet - 1)?).saturating_add_signed(bits).clamp(1, 32);
        let gains = [(alphabet - 1).ilog2() + 1, of_a_part * if word.code.is_real() { 1 } else { 2 }].map(u64::from);
        Ok(Self { word, alphabet, fraction, slack, gains })
    }

    pub fn position(&self, j: usize, shared: Value) -> Position {
        let pair = self.word.entries.at(j);
        let letter = pair.z.and_then(|z| z.rounded().to_u64()).filter(|&z| z < self.alphabet);
        let fixed = |part: Number| from_rational(&part.exact(), self.fraction);
        let a = pair.a.map(|[re, im]| wrapped(&fixed(re), &fixed(im)) - shared);
        // Rounding to nearest leaves half of a unit. A precision that was inferred is a bound already.
        let is_nearest = !matches!(self.word.precision, Precision::Inferred(_));
        let rounding = |bits: i32| 1 << (self.fraction as i32 - bits - i32::from(is_nearest)).clamp(0, 63);
        let gain = self.gains[0] * u64::from(letter.is_some()) + self.gains[1] * u64::from(a.is_some());
        Position { z: letter, a, tolerance: self.slack + self.word.bits_at(j).map_or(0, rounding), gain }
    }
}

impl Position {
    #[inline]
    pub fn is_met_by(&self, coefficient: Value) -> bool {
        self.a.is_none_or(|a| {
            let miss = a - coefficient;
            miss.re.0.unsigned_abs().max(miss.im.0.unsigned_abs()) <= self.tolerance
        })
    }
}
