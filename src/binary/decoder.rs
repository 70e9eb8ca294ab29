//! Decoding a received prefix: blocks, then windows, then the distance rule on the whole.

use std::cmp::Reverse;

use rayon::prelude::*;
use rug::Integer;

use super::encoder::BinaryEncoder;
use super::ladder::Track;
use super::majority;
use super::word::BinaryWord;
use crate::code::trust::Verdict;
use crate::code::trust::count::first_doubt;
use crate::code::word::{Pair, Word};
use crate::decode::{DecodeOptions, Decoder, run};
use crate::error::{Result, refuse};
use crate::family::{Code, Family};
use crate::number::exact_real;
use crate::relaxation::Workspace;

/// A guess at the input of a binary word, judged against that word.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BinaryDecoding {
    /// One bit for each symbol received.
    pub bits: Vec<bool>,
    /// Proved: the input of every nearest codeword starts with this many of the bits.
    pub trusted_prefix: usize,
    /// The positions where a surviving symbol disagrees with the guess.
    pub errors: Vec<usize>,
}

impl BinaryWord {
    /// Decodes the word, with [`Decoder::Window`] or [`Decoder::Polynomial`] for the integers.
    ///
    /// ```
    /// use treecode::{Amount, BinaryWord, Channel, Decoder, Ladder};
    ///
    /// let bits: Vec<bool> = (0..1024).map(|k| k * k % 7 < 2).collect();
    /// let mut word = BinaryWord::encode(&Ladder::for_length(1024)?, &bits)?;
    /// word.corrupt(&Channel::new(Amount::At((100..200).collect())), 0)?;
    ///
    /// let decoding = word.decode(Decoder::Window)?;
    /// assert_eq!((decoding.bits, decoding.trusted_prefix), (bits, 1024));
    /// # Ok::<(), treecode::Error>(())
    /// ```
    pub fn decode(&self, decoder: Decoder) -> Result<BinaryDecoding> {
        Self::require_decoder(decoder)?;
        let voted = majority::vote(&self.symbols, self.ladder.carried);
        let windows = self.windows();
        let verdicts: Vec<_> =
            windows.par_iter().map(|window| self.decode_integers(window, decoder)).collect::<Result<_>>()?;

        // Later windows write over earlier ones, so each bit comes from the largest level that vouches for it.
        let (mut careful, mut bold) = (voted.clone(), voted.clone());
        for (window, verdict) in
            windows.iter().zip(&verdicts).filter_map(|(window, found)| Some((window, found.as_ref()?)))
        {
            overwrite(&mut careful, window, &verdict.message[..verdict.trusted_prefix]);
            overwrite(&mut bold, window, &verdict.message);
        }
        let mut guesses = vec![voted, bold, careful];
        guesses.dedup();
        let judged: Vec<_> = guesses.into_par_iter().map(|bits| self.judge(bits)).collect::<Result<_>>()?;
        let best = judged.into_iter().max_by_key(|found| (found.trusted_prefix, Reverse(found.errors.len())));
        Ok(best.expect("removing repeats leaves a guess"))
    }

    /// Judges any guess by re-encoding it. An input that splits from it at `s` differs from it in at least
    /// `distance_at(n − s)` symbols, so it is farther from the word while twice the errors plus the erasures are fewer.
    pub fn judge(&self, bits: Vec<bool>) -> Result<BinaryDecoding> {
        let n = self.symbols.len();
        if bits.len() != n {
            refuse!("the guess has {} bits, and the word {n} symbols", bits.len());
        }
        let mut encoder = BinaryEncoder::new(&self.ladder);
        let cost = |(&bit, received): (&bool, &Option<u128>)| {
            encoder.push(bit).map(|due| received.map_or(1, |received| 2 * u8::from(received != due)))
        };
        let costs: Vec<u8> = bits.iter().zip(&self.symbols).map(cost).collect::<Result<_>>()?;
        let trusted_prefix = first_doubt(n, |j| costs[j].into(), |lag| self.ladder.distance_at(lag));
        Ok(BinaryDecoding { bits, trusted_prefix, errors: (0..n).filter(|&j| costs[j] == 2).collect() })
    }

    /// Each as a track that starts there; by level, and then by start.
    fn windows(&self) -> Vec<Track> {
        let along = |track: Track| {
            (track.start..self.symbols.len()).step_by(track.level.window()).map(move |start| Track { start, ..track })
        };
        let mut windows: Vec<_> = self.ladder.tracks().into_iter().flat_map(along).collect();
        windows.sort_by_key(|window| (window.level.block, window.start));
        windows
    }

    pub(crate) fn require_decoder(decoder: Decoder) -> Result<()> {
        if !matches!(decoder, Decoder::Window | Decoder::Polynomial) {
            refuse!("a binary word needs an exact decoder, `window` or `polynomial`, and not `{}`", decoder.name());
        }
        Ok(())
    }

    /// A block that fails is an erased pair. `None` if all do.
    fn decode_integers(&self, &Track { level, start, shift }: &Track, decoder: Decoder) -> Result<Option<Verdict>> {
        let (symbols, block_code) =
            (&self.symbols[start..self.symbols.len().min(start + level.window())], level.block_code());
        let pair = |block: &[Option<u128>]| {
            let lane: Vec<_> = (0..level.block).map(|k| Some(((*block.get(k)?)? >> shift) as u16)).collect();
            let (z, a) = block_code.decode(&lane).map(|data| level.unpack(&data)).unzip();
            Pair { z: z.map(Into::into), a: a.map(exact_real) }
        };
        let mut pairs: Vec<Pair> = symbols.par_chunks(level.block).skip(1).map(pair).collect();
        let Some(last) = pairs.iter().rposition(|pair| pair.z.is_some()) else { return Ok(None) };
        pairs.truncate(last + 1);
        let word = Word::new(&Code::new(Family::Newton, pairs.len())?, pairs, 0)?;
        Ok(Some(run(&word, decoder, &DecodeOptions::default(), &Workspace::default())?.verdict))
    }
}

/// Skips the integers that are unknown, or that no block of bits spells.
fn overwrite(bits: &mut [bool], window: &Track, integers: &[Option<Integer>]) {
    let width = window.level.block as u32;
    for (block, integer) in bits[window.start..].chunks_mut(window.level.block).zip(integers) {
        if let Some(integer) =
            integer.as_ref().filter(|integer| !integer.is_negative() && integer.significant_bits() <= width)
        {
            block.iter_mut().zip((0..width).rev()).for_each(|(bit, place)| *bit = integer.get_bit(place));
        }
    }
}
