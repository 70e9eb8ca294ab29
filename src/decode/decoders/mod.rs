//! Our decoders, one file each.

pub mod exact;
mod kind;
pub mod l1;
pub mod lattice;
pub mod log_sum;

pub use self::kind::{DecoderKind, DigitsFit, Fit, RealMethod, StreamMethod};
