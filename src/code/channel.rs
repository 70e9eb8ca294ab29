//! Damaging a word.

use num_complex::Complex;
use rug::{Float, Integer, Rational};

use super::pattern::Pattern;
use super::word::Word;
use crate::error::{Result, refuse};
use crate::number::decimal::{Rounding, to_significant};
use crate::number::field::Field;
use crate::number::random::{Stream, below, normal, stream};
use crate::number::{ExactComplex, exact_real};

const NOISE_DIGITS: u32 = 12;

/// Which positions are damaged.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Amount {
    /// This many, placed by the pattern.
    Count(usize),
    /// This share of all positions, rounded to the nearest count and placed by the pattern.
    Rate(f64),
    /// These.
    At(Vec<usize>),
}

impl Amount {
    pub(crate) fn count(&self, n: usize) -> Result<usize> {
        match self {
            Self::Count(count) => Ok(*count),
            Self::Rate(rate) if (0.0..=1.0).contains(rate) => Ok((rate * n as f64).round() as usize),
            Self::Rate(rate) => refuse!("the rate {rate} is not between 0 and 1"),
            Self::At(positions) => Ok(positions.len()),
        }
    }

    /// Ascending and distinct.
    pub(crate) fn positions(&self, pattern: Pattern, rng: &mut Stream, n: usize) -> Result<Vec<usize>> {
        let Self::At(given) = self else { return pattern.positions(rng, n, self.count(n)?) };
        if let Some(position) = given.iter().find(|&&position| position >= n) {
            refuse!("position {position} is outside the word, whose positions are 0 to {}", n - 1);
        }
        Ok(given.iter().copied().collect::<std::collections::BTreeSet<_>>().into_iter().collect())
    }
}

/// Which half of a pair is damaged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Part {
    /// The message symbol
    Z,
    /// The coefficient
    A,
    /// Both
    #[default]
    Both,
}

/// What happens to a word on its way.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Channel {
    /// How many positions are hit, or which.
    pub amount: Amount,
    /// Where they fall.
    pub pattern: Pattern,
    /// Which entries there are hit.
    pub part: Part,
    /// Erase the entries, and do not change them.
    pub erase: bool,
    /// Each part of an error is a nonzero integer, uniform within ± this.
    pub magnitude: Integer,
    /// The ℓ2 norm of Gaussian noise added across `z`.
    pub noise: f64,
}

impl Channel {
    /// Uniformly placed errors of size up to 100 in both halves of a pair.
    pub fn new(amount: Amount) -> Self {
        Self { amount, pattern: Pattern::Uniform, part: Part::Both, erase: false, magnitude: 100.into(), noise: 0.0 }
    }

    /// Damages `word`, and returns the positions hit. The same seed does the same damage.
    pub fn corrupt(&self, word: &mut Word, seed: u64) -> Result<Vec<usize>> {
        self.apply(word, &mut stream(seed, "corrupt", 0))
    }

    pub(crate) fn validate(&self) -> Result<()> {
        if self.magnitude < 1 {
            refuse!("the magnitude of the errors must be at least 1");
        }
        if !(self.noise.is_finite() && self.noise >= 0.0) {
            refuse!("the noise {} is not a finite number that is at least 0", self.noise);
        }
        Ok(())
    }

    pub(crate) fn apply(&self, word: &mut Word, rng: &mut Stream) -> Result<Vec<usize>> {
        self.validate()?;
        let positions = self.amount.positions(self.pattern, rng, word.len())?;
        let (hits_z, hits_a) = (self.part != Part::A, self.part != Part::Z);
        for &position in &positions {
            let [u, v_re, v_im] = [(); 3].map(|()| self.error(rng));
            if self.erase {
                word.erase(position, hits_z, hits_a);
                continue;
            }
            let v = if word.code.is_real() { exact_real(v_re) } else { Complex::new(v_re.into(), v_im.into()) };
            word.shift(
                position,
                &if hits_z { u } else { Integer::new() },
                &if hits_a { v } else { ExactComplex::default() },
            );
        }
        if self.noise > 0.0 {
            add_noise(word, self.noise, rng);
        }
        Ok(positions)
    }

    fn error(&self, rng: &mut Stream) -> Integer {
        let words = self.magnitude.significant_bits().div_ceil(64) + 1;
        let wide = (0..words).fold(Integer::new(), |wide, _| (wide << 64) + rand::RngCore::next_u64(rng));
        let size: Integer = wide % &self.magnitude + 1;
        if below(rng, 2) == 0 { size } else { -size }
    }
}

fn add_noise(word: &mut Word, norm: f64, rng: &mut Stream) {
    let draws: Vec<f64> = word.pairs.iter().map(|_| normal(rng)).collect();
    let drawn_norm = draws.iter().map(|draw| draw * draw).sum::<f64>().sqrt();
    // Shrunk by more than the rounding, so that the norm is never exceeded.
    let scale: Float = Float::with_val(53, norm) / drawn_norm * (1.0 - 1e-10);
    for (pair, draw) in word.pairs.iter_mut().zip(draws) {
        let noise = (scale.clone() * draw).to_rational().unwrap_or_default();
        pair.z.iter_mut().for_each(|z| *z += to_significant(&noise, NOISE_DIGITS, Rounding::Nearest));
    }
}

impl Word {
    /// Adds the errors `u` and `v` to the entries `z` and `a` at a position, keeping the exact image in step.
    ///
    /// # Panics
    /// If the position is outside the word.
    pub fn shift(&mut self, position: usize, u: &Integer, v: &ExactComplex) {
        let pair = &mut self.pairs[position];
        pair.z.iter_mut().for_each(|z| *z += Rational::from(u));
        if let Some(a) = &mut pair.a {
            a.re += &v.re;
            a.im += &v.im;
        }
        if let Some(residues) = &mut self.residues {
            let (field, value) = (residues.image.field, &mut residues.values[position]);
            *value = value.zip(field.exact(v)).map(|(value, error)| field.add(&value, &error));
        }
    }

    /// Erases the chosen entries at a position.
    ///
    /// # Panics
    /// If the position is outside the word.
    pub fn erase(&mut self, position: usize, z: bool, a: bool) {
        if z {
            self.pairs[position].z = None;
        }
        if a {
            self.pairs[position].a = None;
            self.residues.iter_mut().for_each(|residues| residues.values[position] = None);
        }
    }
}
