//! Binomial coefficients: the product form on the nodes 0, 1, 2, …

use crate::family::construction::{Construction, MatrixOver, Shape};
use crate::family::kind::{Built, Kind};
use crate::family::recurrence::{self, Visitor};
use crate::family::triangular::Side;
use crate::number::field::Field;

pub const KIND: Kind = Kind {
    name: "newton",
    settings: &[],
    resolve: |parameters, _| Ok(parameters),
    build: |_, _| Ok(Built::new(Binomials, None)),
};

pub struct Binomials;

impl<F: Field> MatrixOver<F> for Binomials {
    fn rows(&self, field: &F, _: &F::Element, n: usize, side: Side, visit: Visitor<F>) -> Option<()> {
        recurrence::path(field, &vec![field.one(); n], side, visit)
    }

    fn nodes(&self, field: &F, _: &F::Element, n: usize) -> Option<Vec<F::Element>> {
        Some((0..n).map(|k| field.integer(&k.into())).collect())
    }

    fn factorial_factors(&self, field: &F, q: &F::Element, n: usize) -> Option<Vec<F::Element>> {
        Some(self.nodes(field, q, n)?.split_off(1))
    }
}

impl Construction for Binomials {
    fn is_integral(&self) -> bool {
        true
    }

    fn shape(&self) -> Shape {
        Shape::Differences
    }

    fn has_factorials(&self) -> bool {
        true
    }
}
