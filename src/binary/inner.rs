//! A code with rounded coefficients inside the binary code, and the size of its pairs.

use std::collections::BTreeMap;

use num_complex::Complex;
use rug::{Integer, Rational};

use crate::error::Result;
use crate::family::online::{OnlineProduct, Values};
use crate::family::{Code, Family, Parameters, Sizes};
use crate::number::ExactComplex;
use crate::number::fixed::{ComplexInteger, Fixed, rescale};

/// Coefficients are computed this much more finely than they are kept, so that every method rounds them alike.
const GUARD_BITS: u32 = 80;
/// Ties are broken upward by 2^-32 of a unit, so that a coefficient such as 1/2 is no close call.
const TIE_BITS: u32 = 32;
/// Up to this length the rows of the inverse are summed entry by entry.
const SUMMED_LENGTH: usize = 2048;
/// Covers the error of [`Sizes`].
const SIZE_MARGIN: f64 = 0.05;
const FIRST_LENGTH: usize = 16;
/// The coefficients that follow a symbol within this many positions do most to recover it.
const NEAR: usize = 64;

/// The code of one level's windows.
#[derive(Clone, Debug, PartialEq)]
pub struct Inner {
    pub code: Code,
    /// The fractional bits kept in each part of a coefficient.
    pub bits: u32,
    /// The bits of such a part, with its sign.
    pub part_bits: u32,
}

impl Inner {
    /// The two rounded parts in two's complement, the real one lower.
    fn packed(&self, a: &ComplexInteger, fraction: u32) -> Integer {
        let fine = self.bits + GUARD_BITS;
        let part = |part: &Integer| {
            let nudged = rescale(part, fraction, fine) + (Integer::from(1) << (GUARD_BITS - TIE_BITS));
            rescale(&nudged, fine, self.bits).keep_bits(self.part_bits)
        };
        (part(&a.im) << self.part_bits) + part(&a.re)
    }

    pub fn unpacked(&self, packed: Integer) -> ExactComplex {
        let part = |bits: Integer| Rational::from(bits.keep_signed_bits(self.part_bits)) >> self.bits;
        Complex::new(part(packed.clone()), part(packed >> self.part_bits))
    }

    /// The packed coefficients of the first integers of a window, all at once.
    pub fn coefficients(&self, integers: Vec<Integer>) -> Result<Vec<Integer>> {
        let a = self.code.inverse_times(&Fixed::from_integers(integers), self.bits + GUARD_BITS)?;
        Ok(a.entries.iter().map(|entry| self.packed(entry, a.fraction)).collect())
    }

    pub fn online_product(&self) -> OnlineProduct<Values> {
        OnlineProduct::new(Values { bits: self.bits + GUARD_BITS })
    }

    /// The packed coefficient of the last of these integers.
    pub fn newest(&self, product: &mut OnlineProduct<Values>, integers: &[Integer]) -> Result<Integer> {
        Ok(self.packed(&product.newest(&self.code, integers)?, product.sums.fraction()))
    }
}

/// The bits by which a family's coefficients can exceed its symbols, at each length.
pub struct Growth<'a> {
    family: &'a Family,
    known: BTreeMap<usize, (Code, u32)>,
}

impl<'a> Growth<'a> {
    pub fn new(family: &'a Family) -> Self {
        Self { family, known: BTreeMap::new() }
    }

    pub fn at(&mut self, length: usize) -> Result<(Code, u32)> {
        if !self.known.contains_key(&length) {
            let code = Code::new(self.family.clone(), length)?;
            let bits = (largest_row_sum(&*code.entry_sizes()?, length) + SIZE_MARGIN).ceil().max(0.0) as u32;
            self.known.insert(length, (code, bits));
        }
        Ok(self.known[&length].clone())
    }

    /// `None` if it is above `most`. Shorter codes are asked first, so that no huge table is built in vain.
    pub fn within(&mut self, length: usize, most: u32) -> Result<Option<(Code, u32)>> {
        let doublings = std::iter::successors(Some(FIRST_LENGTH), |shorter| Some(2 * shorter));
        for shorter in doublings.take_while(|&shorter| shorter < length.min(SUMMED_LENGTH + 1)) {
            if self.at(shorter)?.1 > most {
                return Ok(None);
            }
        }
        Ok(Some(self.at(length)?).filter(|found| found.1 <= most))
    }

    /// The fewest fractional bits at which changing a symbol by 1 moves most of the next coefficients by two units.
    pub fn least_bits(&mut self) -> Result<u32> {
        let length = NEAR.min(Parameters::of(self.family).horizon()?);
        let sizes = self.at(length)?.0.entry_sizes()?;
        let mut all: Vec<f32> = (0..length)
            .flat_map(|row| (0..=row).map(move |column| (row, column)))
            .map(|(j, i)| sizes.at(j, i))
            .collect();
        all.sort_by(f32::total_cmp);
        Ok((1.0 - all[all.len() / 2]).ceil().max(0.0) as u32)
    }
}

/// `log2` of the sum of the numbers with these logarithms.
fn log_sum(logs: impl Iterator<Item = f32> + Clone) -> f64 {
    let largest = logs.clone().fold(f32::MIN, f32::max);
    f64::from(largest) + logs.map(|log| f64::from((log - largest).exp2())).sum::<f64>().log2()
}

/// An upper bound on `log2` of the largest sum of moduli in a row; past [`SUMMED_LENGTH`] it is by Cauchy-Schwarz.
fn largest_row_sum(sizes: &Sizes, length: usize) -> f64 {
    if let Some(form) = sizes.toeplitz().filter(|_| length > SUMMED_LENGTH) {
        let norm = |logs: &[f32]| log_sum(logs.iter().map(|log| 2.0 * log)) / 2.0;
        return f64::from(form.left.iter().copied().fold(f32::MIN, f32::max)) + norm(&form.kernel) + norm(&form.right);
    }
    (0..length).map(|row| log_sum((0..=row).map(|column| sizes.at(row, column)))).fold(f64::MIN, f64::max)
}
