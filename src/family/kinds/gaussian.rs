//! The paper's random ensemble, `B = −C⁻¹D`.

use rug::Integer;

use crate::error::{Result, refuse};
use crate::family::construction::{Construction, MatrixOver};
use crate::family::kind::{Built, Kind, MATRIX_SEED, Setting};
use crate::family::parameters::Parameters;
use crate::family::recurrence::{Visitor, quotient};
use crate::family::triangular::Side;
use crate::limits::{MAX_QUADRATIC_LENGTH, require_at_most, require_memory};
use crate::number::field::Field;
use crate::number::random::{normal, stream};

/// Entries are whole multiples of `2^-FRACTION`, so that the matrix has an exact image.
pub const FRACTION: i32 = 52;

pub const KIND: Kind = Kind {
    name: "gaussian",
    settings: &[
        MATRIX_SEED,
        Setting { key: "depth", value_name: "N", help: "the length that the variances are set for [default: n]" },
    ],
    resolve,
    build,
};

pub fn seed(parameters: &Parameters) -> Result<u64> {
    Ok(parameters.whole_number("matrix-seed")?.unwrap_or(0))
}

fn resolve(parameters: Parameters, n: usize) -> Result<Parameters> {
    let depth = parameters.whole_number("depth")?.unwrap_or(n);
    if depth < n {
        refuse!("this gaussian matrix was drawn for depth {depth}, which is less than the length {n}");
    }
    require_at_most("the depth", depth, MAX_QUADRATIC_LENGTH)?;
    seed(&parameters).map(|seed| parameters.with("depth", depth).with("matrix-seed", seed))
}

fn build(parameters: &Parameters, n: usize) -> Result<Built> {
    let depth = parameters.whole_number("depth")?.unwrap_or(n);
    Ok(Built::new(Gaussian::draw(seed(parameters)?, depth, n)?, None))
}

/// The rows of `C` and `D` up to the diagonal, in units of `2^-FRACTION`.
struct Gaussian {
    c: Vec<Vec<i64>>,
    d: Vec<Vec<i64>>,
}

impl Gaussian {
    /// Entries of column `j` have variance `1 / (depth − j)`.
    fn draw(seed: u64, depth: usize, n: usize) -> Result<Self> {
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
}

impl<F: Field> MatrixOver<F> for Gaussian {
    fn rows(&self, field: &F, _: &F::Element, _: usize, side: Side, visit: Visitor<F>) -> Option<()> {
        let (left, right) = if side == Side::Forward { (&self.c, &self.d) } else { (&self.d, &self.c) };
        let element = |entry: i64| field.integer(&Integer::from(entry));
        let left: Vec<Vec<_>> = left.iter().map(|row| row.iter().copied().map(element).collect()).collect();
        quotient(field, &left, |i, j| element(-right[i][j]), visit)
    }
}

impl Construction for Gaussian {
    fn lost_bits(&self, n: usize) -> u32 {
        2 * n as u32 + 64
    }

    fn measured_pair(&self) -> Option<[&[Vec<i64>]; 2]> {
        Some([&self.c, &self.d])
    }
}
