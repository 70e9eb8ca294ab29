//! What a decoder is, what it is given, and what it gives back.

use std::any::Any;

use rug::{Integer, Rational};

use super::verdict_cache::VerdictCache;
use crate::algebraic::{Budget, PolynomialOptions, PolynomialReport};
use crate::code::candidate::{Candidate, Test};
use crate::code::word::Word;
use crate::error::Result;
use crate::relaxation::Workspace;
use crate::relaxation::options::L1Options;
use crate::relaxation::report::Relaxation;

/// A decoder: it proposes messages, and the library judges them. [`Decoder`](crate::Decoder) implements it for ours.
///
/// ```
/// use treecode::{Code, Decode, DecodeOptions, Family, Proposals, Request};
///
/// struct AsReceived;
///
/// impl Decode for AsReceived {
///     fn name(&self) -> &str {
///         "as-received"
///     }
///
///     fn propose(&self, request: &Request) -> treecode::Result<Proposals> {
///         Ok(Proposals::of_reals(request.word().pairs().iter().map(|pair| pair.z.clone())))
///     }
/// }
///
/// let word = treecode::encode(&Code::new(Family::Newton, 3)?, &[4, 5, 6].map(Into::into), 0)?;
/// let decoding = treecode::decode(&word, &DecodeOptions::default().with_decoder(AsReceived))?;
/// assert_eq!(decoding.best().verdict.trusted_prefix, 3);
/// # Ok::<(), treecode::Error>(())
/// ```
pub trait Decode: Any + Send + Sync {
    /// Its name in reports and plans.
    fn name(&self) -> &str;

    /// Raise it with any change that alters the answers. A result folder keeps the trials of two revisions apart.
    fn revision(&self) -> u32 {
        1
    }

    /// A digest of its source, if it has one. When that changes, a folder repeats all of its trials before it takes more.
    fn fingerprint(&self) -> Option<String> {
        None
    }

    /// Orders in which to damage a word of `n` positions, the most harmful first. An attack tries the first so many of each.
    fn weak_patterns(&self, _n: usize) -> Vec<Vec<usize>> {
        Vec::new()
    }

    /// Candidates for the message. A decoder that fails to decode still proposes its best guess: an error ends the job.
    fn propose(&self, request: &Request) -> Result<Proposals>;
}

/// What our decoders read of the options.
#[derive(Clone, Copy)]
pub struct Options<'a> {
    pub l1: &'a L1Options,
    pub polynomial: &'a PolynomialOptions,
    pub budget: Option<Budget>,
    pub beam_width: Option<usize>,
    /// Whether ℓ1 has had a turn of its own, so that no other decoder need offer its answer.
    pub follows_l1: bool,
}

/// One word to decode. Nothing in it tells the message that was sent.
pub struct Request<'a> {
    pub(super) word: &'a Word,
    pub(super) is_real: bool,
    pub(super) options: Options<'a>,
    pub(super) workspace: &'a Workspace,
    pub(super) test: &'a VerdictCache<'a>,
}

impl Request<'_> {
    /// The word as it was received.
    pub fn word(&self) -> &Word {
        self.word
    }

    /// The judge's view of a candidate, for a decoder that wants to know when to stop.
    pub fn test(&self) -> &dyn Test {
        self.test
    }

    /// Whether the message is of real numbers, so that the answer will not be rounded.
    pub fn is_real(&self) -> bool {
        self.is_real
    }

    /// For the decoder's random choices. Each trial of a comparison has its own.
    pub fn seed(&self) -> u64 {
        self.options.l1.seed
    }
}

/// A decoder's answer: one message or several, of which the judge keeps the best.
#[derive(Debug, Default)]
pub struct Proposals {
    /// Of two equally good ones the later is kept.
    pub(super) candidates: Vec<Candidate>,
    /// The last candidate before it was rounded, if it came as real numbers.
    pub(super) unrounded: Option<Vec<Option<Rational>>>,
    pub(super) relaxation: Option<Relaxation>,
    pub(super) polynomial: Option<PolynomialReport>,
}

impl Proposals {
    /// Messages of integers. Of two equally good ones the later is kept.
    pub fn of_candidates(candidates: impl IntoIterator<Item = Candidate>) -> Self {
        Self { candidates: candidates.into_iter().collect(), ..Self::default() }
    }

    /// One message, which is rounded unless a real one was sent. `None` leaves a symbol open.
    pub fn of_reals(message: impl IntoIterator<Item = Option<Rational>>) -> Self {
        let message: Vec<_> = message.into_iter().collect();
        let rounded = message.iter().map(|symbol| symbol.as_ref().map(|symbol| Integer::from(symbol.round_ref())));
        Self { candidates: vec![rounded.collect()], unrounded: Some(message), ..Self::default() }
    }

    /// The same from doubles. One that is not finite leaves its symbol open.
    pub fn of_doubles(message: impl IntoIterator<Item = f64>) -> Self {
        Self::of_reals(message.into_iter().map(Rational::from_f64))
    }

    /// The messages, rounded.
    pub fn candidates(&self) -> &[Candidate] {
        &self.candidates
    }
}
