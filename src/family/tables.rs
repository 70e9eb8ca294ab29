//! Numerical tables of the matrix, each entry with a proved error.
//!
//! A table is computed in ball arithmetic, and again at a higher precision until every ball is tight.
//! Precisions are rounded up to a few levels, so that a result never depends on what was cached before.

use std::sync::Arc;

use num_complex::Complex64;
use rug::{Float, Integer, Rational};

use super::code::Code;
use super::construction::Shape;
use super::differences;
use super::forms::{FixedToeplitz, ToeplitzDoubles};
use super::triangular::{Side, Toeplitz};
use crate::error::{Error, Result};
use crate::limits::require_memory;
use crate::number::ball::{Ball, Balls};
use crate::number::field::Field;
use crate::number::fixed::{Fixed, rescale};
use crate::number::{bit_length, exact_real};

/// Factors whose moduli stay within this many bits of 1 are used in doubles as they are.
const TAME_BITS: u32 = 64;
/// Enough for the products of an ordinary word with factorials, so that one table serves those and the doubles.
const USUAL_FACTORIAL_FRACTION: u32 = 192;
const MAX_DOUBLINGS: u32 = 12;
/// Past this length, a kernel in balls can take minutes where the one in machine words takes seconds.
const LONG: usize = 1 << 14;

/// The next of 128, 192, 256, 384, 512, 768, …
fn level(bits: u32) -> u32 {
    let power = bits.max(128).next_power_of_two();
    if bits > 128 && bits <= power / 4 * 3 { power / 4 * 3 } else { power }
}

fn to_fixed(balls: &[Ball], fraction: u32) -> Option<Fixed> {
    Some(Fixed { entries: balls.iter().map(|ball| ball.to_fixed(fraction)).collect::<Option<_>>()?, fraction })
}

impl Code {
    /// `q` as a ball; 1 for a family that has none.
    pub(crate) fn base_ball(&self, balls: &Balls) -> Option<Ball> {
        self.construction().base().map_or(Some(balls.one()), |base| base.ball(balls))
    }

    /// Runs `attempt` with `wanted + spare` bits, doubling the spare bits until it gives a value.
    pub(crate) fn with_rising_precision<T>(
        &self,
        wanted: u32,
        spare: u32,
        mut attempt: impl FnMut(&Balls, &Ball) -> Result<Option<T>>,
    ) -> Result<T> {
        for doublings in 0..=MAX_DOUBLINGS {
            let Ok(precision) = u32::try_from(u64::from(wanted) + (u64::from(spare) << doublings)) else { break };
            let balls = Balls { precision };
            if let Some(value) = self.base_ball(&balls).map(|q| attempt(&balls, &q)).transpose()?.flatten() {
                return Ok(value);
            }
        }
        Err(Error::Limit(format!("the entries of {self} are too extreme to compute; a shorter length would fit")))
    }

    /// The rows up to the diagonal, each entry within `2^-fraction`.
    pub(crate) fn fixed_rows(&self, side: Side, fraction: u32) -> Result<Arc<Vec<Fixed>>> {
        self.tables().rows.get((level(fraction), side), || self.computed_rows(side, level(fraction)))
    }

    /// The same, for one use. They are kept only if the code's products need them anyway.
    pub(crate) fn passing_rows(&self, side: Side, fraction: u32) -> Result<Arc<Vec<Fixed>>> {
        match self.construction().shape() {
            Shape::Dense => self.fixed_rows(side, fraction),
            Shape::Differences if side == Side::Inverse => {
                require_memory("the table of matrix entries", self.length(), |n| n * n * (48.0 + n / 16.0))?;
                Ok(Arc::new(differences::inverse_rows(self.length()).map(Fixed::from_integers).collect()))
            }
            _ => self.computed_rows(side, fraction).map(Arc::new),
        }
    }

    fn require_room_for_rows(&self, fraction: u32, spare_bits: u32) -> Result<()> {
        let whole_bits_per_row = f64::from(spare_bits) / 2.0 / self.length() as f64;
        let bytes = |n: f64| n * n * (48.0 + (f64::from(fraction) + whole_bits_per_row * n) / 8.0);
        require_memory("the table of matrix entries", self.length(), bytes)
    }

