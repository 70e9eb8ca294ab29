//! q-binomials: the product form on the nodes `q^k`.

use super::newton::Binomials;
use crate::error::{Result, refuse};
use crate::family::base::Base;
use crate::family::construction::{Construction, MatrixOver, Shape};
use crate::family::forms::MachineToeplitz;
use crate::family::kind::{Built, Kind, Setting};
use crate::family::parameters::Parameters;
use crate::family::recurrence::{self, Visitor};
use crate::family::triangular::Side;
use crate::limits::require_memory;
use crate::number::decimal::exact_text;
use crate::number::field::Field;
use crate::number::wide_ball::{WideBall, WideBalls};
use crate::number::{ExactComplex, exact_real, is_exact_integer, is_exact_zero};

pub const KIND: Kind = Kind {
    name: "q-binomial",
    settings: &[Setting { key: "q", value_name: "Q", help: "the base, such as 2, 1/2 or 0.6+0.8i" }],
    resolve: |parameters, _| q(&parameters).map(|q| parameters.with("q", exact_text(&q))),
    build,
};

fn q(parameters: &Parameters) -> Result<ExactComplex> {
    match parameters.exact_number("q")? {
        Some(q) => Ok(q),
        None => refuse!("the family q-binomial needs --q, such as 2, 1/2 or 0.6+0.8i"),
    }
}

fn build(parameters: &Parameters, n: usize) -> Result<Built> {
    let q = q(parameters)?;
    if is_exact_zero(&q) {
        refuse!("q must not be 0: all nodes after the first would coincide");
    }
    if q == exact_real(1) {
        return Ok(Built::new(Binomials, None));
    }
    let doubt = (!q.im.is_zero() || q.re.is_negative()).then(|| "q is not a positive real".into());
    let base = Base::Number(q);
    // The factors reach |q|^(n²/2), and a product holds several copies of each.
    let growth = base.growth();
    require_memory("this q-binomial code", n, |n| 4.0 * n.powi(3) * growth)?;
    Ok(Built::new(QBinomials::new(base, n), doubt))
}

pub struct QBinomials {
    base: Base,
    /// At a root of unity of small order the nodes repeat, and only the recurrence is defined.
    has_distinct_nodes: bool,
}

impl QBinomials {
    pub fn new(base: Base, n: usize) -> Self {
        Self { has_distinct_nodes: base.coincidence(n, |k| k).is_none(), base }
    }
}

impl<F: Field> MatrixOver<F> for QBinomials {
    fn rows(&self, field: &F, q: &F::Element, n: usize, side: Side, visit: Visitor<F>) -> Option<()> {
        recurrence::path(field, &field.powers(q, n), side, visit)
    }

    fn nodes(&self, field: &F, q: &F::Element, n: usize) -> Option<Vec<F::Element>> {
        self.has_distinct_nodes.then(|| field.powers(q, n))
    }

    fn factorial_factors(&self, field: &F, q: &F::Element, n: usize) -> Option<Vec<F::Element>> {
        Some(self.nodes(field, q, n)?[1..].iter().map(|node| field.sub(&field.one(), node)).collect())
    }
}

impl Construction for QBinomials {
    fn base(&self) -> Option<&Base> {
        Some(&self.base)
    }

    fn is_integral(&self) -> bool {
        matches!(&self.base, Base::Number(q) if is_exact_integer(q))
    }

    fn machine_toeplitz(&self, q: &WideBall, n: usize) -> Option<MachineToeplitz> {
        MachineToeplitz::scaled(self.toeplitz(&WideBalls, q, n, Side::Inverse)?)
    }

    fn shape(&self) -> Shape {
        if self.has_distinct_nodes { Shape::Toeplitz } else { Shape::Dense }
    }

    fn has_factorials(&self) -> bool {
        self.has_distinct_nodes
    }
}
