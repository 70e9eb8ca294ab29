//! Seeded trials, their statistics, and the folders and reports that hold their results.

pub mod compare;
pub mod statistics;