    /// Whether the tables fit that products need, if the symbols and the accuracy together have so many bits.
    pub(crate) fn has_room_for_products(&self, bits: u32) -> bool {
        let fraction = level(bits + 2 + bit_length(self.length()));
        self.construction().is_toeplitz()
            || self.require_room_for_rows(fraction, self.construction().lost_bits(self.length())).is_ok()
    }

    fn computed_rows(&self, side: Side, fraction: u32) -> Result<Vec<Fixed>> {
        let n = self.length();
        self.with_rising_precision(fraction, self.construction().lost_bits(n), |balls, q| {
            self.require_room_for_rows(fraction, balls.precision - fraction)?;
            let mut rows = Vec::with_capacity(n);
            let done = self
                .construction()
                .rows(balls, q, n, side, &mut |row| to_fixed(row, fraction).map(|row| rows.push(row)));
            Ok(done.map(|()| rows))
        })
    }

    /// Some entries in one row of an integral code's inverse.
    pub(crate) fn integer_entries(&self, row: usize, columns: &[usize]) -> Result<Vec<Integer>> {
        if self.construction().shape() == Shape::Differences {
            return Ok(columns.iter().map(|&column| differences::inverse_entry(row, column)).collect());
        }
        let row = &self.fixed_rows(Side::Inverse, 2)?[row];
        Ok(columns.iter().map(|&column| rescale(&row.entries[column].re, row.fraction, 0)).collect())
    }

    pub(super) fn fixed_toeplitz(&self, fraction: u32, side: Side) -> Result<Arc<FixedToeplitz>> {
        let n = self.length();
        let has_factorials = self.construction().has_factorials();
        if n > LONG
            && side == Side::Inverse
            && !has_factorials
            && let Some(form) = self.fixed_from_machine(fraction)?
        {
            return Ok(form);
        }
        let fraction = level(if has_factorials { fraction.max(USUAL_FACTORIAL_FRACTION) } else { fraction });
        self.tables().toeplitz.get((fraction, side), || {
            let mut spare = if has_factorials { 12 + 3 * bit_length(n) } else { self.construction().lost_bits(n) };
            loop {
                let (form, precision) = self.with_rising_precision(fraction, spare, |balls, q| {
                    Ok(self.levelled_toeplitz(balls, q, side).map(|form| (form, balls.precision)))
                })?;
                let parts = [&form.left, &form.kernel, &form.right];
                let largest =
                    |part: &[Ball]| part.iter().map(|ball| ball.size().bits()).max().unwrap_or(0).max(0) as f64;
                let spread: f64 = parts.iter().map(|part| largest(part) + 1.0).sum();
                require_memory("a product with the matrix", n, |m| {
                    3.0 * m * (spread * m / n as f64 + f64::from(fraction))
                })?;
                let worst = parts.iter().flat_map(|part| part.iter()).map(|ball| ball.radius.bits()).max().unwrap_or(0);
                let parts = [form.left, form.kernel, form.right];
                if let [Some(left), Some(kernel), Some(right)] = parts.map(|part| to_fixed(&part, fraction)) {
                    return Ok(FixedToeplitz { left, kernel, right, spread: spread as u32 });
                }
                // Radii shrink in step with the precision, so this closes the shortfall at once.
                spare = (i64::from(precision) + worst + 16) as u32;
            }
        })
    }

    /// Where the factorials run away, a common factor brings the last back to 1 and narrows their range.
    fn levelled_toeplitz(&self, balls: &Balls, q: &Ball, side: Side) -> Option<Toeplitz<Ball>> {
        let Some(mut factors) = self.construction().factorial_factors(balls, q, self.length()) else {
            return self.construction().toeplitz(balls, q, self.length(), side);
        };
        if factors.iter().any(|factor| balls.is_zero(factor)) {
            return None;
        }
        let drift: f64 = factors.iter().map(|factor| factor.size().log2()).sum();
        if drift.abs() > f64::from(TAME_BITS) {
            let common: Rational = Float::with_val(24, -drift / factors.len() as f64).exp2().to_rational()?;
            let common = balls.exact(&exact_real(common))?;
            factors.iter_mut().for_each(|factor| *factor = balls.mul(factor, &common));
        }
        Toeplitz::from_factors(balls, q, &factors, side)
    }

