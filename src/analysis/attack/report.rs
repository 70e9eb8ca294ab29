//! What an attack finds.

use crate::code::word::Word;

/// The two sides of the worst case.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Attack {
    /// The symbol aimed at.
    pub target: usize,
    /// The damaged positions. If the attack is confirmed, their number is an upper bound on the fewest that suffice.
    pub positions: Vec<usize>,
    /// Whether a certificate shows that every minimiser rounds the target to something other than 0.
    pub confirmed: bool,
    /// The codeword of the zero message, damaged at those positions.
    pub word: Word,
    /// The sent message is the only minimiser after any errors at this many positions of the first half,
    /// if the other coefficients are not rounded.
    /// `None` if the proof was left out for its cost.
    pub proved_radius: Option<usize>,
}
