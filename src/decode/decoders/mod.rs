//! Our decoders, one file each.

pub mod beam;
pub mod exact;
mod kind;
pub mod l1;
pub mod lattice;
pub mod log_sum;
pub mod prefix_l1;

pub use self::kind::{ATTACK_DECODES, DecoderKind, DigitsFit, Fit, RealMethod, StreamMethod};
