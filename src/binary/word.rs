//! A word of the binary code, and its damage.

use rand::RngCore;

use super::encoder::BinaryEncoder;
use super::ladder::Ladder;
use crate::code::channel::{Amount, Channel};
use crate::error::{Result, refuse};
use crate::limits::require_memory;
use crate::number::random::{SeededRng, below, stream};

/// A symbol, its line of text in a few copies, and the decoder's candidates.
const BYTES_PER_SYMBOL: f64 = 140.0;

/// A codeword of the binary code or a prefix of one, perhaps damaged.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BinaryWord {
    pub(crate) ladder: Ladder,
    pub(crate) symbols: Vec<Option<u128>>,
}

pub fn require_room(symbols: usize) -> Result<()> {
    require_memory("a binary word", symbols, |n| BYTES_PER_SYMBOL * n)
}

/// The most significant bit of each byte comes first.
pub fn bits_of(bytes: &[u8]) -> Vec<bool> {
    bytes.iter().flat_map(|byte| (0..8).rev().map(move |k| byte >> k & 1 == 1)).collect()
}

/// Bits past the last whole byte are left out.
pub fn bytes_of(bits: &[bool]) -> Vec<u8> {
    bits.chunks_exact(8).map(|byte| byte.iter().fold(0, |high, &bit| high << 1 | u8::from(bit))).collect()
}

pub fn random_bits(rng: &mut SeededRng, n: usize) -> Vec<bool> {
    (0..n).map(|_| below(rng, 2) == 1).collect()
}

pub fn digits_of(bits: &[bool]) -> String {
    bits.iter().map(|&bit| if bit { '1' } else { '0' }).collect()
}

pub fn require_whole_symbols(channel: &Channel) -> Result<()> {
    if *channel
        != (Channel {
            pattern: channel.pattern,
            erase: channel.erase,
            noise_part: channel.noise_part,
            burst_length: channel.burst_length,
            ..Channel::new(channel.amount.clone())
        })
    {
        refuse!(
            "a binary word is damaged in whole symbols, so --channel, --alphabet, --part, --magnitude, --noise and --snr do not apply"
        );
    }
    Ok(())
}

impl BinaryWord {
    /// The symbols received so far. `None` is an erasure.
    pub fn new(ladder: &Ladder, symbols: Vec<Option<u128>>) -> Result<Self> {
        let width = ladder.bits_per_symbol();
        if symbols.len() > ladder.length {
            refuse!("the word has {} symbols, and its code ends after {}", symbols.len(), ladder.length);
        }
        if let Some(position) = symbols.iter().position(|symbol| symbol.is_some_and(|symbol| symbol >> width != 0)) {
            refuse!("symbol {position} has more than the code's {width} bits");
        }
        Ok(Self { ladder: ladder.clone(), symbols })
    }

    /// The symbols of all these bits.
    pub fn encode(ladder: &Ladder, bits: &[bool]) -> Result<Self> {
        require_room(bits.len())?;
        if bits.len() > ladder.length {
            refuse!("the code ends after {} bits", ladder.length);
        }
        Self::new(ladder, BinaryEncoder::symbols(ladder, bits)?.map(|symbol| symbol.map(Some)).collect::<Result<_>>()?)
    }

    /// The code that the word belongs to.
    pub fn ladder(&self) -> &Ladder {
        &self.ladder
    }

    /// The symbols, one for each input bit.
    pub fn symbols(&self) -> &[Option<u128>] {
        &self.symbols
    }

    pub(crate) fn erasures(&self) -> usize {
        self.symbols.iter().filter(|symbol| symbol.is_none()).count()
    }

    /// Erases symbols, or replaces each by a uniformly drawn other one, and returns the positions hit.
    pub fn corrupt(&mut self, channel: &Channel, seed: u64) -> Result<Vec<usize>> {
        self.damage(channel, &mut stream(seed, "corrupt", 0))
    }

    pub(crate) fn damage(&mut self, channel: &Channel, rng: &mut SeededRng) -> Result<Vec<usize>> {
        require_whole_symbols(channel)?;
        let positions = channel.positions(rng, self.symbols.len())?;
        let unused = 128 - self.ladder.bits_per_symbol();
        for &position in &positions {
            let error = ((u128::from(rng.next_u64()) << 64 | u128::from(rng.next_u64())) >> unused).max(1);
            self.symbols[position] = self.symbols[position].filter(|_| !channel.erase).map(|symbol| symbol ^ error);
        }
        Ok(positions)
    }

    /// Replaces whole blocks by those of the codeword of a random input, which no block code can notice.
    /// The amount is rounded to blocks of the last level. Returns the positions replaced.
    pub fn forge(&mut self, channel: &Channel, seed: u64) -> Result<Vec<usize>> {
        self.splice(channel, &mut stream(seed, "corrupt", 0))
    }

    pub(crate) fn splice(&mut self, channel: &Channel, rng: &mut SeededRng) -> Result<Vec<usize>> {
        require_whole_symbols(channel)?;
        if channel.erase {
            refuse!("give either --forge or --erase");
        }
        let (n, block) = (self.symbols.len(), self.ladder.largest_block());
        let mut blocks = match &channel.amount {
            Amount::At(_) => channel.positions(rng, n)?.iter().map(|position| position / block).collect(),
            amount => channel.pattern.positions(rng, n.div_ceil(block), (amount.count(n)? + block / 2) / block)?,
        };
        blocks.dedup();
        let forgery = Self::encode(&self.ladder, &random_bits(rng, n))?;
        let positions: Vec<usize> = blocks.iter().flat_map(|k| k * block..n.min((k + 1) * block)).collect();
        positions.iter().for_each(|&position| self.symbols[position] = forgery.symbols[position]);
        Ok(positions)
    }
}
