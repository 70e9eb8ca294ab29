//! The ℓ1 relaxation in message form. Solvers return points; one checker decides what they prove.

mod checker;
pub mod conic;
mod dense;
mod doubles;
mod interior;
mod ladder;
pub mod options;
mod origin;
pub mod problem;
pub mod report;
mod solve;
mod splitting;
mod watch;
pub mod weights;

pub use self::ladder::{Workspace, estimated_seconds, splitting_step_seconds, suits_splitting};
pub use self::solve::{bound_by_splitting, solve};
pub use self::splitting::{Window, fit_window};
