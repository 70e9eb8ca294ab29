//! Seeded trials, their statistics, and the folders and reports that hold their results.

pub mod compare;
mod figures;
pub mod precision;
pub mod report;
mod scaling;
pub mod slurm;
pub mod statistics;
pub mod store;
