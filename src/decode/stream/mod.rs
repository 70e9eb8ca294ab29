//! Decoding a word while it arrives. See docs/streams.md.

mod count;
mod guess;
mod options;
mod pacing;
mod record;
pub mod replay;
mod track;

use std::collections::BTreeMap;
use std::hash::{BuildHasher, RandomState};
use std::sync::OnceLock;

use rug::Integer;

use self::guess::Guess;
pub use self::options::StreamOptions;
use self::options::suits;
use self::pacing::Pacing;
use self::record::Record;
use super::decoder::Decoder;
use super::decoders::Fit;
use super::judge::judge;
use crate::code::stream::Position;
use crate::code::trust::Verdict;
use crate::error::{Result, refuse};
use crate::family::growing::Growing;
use crate::family::{Family, Image};

// These limits bound the work, and change no proof.

/// So many positions may go unsupported before a solve, if none of them is due.
const STRIDE: usize = 32;
/// Between solves that fail, the unsupported run grows by this share of itself, so that their costs form a series.
const PAUSE_SHARE: usize = 8;
const LONG: usize = 256;
const LONG_PAUSE_SHARE: usize = 4;

/// What the decoder believes of one symbol. It is no proof, and a later estimate of the same symbol replaces it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Estimate {
    /// The newest position that had come.
    pub at: usize,
    /// The symbol's position.
    pub i: usize,
    /// Its value; `None` if it was erased and is not yet known.
    pub z: Option<Integer>,
}

/// A decoder that takes one position at a time.
///
/// ```
/// use treecode::{Family, StreamDecoder, StreamEncoder, StreamOptions};
///
/// let mut encoder = StreamEncoder::new(&Family::named("chaos", &[])?, None, 64)?;
/// let mut decoder = StreamDecoder::new(encoder.family(), StreamOptions::new(16))?;
/// let mut estimates = Vec::new();
/// for symbol in 0..40 {
///     let mut position = encoder.push(symbol.into())?;
///     if symbol == 7 {
///         position.pair.z = Some(99.into());
///     }
///     estimates.extend(decoder.push(&position)?);
/// }
/// assert_eq!((estimates[7].at, estimates[7].z.clone()), (7 + 16, Some(7.into())));
/// # Ok::<(), treecode::Error>(())
/// ```
#[derive(Clone)]
pub struct StreamDecoder {
    pub(crate) growing: Growing,
    options: StreamOptions,
    /// Those that serve the code at its present length.
    decoders: Vec<Decoder>,
    pacing: BTreeMap<String, Pacing>,
    guess: Guess,
    announced: Vec<Option<Integer>>,
    /// The lengths of the stream at the last solve, and before which there is no other.
    last_solve: usize,
    next_solve: usize,
    has_failed: bool,
    record: Record,
    /// The field of the positions' residues, if they have any.
    image: Option<Image>,
    /// On the estimates as they stand, once it has been asked for.
    verdict: OnceLock<Verdict>,
}

fn reads_values(decoders: &[Decoder]) -> bool {
    decoders.iter().any(|decoder| !decoder.needs_image())
}

impl StreamDecoder {
    /// Fails if no decoder can serve the stream.
    pub fn new(family: &Family, options: StreamOptions) -> Result<Self> {
        Self::with_image(Growing::new(family, None)?, options, None)
    }

    /// For a stream whose header may name another image than the standard one.
    pub(crate) fn with_image(growing: Growing, options: StreamOptions, named: Option<Image>) -> Result<Self> {
        let decoders = options.decoders_for(&growing)?;
        let own_image = || match named {
            Some(image) => Ok(image),
            // A stream cannot draw its prime from digits that have not come, and an error could be aimed at a fixed one.
            None if growing.whole.is_integral() => growing.code.salted_image(RandomState::new().hash_one(0)),
            None => growing.code.standard_image(),
        };
        let is_decoded = decoders.iter().any(|decoder| decoder.needs_image());
        let image = (is_decoded || options.has_image).then(own_image).transpose()?;
        let guess = Guess::new(reads_values(&decoders), image.filter(|_| is_decoded));
        Ok(Self {
            growing,
            options,
            decoders,
            pacing: BTreeMap::new(),
            guess,
            announced: Vec::new(),
            last_solve: 0,
            next_solve: 0,
            has_failed: false,
            record: Record::default(),
            image,
            verdict: OnceLock::new(),
        })
    }

