//! Giving every decoder the same seeded words.

use std::sync::Mutex;

use rand::RngCore;
use rug::{Integer, Rational};

use super::clock::timed_if;
use super::outcome::{Details, Outcome, Tally};
use crate::code::candidate::Candidate;
use crate::code::channel::Channel;
use crate::code::encoder::DEFAULT_BITS;
use crate::code::message::{BYTES, Message, REAL_SYMBOL_BITS, symbols_drawn};
use crate::code::sending::Sending;
use crate::code::word::Word;
use crate::decode::decoder::require_names;
use crate::decode::decoders::DecoderKind;
use crate::decode::real::run_real;
use crate::decode::stream::StreamOptions;
use crate::decode::stream::replay::{Replay, replay};
use crate::decode::{DecodeOptions, Decoder, Measured, Proposals, Request, measured_run};
use crate::error::{Result, refuse};
use crate::family::Code;
use crate::limits::{MAX_TRIALS, require_at_most};
use crate::number::format::NumberFormat;
use crate::number::random::stream;
use crate::parallel::{for_each_index, locked};
use crate::relaxation::Workspace;
use crate::relaxation::options::Stop;

/// A standard normal symbol is taken to lie within ±8.
const REAL_SYMBOL_RANGE: u64 = 16;

/// A source of damaged words. Trial `k` depends only on the seed, the length, the channel and `k`,
/// so different codes and decoders meet the same messages and the same errors.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trials {
    /// The code.
    pub code: Code,
    /// The damage.
    pub channel: Channel,
    /// Picks the words.
    pub seed: u64,
    /// The fractional bits kept in `a`.
    pub bits: u32,
    /// In place of those.
    pub(crate) number_format: Option<NumberFormat>,
    pub(crate) puncture: Option<usize>,
    /// Whether the messages are standard normal numbers.
    pub(crate) is_real: bool,
    /// Whether stable recovery is given the radius of each word's own noise.
    pub(crate) tells_radius: bool,
    pub(crate) is_timed: bool,
    /// If the words are decoded as they arrive.
    pub(crate) stream: Option<StreamOptions>,
}

/// One trial's word, and the options to decode it with.
pub struct Trial<'a> {
    pub source: &'a Trials,
    pub message: Vec<Rational>,
    pub word: Word,
    overflows: usize,
    /// Picks the decoders' own random choices.
    pub decoder_seed: u64,
    /// The radius that stable recovery is to take.
    radius: Option<f64>,
}

struct Found {
    message: Vec<Option<Rational>>,
    is_unsettled: bool,
    has_read_the_image: bool,
    timely: Option<bool>,
}

/// Stands for a stream's own choice of decoders, where one has to be named.
pub const WHOLE_STREAM: Decoder = Decoder::of_kind(&WholeStream);

struct WholeStream;

impl DecoderKind for WholeStream {
    fn title(&self) -> (&'static str, &'static str) {
        ("stream", "Whichever decoders suit the stream")
    }

    fn options(&self) -> &'static [&'static str] {
        &[]
    }

    fn propose(&self, _: &Request) -> Result<Proposals> {
        refuse!("this decoder takes only a stream")
    }
}

pub fn of_stream(stream: &StreamOptions, decoder: &Decoder, options: &DecodeOptions) -> StreamOptions {
    let decoders = Vec::from_iter((*decoder != WHOLE_STREAM).then(|| decoder.clone()));
    StreamOptions { decoders, weights: options.l1.weights.clone(), norm: options.l1.norm, ..stream.clone() }
}

pub fn require_trials(trials: usize) -> Result<()> {
    if trials == 0 {
        refuse!("the number of trials must be at least 1");
    }
    require_at_most("the number of trials", trials, MAX_TRIALS)
}

impl Trials {
    /// Words of random bytes, with `a` to 64 fractional bits.
    pub fn new(code: &Code, channel: Channel, seed: u64) -> Self {
        Self {
            code: code.clone(),
            channel,
            seed,
            bits: DEFAULT_BITS,
            number_format: None,
            puncture: None,
            is_real: false,
            tells_radius: false,
            is_timed: false,
            stream: None,
        }
    }

    /// The message and the damaged word of one trial.
    pub fn word(&self, number: usize) -> Result<(Vec<Integer>, Word)> {
        self.trial(number)
            .map(|trial| (trial.message.iter().map(|symbol| symbol.numer().clone()).collect(), trial.word))
    }

    pub(super) fn largest_symbol(&self) -> u64 {
        if self.is_real { REAL_SYMBOL_RANGE } else { self.channel.alphabet.unwrap_or(BYTES) - 1 }
    }

    /// The share of the coefficients that are sent.
    fn share_sent(&self) -> f64 {
        let n = self.code.length();
        (n / self.puncture.unwrap_or(1)) as f64 / n as f64
    }

