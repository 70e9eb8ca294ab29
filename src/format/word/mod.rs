//! The word format, version 1.

mod header;
mod inference;
mod read;
mod rows;
mod save;
pub mod stream;
mod variables;
pub mod write;
