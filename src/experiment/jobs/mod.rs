//! One file a job: its settings, how to run it at once, and how to cut it into the tasks of a plan.

mod attack;
mod binary_distance;
mod bits;
mod compare;
mod corrupt;
mod decode;
mod defeat;
mod distance;
mod job;
mod precision;
mod rip;
mod subject;
mod summary;
mod table;
mod threshold;
mod words;

pub use self::attack::AttackSettings;
pub use self::binary_distance::BinaryDistanceSettings;
pub use self::compare::CompareSettings;
pub use self::corrupt::CorruptSettings;
pub use self::decode::{Answer, DecodeSettings};
pub use self::distance::{DistanceSettings, Distances};
pub use self::job::{Job, measure, rows_of};
pub use self::precision::PrecisionSettings;
pub use self::rip::RipSettings;
pub use self::summary::SummarySettings;
pub use self::table::{Complete, EXPERIMENTS, ExperimentKind, kind_named};
pub use self::threshold::ThresholdSettings;
