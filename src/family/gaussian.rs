//! The paper's random ensemble, `B = −C⁻¹D`.

use rug::Integer;

use super::Side;
use super::recurrence::{Visitor, quotient};
use crate::error::Result;
use crate::limits::require_memory;
use crate::number::field::Field;
use crate::number::random::{normal, stream};

/// Entries are whole multiples of `2^-FRACTION`, so that the matrix has an exact image.
const FRACTION: i32 = 52;

/// The rows of `C` and `D` up to the diagonal, in units of `2^-FRACTION`.
pub struct Gaussian {
    pub c: Vec<Vec<i64>>,
    pub d: Vec<Vec<i64>>,
}

impl Gaussian {
    /// Entries of column `j` have variance `1 / (depth − j)`.
    pub fn draw(seed: u64, depth: usize, n: usize) -> Result<Self> {
        require_memory("the gaussian matrix", n, |n| n * n * (150.0 + n / 8.0))?;
        let triangle = |name: &str| {
            let row = |i: usize| {
                let mut rng = stream(seed, name, i as u64);
                (0..=i)
                    .map(|j| (normal(&mut rng) / ((depth - j) as f64).sqrt() * (1u64 << FRACTION) as f64) as i64)
                    .collect()
            };
            (0..n).map(row).collect()
        };
        Ok(Self { c: triangle("gaussian C"), d: triangle("gaussian D") })
    }

    pub fn rows<F: Field>(&self, field: &F, side: Side, visit: Visitor<F>) -> Option<()> {
        let (left, right) = if side == Side::Forward { (&self.c, &self.d) } else { (&self.d, &self.c) };
        let element = |entry: i64| field.integer(&Integer::from(entry));
        let left: Vec<Vec<_>> = left.iter().map(|row| row.iter().copied().map(element).collect()).collect();
        quotient(field, &left, |i, j| element(-right[i][j]), visit)
    }
}
