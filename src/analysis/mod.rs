//! Properties of a code itself: its distance, its isometry constants, and the errors that defeat ℓ1.

pub mod adversary;
pub mod attack;
pub mod distance;
pub mod isometry;
mod support;

pub use self::support::Support;
