//! The floating-point formats in which a coefficient may be sent.

use std::str::FromStr;

use rug::{Float, Rational};

use super::compact::Number;
use crate::error::{Error, Result, quoted, refuse};

/// A nonzero number is `m · 2^e` with `1/2 ≤ |m| < 1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct NumberFormat {
    name: Name,
    significant_bits: u32,
    /// Numbers with a lower `e` are subnormal.
    least_exponent: i32,
    greatest_exponent: i32,
    exponent_bits: u32,
}

/// Under its own name, serde would try to borrow it from the input.
type Name = &'static str;

const FORMATS: [NumberFormat; 3] =
    [NumberFormat::ieee("f32", 24, 8), NumberFormat::ieee("f16", 11, 5), NumberFormat::ieee("bf16", 8, 8)];

impl NumberFormat {
    const fn ieee(name: &'static str, significant_bits: u32, exponent_bits: u32) -> Self {
        let greatest_exponent = 1 << (exponent_bits - 1);
        Self { name, significant_bits, least_exponent: 3 - greatest_exponent, greatest_exponent, exponent_bits }
    }

    /// With exponents from −32 to past every coefficient below `2^whole_bits`, so that nothing overflows.
    pub(crate) fn of_significant_bits(significant_bits: u32, whole_bits: u32) -> Self {
        let exponent_bits = (whole_bits + 34).next_power_of_two().ilog2();
        Self { name: "float", significant_bits, least_exponent: -32, greatest_exponent: i32::MAX, exponent_bits }
    }

    pub(crate) fn name(self) -> &'static str {
        self.name
    }

    pub(crate) fn significant_bits(self) -> u32 {
        self.significant_bits
    }

    /// The sign takes the place of the leading bit, which is not stored.
    pub(crate) fn width(self) -> u32 {
        self.significant_bits + self.exponent_bits
    }

    fn fractional_bits_at(self, exponent: i32) -> i32 {
        self.significant_bits as i32 - exponent.max(self.least_exponent)
    }

    /// Those of the subnormal numbers.
    pub(crate) fn finest_bits(self) -> u32 {
        self.fractional_bits_at(self.least_exponent) as u32
    }

    /// The fractional bits of a coefficient's larger part. An erased one counts as 1.
    pub(crate) fn fractional_bits(self, a: Option<[Number; 2]>) -> i32 {
        let exponent = |part: Number| match part.to_double().abs() {
            f64::INFINITY => part.whole_bits() as i32 + 1,
            size => (size.to_bits() >> 52) as i32 - 1022,
        };
        self.fractional_bits_at(a.map_or(1, |[re, im]| exponent(re).max(exponent(im))))
    }

    /// To nearest, with ties to even. `None` is an overflow.
    pub(crate) fn round(self, value: &Rational) -> Option<Rational> {
        let fine = Float::with_val(self.significant_bits + 64, value);
        let bits = self.fractional_bits_at(fine.get_exp().unwrap_or(0));
        let rounded = (fine << bits).round_even() >> bits;
        rounded.to_rational().filter(|_| rounded.get_exp() <= Some(self.greatest_exponent))
    }
}

impl FromStr for NumberFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match FORMATS.into_iter().find(|format| format.name == name) {
            Some(format) => Ok(format),
            None => refuse!("there is no number format {}; the choices are f32, f16 and bf16", quoted(name)),
        }
    }
}

impl TryFrom<String> for NumberFormat {
    type Error = Error;

    fn try_from(name: String) -> Result<Self> {
        name.parse()
    }
}

impl From<NumberFormat> for String {
    fn from(format: NumberFormat) -> Self {
        format.name.into()
    }
}
