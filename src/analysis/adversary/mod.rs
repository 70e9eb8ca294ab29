//! An attack on any decoder, from its answers alone.
//!
//! A *source* is a word that differs from the sent one. An attack copies some of its positions into the sent word.
//! The search tries the first so many positions of several orders, and then drops and moves errors in the best.
//! Trials come in batches of a fixed size, so the threads change no result.

mod patterns;
mod search;
mod victim;
pub mod words;

pub use self::search::{Defeat, defeat};
pub use self::victim::{Source, Victim};
