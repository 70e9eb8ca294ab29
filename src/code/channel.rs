//! Damaging a word.

use std::collections::BTreeSet;
use std::sync::Arc;

use derive_setters::Setters;
use num_complex::Complex;
use rug::{Integer, Rational};

use super::channels::{Corrupt, ErrorModel, Transmission};
use super::entries::Pair;
use super::message::symbols_drawn;
use super::noise::{Noise, Size};
use super::pattern::{Pattern, highest_markov_rate, markov_positions};
use super::rounding;
use super::word::Word;
use crate::error::{Result, quoted, refuse};
use crate::family::Code;
use crate::number::ExactComplex;
use crate::number::field::Field;
use crate::number::literal::parse_real;
use crate::number::random::{SeededRng, stream};

const MAX_DECIBELS: f64 = 1000.0;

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

    pub(crate) fn asked_rate(&self) -> Option<f64> {
        if let Self::Rate(rate) = self { Some(*rate) } else { None }
    }

    /// The share that was asked for, or that the count makes.
    pub(crate) fn rate(&self, n: usize) -> Result<f64> {
        Ok(self.asked_rate().unwrap_or(self.count(n)? as f64 / n as f64))
    }
}

/// Which half of a pair is damaged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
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

impl Part {
    /// Whether it covers `z`, and whether `a`.
    fn halves(self) -> [bool; 2] {
        [self != Self::A, self != Self::Z]
    }
}

/// What happens to a word on its way.
#[derive(Clone, Debug, PartialEq, Setters, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None, next_help_heading = "Damage"))]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
#[setters(prefix = "with_", strip_option, generate_private = false)]
#[non_exhaustive]
pub struct Channel {
    /// How many positions are hit, or which.
    #[serde(skip)]
    #[cfg_attr(feature = "cli", arg(skip = Amount::Count(0)))]
    pub amount: Amount,
    /// Where the errors fall.
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value_t))]
    pub pattern: Pattern,
    /// Which half of a pair they hit. As a flag or a key of a plan, it moves dense noise too.
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value_t))]
    pub part: Part,
    /// Erase the entries, and do not change them.
    #[cfg_attr(feature = "cli", arg(long))]
    pub erase: bool,
    /// Each part of an error is a nonzero integer, uniform within plus or minus this, such as 1e30.
    #[serde(serialize_with = "spelt", deserialize_with = "magnitude")]
    #[cfg_attr(feature = "cli", arg(long, value_name = "M", default_value_t = Channel::default().magnitude))]
    pub magnitude: Integer,
    /// The ℓ2 norm of dense Gaussian noise.
    #[serde(skip)]
    #[cfg_attr(feature = "cli", arg(skip))]
    pub noise: f64,
    /// In place of that: the ratio, in decibels, of each half's mean square to that of its noise.
    #[serde(skip)]
    #[cfg_attr(feature = "cli", arg(skip))]
    pub snr: Option<f64>,
    /// Which half gets dense noise; without it, z for a norm and both for a ratio.
    #[cfg_attr(feature = "cli", arg(long, value_enum, value_name = "PART"))]
    pub noise_part: Option<Part>,
    /// The mean length of a run of damage, under the pattern markov.
    #[cfg_attr(feature = "cli", arg(long, value_name = "L", allow_negative_numbers = true))]
    pub burst_length: Option<f64>,
    /// Random symbols are drawn from 0 up to one less than this; without it, from the word's own alphabet, or else bytes.
    #[cfg_attr(feature = "cli", arg(long, value_name = "Q"))]
    pub alphabet: Option<u64>,
    /// What an error does to a position.
    #[serde(rename = "channel")]
    #[cfg_attr(feature = "cli", arg(id = "channel", long = "channel", value_name = "CHANNEL", value_parser = ErrorModel::parser(), default_value = "add"))]
    pub(crate) errors: ErrorModel,
}

/// What a channel did to a word.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Damage {
    /// The positions hit; for a channel of your own, those that it changed.
    pub positions: Vec<usize>,
    /// The radius that stable recovery needs for the noise, `‖e_z − B e_a‖₂`; `None` without noise,
    /// and for noise on `a` in a code whose `B` grows exponentially.
    pub noise_radius: Option<f64>,
}

fn spelt<S: serde::Serializer>(value: &Integer, out: S) -> std::result::Result<S::Ok, S::Error> {
    out.collect_str(value)
}

