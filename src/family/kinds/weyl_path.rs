//! The lattice-path matrix on the nodes `exp(2πi·k²θ)`.

use crate::error::Result;
use crate::family::base::Base;
use crate::family::construction::{Construction, MatrixOver};
use crate::family::kind::{Built, Kind, THETA, doubt_of_angle, with_theta};
use crate::family::parameters::Parameters;
use crate::family::recurrence::{self, Visitor, square_powers};
use crate::family::triangular::Side;
use crate::number::field::Field;

pub const KIND: Kind = Kind { name: "weyl-path", settings: &[THETA], resolve: with_theta, build };

fn build(parameters: &Parameters, _: usize) -> Result<Built> {
    let theta = parameters.theta()?;
    let doubt = doubt_of_angle(&theta);
    Ok(Built::new(WeylPath(Base::Angle(theta)), doubt))
}

struct WeylPath(Base);

impl<F: Field> MatrixOver<F> for WeylPath {
    fn rows(&self, field: &F, q: &F::Element, n: usize, side: Side, visit: Visitor<F>) -> Option<()> {
        recurrence::path(field, &square_powers(field, q, n), side, visit)
    }
}

impl Construction for WeylPath {
    fn base(&self) -> Option<&Base> {
        Some(&self.0)
    }
}
