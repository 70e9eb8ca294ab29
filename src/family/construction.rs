//! How each family's matrix is made, in any field.

use rug::ops::{Pow, RemRounding};
use rug::{Integer, Rational};

use super::base::Base;
use super::custom::CustomMatrix;
use super::gaussian::Gaussian;
use super::recurrence::{self, Visitor};
use super::triangular::Toeplitz;
use super::{Family, Root};
use crate::error::{Result, refuse};
use crate::limits::{MAX_LENGTH, require_at_most, require_memory};
use crate::number::field::Field;
use crate::number::prime_field::is_prime;
use crate::number::surd::Theta;
use crate::number::{exact_real, is_exact_integer, is_exact_zero};

const MAX_PRIME_BITS: u32 = 1024;

/// `B`, or its inverse `A`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Forward,
    Inverse,
}

pub enum Construction {
    Pascal,
    /// q-binomials on distinct nodes `q^k`.
    Geometric(Base),
    /// q-binomials at a root of unity of small order, where only the recurrence is defined.
    Periodic(Base),
    WeylProduct(Base),
    WeylPath(Base),
    Gaussian(Gaussian),
    Custom(CustomMatrix),
}

/// Fills in the defaults that depend on the length, and refuses meaningless parameters.
pub fn resolve(family: Family, n: usize) -> Result<Family> {
    Ok(match family {
        Family::Cyclotomic { prime, root } => {
            let prime = prime.unwrap_or_else(|| Integer::from(n).pow(3).next_prime());
            require_at_most("the number of bits in the prime", prime.significant_bits(), MAX_PRIME_BITS)?;
            if !is_prime(&prime) {
                refuse!("the cyclotomic order {prime} is not prime; the next prime is {}", prime.clone().next_prime());
            }
            let index = match root {
                Root::Index(index) => index.rem_euc(&prime),
                Root::Golden => ((prime.clone().square() * 5u32).sqrt() - &prime + 1u32) / 2u32,
            };
            if index.is_zero() {
                refuse!("the root is a multiple of the prime {prime}, so it is no primitive root of unity");
            }
            Family::Cyclotomic { prime: Some(prime), root: Root::Index(index) }
        }
        Family::QBinomial(q) if is_exact_zero(&q) => {
            refuse!("q must not be 0: all nodes after the first would coincide")
        }
        Family::Gaussian { depth: Some(depth), .. } if depth < n => {
            refuse!("this gaussian matrix was drawn for depth {depth}, which is less than the length {n}")
        }
        Family::Gaussian { seed, depth } => {
            require_at_most("the depth", depth.unwrap_or(n), MAX_LENGTH)?;
            Family::Gaussian { seed, depth: depth.or(Some(n)) }
        }
        Family::Custom(matrix) => Family::Custom(matrix.leading_block(n)?),
        other => other,
    })
}

pub fn distance_warning(family: &Family, n: usize) -> Option<String> {
    let cause = match family {
        Family::Cyclotomic { prime: Some(prime), .. } if *prime <= Integer::from(n).pow(3) => {
            format!("the prime {prime} is not above n³")
        }
        Family::Sunflower(theta) | Family::Weyl(theta) | Family::WeylPath(theta) if theta.order().is_some() => {
            format!("theta = {theta} is rational")
        }
        Family::QBinomial(q) if !q.im.is_zero() || q.re.is_negative() => "q is not a positive real".into(),
        Family::Custom(_) => "the matrix is your own".into(),
        _ => return None,
    };
    Some(format!("{cause}, so the distance guarantee does not apply and a trusted prefix is only a count"))
}

impl Construction {
    /// `family` has been through [`resolve`].
    pub fn of(family: &Family, n: usize) -> Result<Self> {
        let q_binomials = |base: Base| match base.coincidence(n, |k| k) {
            None => Self::Geometric(base),
            Some(_) => Self::Periodic(base),
        };
        Ok(match family {
            Family::Newton => Self::Pascal,
            Family::Cyclotomic { prime: Some(prime), root: Root::Index(index) } => {
                q_binomials(Base::Angle(Theta::from_rational(Rational::from((index, prime)))))
            }
            Family::Cyclotomic { .. } => return Self::of(&resolve(family.clone(), n)?, n),
            Family::Sunflower(theta) => q_binomials(Base::Angle(theta.clone())),
            Family::QBinomial(q) if *q == exact_real(1) => Self::Pascal,
            Family::QBinomial(q) => {
                let base = Base::Number(q.clone());
                // The factors reach |q|^(n²/2), and a product holds several copies of each.
                let growth = base.growth();
                require_memory("this q-binomial code", n, |n| 4.0 * n.powi(3) * growth)?;
                q_binomials(base)
            }
            Family::Weyl(theta) => {
                let base = Base::Angle(theta.clone());
                if let Some((j, k)) = base.coincidence(n, |k| k * k) {
                    refuse!(
                        "with theta = {theta} the Weyl nodes {j} and {k} coincide, so the product form divides by zero; `weyl-path` is defined there"
                    );
                }
                Self::WeylProduct(base)
            }
            Family::WeylPath(theta) => Self::WeylPath(Base::Angle(theta.clone())),
            Family::Gaussian { seed, depth } => Self::Gaussian(Gaussian::draw(*seed, depth.unwrap_or(n), n)?),
            Family::Custom(matrix) => Self::Custom(matrix.clone()),
        })
    }

