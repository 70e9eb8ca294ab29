//! Reading and writing files. One reader turns any table into cells; the rest give the cells meaning.

mod binary_word;
mod cells;
mod columns;
mod decimal_mark;
mod destination;
pub mod export;
pub mod files;

mod allowance;
pub mod answer;
pub mod array;
mod contents;
mod dust;
pub mod json;
pub mod latex;
pub mod layout;
pub mod lines;
mod list;
pub mod matrix;
mod message;
pub mod message_stream;
mod options;
mod printed;
mod source;
mod table;
pub mod text;
mod vector;
pub mod weights;
pub mod word;
#[cfg(feature = "spreadsheets")]
mod workbook;

pub use self::options::{CutIntegers, DecimalMark, ReadOptions};
pub use self::source::{Loaded, Source};
