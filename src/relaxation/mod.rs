//! The ℓ1 relaxation in message form. Solvers return points; one checker decides what they prove.

mod age;
mod basis;
mod callback;
mod checker;
pub mod conic;
mod dense;
mod doubles;
mod interior;
pub mod log_sum;
pub mod operator;
pub mod options;
mod origin;
pub mod prefixes;
pub mod problem;
mod refinement;
pub mod report;
mod solve;
mod splitting;
mod stages;
mod targets;
pub mod weights;

pub use self::solve::{bound_by_splitting, solve, unsolved};
pub use self::splitting::fit_window;
pub use self::stages::{Workspace, estimated_seconds, seconds_with_errors, suits_doubles, suits_splitting};
pub use self::targets::StreamWindow;