    pub(super) fn base(&self) -> Option<&Base> {
        match self {
            Self::Geometric(base) | Self::Periodic(base) | Self::WeylProduct(base) | Self::WeylPath(base) => Some(base),
            Self::Pascal | Self::Gaussian(_) | Self::Custom(_) => None,
        }
    }

    pub fn is_real(&self) -> bool {
        match (self, self.base()) {
            (_, Some(Base::Angle(_))) => false,
            (_, Some(Base::Number(q))) => q.im.is_zero(),
            (Self::Custom(matrix), _) => matrix.is_real(),
            _ => true,
        }
    }

    pub fn is_integral(&self) -> bool {
        match (self, self.base()) {
            (_, Some(Base::Number(q))) => is_exact_integer(q),
            (Self::Custom(matrix), _) => matrix.is_unimodular(),
            _ => matches!(self, Self::Pascal),
        }
    }

    pub fn is_toeplitz(&self) -> bool {
        matches!(self, Self::Pascal | Self::Geometric(_))
    }

    /// The distinct nodes of the product form, where the matrix has one.
    pub fn nodes<F: Field>(&self, field: &F, q: &F::Element, n: usize) -> Option<Vec<F::Element>> {
        match self {
            Self::Pascal => Some((0..n).map(|k| field.integer(&k.into())).collect()),
            Self::Geometric(_) => Some(field.powers(q, n)),
            Self::WeylProduct(_) => Some(square_powers(field, q, n)),
            _ => None,
        }
    }

    /// The factors `f_1, …, f_(n−1)` of the generalised factorials `p_k`.
    pub fn factorial_factors<F: Field>(&self, field: &F, q: &F::Element, n: usize) -> Option<Vec<F::Element>> {
        let nodes = self.nodes(field, q, n).filter(|_| self.is_toeplitz())?;
        let is_pascal = matches!(self, Self::Pascal);
        Some(nodes[1..].iter().map(|x| if is_pascal { x.clone() } else { field.sub(&field.one(), x) }).collect())
    }

    /// The diagonal × Toeplitz × diagonal form; `None` without one, or when a division fails.
    pub fn toeplitz<F: Field>(&self, field: &F, q: &F::Element, n: usize, side: Side) -> Option<Toeplitz<F::Element>> {
        Toeplitz::from_factors(field, q, &self.factorial_factors(field, q, n)?, side)
    }

    /// Shows `visit` each row up to its diagonal; `None` when a division fails or `visit` stops.
    pub fn rows<F: Field>(&self, field: &F, q: &F::Element, n: usize, side: Side, visit: Visitor<F>) -> Option<()> {
        match self {
            Self::Pascal | Self::Geometric(_) | Self::Periodic(_) => {
                recurrence::path(field, &field.powers(q, n), side, visit)
            }
            Self::WeylPath(_) => recurrence::path(field, &square_powers(field, q, n), side, visit),
            Self::WeylProduct(_) => recurrence::product(field, &square_powers(field, q, n), side, visit),
            Self::Gaussian(draw) => draw.rows(field, side, visit),
            Self::Custom(matrix) => matrix.visit_rows(field, side, visit),
        }
    }

    /// A first guess at the bits that [`Construction::rows`] loses in ball arithmetic.
    pub fn lost_bits(&self, n: usize) -> u32 {
        let n = n as f64;
        let guess = match self {
            Self::Gaussian(_) => 2.0 * n,
            Self::Custom(_) => n / 2.0,
            _ => n + self.base().map_or(0.0, Base::growth) * n * n / 2.0,
        };
        guess as u32 + 64
    }
}

fn square_powers<F: Field>(field: &F, q: &F::Element, n: usize) -> Vec<F::Element> {
    field.quadratic_powers(q, &field.mul(q, q), n)
}
