//! Any file that may hold a vector, as a table.

use super::array::choice::Wanted;
use super::cells::is_number_like;
use super::columns::{Body, canonical, is_data};
use super::contents::Contents;
use super::decimal_mark::is_one_number;
use super::printed::Printout;
use super::table::Table;
use super::{DecimalMark, ReadOptions, text};
use crate::error::{Error, Result};
use crate::error::{quoted, refuse};

/// How pandas writes a missing value in a single column.
pub const EMPTY_CELL: &str = "\"\"";

pub fn empty_cell(line: usize) -> Error {
    Error::Invalid(format!("line {line}: the cell is empty, and to skip it would shift all later entries"))
}

pub fn empty_line(line: usize) -> String {
    format!("line {line} is empty and was skipped; if it stands for a missing value, all later entries are shifted")
}

/// What a list holds.
pub struct List {
    pub wanted: Wanted,
    pub is_header: fn(&[String]) -> bool,
    pub has_fractions: bool,
}

impl List {
    /// A bracketed list or a vector becomes a column.
    pub fn read(&self, contents: Contents, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Body> {
        let (table, has_lines) = match contents {
            Contents::Sheet(table) => (table, true),
            Contents::Variables(variables) => (self.wanted.among(variables, notes)?.into_table()?, false),
            Contents::Text(text) if has_a_bracketed_number_a_line(&text) && self.has_fractions => {
                (self.table(&text, options)?, true)
            }
            Contents::Text(text) => match Printout::of(&text, &['('])? {
                Some(printout) => (printout.list()?, false),
                None => (self.table(&text, options)?, true),
            },
        };
        let body = Body::of(table, options, self.is_header, notes)?;
        // An index would show a row that is missing.
        let is_indexed = body.width() > 1 && body.counts_from(0).is_some();
        notes.extend(body.first_skipped_line.filter(|_| has_lines && !is_indexed).map(empty_line));
        Ok(body)
    }

    fn table(&self, text: &str, options: &ReadOptions) -> Result<Table> {
        let one_column = self.has_commas_inside_numbers(text, options)?;
        let table = Table::split(text.lines().zip(1..), options, one_column)?.without_margins();
        let is_single = table.rows.last().is_some_and(|row| row.cells.len() == 1);
        // Above a header, an empty cell only parts it from a title.
        let mut titles = table.rows.iter().take_while(|row| !is_data(&row.cells[0]));
        let header = titles.find(|row| (self.is_header)(&[canonical(&row.cells[0])])).map_or(0, |row| row.line);
        match text.lines().zip(1..).skip(header).find(|line| is_single && line.0.trim() == EMPTY_CELL) {
            Some((_, line)) => Err(empty_cell(line)),
            None => Ok(table),
        }
    }

    /// Where it is true and no mark is given, the table settles the mark or names the ambiguity.
    fn has_commas_inside_numbers(&self, text: &str, options: &ReadOptions) -> Result<bool> {
        let lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && text::comment(line).is_none());
        let numbers = lines.clone().filter(|line| is_number_like(line));
        let with_commas = || numbers.clone().filter(|line| line.contains(','));
        let header = lines.take_while(|line| !is_number_like(line)).last();
        let names_columns =
            options.columns.len() > 1 || header.is_some_and(|line| line.contains([',', ';', '\t', '|']));
        if with_commas().next().is_none() || names_columns {
            return Ok(false);
        }
        let is_row = numbers.clone().nth(1).is_none();
        let fits =
            |mark| with_commas().all(|line| is_one_number(line, mark)) && !(is_row && mark == DecimalMark::Point);
        Ok(match options.decimal {
            Some(mark) => fits(mark),
            None if fits(DecimalMark::Point) => true,
            None if is_row || !fits(DecimalMark::Comma) => false,
            None if with_commas().count() < numbers.clone().count() => true,
            None if self.has_fractions => refuse!(
                "the comma in {} may be a decimal mark or may part two columns; give --decimal comma or --decimal point",
                quoted(with_commas().next().unwrap_or_default())
            ),
            None => false,
        })
    }
}

/// Such as `(1,2)`, which a list's reader would take for two entries.
fn has_a_bracketed_number_a_line(text: &str) -> bool {
    text.lines().filter(|line| line.trim_start().starts_with('(')).nth(1).is_some()
}
