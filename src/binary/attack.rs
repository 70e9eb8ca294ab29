//! The binary code's decoder as the victim of an attack.

use super::ladder::Ladder;
use super::word::{BinaryWord, random_bits};
use crate::analysis::adversary::{Source, Victim};
use crate::code::channel::{Amount, Channel};
use crate::decode::{Decode, Decoder};
use crate::error::Result;
use crate::number::random::stream;

pub struct BitVictim<'a> {
    pub bits: Vec<bool>,
    sent: BinaryWord,
    sources: Vec<Source>,
    words: Vec<BinaryWord>,
    decoder: &'a Decoder,
}

impl<'a> BitVictim<'a> {
    pub fn new(ladder: &Ladder, decoder: &'a Decoder, seed: u64) -> Result<Self> {
        let n = ladder.length();
        let mut rng = stream(seed, "attacked input", n as u64);
        let bits = random_bits(&mut rng, n);
        let sent = BinaryWord::encode(ladder, &bits)?;
        let mut other = bits.clone();
        other[(n / 2).max(1) - 1] ^= true;
        let mut random = sent.clone();
        random.damage(&Channel::new(Amount::Count(n)), &mut rng)?;
        let sources = ["another codeword", "random errors"].map(|name| Source { name, order: None }).into();
        Ok(Self { bits, sent, sources, words: vec![BinaryWord::encode(ladder, &other)?, random], decoder })
    }

    pub fn word(&self, source: usize, positions: &[usize]) -> BinaryWord {
        let mut word = self.sent.clone();
        positions.iter().for_each(|&position| word.symbols[position] = self.words[source].symbols[position]);
        word
    }

    pub fn confirms(&self, word: &BinaryWord) -> Result<bool> {
        let half = (self.len() / 2).max(1);
        Ok(word.decode(self.decoder.clone())?.bits[..half] != self.bits[..half])
    }
}

impl Victim for BitVictim<'_> {
    fn len(&self) -> usize {
        self.bits.len()
    }

    fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// The copies of the first half's last bit, and then just enough of each block that the inner decoder is weak against.
    fn weak_patterns(&self) -> Vec<Vec<usize>> {
        let ladder = self.sent.ladder();
        let Some(level) = ladder.levels.last() else { return Vec::new() };
        let copies = (self.len() / 2).max(1) - 1..self.len() / 2 + ladder.carried / 2 + 1;
        let spoilt =
            |pair: usize| (pair + 1) * level.block..(pair + 1) * level.block + level.block_distance().div_ceil(2);
        let pairs = self.len() / level.block;
        let inner =
            self.decoder.weak_patterns(pairs).into_iter().chain([Vec::from_iter((pairs / 2).max(1) - 1..pairs)]);
        inner.map(|order| copies.clone().chain(order.into_iter().flat_map(spoilt)).collect()).collect()
    }

    fn is_error(&self, source: usize, position: usize) -> bool {
        self.words[source].symbols[position] != self.sent.symbols[position]
    }

    fn fails(&self, source: usize, positions: &[usize]) -> Result<bool> {
        self.confirms(&self.word(source, positions))
    }
}
