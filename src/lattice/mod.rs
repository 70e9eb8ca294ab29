//! The lattice decoder. Symbols are whole numbers, so one clean coefficient with many digits reveals many symbols before
//! it. docs/lattice.md has the method.

mod bases;
mod block;
mod guesses;
mod knapsack;
mod peeling;
mod prior;
mod rival;
mod search;
mod whole;
mod window;

pub use self::bases::Lattices;
pub use self::rival::first_rival;
pub use self::search::Effort;
pub use self::window::{Decoder, Window, bits_read, require_rounded};

/// The accuracy of residuals that serves every word.
pub const RESIDUAL_BITS: u32 = block::FRACTION;
