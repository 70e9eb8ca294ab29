//! The positions of a stream so far, kept so that the judge can read them as a word.

use crate::code::entries::{CompactPair, Entries};
use crate::code::stream::Position;
use crate::code::word::{Precision, Residues, Word};
use crate::error::Result;
use crate::family::{Code, Image};

#[derive(Clone, Default)]
pub struct Record {
    pairs: Vec<CompactPair>,
    bits: Vec<i32>,
    residues: Vec<Option<u64>>,
}

impl Record {
    /// `bits` serves a position that does not tell its own.
    pub fn push(&mut self, position: &Position, bits: u32) {
        self.pairs.push(position.pair.clone().into());
        self.bits.push(position.bits.unwrap_or(bits as i32));
        self.residues.push(position.residue);
    }

    /// `longer` is the code at this length or a greater one.
    pub fn word(&self, longer: &Code, image: Option<Image>) -> Result<Word> {
        let n = self.pairs.len();
        let code = if longer.length() == n { longer.clone() } else { Code::new(longer.family().clone(), n)? };
        let is_exact = code.is_integral();
        let precision = if is_exact { Precision::Exact } else { Precision::Inferred(self.bits.clone()) };
        let mut word = Word::of(&code, Entries::of_compact(self.pairs.clone(), is_exact), precision);
        word.residues = image.filter(|_| !is_exact).map(|image| Residues { image, values: self.residues.clone() });
        Ok(word)
    }
}
