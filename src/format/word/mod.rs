//! The word format, version 1.

mod header;
mod inference;
mod read;
mod rows;
pub mod stream;
pub mod write;
