//! The M-algorithm as a decoder.

use super::kind::DecoderKind;
use crate::beam::{self, DEFAULT_WIDTH, STEP_SECONDS, require_width};
use crate::code::word::Word;
use crate::cost;
use crate::decode::request::{Options, Proposals, Request};
use crate::decode::schedule::{Offer, Standing};
use crate::error::Result;
use crate::family::Code;

/// Each error costs a factor of the alphabet in paths, so past this the beam is narrow.
const SMALL_ALPHABET: u64 = 16;

pub struct Beam;

impl DecoderKind for Beam {
    fn title(&self) -> (&'static str, &'static str) {
        ("beam", "The M-algorithm over the word's alphabet: the strongest on few symbols and few bits")
    }

    fn propose(&self, &Request { word, options, .. }: &Request) -> Result<Proposals> {
        Ok(Proposals::of_candidates([beam::decode(word, options.beam_width.unwrap_or(DEFAULT_WIDTH), options.l1)?]))
    }

    fn options(&self) -> &'static [&'static str] {
        &["beam-width"]
    }

    fn require_applicable(&self, _: &Code, options: &Options) -> Result<()> {
        options.beam_width.map_or(Ok(()), require_width)
    }

    fn offer(&self, word: &Word, options: &Options, _: Option<usize>) -> Result<Option<Offer>> {
        let n = word.len() as f64;
        let rows = if word.code.is_shift_invariant() { 0.0 } else { cost::ball_table(n * n / 2.0) };
        let steps = STEP_SECONDS * n * options.beam_width.unwrap_or(DEFAULT_WIDTH) as f64;
        Ok(word.alphabet.filter(|&size| size <= SMALL_ALPHABET).map(|_| Offer::new(rows, rows + steps)))
    }

    fn needless_from(&self) -> Option<Standing> {
        Some(Standing::Answer)
    }
}
