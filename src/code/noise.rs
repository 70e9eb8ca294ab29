//! Dense Gaussian noise, and the radius that stable recovery needs for it.

use num_complex::{Complex, Complex64};
use rug::{Float, Rational};

use super::word::{Pair, Precision, Word};
use crate::error::Result;
use crate::number::decimal::{Rounding, to_significant};
use crate::number::fixed::{Fixed, from_rational};
use crate::number::random::{SeededRng, normal};
use crate::number::{DOUBLE_BITS, ExactComplex};

const NOISE_DIGITS: u32 = 12;
const RADIUS_DIGITS: u32 = 6;

/// The ℓ2 norm that the noise is to have.
pub enum Size {
    /// Over all the entries that get any.
    Together(f64),
    /// On `z`, and on `a`.
    Apart([Float; 2]),
}

/// The noise on each entry of `z`, and of `a`. A half that gets none is empty.
pub struct Noise([Vec<ExactComplex>; 2]);

fn float<T>(value: T) -> Float
where
    Float: rug::Assign<T>,
{
    Float::with_val(DOUBLE_BITS, value)
}

fn norm<'a>(parts: impl Iterator<Item = &'a Rational>) -> Float {
    parts.fold(float(0), |sum, part| sum + float(part).square()).sqrt()
}

impl Size {
    /// Each half's own mean square over that of its noise is `decibels`.
    pub fn for_snr(clean: &Word, decibels: f64) -> Self {
        let z = norm(clean.pairs().iter().flat_map(|pair| &pair.z));
        let a = norm(clean.pairs().iter().flat_map(|pair| &pair.a).flat_map(|a| [&a.re, &a.im]));
        Self::Apart([z, a].map(|signal| signal * float(-decibels / 20.0).exp10()))
    }
}

fn squared_norm(draws: &[Complex64]) -> f64 {
    draws.iter().map(Complex64::norm_sqr).sum()
}

impl Noise {
    /// `hits` tells whether `z` gets noise, and whether `a` does. An erased entry gets none.
    pub fn draw(word: &Word, hits: [bool; 2], size: Size, rng: &mut SeededRng) -> Self {
        let draws = [0, 1].map(|half| {
            let is_complex = half == 1 && !word.code.is_real();
            let draw = |_| Complex64::new(normal(rng), if is_complex { normal(rng) } else { 0.0 });
            word.pairs().iter().filter(|_| hits[half]).map(draw).collect::<Vec<_>>()
        });
        let scales = match size {
            Size::Together(norm) => {
                [(); 2].map(|()| float(norm) / (squared_norm(&draws[0]) + squared_norm(&draws[1])).sqrt())
            }
            Size::Apart(norms) => [0, 1].map(|half| norms[half].clone() / squared_norm(&draws[half]).sqrt()),
        };
        Self([0, 1].map(|half| {
            // Shrunk by more than the rounding, so that the norm is never exceeded.
            let scale: Float = scales[half].clone() * (1.0 - 1e-10);
            let part = |draw: f64| {
                to_significant(
                    &(scale.clone() * draw).to_rational().unwrap_or_default(),
                    NOISE_DIGITS,
                    Rounding::Nearest,
                )
            };
            let entry = |(draw, pair): (&Complex64, &Pair)| match [pair.z.is_some(), pair.a.is_some()][half] {
                true => Complex::new(part(draw.re), part(draw.im)),
                false => ExactComplex::default(),
            };
            draws[half].iter().zip(word.pairs()).map(entry).collect()
        }))
    }

    /// Noise on `a` takes the exact image away, and lowers the precision to its own largest part.
    pub fn add_to(&self, word: &mut Word) {
        let [on_z, on_a] = &self.0;
        for (j, noise) in on_z.iter().enumerate() {
            word.update(j, |pair| pair.z.iter_mut().for_each(|z| *z += &noise.re));
        }
        for (j, noise) in on_a.iter().enumerate() {
            word.update(j, |pair| pair.shift_coefficient(noise));
        }
        let Some(exponent) =
            on_a.iter().flat_map(|noise| [&noise.re, &noise.im]).filter_map(|part| float(part).get_exp()).max()
        else {
            return;
        };
        word.residues = None;
        if word.number_format().is_some() {
            let noisy = |j: usize| word.bits_at(j).unwrap_or(0).min(-exponent) - 1;
            word.precision = Precision::Inferred((0..word.len()).map(noisy).collect());
        } else if let Some(bits) = word.coarsest_bits() {
            word.precision = Precision::Stated((bits.min(-exponent) - 1).max(0) as u32);
        }
    }

    /// `‖e_z − B e_a‖₂`, rounded up: by so much the true errors miss the paper's constraint.
    pub fn radius(&self, word: &Word) -> Result<f64> {
        let largest = self.0.iter().flatten().filter_map(|noise| float(&noise.re).get_exp()).max().unwrap_or(0);
        let fraction = 2 * DOUBLE_BITS + (-largest).max(0) as u32;
        let [on_z, on_a] = self.0.each_ref().map(|half| {
            let entry = |noise: &ExactComplex| {
                Complex::new(from_rational(&noise.re, fraction), from_rational(&noise.im, fraction))
            };
            Fixed { entries: half.iter().map(entry).collect(), fraction }
        });
        let miss = if on_a.entries.is_empty() {
            on_z
        } else {
            word.code.forward_times(&on_a, fraction - DOUBLE_BITS)?.minus(&on_z)
        };
        Ok(float(to_significant(&miss.norm_above(), RADIUS_DIGITS, Rounding::Up)).to_f64())
    }
}
