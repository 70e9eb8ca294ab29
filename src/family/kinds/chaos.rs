//! A Toeplitz code whose kernel neither decays nor repeats: `exp(g Σ c_k q^(k³) x^k)`, with `c_k` near `1/√k`.
//!
//! That is the first column of `A`, and the same series at gain `−g` is that of `B`. docs/codes.md proves the distance.

use rug::Rational;

use crate::error::{Result, refuse};
use crate::family::base::Base;
use crate::family::construction::{Construction, Entries, Shape};
use crate::family::kind::{Built, Kind, Setting, THETA, doubt_of_angle};
use crate::family::parameters::Parameters;
use crate::family::recurrence::{self, Visitor};
use crate::family::triangular::{Side, Toeplitz};
use crate::limits::require_at_most;
use crate::number::ball::{Ball, Balls};
use crate::number::field::Field;
use crate::number::prime_field::PrimeField;
use crate::number::series::{amplification_bits, exponential_in_balls, exponential_modulo};
use crate::number::{bit_length, decimal, exact_real};

const MAX_GAIN: u32 = 64;

pub const KIND: Kind = Kind {
    name: "chaos",
    settings: &[THETA, Setting { key: "gain", value_name: "G", help: "the gain, a rational such as 3/2 [default: 1]" }],
    resolve: |parameters, _| {
        let (theta, gain) = (parameters.theta()?, decimal::text(&gain(&parameters)?));
        Ok(parameters.with("theta", theta).with("gain", gain))
    },
    build: |parameters, _| {
        let theta = parameters.theta()?;
        let doubt = doubt_of_angle(&theta);
        Ok(Built::new(Chaos { base: Base::Angle(theta), gain: gain(parameters)? }, doubt))
    },
};

fn gain(parameters: &Parameters) -> Result<Rational> {
    let gain = parameters.exact_number("gain")?.unwrap_or(exact_real(1));
    if gain.re.is_zero() || !gain.im.is_zero() {
        refuse!("the gain must be a real number other than 0, at which the matrix is the identity");
    }
    require_at_most("the size of the gain", gain.re.clone().abs(), MAX_GAIN.into())?;
    Ok(gain.re)
}

struct Chaos {
    base: Base,
    gain: Rational,
}

/// `16 / c_k`.
fn root(k: usize) -> usize {
    (256 * k).isqrt().max(1)
}

/// `q^(k³)`, whose exponents have the constant third difference 6.
fn cubic_powers<F: Field>(field: &F, q: &F::Element, n: usize) -> Vec<F::Element> {
    let sixth = field.powers(q, 7).swap_remove(6);
    let steps: Vec<_> = field.quadratic_powers(&sixth, &sixth, n - 1).iter().map(|step| field.mul(step, q)).collect();
    field.running_products(&steps)
}

impl Chaos {
    /// `k·g·c_k·q^(k³)`.
    fn slopes<F: Field>(&self, field: &F, q: &F::Element, n: usize, side: Side) -> Option<Vec<F::Element>> {
        let gain = field.exact(&exact_real(self.gain.clone() * if side == Side::Inverse { 16 } else { -16 }))?;
        let inverse_roots = field.inverses(&(0..n).map(|k| field.integer(&root(k).into())).collect::<Vec<_>>())?;
        let slope = |(k, phase): (usize, F::Element)| {
            field.mul(&field.mul(&field.mul(&inverse_roots[k], &field.integer(&k.into())), &gain), &phase)
        };
        Some(cubic_powers(field, q, n).into_iter().enumerate().map(slope).collect())
    }
}

/// The two fields find the kernel in different ways.
trait Kernel<F: Field> {
    fn kernel(&self, field: &F, q: &F::Element, n: usize, side: Side) -> Option<Vec<F::Element>>;
}

impl Kernel<PrimeField> for Chaos {
    fn kernel(&self, field: &PrimeField, q: &u64, n: usize, side: Side) -> Option<Vec<u64>> {
        exponential_modulo(field, &self.slopes(field, q, n, side)?)
    }
}

impl Kernel<Balls> for Chaos {
    /// `q` is taken anew, with the bits that the cubes and the exponential will lose.
    fn kernel(&self, balls: &Balls, _: &Ball, n: usize, side: Side) -> Option<Vec<Ball>> {
        let gain = self.gain.to_f64().abs();
        let sizes: Vec<f64> = (0..n).map(|k| gain * (16 * k) as f64 / root(k) as f64).collect();
        let for_terms = Balls { precision: balls.precision + amplification_bits(&sizes) };
        let wider = Balls { precision: for_terms.precision + 4 * bit_length(n) };
        Some(exponential_in_balls(&for_terms, &self.slopes(&wider, &self.base.ball(&wider)?, n, side)?))
    }
}

impl<F: Field> Entries<F> for Chaos
where
    Self: Kernel<F>,
{
    fn rows(&self, field: &F, q: &F::Element, n: usize, side: Side, visit: Visitor<F>) -> Option<()> {
        recurrence::toeplitz::<F>(self.kernel(field, q, n, side)?, visit)
    }

    fn toeplitz(&self, field: &F, q: &F::Element, n: usize, side: Side) -> Option<Toeplitz<F::Element>> {
        Some(Toeplitz::plain(field, self.kernel(field, q, n, side)?))
    }
}

impl Construction for Chaos {
    fn base(&self) -> Option<&Base> {
        Some(&self.base)
    }

    fn shape(&self) -> Shape {
        Shape::Toeplitz
    }

    fn lost_bits(&self, _: usize) -> u32 {
        16
    }
}
