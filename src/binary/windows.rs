//! The words of the inner code that a binary word holds, and their decoding.

use rayon::prelude::*;
use rug::Integer;

use super::ladder::{Ladder, Track};
use super::word::BinaryWord;
use crate::code::trust::Verdict;
use crate::code::word::{Pair, Word};
use crate::decode::Decode;
use crate::decode::{DecodeOptions, Decoder, run};
use crate::error::{Result, refuse};
use crate::family::{Code, Family};
use crate::interrupt::checkpoint;
use crate::number::exact_real;
use crate::relaxation::Workspace;

/// One window of one track, with the pairs that its blocks gave. A block that failed is an erased pair.
pub struct Window {
    pub track: Track,
    pub pairs: Vec<Pair>,
}

impl Ladder {
    /// Erased blocks blur a rounded word's digits faster than the window decoder can bear, and ℓ1 is unharmed.
    #[doc(hidden)]
    pub fn usual_decoder(&self) -> Decoder {
        if self.is_distance_proved() { Decoder::Window } else { Decoder::L1 }
    }

    /// The first revision of the exact decoder had no guarantee.
    pub(crate) fn revision_with(&self, decoder: &Decoder) -> u32 {
        decoder.revision() + u32::from(self.is_distance_proved() && *decoder == Decoder::Window)
    }

    /// A rounded pair has no exact image, so the window decoder works on its values.
    pub(crate) fn inner_decoder(&self, asked: &Decoder) -> Result<Decoder> {
        let is_exact = self.is_distance_proved();
        let decoder = if *asked == Decoder::Window && !is_exact { Decoder::RoundedWindow } else { asked.clone() };
        let suits = |decoder: &Decoder| {
            decoder.kind().is_none_or(|kind| kind.reads_image() == is_exact) && *decoder != Decoder::Lattice
        };
        if !suits(&decoder) {
            let word = if is_exact {
                "a binary word of Newton's code needs an exact decoder,"
            } else {
                "a rounded binary word takes the decoder"
            };
            refuse!("{word} {}, and not {}", Decoder::names_where(suits), asked.name());
        }
        Ok(decoder)
    }
}

impl BinaryWord {
    /// By level, and then by start.
    pub(super) fn windows(&self) -> Vec<Window> {
        let along = |track: Track| {
            (track.start..self.symbols.len()).step_by(track.level.window()).map(move |start| Track { start, ..track })
        };
        let mut tracks: Vec<_> = self.ladder.tracks().into_iter().flat_map(along).collect();
        tracks.sort_by_key(|track| (track.level.block, track.start));
        tracks.into_par_iter().map(|track| Window { track, pairs: self.pairs(track) }).collect()
    }

    /// Up to the last block that does not fail.
    fn pairs(&self, Track { level, start, shift }: Track) -> Vec<Pair> {
        let symbols = &self.symbols[start..self.symbols.len().min(start + level.window())];
        let block_code = level.block_code();
        let coefficient = |a: Integer| match self.ladder.inner(level) {
            Some(inner) => inner.unpacked(a),
            None => exact_real(a),
        };
        let pair = |block: &[Option<u128>]| {
            checkpoint();
            let lane: Vec<_> = (0..level.block).map(|k| Some(((*block.get(k)?)? >> shift) as u16)).collect();
            let (z, a) = block_code.decode(&lane).map(|data| level.unpack(&data)).unzip();
            Pair { z: z.map(Into::into), a: a.map(coefficient) }
        };
        let mut pairs: Vec<Pair> = symbols.par_chunks(level.block).skip(1).map(pair).collect();
        pairs.truncate(pairs.iter().rposition(|pair| pair.z.is_some()).map_or(0, |last| last + 1));
        pairs
    }
}

impl Window {
    /// The integers as their blocks gave them.
    pub fn received(&self) -> Vec<Option<Integer>> {
        self.pairs.iter().map(|pair| pair.z.as_ref().map(|z| z.numer().clone())).collect()
    }

    pub fn failed_blocks(&self) -> usize {
        self.pairs.iter().filter(|pair| pair.z.is_none()).count()
    }

    /// `None` if every block failed.
    pub fn decode(&self, ladder: &Ladder, decoder: &Decoder) -> Result<Option<Verdict>> {
        if self.pairs.is_empty() {
            return Ok(None);
        }
        let (code, bits) = match ladder.inner(self.track.level) {
            Some(inner) => (Code::new(inner.code.family().clone(), self.pairs.len())?, inner.bits),
            None => (Code::new(Family::Newton, self.pairs.len())?, 0),
        };
        let word = Word::new(&code, self.pairs.clone(), bits)?;
        Ok(Some(run(&word, decoder, &DecodeOptions::default(), &Workspace::default())?.verdict))
    }

    /// Skips the integers that are unknown, or that no block of bits spells.
    pub fn overwrite(&self, bits: &mut [bool], integers: &[Option<Integer>]) {
        let width = self.track.level.block as u32;
        for (block, integer) in bits[self.track.start..].chunks_mut(self.track.level.block).zip(integers) {
            if let Some(integer) =
                integer.as_ref().filter(|integer| !integer.is_negative() && integer.significant_bits() <= width)
            {
                block.iter_mut().zip((0..width).rev()).for_each(|(bit, place)| *bit = integer.get_bit(place));
            }
        }
    }
}