    /// The mean that a decoder reads of a position, with so many bits of the exact image. Any message of the alphabet fits them.
    pub(crate) fn bits_per_position(&self, decoder: &Decoder, of_image: u32) -> Result<f64> {
        let largest = self.largest_symbol();
        let symbol_bits = if self.is_real { REAL_SYMBOL_BITS } else { largest.ilog2() + 1 };
        let sent = if self.code.is_integral() { 0 } else { self.bits as i32 };
        let reader = decoder.kind().filter(|_| self.stream.is_none());
        let read = reader.map_or(Ok(sent), |kind| kind.bits_read(&self.code, sent))?;
        let in_fixed_point = (1 + self.code.whole_bits(largest)?).saturating_add_signed(read);
        let of_a_part = self.number_format.map_or(in_fixed_point, NumberFormat::width);
        let of_a_coefficient = of_image + of_a_part * if self.code.is_real() { 1 } else { 2 };
        Ok(f64::from(symbol_bits) + self.share_sent() * f64::from(of_a_coefficient))
    }

    pub(crate) fn trial(&self, number: usize) -> Result<Trial<'_>> {
        let n = self.code.length();
        let mut rng = stream(self.seed, &format!("trial {n} {}", self.channel.amount.count(n)?), number as u64);
        let decoder_seed = rng.next_u64() >> 1;
        let alphabet = self.channel.alphabet;
        let message = Message::random(&mut rng, n, symbols_drawn(self.is_real, alphabet)?);
        let sending =
            Sending::new(self.number_format.is_none().then_some(self.bits), self.number_format, self.puncture)?;
        let (mut word, overflows) = sending.send(&message, &self.code, alphabet.filter(|&size| size != BYTES))?;
        let radius = self.channel.apply(&mut word, &mut rng)?.noise_radius.filter(|_| self.tells_radius);
        Ok(Trial { source: self, message: message.into_rationals(), word, overflows, decoder_seed, radius })
    }

    /// Runs each of `options.decoders` on the first `trials` words, in parallel; ℓ1 always goes to the optimum.
    /// `on_trial` is called after each word. The counts do not depend on the number of threads.
    pub fn compare(&self, options: &DecodeOptions, trials: usize, on_trial: impl Fn() + Sync) -> Result<Vec<Tally>> {
        require_trials(trials)?;
        if options.decoders.is_empty() {
            refuse!("name the decoders to compare");
        }
        require_names(&options.decoders)?;
        let workspace = Workspace::default();
        let tallies = Mutex::new(vec![Tally::default(); options.decoders.len()]);
        for_each_index(trials, |number| {
            let trial = self.trial(number)?;
            for (k, decoder) in options.decoders.iter().enumerate() {
                let outcome = trial.outcome(decoder, options, &workspace)?;
                locked(&tallies)[k].add(outcome, self.code.length());
            }
            on_trial();
            Ok(())
        })?;
        Ok(locked(&tallies).clone())
    }
}

impl Trial<'_> {
    pub fn outcome(&self, decoder: &Decoder, options: &DecodeOptions, workspace: &Workspace) -> Result<Outcome> {
        let options = self.options(options);
        let decode = || self.decoded(decoder, &options, workspace);
        let (found, seconds) = timed_if(self.source.is_timed, decoder.is_users(), decode)?;
        let measures_error = self.source.is_real || self.source.channel.noisy_part().is_some();
        // At a fixed working precision it is the solver that is measured, and not the optimum.
        let is_unsettled = found.is_unsettled && options.l1.working_bits.is_none();
        let outcome = Outcome::of(&found.message, &self.message, is_unsettled, measures_error);
        let of_image = if found.has_read_the_image { self.word.bits_of_image() } else { 0 };
        let bits = Some(self.source.bits_per_position(decoder, of_image)?);
        let sent = self.source.share_sent() * self.word.len() as f64;
        let overflowed = self.source.number_format.map(|_| self.overflows as f64 / sent);
        Ok(Outcome {
            details: outcome.details.map(|details| Details {
                bits,
                overflowed,
                seconds,
                timely: found.timely,
                ..details
            }),
            ..outcome
        })
    }

    fn decoded(&self, decoder: &Decoder, options: &DecodeOptions, workspace: &Workspace) -> Result<Found> {
        let as_rationals =
            |message: Candidate| Vec::from_iter(message.into_iter().map(|symbol| symbol.map(Rational::from)));
        if let Some(stream) = &self.source.stream {
            let Replay { when_due, message, has_read_the_image } =
                replay(&self.word, of_stream(stream, decoder, options))?;
            let timely =
                as_rationals(when_due).iter().zip(&self.message).all(|(found, sent)| found.as_ref() == Some(sent));
            return Ok(Found {
                message: as_rationals(message),
                is_unsettled: false,
                has_read_the_image,
                timely: Some(timely),
            });
        }
        if self.source.is_real {
            let found = run_real(&self.word, decoder, &options.l1, workspace)?;
            return Ok(Found {
                is_unsettled: found.is_unsettled(),
                message: found.message,
                has_read_the_image: false,
                timely: None,
            });
        }
        let Measured { message, is_unsettled, has_read_the_image } =
            measured_run(&self.word, decoder, options, workspace)?;
        Ok(Found { message: as_rationals(message), is_unsettled, has_read_the_image, timely: None })
    }

    pub fn options(&self, options: &DecodeOptions) -> DecodeOptions {
        let mut options = options.clone();
        options.l1.stop = Stop::Optimum;
        options.l1.seed = self.decoder_seed;
        options.polynomial.seed = self.decoder_seed;
        options.l1.noise = self.radius.or(options.l1.noise);
        options
    }
}