    /// The factors of the inverse in doubles, where their range allows it.
    pub(crate) fn toeplitz_doubles(&self) -> Result<Option<Arc<ToeplitzDoubles>>> {
        if self.construction().shape() != Shape::Toeplitz {
            return Ok(None);
        }
        if let Some(form) = self.machine_toeplitz()?.as_ref().as_ref().filter(|form| form.spread() <= TAME_BITS) {
            return self.tables().toeplitz_doubles.get((), || Ok(form.to_doubles())).map(Some);
        }
        let form = self.fixed_toeplitz(0, Side::Inverse)?;
        let [left, kernel, right] = [&form.left, &form.kernel, &form.right];
        let rounded =
            || Ok(Toeplitz { left: left.to_doubles(), kernel: kernel.to_doubles(), right: right.to_doubles() });
        (form.spread <= TAME_BITS).then(|| self.tables().toeplitz_doubles.get((), rounded)).transpose()
    }

    /// The rows of the inverse up to the diagonal, rounded to doubles.
    pub(crate) fn inverse_doubles(&self) -> Result<Arc<Vec<Vec<Complex64>>>> {
        self.tables().doubles.get((), || {
            require_memory("the matrix in doubles", self.length(), |n| 8.0 * n * n)?;
            let Some(form) = self.toeplitz_doubles()? else {
                return Ok(self.fixed_rows(Side::Inverse, 0)?.iter().map(Fixed::to_doubles).collect());
            };
            let row = |j: usize| (0..=j).map(|i| form.entry(j, i)).collect();
            Ok((0..self.length()).map(row).collect())
        })
    }

    /// For each entry of the three factors, the least `k` with both parts below `2^k`.
    fn factor_widths(&self) -> Result<Toeplitz<i64>> {
        if let Some(form) = self.toeplitz_doubles()? {
            let width = |part: f64| ((part.abs().to_bits() >> 52) as i64 - 1022).max(-128);
            return Ok(form.map(|entry| width(entry.re).max(width(entry.im))));
        }
        let form = self.fixed_toeplitz(0, Side::Inverse)?;
        let [left, kernel, right] = [&form.left, &form.kernel, &form.right].map(|part| {
            let width = |value: &Integer| i64::from(value.significant_bits()) - i64::from(part.fraction);
            part.entries.iter().map(|entry| width(&entry.re).max(width(&entry.im))).collect()
        });
        Ok(Toeplitz { left, kernel, right })
    }

    /// About `log2` of the largest entry of the inverse, which bounds the conditioning of the relaxation.
    pub(crate) fn growth_bits(&self) -> Result<u32> {
        let n = self.length();
        let measure = || match self.construction().shape() {
            Shape::Differences => Ok(n as u32),
            Shape::Toeplitz => {
                let Toeplitz { left, kernel, right } = self.factor_widths()?;
                // |left| = 1 / |right|, of which one is large enough to have been stored.
                let left: Vec<i64> =
                    left.iter().zip(&right).map(|(&left, &right)| if left > right { left } else { -right }).collect();
                // Without a scaling, the first column holds every entry.
                let stride = if self.construction().has_factorials() { n.div_ceil(128) } else { n };
                let column = |i: usize| left[i..].iter().zip(&kernel).map(|(l, k)| l + k - left[i]).fold(0, i64::max);
                Ok((0..n).step_by(stride).map(column).fold(0, i64::max) as u32)
            }
            _ => Ok(self.fixed_rows(Side::Inverse, 0)?.iter().map(Fixed::size_bits).max().unwrap_or(0)),
        };
        self.tables().growth.get((), measure).map(|bits| *bits)
    }
}
