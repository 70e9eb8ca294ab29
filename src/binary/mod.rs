//! A binary tree code in the style of Cohen, Haeupler and Schulman. See docs/binary.md.

pub mod decoder;
pub mod encoder;
mod galois;
pub mod ladder;
mod level;
mod majority;
mod reed_solomon;
pub mod word;
