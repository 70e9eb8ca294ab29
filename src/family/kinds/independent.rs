//! The random matrices of the theorems in docs/theory.md, whose `A` has independent normal entries.

use rug::Rational;

use super::gaussian::{FRACTION, seed};
use crate::error::Result;
use crate::family::construction::{Construction, MatrixOver};
use crate::family::kind::{Built, GAIN, Kind, MATRIX_SEED};
use crate::family::parameters::Parameters;
use crate::family::recurrence::{Visitor, rows_or_inverse};
use crate::family::triangular::Side;
use crate::interrupt::checkpoint;
use crate::number::field::Field;
use crate::number::random::{normal_by_ratio, stream};
use crate::number::{decimal, exact_real};

/// `A[j][i]` has the variance `g² / (j − i + 1)`.
pub const HARMONIC: Kind = Kind {
    name: "harmonic-gaussian",
    settings: &[GAIN, MATRIX_SEED],
    resolve: |parameters, _| {
        let Independent { gain, seed, .. } = Independent::new(&parameters, true)?;
        Ok(parameters.with("gain", decimal::text(&gain)).with("matrix-seed", seed))
    },
    build: |parameters, _| Ok(Built::new(Independent::new(parameters, true)?, None)),
};

/// It has the variance 1.
pub const IID: Kind = Kind {
    name: "iid-gaussian",
    settings: &[MATRIX_SEED],
    resolve: |parameters, _| seed(&parameters).map(|seed| parameters.with("matrix-seed", seed)),
    build: |parameters, _| Ok(Built::new(Independent::new(parameters, false)?, None)),
};

struct Independent {
    decays: bool,
    gain: Rational,
    seed: u64,
}

impl Independent {
    fn new(parameters: &Parameters, decays: bool) -> Result<Self> {
        Ok(Self { decays, gain: parameters.gain((1, if decays { 2 } else { 1 }).into())?, seed: seed(parameters)? })
    }

    /// Row `j` at gain 1, in units of `2^-FRACTION`. It has a generator of its own, so the length changes nothing.
    fn draw_row(&self, j: usize) -> impl Iterator<Item = i64> {
        checkpoint();
        let decays = self.decays;
        let mut rng = stream(self.seed, if decays { HARMONIC.name } else { IID.name }, j as u64);
        let spread = move |i: usize| if decays { ((j - i + 1) as f64).sqrt() } else { 1.0 };
        (0..=j).map(move |i| (normal_by_ratio(&mut rng) / spread(i) * (1u64 << FRACTION) as f64) as i64)
    }
}

impl<F: Field> MatrixOver<F> for Independent {
    fn rows(&self, field: &F, _: &F::Element, n: usize, side: Side, visit: Visitor<F>) -> Option<()> {
        let unit = field.exact(&exact_real(self.gain.clone() >> FRACTION))?;
        let row = |j| self.draw_row(j).map(|entry| field.mul(&field.integer(&entry.into()), &unit)).collect();
        rows_or_inverse(field, (0..n).map(row), side == Side::Forward, visit)
    }
}

impl Construction for Independent {
    /// An entry is the gain times a multiple of `2^-52`.
    fn generic_bits(&self) -> Option<f64> {
        Some(48.0 - self.gain.to_f64().abs().log2())
    }

    fn lost_bits(&self, _: usize) -> u32 {
        32
    }

    fn has_exponential_forward_matrix(&self) -> bool {
        true
    }
}
