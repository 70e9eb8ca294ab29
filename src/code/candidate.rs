//! What a decoder proposes, and the questions that it may ask about a proposal.

use rug::Integer;

use crate::error::Result;

/// A message, with `None` for a symbol that nothing determines.
pub type Candidate = Vec<Option<Integer>>;

/// Lets a decoder know when to stop, without making verdicts of its own.
pub trait Test {
    /// The number of leading symbols that pass the count at the word's precision. The judge trusts them if the code backs it.
    fn trusted_prefix(&self, candidate: &Candidate) -> Result<usize>;
    /// The positions at which the word's `a` disagrees with the candidate.
    fn wrong_coefficients(&self, candidate: &Candidate) -> Result<Vec<usize>>;
}
