//! What the kernels with cubic phases share: the terms `g q^(k³) / √k`, with a rational for the root.

use rug::Rational;

use crate::error::Result;
use crate::family::base::Base;
use crate::family::kind::{GAIN, Setting, THETA, doubt_of_angle};
use crate::family::parameters::Parameters;
use crate::number::field::Field;
use crate::number::{decimal, exact_real};

pub const SETTINGS: &[Setting] = &[THETA, GAIN];

pub fn resolve(parameters: Parameters, _length: usize) -> Result<Parameters> {
    let (theta, gain) = (parameters.theta()?, decimal::text(&parameters.gain(1.into())?));
    Ok(parameters.with("theta", theta).with("gain", gain))
}

/// `⌊16 √k⌋`, and 1 at `k = 0`.
pub fn root(k: usize) -> usize {
    (256 * k).isqrt().max(1)
}

pub struct CubicTerms {
    pub base: Base,
    pub gain: Rational,
}

impl CubicTerms {
    /// With the reason, if there is one, why the code's distance is not proved.
    pub fn new(parameters: &Parameters) -> Result<(Self, Option<String>)> {
        let theta = parameters.theta()?;
        let doubt = doubt_of_angle(&theta);
        Ok((Self { base: Base::Angle(theta), gain: parameters.gain(1.into())? }, doubt))
    }

    /// `g q^(k³) · 16 / root(k + offset)`, for each `k < n`.
    pub fn in_field<F: Field>(&self, field: &F, q: &F::Element, n: usize, offset: usize) -> Option<Vec<F::Element>> {
        let mut size = (0, field.zero());
        let term = |(phase, k): (F::Element, usize)| {
            // Neighbours share their root.
            if size.0 != root(k) {
                size = (root(k), field.exact(&exact_real(self.gain.clone() * 16u32 / root(k) as u32))?);
            }
            Some(field.mul(&phase, &size.1))
        };
        let mut terms = Vec::with_capacity(n);
        cubic_powers(field, q)
            .zip(offset..offset + n)
            .map(term)
            .try_for_each(|term| term.map(|term| terms.push(term)))?;
        Some(terms)
    }
}

/// `q^(k³)`, whose exponents have the constant third difference 6.
pub fn cubic_powers<F: Field>(field: &F, q: &F::Element) -> impl Iterator<Item = F::Element> {
    let sixth = field.powers(q, 7).swap_remove(6);
    let (mut power, mut first, mut second) = (field.one(), q.clone(), sixth.clone());
    std::iter::repeat_with(move || {
        let following = field.mul(&power, &first);
        (first, second) = (field.mul(&first, &second), field.mul(&second, &sixth));
        std::mem::replace(&mut power, following)
    })
}
