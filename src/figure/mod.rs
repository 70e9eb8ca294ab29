//! Figures: charts given as data, and pictures of matrices.

pub mod chart;
mod colour;
pub mod matrix;
