//! A proved bound on how far a computed eigenvalue lies from the true one.
//!
//! The eigensolver is not believed. Cholesky's test bounds the spectrum from outside and a Rayleigh quotient from
//! inside, and both have error bounds with known constants (Higham, *Accuracy and Stability of Numerical
//! Algorithms*, chapters 3 and 10).

use num_complex::Complex64;

use super::examined::Examined;
use super::gram::Gram;

const EPSILON: f64 = f64::EPSILON;

impl Gram {
    /// The least allowance that is ever reported. It also covers a sum of Gershgorin's radii.
    pub fn noise(&self, size: usize) -> f64 {
        (size * (4 * self.length() + 16 * size + 64)) as f64 * EPSILON
    }

    /// By Weyl's inequality, `size` times the error of one product. In units of `ε/2`, each column is off by
    /// `18 + n/32` from its entries and `n/2 + 3` from its norm, and the sum adds `√2 (n + 1)`.
    fn product_error(&self, size: usize) -> f64 {
        size as f64 * (1.5 * self.length() as f64 + 25.0) * EPSILON
    }

    /// No true eigenvalue lies farther than this outside the computed ones.
    pub fn outward_error(&self, found: &Examined) -> f64 {
        let size = found.columns.len() as f64;
        let mut shift = size * (size + 8.0) * EPSILON;
        while !self.has_spectrum_within(&found.columns, 1.0 - found.least + shift, found.largest - 1.0 + shift) {
            shift *= 2.0;
        }
        let factorisation = size * (size + 8.0) * EPSILON * (found.delta() + shift + 1.0);
        shift + factorisation + self.product_error(found.columns.len())
    }

    /// Some true eigenvalue comes this near to each of the two computed ones, or passes it.
    pub fn inward_error(&self, found: &Examined) -> f64 {
        let (block, size) = (self.block(&found.columns), found.columns.len() as f64);
        let eigen = block.clone().symmetric_eigen();
        let quotient = |k: usize| {
            let vector = eigen.eigenvectors.column(k);
            let form: Complex64 = vector.dotc(&(&block * vector));
            form.re / vector.norm_squared()
        };
        let (least, largest) = (quotient(eigen.eigenvalues.imin()), quotient(eigen.eigenvalues.imax()));
        let shortfall = (least - found.least).max(found.largest - largest).max(0.0);
        shortfall + size * (3.0 * size + 12.0) * EPSILON + self.product_error(found.columns.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Code, Family};

    /// At n = 2, Newton's columns `z_0` and `a_0` meet at 45°, so their eigenvalues are 1 ± 1/√2.
    #[test]
    fn a_wrong_eigenvalue_is_charged_in_full() {
        let gram = Gram::new(&Code::new(Family::Newton, 2).unwrap(), Default::default(), &Default::default()).unwrap();
        let claimed = |delta: f64| Examined { columns: vec![0, 1], least: 1.0 - delta, largest: 1.0 + delta };
        let truth = std::f64::consts::FRAC_1_SQRT_2;
        assert!(
            gram.outward_error(&claimed(truth - 1e-6)) >= 1e-6 && gram.inward_error(&claimed(truth + 1e-6)) >= 1e-6
        );
        assert!(gram.outward_error(&claimed(truth)).max(gram.inward_error(&claimed(truth))) < gram.noise(2));
    }
}
