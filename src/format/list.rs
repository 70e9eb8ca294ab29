//! Any file that may hold a vector, as a table.

use super::ReadOptions;
use super::array::choice::Wanted;
use super::contents::Contents;
use super::printed::Printout;
use super::table::Table;
use crate::error::Result;

impl Contents {
    /// A bracketed list or a vector becomes a column.
    pub fn list_or_table(self, wanted: &Wanted, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Table> {
        match self {
            Self::Sheet(table) => Ok(table),
            Self::Variables(variables) => wanted.among(variables, notes)?.into_table(),
            Self::Text(text) => match Printout::of(&text, &['('])? {
                Some(printout) => printout.list(),
                None => Table::from_text(&text, options),
            },
        }
    }
}
