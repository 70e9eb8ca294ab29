//! What the search needs of a kind of word and its decoder.

use crate::error::Result;

/// A word that errors are copied from.
pub struct Source {
    /// What it is, in a word or two.
    pub name: &'static str,
    /// Its positions from the most useful down. Without them, it is tried in every pattern.
    pub order: Option<Vec<usize>>,
}

pub trait Victim: Sync {
    fn len(&self) -> usize;

    /// The first without an order is a codeword that splits from the sent one at the end of the first half.
    fn sources(&self) -> &[Source];

    /// Orders of positions that the decoder says it is weak against.
    fn weak_patterns(&self) -> Vec<Vec<usize>>;

    /// Whether copying this position would be an error, and one that the adversary may make.
    fn is_error(&self, source: usize, position: usize) -> bool;

    /// Whether the decoder then gets a symbol of the first half wrong.
    fn fails(&self, source: usize, positions: &[usize]) -> Result<bool>;
}
