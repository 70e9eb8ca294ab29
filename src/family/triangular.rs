//! A lower-triangular matrix over any field, with each entry at hand.

use std::ops::Range;

use crate::number::field::Field;

/// `B`, or its inverse `A`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Forward,
    Inverse,
}

/// Entry `(j, i)` is `left[j] · kernel[j − i] · right[i]`.
pub struct Toeplitz<E> {
    pub left: Vec<E>,
    pub kernel: Vec<E>,
    pub right: Vec<E>,
}

impl<E: Clone> Toeplitz<E> {
    /// The block on these rows and columns.
    pub fn block(&self, block: Range<usize>) -> Self {
        let kernel = self.kernel[..block.len()].to_vec();
        Self { left: self.left[block.clone()].to_vec(), kernel, right: self.right[block].to_vec() }
    }

    /// With no diagonal scaling.
    pub fn plain<F: Field<Element = E>>(field: &F, kernel: Vec<E>) -> Self {
        let ones = vec![field.one(); kernel.len()];
        Self { left: ones.clone(), kernel, right: ones }
    }

    /// `B[i][j] = p_i / (p_j p_(i−j))`, and the inverse has the further factor `(−1)^k q^(k(k−1)/2)`
    /// at `k = i − j`. A common multiple of the factors cancels.
    pub fn from_factors<F: Field<Element = E>>(field: &F, q: &E, factors: &[E], side: Side) -> Option<Self> {
        let left = field.running_products(factors);
        let right = field.inverse_products(factors, &left[factors.len()])?;
        let kernel = match side {
            Side::Forward => right.clone(),
            Side::Inverse => {
                let signs = field.quadratic_powers(&field.neg(&field.one()), q, left.len());
                signs.into_iter().zip(&right).map(|(sign, inverse)| field.mul(inverse, &sign)).collect()
            }
        };
        Some(Self { left, kernel, right })
    }
}

impl<E> Toeplitz<E> {
    pub fn map<T>(&self, convert: impl Fn(&E) -> T) -> Toeplitz<T> {
        let [left, kernel, right] =
            [&self.left, &self.kernel, &self.right].map(|part| part.iter().map(&convert).collect());
        Toeplitz { left, kernel, right }
    }
}

pub enum Triangular<E> {
    Toeplitz(Toeplitz<E>),
    /// Rows up to the diagonal.
    Dense(Vec<Vec<E>>),
}

impl<E: Clone> Triangular<E> {
    pub fn entry<F: Field<Element = E>>(&self, field: &F, row: usize, column: usize) -> E {
        match self {
            _ if column > row => field.zero(),
            Self::Toeplitz(form) => {
                field.mul(&field.mul(&form.left[row], &form.kernel[row - column]), &form.right[column])
            }
            Self::Dense(rows) => rows[row][column].clone(),
        }
    }

    pub fn times<F: Field<Element = E>>(&self, field: &F, x: &[E]) -> Vec<E> {
        match self {
            Self::Toeplitz(form) => {
                let weighted: Vec<E> = x.iter().zip(&form.right).map(|(x, right)| field.mul(x, right)).collect();
                let sums = field.convolve(&form.kernel, &weighted);
                sums.iter().zip(&form.left).map(|(sum, left)| field.mul(left, sum)).collect()
            }
            Self::Dense(rows) => rows[..x.len()].iter().map(|row| field.dot(row, x)).collect(),
        }
    }

    /// These rows of the product with a vector that is zero but for `x`, from `start` on. None may lie before `start`.
    pub fn block_times<F: Field<Element = E>>(&self, field: &F, x: &[E], start: usize, rows: Range<usize>) -> Vec<E> {
        let form = match self {
            Self::Toeplitz(form) => form,
            Self::Dense(all) => return all[rows].iter().map(|row| field.dot(&row[start..], x)).collect(),
        };
        let nearest = (rows.start - start + 1).saturating_sub(x.len());
        let kernel = &form.kernel[nearest..rows.end - start];
        let mut weighted: Vec<E> = x.iter().zip(&form.right[start..]).map(|(x, right)| field.mul(x, right)).collect();
        weighted.resize(kernel.len(), field.zero());
        let sums = if rows.len() == 1 {
            weighted.reverse();
            vec![field.dot(kernel, &weighted)]
        } else {
            field.convolve(kernel, &weighted).split_off(kernel.len() - rows.len())
        };
        sums.iter().zip(&form.left[rows]).map(|(sum, left)| field.mul(left, sum)).collect()
    }

    /// The block on these rows and columns.
    pub fn block(&self, block: Range<usize>) -> Self {
        match self {
            Self::Toeplitz(form) => Self::Toeplitz(form.block(block)),
            Self::Dense(rows) => {
                Self::Dense(rows[block.clone()].iter().map(|row| row[block.start..].to_vec()).collect())
            }
        }
    }

    /// Subtracts `multiple` times a column from `target`.
    pub fn subtract_column<F: Field<Element = E>>(&self, field: &F, target: &mut [E], column: usize, multiple: &E) {
        for (row, value) in target.iter_mut().enumerate().skip(column) {
            *value = field.sub_product(value, &self.entry(field, row, column), multiple);
        }
    }
}
