//! The coherence, the condition number and the largest entry of a matrix, whose entries may be far beyond doubles.
//!
//! The condition number is `‖B‖₂ ‖A‖₂`. A largest singular value needs only the leading digits of the entries, so
//! each matrix is found in intervals, scaled, and only then rounded.

use std::f64::consts::LOG10_2;

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::columns::{Columns, Wide};
use crate::error::Result;
use crate::family::{Code, Side};
use crate::interrupt::checkpoint;
use crate::number::random::{normal, stream};
use crate::parallel::{map_each, map_indices};

const MOST_LANCZOS_STEPS: usize = 400;
const STEPS_PER_LOOK: usize = 10;

/// Three numbers that describe a matrix.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// The largest inner product of two normalised columns of `[I | −B]` in the first half; `None` at length 1.
    pub coherence: Option<f64>,
    /// Of `B`, in the 2-norm.
    pub log10_condition: f64,
    /// Of `B`, by modulus.
    pub log10_largest_entry: f64,
}

pub fn summary(code: &Code) -> Result<Summary> {
    let mut sides = map_indices(2, |k| Columns::entries(code, [Side::Forward, Side::Inverse][k]))?;
    let sizes = map_each(2, |k| log10_norm_and_largest(&sides[k]));
    let coherence = coherence(&Columns::stored(sides.swap_remove(0), &[], code.is_real()), code.length() / 2);
    Ok(Summary { coherence, log10_condition: sizes[0].0 + sizes[1].0, log10_largest_entry: sizes[0].1 })
}

fn coherence(columns: &Columns, half: usize) -> Option<f64> {
    let unit = Columns::Identity.at(0);
    let with_later = |i: usize| {
        checkpoint();
        let own = columns.at(i);
        let of_units = (i..half).map(|j| own.inner_product(&unit, j - i));
        of_units
            .chain((i + 1..half).map(|j| own.inner_product(&columns.at(j), j - i)))
            .map(Complex64::norm)
            .fold(0.0, f64::max)
    };
    map_each(half, with_later).into_iter().reduce(f64::max).map(|largest| largest.min(1.0))
}

fn log10_norm_and_largest(columns: &[Wide]) -> (f64, f64) {
    let top = columns.iter().map(Wide::top).max().unwrap_or(0);
    let scaled = Vec::from_iter(columns.iter().map(|column| column.scaled(top)));
    let largest = scaled.iter().flatten().map(Complex64::norm_sqr).fold(0.0, f64::max);
    let of_square = |square: f64| square.log10() / 2.0 + top as f64 * LOG10_2;
    (of_square(largest_eigenvalue(&scaled)), of_square(largest))
}

fn inner(x: &[Complex64], y: &[Complex64]) -> Complex64 {
    x.iter().zip(y).map(|(x, y)| x.conj() * y).sum()
}

/// Of `MᴴM`, by the method of Lanczos with full reorthogonalisation. Column `j` of `M` starts at row `j`.
fn largest_eigenvalue(columns: &[Vec<Complex64>]) -> f64 {
    let n = columns.len();
    let mut rng = stream(0, "lanczos", 0);
    let mut next = Vec::from_iter((0..n).map(|_| Complex64::from(normal(&mut rng))));
    let mut basis: Vec<Vec<Complex64>> = Vec::new();
    let (mut diagonal, mut lengths) = (Vec::new(), Vec::new());
    let mut estimate = 0.0;
    for step in 1.. {
        checkpoint();
        let length = inner(&next, &next).re.sqrt();
        let vector = Vec::from_iter(next.iter().map(|entry| entry / length));
        let mut image = vec![Complex64::ZERO; n];
        for (j, column) in columns.iter().enumerate() {
            image[j..].iter_mut().zip(column).for_each(|(sum, entry)| *sum += entry * vector[j]);
        }
        next = columns.iter().enumerate().map(|(j, column)| inner(column, &image[j..])).collect();
        diagonal.push(inner(&vector, &next).re);
        lengths.push(length);
        basis.push(vector);
        for earlier in basis.iter().chain(&basis) {
            let part = inner(earlier, &next);
            next.iter_mut().zip(earlier).for_each(|(entry, earlier)| *entry -= part * earlier);
        }

        let is_last = step == n.min(MOST_LANCZOS_STEPS) || inner(&next, &next).re.sqrt() <= 1e-13 * diagonal[0];
        if is_last || step % STEPS_PER_LOOK == 0 {
            let entry = |i: usize, j: usize| match i.abs_diff(j) {
                0 => diagonal[i],
                1 => lengths[i.max(j)],
                _ => 0.0,
            };
            let earlier =
                std::mem::replace(&mut estimate, DMatrix::from_fn(step, step, entry).symmetric_eigenvalues().max());
            if is_last || estimate - earlier <= 1e-13 * estimate {
                break;
            }
        }
    }
    estimate
}
