//! A binary tree code in the style of Cohen, Haeupler and Schulman. See docs/binary.md.

pub mod attack;
pub mod close_pair;
pub mod decoder;
mod design;
pub mod encoder;
mod galois;
mod inner;
pub mod ladder;
mod level;
mod majority;
mod radius;
mod reed_solomon;
mod windows;
pub mod word;