    /// Takes the next position. Returns the revisions that it causes, and then the symbol that has become due.
    pub fn push(&mut self, position: &Position) -> Result<Vec<Estimate>> {
        self.require_intact()?;
        self.make_room()?;
        let was_borne_out = self.guess.borne_out;
        let deadline = (self.guess.len() + 1).saturating_sub(self.options.delay);
        self.has_failed = true;
        self.verdict.take();
        self.record.push(position, self.options.bits);
        self.guess.push(&self.growing, position, self.options.bits)?;
        let revised = self.solve_if_needed(deadline)?;
        self.has_failed = false;
        Ok(self.announce(revised, was_borne_out, deadline))
    }

    /// Solves once more, and returns the revisions and every symbol that has not yet been given.
    pub fn finish(&mut self) -> Result<Vec<Estimate>> {
        self.require_intact()?;
        self.verdict.take();
        let was_borne_out = self.guess.borne_out;
        let revised = match self.guess.supports_counting(&self.growing.code)? {
            true if self.guess.count.trusted_prefix() < self.guess.len() => self.solve()?,
            true => None,
            false => self.solve_whole_window()?,
        };
        Ok(self.announce(revised, was_borne_out, self.guess.len()))
    }

    /// The number of positions that have come.
    pub fn received(&self) -> usize {
        self.guess.len()
    }

    /// The verdict of [`judge`](crate::judge) on the estimates as they stand; `None` before the first position. It takes
    /// time linear in the length of the stream.
    pub fn verdict(&self) -> Result<Option<&Verdict>> {
        self.require_intact()?;
        if self.verdict.get().is_none() && self.received() > 0 {
            let word = self.record.word(&self.growing.code, self.image)?;
            let found = judge(&word, (0..word.len()).map(|i| self.guess.estimate(i).cloned()).collect())?;
            self.verdict.get_or_init(|| found);
        }
        Ok(self.verdict.get())
    }

    /// Whether no coefficient in the window agrees, so that the latest symbols are only as received.
    pub fn is_derailed(&self) -> bool {
        self.unsupported() > self.options.window
    }

    /// Why the code's distance is unknown, once that is so, and only once.
    pub fn take_warning(&mut self) -> Option<String> {
        self.growing.take_warning()
    }

    /// A code may outgrow doubles. The exact decoder then goes on alone, if it can.
    fn make_room(&mut self) -> Result<()> {
        let length = self.growing.code.length();
        let decoders = &self.decoders;
        self.growing
            .reach(self.guess.len() + 1, |code| decoders.iter().all(|decoder| suits(decoder, code).unwrap_or(false)))?;
        if self.growing.code.length() > length {
            let serving = self.options.decoders_for(&self.growing)?;
            self.decoders.retain(|decoder| serving.contains(decoder));
        }
        if !reads_values(&self.decoders) {
            self.guess.drop_values();
        }
        Ok(())
    }

    /// A position that was taken only in part would put the rest out of step.
    fn require_intact(&self) -> Result<()> {
        if self.has_failed {
            refuse!("the decoder failed at position {}, and cannot go on", self.guess.len() - 1);
        }
        Ok(())
    }

    fn unsupported(&self) -> usize {
        self.guess.len() - self.guess.borne_out
    }

    fn solve_if_needed(&mut self, deadline: usize) -> Result<Option<usize>> {
        // The last solve saw too little beyond the positions from here on to settle them.
        let unsettled = self.last_solve.saturating_sub(self.options.delay / 2);
        match self.guess.supports_counting(&self.growing.code)? {
            true if self.is_worth_solving(deadline) => self.solve(),
            false if self.guess.count.has_cost(unsettled..deadline) => self.solve_whole_window(),
            _ => Ok(None),
        }
    }

    /// Where neither the count nor a coefficient that agrees vouches for a symbol, every disagreement is reopened.
    fn solve_whole_window(&mut self) -> Result<Option<usize>> {
        let now = self.guess.len();
        self.last_solve = now;
        let first = (now.saturating_sub(self.options.window)..now).find(|&j| self.guess.count.has_cost(j..j + 1));
        first.map_or(Ok(None), |first| self.solve_from(first))
    }

