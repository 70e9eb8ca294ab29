//! Decoding a received prefix: blocks, then windows, then the distance rule on the whole.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::encoder::BinaryEncoder;
use super::majority;
use super::word::BinaryWord;
use crate::code::trust::Basis;
use crate::code::trust::count::first_doubt;
use crate::decode::{Decode, Decoder};
use crate::error::{Result, refuse};

/// A guess at the input of a binary word, judged against that word.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BinaryDecoding {
    /// One bit for each symbol received.
    pub bits: Vec<bool>,
    /// The input of every nearest codeword starts with this many of the bits.
    pub trusted_prefix: usize,
    /// [`Basis::Exact`] where that is proved. For a rounded code it is [`Basis::Unproved`]: its distance is only measured.
    pub basis: Basis,
    /// The positions where a surviving symbol disagrees with the guess.
    pub errors: Vec<usize>,
}

impl BinaryWord {
    /// Decodes the word, with [`Decoder::Window`] for the integers, or [`Decoder::Polynomial`] for Newton's code and
    /// [`Decoder::L1`] for a rounded one.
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
    pub fn decode(&self, decoder: impl Decode) -> Result<BinaryDecoding> {
        self.backed(self.best_guess(&Decoder::new(decoder))?)
    }

    fn best_guess(&self, decoder: &Decoder) -> Result<BinaryDecoding> {
        let decoder = self.ladder.inner_decoder(decoder)?;
        let (voted, windows) = (majority::vote(&self.symbols, self.ladder.carried), self.windows());
        let mut guesses = vec![voted.clone()];
        if !self.ladder.is_distance_proved() {
            windows.iter().for_each(|window| window.overwrite(&mut guesses[0], &window.received()));
            let as_received = self.counted(guesses[0].clone())?;
            // Rounded decoders are slow, and could add nothing: no pair is yet sent for the last bits.
            if as_received.trusted_prefix + 2 * self.ladder.levels[0].block >= voted.len() {
                return Ok(as_received);
            }
            guesses.insert(0, voted.clone());
        }
        let verdicts: Vec<_> =
            windows.par_iter().map(|window| window.decode(&self.ladder, &decoder)).collect::<Result<_>>()?;

        // Later windows write over earlier ones, so each bit comes from the largest level that vouches for it.
        let (mut careful, mut bold) = (voted.clone(), voted);
        for (window, verdict) in
            windows.iter().zip(&verdicts).filter_map(|(window, found)| Some((window, found.as_ref()?)))
        {
            window.overwrite(&mut careful, &verdict.message[..verdict.passing_prefix]);
            window.overwrite(&mut bold, &verdict.message);
        }
        let spare = self.ladder.blocks_to_spare(self.symbols.len()).filter(|_| decoder == Decoder::Window);
        let guaranteed =
            windows.last().zip(spare).is_some_and(|(top, spare)| top.failed_blocks() <= spare).then(|| bold.clone());
        guesses.extend([bold, careful]);
        guesses.dedup();
        let judged: Vec<_> = guesses.into_par_iter().map(|bits| self.counted(bits)).collect::<Result<_>>()?;
        let best = judged.into_iter().max_by_key(|found| (found.trusted_prefix, Reverse(found.errors.len())));
        let best = best.expect("removing repeats leaves a guess");
        // Where the theorem may apply, only a trusted bit overrules it.
        let half = (best.bits.len() / 2).max(1);
        let split = |bits: &Vec<bool>| bits.iter().zip(&best.bits).take(half).position(|(own, other)| own != other);
        match guaranteed.filter(|bits| split(bits).is_some_and(|split| split >= best.trusted_prefix)) {
            Some(bits) => self.counted(bits),
            None => Ok(best),
        }
    }

    /// Judges any guess by re-encoding it. An input that splits from it at `s` differs from it in at least
    /// `distance_at(n − s)` symbols, so it is farther from the word while twice the errors plus the erasures are fewer.
    pub fn judge(&self, bits: Vec<bool>) -> Result<BinaryDecoding> {
        self.backed(self.counted(bits)?)
    }

    /// Unless the designed distance is proved or measured, only the first pair after a split is known to differ.
    fn backed(&self, counted: BinaryDecoding) -> Result<BinaryDecoding> {
        let cost = |j: usize| self.symbols[j].map_or(1, |_| 2 * usize::from(counted.errors.binary_search(&j).is_ok()));
        let first_pair = 2 * self.ladder.levels[0].block;
        let proved = || first_doubt(self.symbols.len(), cost, |lag| self.ladder.distance_at(lag.min(first_pair)));
        let proved = if self.ladder.is_distance_proved() { counted.trusted_prefix } else { proved() };
        let is_backed = proved >= counted.trusted_prefix || self.ladder.keeps_its_distance()?;
        Ok(if is_backed { counted } else { BinaryDecoding { trusted_prefix: proved, ..counted } })
    }

    /// By the designed distance.
    fn counted(&self, bits: Vec<bool>) -> Result<BinaryDecoding> {
        let n = self.symbols.len();
        if bits.len() != n {
            refuse!("the guess has {} bits, and the word {n} symbols", bits.len());
        }
        let cost = |(expected, received): (Result<u128>, &Option<u128>)| {
            expected.map(|expected| received.map_or(1, |received| 2 * u8::from(received != expected)))
        };
        let costs: Vec<u8> =
            BinaryEncoder::symbols(&self.ladder, &bits)?.zip(&self.symbols).map(cost).collect::<Result<_>>()?;
        let trusted_prefix = first_doubt(n, |j| costs[j].into(), |lag| self.ladder.distance_at(lag));
        let basis = if self.ladder.is_distance_proved() { Basis::Exact } else { Basis::Unproved };
        Ok(BinaryDecoding { bits, trusted_prefix, basis, errors: (0..n).filter(|&j| costs[j] == 2).collect() })
    }
}
