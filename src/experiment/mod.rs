//! The settings of each job, seeded trials, plans, and the folders and reports that hold their results.

pub mod attacked;
pub mod clock;
pub mod drawing;
pub mod jobs;
pub mod monitor;
pub mod outcome;
mod pending;
pub mod plan;
pub mod precision;
pub mod records;
pub mod report;
mod runner;
pub mod settings;
pub mod slurm;
pub mod statistics;
mod stopping;
mod store;
mod task;
pub mod threshold;
pub mod trials;
