//! How much of a candidate message can be trusted. See docs/guarantees.md.

mod agreement;
mod backing;
mod completion;
pub mod confirmed;
pub mod count;
mod enumeration;
mod evidence;

use rug::Integer;

use self::agreement::{Agreement, Entry, positions};
use self::confirmed::{Observation, Support};
use super::entries::PairView;
use super::word::{Precision, Word};
use crate::error::{Error, Result, refuse};
use crate::limits::require_digits;
use crate::number::compact::Number;
use crate::number::integers::Integers;

/// What a trusted prefix rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Basis {
    /// A proof, in integer arithmetic, that every nearest codeword starts with the prefix.
    Exact,
    /// Evidence at the word's precision, and no proof: the word is rounded, or its symbols had to be.
    Numerical,
    /// Evidence, and no proof: the code's distance is only measured.
    Unproved,
}

/// A candidate message, judged against a word.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// The candidate. `None` is a symbol that nothing determines.
    pub message: Vec<Option<Integer>>,
    /// The number of leading symbols that every nearest codeword is claimed to share. `basis` says whether
    /// that is proved.
    pub trusted_prefix: usize,
    /// What that claim rests on.
    pub basis: Basis,
    /// A second, weaker statement: the number of leading symbols whose agreement with later coefficients is no
    /// coincidence, and for which no rival with as many positions was found. It is 0 where that test does not apply.
    pub confirmed_prefix: usize,
    /// The positions where the word's `z` disagrees with `judged_message`.
    pub z_errors: Vec<usize>,
    /// The positions where the word's `a` does, in its value or in its exact image.
    pub a_errors: Vec<usize>,
    /// The positions where the word's `z` is erased.
    pub z_erasures: Vec<usize>,
    /// The positions where the word's `a` is.
    pub a_erasures: Vec<usize>,
    /// The message that was re-encoded: the candidate, with some integer for each undetermined symbol.
    pub judged_message: Vec<Integer>,
    /// The prefix that passes the count at the word's precision, whether or not the code backs it. It steers the decoders.
    pub(crate) passing_prefix: usize,
    pub(crate) doubt: Option<String>,
}

impl Verdict {
    /// The positions at which both entries survive and agree with the message, to the word's precision.
    /// They speak for a message that the count does not trust, but prove nothing.
    pub fn positions_agreeing(&self) -> usize {
        self.agreeing_among(self.message.len()).into_iter().filter(|&agrees| agrees).count()
    }

    /// For each of the word's `n` positions, whether it is one of those.
    pub(crate) fn agreeing_among(&self, n: usize) -> Vec<bool> {
        let mut agrees = vec![true; n];
        let lists = [&self.z_errors, &self.a_errors, &self.z_erasures, &self.a_erasures];
        lists.into_iter().flatten().for_each(|&j| agrees[j] = false);
        agrees
    }

    /// The entries that disagree or are erased.
    pub(crate) fn unmet_entries(&self) -> usize {
        self.distance() + self.z_erasures.len() + self.a_erasures.len()
    }

    /// Why less is trusted than the counting rule would give, if the code or the word's precision is the cause.
    pub fn doubt(&self) -> Option<String> {
        self.doubt.clone()
    }

    /// The number of surviving entries that disagree.
    pub(crate) fn distance(&self) -> usize {
        self.z_errors.len() + self.a_errors.len()
    }

    /// Orders candidates: a longer trusted prefix first, then fewer corrections.
    pub(crate) fn merit(&self) -> (usize, std::cmp::Reverse<usize>) {
        (self.passing_prefix, std::cmp::Reverse(self.distance()))
    }
}

/// A verdict that still lacks its backing, its confirmed prefix, and its two messages of big integers, which take most of
/// its memory.
#[derive(Clone)]
pub struct Assessment {
    pub verdict: Verdict,
    pub judged_message: Integers,
    has_sound_image: bool,
}

impl Assessment {
    pub fn into_verdict(self, word: &Word, message: Vec<Option<Integer>>, confirmed_prefix: usize) -> Result<Verdict> {
        let Self { mut verdict, judged_message, has_sound_image } = self;
        // A rival gives up the symbol at which it splits. That alone decides while no entry is wrong, on any code.
        let first_erased = verdict.z_erasures.first().copied().unwrap_or(word.len());
        let uncontested = if verdict.distance() == 0 { first_erased } else { 0 };
        if uncontested < verdict.trusted_prefix
            && let Some(cause) = backing::objection(word, has_sound_image)?
        {
            verdict.doubt = Some(overruled(verdict.trusted_prefix, cause));
            verdict.trusted_prefix = uncontested;
        }
        Ok(Verdict { message, confirmed_prefix, judged_message: judged_message.iter().collect(), ..verdict })
    }

