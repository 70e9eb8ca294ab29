//! The figures and fits of a group of results.

mod axes;
pub mod bounds;
mod drawn;
pub mod isometry;
pub mod precision;
pub mod rates;
mod series;
mod sweeps;
pub mod thresholds;

pub use self::drawn::Drawn;
