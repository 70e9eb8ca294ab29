//! The product form on the nodes `exp(2πi·k²θ)`.

use crate::error::{Result, refuse};
use crate::family::base::Base;
use crate::family::construction::{Construction, MatrixOver};
use crate::family::kind::{Built, Kind, THETA, doubt_of_angle, with_theta};
use crate::family::parameters::Parameters;
use crate::family::recurrence::{self, Visitor, square_powers};
use crate::family::triangular::Side;
use crate::number::field::Field;

pub const KIND: Kind = Kind { name: "weyl", settings: &[THETA], resolve: with_theta, build };

fn build(parameters: &Parameters, n: usize) -> Result<Built> {
    let theta = parameters.theta()?;
    let base = Base::Angle(theta.clone());
    if let Some((j, k)) = base.coincidence(n, |k| k * k) {
        refuse!(
            "with theta = {theta} the Weyl nodes {j} and {k} coincide, so the product form divides by zero; \
             `weyl-path` is defined there"
        );
    }
    Ok(Built::new(Weyl(base), doubt_of_angle(&theta)))
}

struct Weyl(Base);

impl<F: Field> MatrixOver<F> for Weyl {
    fn rows(&self, field: &F, q: &F::Element, n: usize, side: Side, visit: Visitor<F>) -> Option<()> {
        recurrence::product(field, &square_powers(field, q, n), side, visit)
    }

    fn nodes(&self, field: &F, q: &F::Element, n: usize) -> Option<Vec<F::Element>> {
        Some(square_powers(field, q, n))
    }
}

impl Construction for Weyl {
    fn base(&self) -> Option<&Base> {
        Some(&self.0)
    }
}
