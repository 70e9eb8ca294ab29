//! The matrix itself, correct to any number of digits.

use nalgebra::DMatrix;
use num_complex::{Complex, Complex64};
use rug::{Float, Rational};

use super::code::Code;
use super::custom::CustomMatrix;
use super::naming::Family;
use super::triangular::Side;
use crate::error::{Error, Result, refuse};
use crate::limits::{MAX_DIGITS, require_at_most, require_memory};
use crate::number::ball::Ball;
use crate::number::decimal::{Rounding, to_significant};
use crate::number::field::Field;
use crate::number::magnitude::Magnitude;
use crate::number::{ExactComplex, exact_real};

/// Enough decimal digits that rounding them to a double rounds the true value, ties aside.
const DOUBLE_DIGITS: u32 = 25;
/// At so many fractional bits, what should be zero underflows to it.
const BELOW_EVERY_DOUBLE: u32 = 1100;

/// Which matrix of a code is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatrixForm {
    /// `B`.
    Forward,
    /// `A = B⁻¹`.
    Inverse,
    /// `[I | −B]`.
    System,
}

impl Code {
    /// The matrix in doubles. Fails if an entry overflows them.
    pub fn matrix(&self, form: MatrixForm) -> Result<DMatrix<Complex64>> {
        let n = self.length();
        let part = |part: &Rational| Float::with_val(53, part).to_f64();
        let double = |entry: &ExactComplex| Complex64::new(part(&entry.re), part(&entry.im));
        let matrix = if form == MatrixForm::Inverse && self.is_shift_invariant() {
            require_memory("the matrix", n, |n| 32.0 * n * n)?;
            let last_row = Vec::from_iter(self.entries(n - 1, 0..n, BELOW_EVERY_DOUBLE)?.to_exact().iter().map(double));
            DMatrix::from_fn(n, n, |i, j| {
                last_row.get(n - 1 + j - i).map_or(Complex64::ZERO, |entry| entry + Complex64::ZERO)
            })
        } else {
            let rows = self.matrix_to_digits(form, DOUBLE_DIGITS)?;
            DMatrix::from_fn(n, rows[0].len(), |i, j| double(&rows[i][j]))
        };
        match matrix.row_iter().position(|row| row.iter().any(|entry| !entry.is_finite())) {
            Some(i) => Err(Error::Limit(format!(
                "row {i} of the matrix overflows a double; n = {i} would fit, and CSV holds any size"
            ))),
            None => Ok(matrix),
        }
    }

    /// The rows of the matrix, each real and imaginary part correct to `digits` significant digits.
    /// The entries of an integral code are exact.
    pub fn matrix_to_digits(&self, form: MatrixForm, digits: u32) -> Result<Vec<Vec<ExactComplex>>> {
        if digits == 0 {
            refuse!("the number of digits must be at least 1");
        }
        require_at_most("the number of digits", digits, MAX_DIGITS)?;
        let (n, side) = (self.length(), if form == MatrixForm::Inverse { Side::Inverse } else { Side::Forward });
        let whole_bits_per_row = f64::from(self.construction().lost_bits(n)) / n as f64;
        require_memory("the matrix", n, |n| n * n * (330.0 + 2.0 * f64::from(digits) + whole_bits_per_row * n / 8.0))?;
        let triangle = match self.is_integral() {
            true => self
                .fixed_rows(side, 2)?
                .iter()
                .map(|row| row.rounded().into_iter().map(exact_real).collect())
                .collect(),
            false => self.rounded_rows(side, digits)?,
        };
        let complete = |(i, mut row): (usize, Vec<ExactComplex>)| {
            row.resize(n, ExactComplex::default());
            if form != MatrixForm::System {
                return row;
            }
            let identity = (0..n).map(|j| exact_real(u8::from(i == j)));
            identity.chain(row.into_iter().map(|entry| Complex::new(-entry.re, -entry.im))).collect()
        };
        Ok(triangle.into_iter().enumerate().map(complete).collect())
    }

    /// The code whose `B`, or inverse, is this one's with each part rounded to `bits` fractional bits.
    /// `None` if that makes it singular.
    pub(crate) fn rounded(&self, side: Side, bits: u32) -> Result<Option<Self>> {
        let rows = self.fixed_rows(side, bits + 64)?.iter().map(|row| row.rescaled(bits).to_exact()).collect();
        let code = |matrix: CustomMatrix| Self::new(Family::of_matrix(matrix, side), self.length());
        CustomMatrix::from_rows(rows).ok().map(code).transpose()
    }

    fn rounded_rows(&self, side: Side, digits: u32) -> Result<Vec<Vec<ExactComplex>>> {
        let n = self.length();
        let bits = (f64::from(digits) * std::f64::consts::LOG2_10) as u32 + 40;
        if let Some(rows) = self.construction().given_rows(side) {
            let part = |part| to_significant(part, digits, Rounding::Nearest);
            return Ok(rows
                .iter()
                .map(|row| row.iter().map(|e| Complex::new(part(&e.re), part(&e.im))).collect())
                .collect());
        }
        // No ball can show a part to be zero. The exact image can: there the entry equals ± its conjugate.
        let image = self.standard_image()?;
        let plain = self.image_matrix(&image, side)?;
        let conjugate = self.image_matrix(&self.conjugate_image(&image), side)?;
        let field = image.field;
        let rounded = |ball: &Ball, i: usize, j: usize| {
            let (entry, mirror) = (plain.entry(&field, i, j), conjugate.entry(&field, i, j));
            let part = |part: &Float, vanishes: bool| match Magnitude::of(part, &Float::new(1)) {
                size if ball.radius.times_two_to(bits.into()) < size => {
                    Some(to_significant(&part.to_rational()?, digits, Rounding::Nearest))
                }
                size => (vanishes && size <= ball.radius).then(Rational::new),
            };
            Some(Complex::new(part(&ball.re, field.add(&entry, &mirror) == 0)?, part(&ball.im, entry == mirror)?))
        };
        self.with_rising_precision(bits, self.construction().lost_bits(n), |balls, q| {
            let mut rows: Vec<Vec<ExactComplex>> = Vec::with_capacity(n);
            let done = self.construction().rows(balls, q, n, side, &mut |row| {
                let row =
                    row.iter().enumerate().map(|(j, ball)| rounded(ball, rows.len(), j)).collect::<Option<_>>()?;
                rows.push(row);
                Some(())
            });
            Ok(done.map(|()| rows))
        })
    }
}

impl Code {
    /// The code of the last positions alone, with its entries rounded to doubles; `None` without FFT products.
    pub(crate) fn trailing_block(&self, length: usize) -> Result<Option<Self>> {
        let Some(form) = self.toeplitz_doubles()? else { return Ok(None) };
        let block = form.block(self.length() - length..self.length());
        let matrix = CustomMatrix::try_from(&DMatrix::from_fn(length, length, |j, i| block.entry(j, i)))?;
        Self::new(Family::generator(matrix), length).map(Some)
    }
}
