//! The inner products of the normalised columns.

use std::borrow::Cow;
use std::sync::OnceLock;

use nalgebra::DMatrix;
use num_complex::Complex64;
use rayon::prelude::*;

use super::class::Class;
use super::columns::{Column, Columns};
use super::examined::Examined;
use crate::error::{Result, refuse};
use crate::family::{Code, Side};
use crate::interrupt::checkpoint;
use crate::relaxation::weights::Weights;

/// The matrix whose columns are measured. The codewords are the null space of both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RipSystem {
    /// `[I | -B]`, as in the paper
    #[default]
    Paper,
    /// `[A | -I]`, on which l1 is solved
    Message,
}

/// The sign of `−B` changes no eigenvalue.
pub struct Gram {
    length: usize,
    /// The columns of the symbols, and those of the coefficients.
    halves: [Columns; 2],
    /// Row `k` holds the products of columns `0..k` with column `k`. Without it, they are taken when they are needed.
    table: OnceLock<Vec<Vec<Complex64>>>,
}

/// The products of each column with all earlier ones. `numbers` are their places in the matrix, ascending.
fn row_of_products(columns: &[Cow<Column>], numbers: &[usize], k: usize) -> impl Iterator<Item = Complex64> {
    checkpoint();
    (0..k).map(move |l| columns[l].inner_product(&columns[k], numbers[k] / 2 - numbers[l] / 2))
}

/// Those of the coefficients. An entry is accurate only against those above it, so a later row may not weigh more.
fn row_weights(code: &Code, weights: &Weights) -> Result<Vec<(f64, i64)>> {
    if *weights == Weights::Unit {
        return Ok(Vec::new());
    }
    let all = weights.of_entries(code)?;
    let rows = &all[code.length()..];
    let is_scaled_form = code.construction().is_toeplitz() && code.construction().has_factorials();
    if rows.iter().any(|weight| weight.is_zero())
        || !(is_scaled_form || rows.is_sorted_by(|earlier, later| earlier >= later))
    {
        refuse!("an isometry constant takes weights of `a` that are positive, and do not grow along the word");
    }
    Ok(rows.iter().map(|weight| weight.to_f64_exp()).map(|(mantissa, exponent)| (mantissa, exponent.into())).collect())
}

impl Gram {
    pub fn new(code: &Code, system: RipSystem, weights: &Weights) -> Result<Self> {
        let rows = &row_weights(code, weights)?;
        let halves = match code.construction().measured_pair() {
            _ if system == RipSystem::Message => [Columns::of(code, Side::Inverse, rows)?, Columns::Identity],
            Some(pair) => pair.map(|half| Columns::of_integers(half, rows)),
            None => [Columns::Identity, Columns::of(code, Side::Forward, rows)?],
        };
        Ok(Self { length: code.length(), halves, table: OnceLock::new() })
    }

