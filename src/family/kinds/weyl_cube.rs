//! A Toeplitz code whose kernel has cubic phases and does not decay: `h_m = q^(m³)`.
//!
//! That is the first column of `A`. docs/theory.md says why it has this shape, and docs/codes.md proves the distance.

use super::cubic::cubic_powers;
use crate::error::Result;
use crate::family::base::Base;
use crate::family::construction::{Construction, MatrixOver, Shape};
use crate::family::forms::MachineToeplitz;
use crate::family::kind::{Built, Kind, THETA, doubt_of_angle, with_theta};
use crate::family::parameters::Parameters;
use crate::family::recurrence::{self, Visitor};
use crate::family::triangular::{Side, Toeplitz};
use crate::number::bit_length;
use crate::number::field::Field;
use crate::number::series::reciprocal;
use crate::number::wide_ball::{WideBall, WideBalls};

pub const KIND: Kind = Kind { name: "weyl-cube", settings: &[THETA], resolve: with_theta, build };

fn build(parameters: &Parameters, _: usize) -> Result<Built> {
    let theta = parameters.theta()?;
    let doubt = doubt_of_angle(&theta);
    Ok(Built::new(WeylCube(Base::Angle(theta)), doubt))
}

struct WeylCube(Base);

fn first_column<F: Field>(field: &F, q: &F::Element, n: usize, side: Side) -> Option<Vec<F::Element>> {
    let kernel = Vec::from_iter(cubic_powers(field, q).take(n));
    if side == Side::Inverse { Some(kernel) } else { reciprocal(field, &kernel) }
}

impl<F: Field> MatrixOver<F> for WeylCube {
    fn rows(&self, field: &F, q: &F::Element, n: usize, side: Side, visit: Visitor<F>) -> Option<()> {
        recurrence::toeplitz::<F>(first_column(field, q, n, side)?, visit)
    }

    fn toeplitz(&self, field: &F, q: &F::Element, n: usize, side: Side) -> Option<Toeplitz<F::Element>> {
        Some(Toeplitz::plain(field, first_column(field, q, n, side)?))
    }
}

impl Construction for WeylCube {
    fn base(&self) -> Option<&Base> {
        Some(&self.0)
    }

    fn machine_toeplitz(&self, q: &WideBall, n: usize) -> Option<MachineToeplitz> {
        MachineToeplitz::plain(first_column(&WideBalls, q, n, Side::Inverse)?)
    }

    fn shape(&self) -> Shape {
        Shape::Toeplitz
    }

    /// An error in `q` is multiplied by the exponent.
    fn lost_bits(&self, n: usize) -> u32 {
        12 + 3 * bit_length(n)
    }

    fn has_exponential_forward_matrix(&self) -> bool {
        true
    }
}