fn magnitude<'de, D: serde::Deserializer<'de>>(input: D) -> std::result::Result<Integer, D::Error> {
    let text: String = serde::Deserialize::deserialize(input)?;
    match parse_real(&text).map(|literal| literal.exact()) {
        Ok(value) if value.is_integer() => Ok(value.into_numer_denom().0),
        Ok(_) => Err(serde::de::Error::custom(format!("the magnitude {} is not an integer", quoted(&text)))),
        Err(cause) => Err(serde::de::Error::custom(format!("the magnitude: {cause}"))),
    }
}

impl Default for Channel {
    fn default() -> Self {
        Self::new(Amount::Count(0))
    }
}

impl Channel {
    /// Uniformly placed errors of size up to 100 in both halves of a pair.
    pub fn new(amount: Amount) -> Self {
        Self {
            amount,
            pattern: Pattern::Uniform,
            part: Part::Both,
            erase: false,
            magnitude: 100.into(),
            noise: 0.0,
            snr: None,
            noise_part: None,
            burst_length: None,
            alphabet: None,
            errors: ErrorModel::default(),
        }
    }

    /// With the errors that `--channel` names, such as `replace`.
    pub fn named(name: &str, amount: Amount) -> Result<Self> {
        Ok(Self { errors: ErrorModel::named(name, &[])?, ..Self::new(amount) })
    }

    /// With errors of your own.
    #[must_use]
    pub fn with_errors(self, errors: impl Corrupt) -> Self {
        Self { errors: ErrorModel(Arc::new(errors)), ..self }
    }

    /// Damages `word`, and returns the positions hit. The same seed does the same damage.
    pub fn corrupt(&self, word: &mut Word, seed: u64) -> Result<Vec<usize>> {
        self.damage(word, seed).map(|damage| damage.positions)
    }

    /// As [`Channel::corrupt`], telling the size of the noise too.
    pub fn damage(&self, word: &mut Word, seed: u64) -> Result<Damage> {
        self.apply(word, &mut stream(seed, "corrupt", 0))
    }

    /// The half or halves that get noise, if there is any.
    pub(crate) fn noisy_part(&self) -> Option<Part> {
        let default = if self.snr.is_some() { Part::Both } else { Part::Z };
        (self.snr.is_some() || self.noise > 0.0).then(|| self.noise_part.unwrap_or(default))
    }

    /// An exponentially large radius would let stable recovery take any message, so none is given.
    pub(crate) fn has_radius(&self, code: &Code) -> bool {
        self.noisy_part().is_some_and(|part| part == Part::Z || !code.construction().has_exponential_forward_matrix())
    }

