//! Reading and writing files. One reader turns any table into cells; the rest give the cells meaning.

mod binary_word;
mod cells;
mod columns;
mod decimal_mark;
pub mod export;
pub mod files;
mod inference;
pub mod layout;
mod market;
pub mod matrix;
pub mod message;
mod npy;
pub mod picture;
mod table;
pub mod text;
pub mod weights;
pub mod word;

use std::path::Path;

use crate::error::{Error, Result};

/// Which mark separates the whole part of a number from its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// What to make of an integer that has lost digits, such as `9.16E+17`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum CutIntegers {
    /// Stop, and name the cell
    #[default]
    Refuse,
    /// Treat the entry of a word as erased
    Erase,
    /// Take the value as written
    Exact,
}

/// Settles what a file leaves ambiguous. By default the reader infers, and refuses to guess.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The names of the columns in order, in place of a header; `-` skips one.
    pub columns: Vec<String>,
    /// The decimal mark.
    pub decimal: Option<DecimalMark>,
    /// The treatment of integers that have lost digits.
    pub cut_integers: CutIntegers,
}

/// The bytes of a file, with the name that messages give it.
#[derive(Clone, Debug)]
pub struct Source {
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
}

/// What a file held, and what had to be assumed to read it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded<T> {
    /// The contents.
    pub value: T,
    /// The assumptions, as sentences for the user.
    pub notes: Vec<String>,
}

impl Source {
    /// Reads a file, or standard input for `-`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        files::read(path.as_ref())
    }

    /// Contents that are already in memory.
    pub fn new(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: bytes.into() }
    }

    /// Runs a reader, and puts the file's name on whatever it finds wrong.
    pub(crate) fn parse<T>(&self, reader: impl FnOnce(&mut Vec<String>) -> Result<T>) -> Result<Loaded<T>> {
        let mut notes = Vec::new();
        match reader(&mut notes) {
            Ok(value) => {
                Ok(Loaded { value, notes: notes.iter().map(|note| format!("{}: {note}", self.name)).collect() })
            }
            Err(Error::Invalid(cause)) => Err(Error::Malformed { file: self.name.clone(), cause }),
            Err(Error::Limit(cause)) => Err(Error::Limit(format!("{}: {cause}", self.name))),
            Err(other) => Err(other),
        }
    }
}