    /// What the candidate's own agreement says for confirming it.
    pub fn support(&self, word: &Word) -> Result<Support> {
        let Some(most_bits) = confirmed::usable_bits(word)? else { return Ok(Support::default()) };
        let observed = |(j, pair): (usize, PairView)| Observation {
            correction: 0.0,
            is_whole: pair.z.is_some() && pair.a.is_some(),
            is_met: true,
            is_blank: pair.is_blank(),
            bits: f64::from(word.bits_at(j).unwrap_or(0)).min(most_bits) as f32,
        };
        let mut observations = Vec::from_iter(word.entries.iter().enumerate().map(observed));
        self.verdict.a_errors.iter().chain(&self.verdict.z_errors).for_each(|&j| observations[j].is_met = false);
        for &i in self.verdict.z_errors.iter().chain(&self.verdict.z_erasures) {
            let received = word.entries.at(i).z.map(Number::rounded).unwrap_or_default();
            observations[i].correction = (self.judged_message.get(i) - received).to_f64();
        }
        confirmed::support(&word.code, &observations)
    }
}

fn overruled(counted: usize, cause: &str) -> String {
    format!("the count alone would trust {counted} symbols, but {cause}")
}

fn too_coarse(counted: usize, supported: usize, agreement: &Agreement) -> String {
    let remedy = if agreement.modulus_bits.is_some() { "more bits" } else { "more bits, or an exact image `a_mod`," };
    let cause = format!(
        "`a` is too coarse for this code: at its precision, another message that differs from symbol {supported} on may \
         hide in the rounding; {remedy} would show it"
    );
    overruled(counted, &cause)
}

pub fn assess(word: &Word, message: &[Option<Integer>]) -> Result<Assessment> {
    if message.len() != word.len() {
        refuse!("the message has {} symbols, and the word {} positions", message.len(), word.len());
    }
    require_symbols_in_range(message)?;
    let determined = message.iter().take_while(|symbol| symbol.is_some()).count();
    assess_whole(word, completion::completed(word, message)?, determined)
}

/// Judging a symbol takes the matrix to as many digits.
pub fn require_symbols_in_range(message: &[Option<Integer>]) -> Result<()> {
    let widest = message.iter().flatten().map(Integer::significant_bits).max().unwrap_or(0);
    require_digits(widest as usize)
}

/// For a message of the word's length, whose first `determined` symbols were not left open.
pub fn assess_whole(word: &Word, judged_message: Integers, determined: usize) -> Result<Assessment> {
    let agreement = Agreement::new(word, &judged_message)?;
    let counted = count::trusted_prefix(word.len(), |j| agreement.cost(j)).min(determined);
    let mut trusted_prefix = counted;
    if word.precision != Precision::Exact {
        trusted_prefix = evidence::supported_prefix(word, &agreement, trusted_prefix)?;
        trusted_prefix = prefix_that_beats_the_received(word, &judged_message, &agreement, trusted_prefix)?;
    }
    let is_erased = |entry| entry == Entry::Erased;
    let verdict = Verdict {
        message: Vec::new(),
        trusted_prefix,
        basis: basis(word),
        confirmed_prefix: 0,
        z_errors: positions(&agreement.z, Entry::is_wrong),
        a_errors: positions(&agreement.a, Entry::is_wrong),
        z_erasures: positions(&agreement.z, is_erased),
        a_erasures: positions(&agreement.a, is_erased),
        judged_message: Vec::new(),
        passing_prefix: trusted_prefix,
        doubt: (trusted_prefix < counted).then(|| too_coarse(counted, trusted_prefix, &agreement)),
    };
    Ok(Assessment { verdict, judged_message, has_sound_image: agreement.has_telling_image() })
}

fn basis(word: &Word) -> Basis {
    match word.precision {
        _ if word.code.distance_warning().is_some() => Basis::Unproved,
        Precision::Exact if !word.has_dense_noise() => Basis::Exact,
        _ => Basis::Numerical,
    }
}

/// Without an image, the symbols as received are a rival that the count may have overrated.
fn prefix_that_beats_the_received(
    word: &Word,
    message: &Integers,
    agreement: &Agreement,
    prefix: usize,
) -> Result<usize> {
    let split = (0..prefix).find(|&i| agreement.z[i].is_wrong());
    let Some(split) = split.filter(|_| agreement.modulus_bits.is_none()) else { return Ok(prefix) };
    let is_farther = |length: usize| {
        let received = (0..length).map(|i| word.entries.at(i).z.map_or_else(|| message.get(i), Number::rounded));
        Ok::<_, Error>(Agreement::new(word, &received.collect())?.distance() > agreement.distance())
    };
    // After its first wrong symbol that rival misses nearly every coefficient, so a prefix of it mostly decides.
    let (n, ample) = (word.len(), split + 2 * agreement.distance() + 16);
    Ok(if (ample < n && is_farther(ample)?) || is_farther(n)? { prefix } else { split })
}
