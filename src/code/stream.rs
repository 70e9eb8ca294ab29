//! Encoding one symbol at a time.

use rug::Integer;

use super::encoder::{GUARD_BITS, stored};
use super::message::require_letter;
use super::word::{Pair, Word};
use crate::error::Result;
use crate::family::differences::Differences;
use crate::family::growing::Growing;
use crate::family::online::{OnlineProduct, Values};
use crate::family::{Family, Image, Shape};
use crate::limits::{MAX_BITS, require_at_most};
use crate::number::fixed::Fixed;

/// One position of a stream. One that is made from a [`Pair`] has no exact image.
#[derive(Clone, Debug, PartialEq)]
pub struct Position {
    /// The entries.
    pub pair: Pair,
    /// The exact image of `a`, as a field element.
    pub(crate) residue: Option<u64>,
    /// The fractional bits to which `a` is right, where the position itself tells.
    pub(crate) bits: Option<i32>,
}

impl From<Pair> for Position {
    fn from(pair: Pair) -> Self {
        Self { pair, residue: None, bits: None }
    }
}

impl Word {
    /// The word as a stream would bring it.
    pub(crate) fn positions(&self) -> impl Iterator<Item = Position> {
        let residue = |j: usize| self.residues.as_ref().and_then(|residues| residues.values[j]);
        let position = move |(j, pair): (usize, &Pair)| Position {
            pair: pair.clone(),
            residue: residue(j),
            bits: self.bits_at(j),
        };
        self.pairs().iter().enumerate().map(position)
    }
}

/// An online encoder with no fixed length. With a Toeplitz form, a position costs only logarithms of the length.
#[derive(Clone, Debug)]
pub struct StreamEncoder {
    pub(crate) growing: Growing,
    pub(crate) bits: u32,
    pub(crate) alphabet: Option<u64>,
    message: Vec<Integer>,
    differences: Differences,
    values: OnlineProduct<Values>,
    residues: Option<OnlineProduct<Image>>,
}

impl StreamEncoder {
    /// `length` is the most that the stream will have, if that is known; `bits` is as in [`encode`].
    pub fn new(family: &Family, length: Option<usize>, bits: u32) -> Result<Self> {
        let growing = Growing::new(family, length)?;
        let image = (!growing.whole.is_integral()).then(|| growing.code.standard_image()).transpose()?;
        require_at_most("the number of bits", bits, MAX_BITS)?;
        Ok(Self {
            growing,
            bits,
            alphabet: None,
            message: Vec::new(),
            differences: Differences::default(),
            values: OnlineProduct::new(Values { bits: bits + GUARD_BITS }),
            residues: image.map(OnlineProduct::new),
        })
    }

    /// The family with its defaults filled in, as a decoder needs it.
    pub fn family(&self) -> &Family {
        &self.growing.family
    }

    /// Why the code's distance is unknown, once the stream is so long that it is; and only once.
    pub fn take_warning(&mut self) -> Option<String> {
        self.growing.take_warning()
    }

    /// The exact image of a position's `a`, as a word's file has it. An integer code's has none.
    pub fn residue(&self, position: &Position) -> Option<u64> {
        Some(self.image()?.field.residue(position.residue?))
    }

    pub(crate) fn image(&self) -> Option<Image> {
        self.residues.as_ref().map(|product| product.sums)
    }

    /// Appends a symbol and returns its position.
    pub fn push(&mut self, symbol: Integer) -> Result<Position> {
        require_letter(self.message.len(), &symbol, self.alphabet)?;
        let bits = self.values.sums.fraction() + symbol.significant_bits();
        self.growing.reach(self.message.len() + 1, |code| code.has_room_for_products(bits))?;
        self.message.push(symbol);
        self.newest().inspect_err(|_| drop(self.message.pop()))
    }

    fn newest(&mut self) -> Result<Position> {
        let (code, symbol) = (&self.growing.code, &self.message[self.message.len() - 1]);
        let residue = self.residues.as_mut().map(|product| product.newest(code, &self.message)).transpose()?;
        let a = match code.construction().shape() {
            Shape::Differences => Fixed::from_integers([self.differences.push(symbol.clone())]),
            _ => {
                Fixed { entries: vec![self.values.newest(code, &self.message)?], fraction: self.values.sums.fraction() }
            }
        };
        let pair = Pair { z: Some(symbol.into()), a: stored(&self.growing.whole, &a, self.bits).pop() };
        Ok(Position { pair, residue, bits: Some(self.bits as i32) })
    }
}
