//! Reading and writing files. One reader turns any table into cells; the rest give the cells meaning.

mod binary_word;
mod cells;
mod columns;
mod decimal_mark;
pub mod export;
pub mod files;

pub mod json;
pub mod layout;
pub mod lines;
mod market;
pub mod matrix;
pub mod message;
pub mod message_stream;
mod npy;
mod options;
mod source;
mod table;
pub mod text;
mod vector;
pub mod weights;
pub mod word;

pub use self::options::{CutIntegers, DecimalMark, ReadOptions};
pub use self::source::{Loaded, Source};