    fn columns(&self, numbers: &[usize]) -> Vec<Cow<'_, Column>> {
        numbers.iter().map(|number| self.halves[number % 2].at(number / 2)).collect()
    }

    /// Takes all products, in cubic time. It changes no result.
    pub fn tabulate(&self) {
        if self.table.get().is_none() {
            let numbers = Vec::from_iter(0..2 * self.length);
            let columns = self.columns(&numbers);
            let rows = numbers.par_iter().with_max_len(16).map(|&k| row_of_products(&columns, &numbers, k).collect());
            drop(self.table.set(rows.collect()));
        }
    }

    pub fn at(&self, row: usize, column: usize) -> Complex64 {
        let above = |first: usize, second: usize| match self.table.get() {
            Some(table) => table[second][first],
            None => self.products(&[first, second])[0],
        };
        match row.cmp(&column) {
            std::cmp::Ordering::Less => above(row, column),
            std::cmp::Ordering::Equal => 1.0.into(),
            std::cmp::Ordering::Greater => above(column, row).conj(),
        }
    }

    /// Of ascending columns.
    pub fn block(&self, columns: &[usize]) -> DMatrix<Complex64> {
        let mut block = DMatrix::identity(columns.len(), columns.len());
        let places = (0..columns.len()).flat_map(|k| (0..k).map(move |l| (l, k)));
        // Entries far below the noise would underflow inside the eigenvalue iteration.
        for ((l, k), product) in places.zip(self.products(columns)).filter(|(_, product)| product.l1_norm() > 1e-40) {
            (block[(l, k)], block[(k, l)]) = (product, product.conj());
        }
        block
    }

    pub(super) fn examine(&self, columns: Vec<usize>) -> Examined {
        let eigenvalues = self.block(&columns).symmetric_eigenvalues();
        Examined { columns, least: eigenvalues.min(), largest: eigenvalues.max() }
    }

    pub fn length(&self) -> usize {
        self.length
    }

    /// The products below the diagonal of a support's block, row after row.
    fn products(&self, columns: &[usize]) -> Vec<Complex64> {
        checkpoint();
        let Some(table) = self.table.get() else {
            let vectors = self.columns(columns);
            return (0..columns.len()).flat_map(|k| row_of_products(&vectors, columns, k)).collect();
        };
        let mut entries = Vec::with_capacity(columns.len().pow(2) / 2);
        for (k, &column) in columns.iter().enumerate() {
            entries.extend(columns[..k].iter().map(|&other| table[column][other]));
        }
        entries
    }

    /// Whether a support's `δ` is below `delta`, at a fraction of the cost of its eigenvalues.
    pub fn is_within(&self, columns: &[usize], delta: f64) -> bool {
        // The Frobenius norm bounds the spectral one.
        (2.0 * self.products(columns).iter().map(Complex64::norm_sqr).sum::<f64>()).sqrt() < delta
            || self.has_spectrum_within(columns, delta, delta)
    }

    /// Whether Cholesky's test puts every eigenvalue between `1 − below` and `1 + above`.
    pub fn has_spectrum_within(&self, columns: &[usize], below: f64, above: f64) -> bool {
        let entries = self.products(columns);
        // No eigenvalue of a Gram matrix is negative.
        (below > 1.0 || is_positive_definite(columns.len(), below, entries.clone()))
            && is_positive_definite(columns.len(), above, entries.into_iter().map(|entry| -entry).collect())
    }

    /// For each column of the class, the largest Gershgorin radius that a support can give it.
    pub fn gershgorin_radii(&self, class: &Class) -> Vec<f64> {
        let radius = |k: usize| {
            let mut sizes: Vec<f64> =
                (0..class.width()).map(|l| if l == k { 0.0 } else { self.at(k, l).norm_sqr() }).collect();
            let (largest, ..) = sizes.select_nth_unstable_by(class.size() - 1, |a, b| b.total_cmp(a));
            largest.iter().map(|square| square.sqrt()).sum()
        };
        (0..class.width()).into_par_iter().map(radius).collect()
    }
}

/// Cholesky's test, on a constant diagonal and the rows below it laid end to end.
fn is_positive_definite(size: usize, diagonal: f64, mut entries: Vec<Complex64>) -> bool {
    let (mut scales, mut start) = (Vec::with_capacity(size), 0);
    for k in 0..size {
        let (mut earlier, rest) = entries.split_at_mut(start);
        let (row, mut pivot) = (&mut rest[..k], diagonal);
        for (l, scale) in scales.iter().enumerate() {
            let factors;
            (factors, earlier) = earlier.split_at_mut(l);
            let known: Complex64 = row.iter().zip(factors).map(|(own, factor)| own * factor.conj()).sum();
            row[l] = (row[l] - known) * scale;
            pivot -= row[l].norm_sqr();
        }
        if pivot <= 0.0 {
            return false;
        }
        scales.push(1.0 / f64::sqrt(pivot));
        start += k;
    }
    true
}
