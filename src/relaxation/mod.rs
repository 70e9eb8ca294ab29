//! The ℓ1 relaxation in message form. Solvers return points; one checker decides what they prove.

pub mod checker;
pub mod conic;
mod interior;
mod ladder;
pub mod options;
pub mod problem;
pub mod report;
mod solve;
mod splitting;
pub mod weights;

pub use self::ladder::estimated_seconds;
pub use self::solve::{Workspace, solve};
