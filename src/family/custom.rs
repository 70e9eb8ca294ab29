//! A user's own lower-triangular matrix.

use std::sync::Arc;

use nalgebra::DMatrix;
use num_complex::{Complex, Complex64};
use rug::Rational;

use super::triangular::Side;
use crate::error::{Error, Result, refuse};
use crate::number::decimal::exact_text;
use crate::number::{ExactComplex, is_exact_zero};

/// An invertible lower-triangular matrix `B`, whose entries are taken as exact.
#[derive(Clone, Debug, PartialEq)]
pub struct CustomMatrix {
    rows: Arc<Vec<Vec<ExactComplex>>>,
    /// Which matrix the rows are. Only the study of rounded decoders gives the inverse.
    pub(super) given: Side,
}

impl CustomMatrix {
    /// Takes the rows of a square matrix; a row may stop at the diagonal.
    /// An entry above the diagonal, or a zero on it, is refused by name.
    pub fn from_rows(mut rows: Vec<Vec<ExactComplex>>) -> Result<Self> {
        let n = rows.len();
        if n == 0 {
            refuse!("the matrix has no rows");
        }
        if let Some((i, row)) = rows.iter().enumerate().find(|(i, row)| row.len() != n && row.len() != i + 1) {
            refuse!(
                "the matrix is not square: it has {n} rows, and row {i} (counting from 0) has {} entries",
                row.len()
            );
        }
        let nonzero = || {
            let cells = rows
                .iter()
                .enumerate()
                .flat_map(|(i, row)| row.iter().enumerate().map(move |(j, entry)| (i, j, entry)));
            cells.filter(|cell| !is_exact_zero(cell.2))
        };
        if let Some((i, j, entry)) = nonzero().find(|(i, j, _)| j > i) {
            let hint = if nonzero().all(|(i, j, _)| j >= i) { "; it is upper triangular, so transpose it" } else { "" };
            refuse!(
                "the matrix is not lower triangular: entry ({i}, {j}), counting from 0, is {}{hint}",
                exact_text(entry)
            );
        }
        if let Some(i) = (0..n).find(|&i| is_exact_zero(&rows[i][i])) {
            refuse!("the matrix is singular: entry ({i}, {i}), counting from 0, is 0");
        }
        rows.iter_mut().enumerate().for_each(|(i, row)| row.truncate(i + 1));
        Ok(Self { rows: Arc::new(rows), given: Side::Forward })
    }

    /// The number of rows.
    pub fn size(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn rows(&self) -> &[Vec<ExactComplex>] {
        &self.rows
    }

    pub(super) fn leading_block(self, n: usize) -> Result<Self> {
        if self.size() < n {
            refuse!("the matrix has {} rows, fewer than the length {n}", self.size());
        }
        Ok(if self.size() == n { self } else { Self { rows: Arc::new(self.rows[..n].to_vec()), ..self } })
    }

    pub(super) fn given_as(self, given: Side) -> Self {
        Self { given, ..self }
    }
}

impl TryFrom<&DMatrix<Complex64>> for CustomMatrix {
    type Error = Error;

    fn try_from(matrix: &DMatrix<Complex64>) -> Result<Self> {
        let entry =
            |i: usize, j: usize| match (Rational::from_f64(matrix[(i, j)].re), Rational::from_f64(matrix[(i, j)].im)) {
                (Some(re), Some(im)) => Ok(Complex::new(re, im)),
                _ => Err(Error::Invalid(format!("entry ({i}, {j}) of the matrix is not finite"))),
            };
        let row = |i| (0..matrix.ncols()).map(|j| entry(i, j)).collect();
        Self::from_rows((0..matrix.nrows()).map(row).collect::<Result<_>>()?)
    }
}