    pub(crate) fn validate(&self) -> Result<()> {
        if self.magnitude < 1 {
            refuse!("the magnitude of the errors must be at least 1");
        }
        if !(self.noise.is_finite() && self.noise >= 0.0) {
            refuse!("the noise {} is not a finite number that is at least 0", self.noise);
        }
        match self.burst_length {
            None if self.pattern == Pattern::Markov => refuse!("the pattern markov needs --burst-length"),
            Some(length) if !(length.is_finite() && length >= 1.0) => {
                refuse!("the burst length {length} is not a finite number that is at least 1")
            }
            _ => {}
        }
        match self.snr {
            Some(_) if self.noise > 0.0 => refuse!("give the noise by its norm or by --snr, and not by both"),
            Some(snr) if !(-MAX_DECIBELS..=MAX_DECIBELS).contains(&snr) => {
                refuse!("the SNR {snr} is not within ±{MAX_DECIBELS} dB")
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn markov_length(&self) -> Option<f64> {
        self.burst_length.filter(|_| self.pattern == Pattern::Markov)
    }

    /// The greatest share of `n` positions that the pattern can damage.
    pub(crate) fn highest_rate(&self, n: usize) -> f64 {
        self.markov_length().map_or(self.pattern.capacity(n) as f64 / n as f64, highest_markov_rate)
    }

    /// Whether two rates that round to one count can still give different words.
    pub(crate) fn reads_the_rate(&self) -> bool {
        self.pattern == Pattern::Markov || self.errors.kind().is_none()
    }

    pub(crate) fn require_room(&self, n: usize) -> Result<()> {
        let count = self.amount.count(n)?;
        let rate = self.amount.rate(n)?;
        match (&self.amount, self.markov_length()) {
            (Amount::At(given), _) => match given.iter().find(|&&position| position >= n) {
                Some(position) => {
                    refuse!("position {position} is outside the word, whose positions are 0 to {}", n - 1)
                }
                None => Ok(()),
            },
            (_, Some(length)) if rate > self.highest_rate(n) => {
                refuse!(
                    "runs of the mean length {length} cannot cover the share {rate}; at most {:.4} would fit",
                    (self.highest_rate(n) * 1e4).floor() / 1e4
                )
            }
            _ => self.pattern.require_room(n, count),
        }
    }

    /// Ascending and distinct.
    pub(crate) fn positions(&self, rng: &mut SeededRng, n: usize) -> Result<Vec<usize>> {
        self.validate().and_then(|()| self.require_room(n))?;
        match (&self.amount, self.markov_length()) {
            (Amount::At(given), _) => Ok(BTreeSet::from_iter(given.iter().copied()).into_iter().collect()),
            (amount, Some(length)) => Ok(markov_positions(rng, n, amount.rate(n)?, length)),
            (amount, None) => self.pattern.positions(rng, n, amount.count(n)?),
        }
    }

    pub(crate) fn apply(&self, word: &mut Word, rng: &mut SeededRng) -> Result<Damage> {
        let chosen = self.positions(rng, word.len())?;
        let size = self.snr.map_or(Size::Together(self.noise), |snr| Size::for_snr(word, snr));
        let positions = self.add_errors(word, chosen, rng)?;
        if let Some(format) = word.number_format() {
            word.round_positions(format, positions.iter().copied());
        }
        let noise = self.noisy_part().map(|part| Noise::draw(word, part.halves(), size, rng));
        noise.iter().for_each(|noise| noise.add_to(word));
        let radius = noise.filter(|_| self.has_radius(&word.code)).map(|noise| noise.radius(word));
        Ok(Damage { positions, noise_radius: radius.transpose()? })
    }

    /// Returns the positions hit.
    fn add_errors(&self, word: &mut Word, chosen: Vec<usize>, rng: &mut SeededRng) -> Result<Vec<usize>> {
        let alphabet = self.alphabet.or(word.alphabet);
        let mut transmission = Transmission {
            positions: &chosen,
            rate: self.amount.rate(word.len())?,
            halves: self.part.halves(),
            erases: self.erase,
            magnitude: &self.magnitude,
            alphabet: symbols_drawn(alphabet.is_none() && word.has_dense_noise(), alphabet)?,
            rng,
        };
        let sent = self.errors.kind().is_none().then(|| word.clone());
        self.errors.0.corrupt(word, &mut transmission)?;
        let Some(sent) = sent else { return Ok(chosen) };
        if word.code != sent.code {
            refuse!("the channel {} gave a word of another code", quoted(self.errors.name()));
        }
        let is_rounded = rounding::adopt(word, &sent);
        let is_changed = |&j: &usize| {
            let (received, sent) = (&word.pairs()[j], &sent.pairs()[j]);
            received.z != sent.z || (received.a != sent.a && !is_rounded[j])
        };
        Ok((0..word.len()).filter(is_changed).collect())
    }
}

impl Word {
    /// Adds the errors `u` and `v` to the entries `z` and `a` at a position, keeping the exact image in step.
    ///
    /// # Panics
    /// If the position is outside the word.
    pub fn shift(&mut self, position: usize, u: &Integer, v: &ExactComplex) {
        self.update(position, |pair| {
            pair.z.iter_mut().for_each(|z| *z += Rational::from(u));
            pair.shift_coefficient(v);
        });
        if let Some(residues) = &mut self.residues {
            let (field, value) = (residues.image.field, &mut residues.values[position]);
            *value = value.zip(field.exact(v)).map(|(value, error)| field.add(&value, &error));
        }
    }

    /// Puts these entries at a position. An `a` that is as it was keeps its exact image, and any other has that damaged too.
    ///
    /// # Panics
    /// If the position is outside the word.
    pub fn set(&mut self, position: usize, pair: Pair) {
        let new = pair.a.clone();
        let old = self.update(position, |own| std::mem::replace(own, pair)).a;
        if let Some(residues) = &mut self.residues {
            let field = residues.image.field;
            let error =
                new.zip(old).and_then(|(new, old)| field.exact(&Complex::new(new.re - old.re, new.im - old.im)));
            let value = &mut residues.values[position];
            *value = value.zip(error).map(|(value, error)| field.add(&value, &error));
        }
    }

    /// Takes a position, with its exact image, from another word of the same code.
    pub(crate) fn copy_position(&mut self, other: &Self, position: usize) {
        self.update(position, |pair| pair.clone_from(&other.pairs()[position]));
        if let Some((own, other)) = self.residues.as_mut().zip(other.residues.as_ref()) {
            own.values[position] = other.values[position];
        }
    }

    /// Erases the chosen entries at a position.
    ///
    /// # Panics
    /// If the position is outside the word.
    pub fn erase(&mut self, position: usize, z: bool, a: bool) {
        if z {
            self.update(position, |pair| pair.z = None);
        }
        if a {
            self.update(position, |pair| pair.a = None);
            self.residues.iter_mut().for_each(|residues| residues.values[position] = None);
        }
    }
}