    fn is_worth_solving(&self, deadline: usize) -> bool {
        // In a coarse word a wrong symbol can be borne out by chance, and then only the count shows it.
        let doubted = (self.guess.len() - self.guess.count.trusted_prefix()).min(self.options.window);
        let pause = STRIDE.max(doubted / 2);
        let is_in_doubt = self.guess.count.trusted_prefix() < deadline && self.guess.len() >= self.last_solve + pause;
        let is_needed = self.guess.borne_out < deadline || self.unsupported() >= STRIDE || is_in_doubt;
        is_needed && self.guess.len() >= self.next_solve
    }

    /// First with the borne out symbols peeled off, and then from where the count begins to doubt them.
    /// Returns the first position that changed.
    fn solve(&mut self) -> Result<Option<usize>> {
        let now = self.guess.len();
        let was_borne_out = self.guess.borne_out;
        let reach = now.saturating_sub(self.options.window);
        // Algebra alone would search a longer window for far too long.
        let longest = if reads_values(&self.decoders) { self.options.longest_window() } else { self.options.window };
        let near = if self.unsupported() <= longest { was_borne_out } else { reach };
        let far = self.guess.count.trusted_prefix().max(reach);
        let mut revised = self.solve_from(near)?;
        if revised.is_none() && far < near {
            revised = self.solve_from(far)?;
        }
        self.last_solve = now;
        self.next_solve =
            now + 1 + self.unsupported() / if self.unsupported() > LONG { LONG_PAUSE_SHARE } else { PAUSE_SHARE };
        Ok(revised)
    }

    fn solve_from(&mut self, start: usize) -> Result<Option<usize>> {
        let code = &self.growing.code;
        let guess = &mut self.guess;
        if start == guess.len() {
            return Ok(None);
        }
        let horizon = |decoder: &Decoder| decoder.for_streams()?.horizon;
        let has_a_standby = self.decoders.iter().any(|decoder| horizon(decoder).is_none());
        let mut revised = None;
        for (place, decoder) in self.decoders.clone().iter().enumerate() {
            let is_explained = guess.borne_out == guess.len() && guess.supports_counting(code)?;
            // On a sparse kernel agreeing coefficients mislead, so unasked no decoder follows the first that fits values.
            let follows_a_fit = reads_values(&self.decoders[..place]) && self.options.decoders.is_empty();
            let would_mislead = follows_a_fit && !guess.supports_counting(code)?;
            if (revised.is_some() && is_explained) || would_mislead {
                break;
            }
            let pacing = self.pacing.entry(decoder.name().into()).or_default();
            if !pacing.allows(start, guess.len()) {
                continue;
            }
            let proposal = guess.proposal(decoder, code, start, &self.options, place == 0)?;
            let reads_digits = decoder.for_streams().is_some_and(|method| matches!(method.fit, Fit::Digits(_)));
            let changed = guess.adopt_if_nearer(code, start, proposal, reads_digits)?;
            horizon(decoder)
                .filter(|_| has_a_standby)
                .into_iter()
                .for_each(|horizon| pacing.note(start, guess.len(), horizon, changed.is_some()));
            revised = revised.into_iter().chain(changed).min();
            // This one reads the most digits, so no other can add to what it has mended. It goes first from now on.
            if changed.is_some() && reads_digits {
                self.decoders[..=place].rotate_right(1);
                break;
            }
        }
        Ok(revised)
    }

    /// The estimates before `due` that are new or have changed.
    fn announce(&mut self, revised: Option<usize>, was_borne_out: usize, deadline: usize) -> Vec<Estimate> {
        let moved = (self.guess.borne_out != was_borne_out).then(|| self.guess.borne_out.min(was_borne_out));
        let first = revised.into_iter().chain(moved).fold(self.announced.len(), usize::min);
        let mut estimates = Vec::new();
        for i in first..deadline.max(self.announced.len()) {
            let z = self.guess.estimate(i).cloned();
            match self.announced.get_mut(i) {
                Some(earlier) if *earlier == z => continue,
                Some(earlier) => earlier.clone_from(&z),
                None => self.announced.push(z.clone()),
            }
            estimates.push(Estimate { at: self.guess.len() - 1, i, z });
        }
        estimates
    }
}
