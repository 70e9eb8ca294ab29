//! Reading a word position by position.

use super::header::Header;
use super::inference::Running;
use super::rows::{RowReader, is_header, name_columns, pair};
use crate::code::stream::Position;
use crate::error::{Result, quoted, refuse};
use crate::family::growing::Growing;
use crate::family::{Image, Parameters};
use crate::format::columns::{Body, index_value, is_data};
use crate::format::lines::{Line, Lines};
use crate::format::list::empty_line;
use crate::format::table::{Row, SPARE_ROWS, Table};
use crate::format::{ReadOptions, text};
use crate::limits::{MAX_LENGTH, require_at_most};

pub struct WordStream {
    pub growing: Growing,
    options: ReadOptions,
    reader: RowReader,
    width: usize,
    /// The row that was read with the header.
    first: Option<Row>,
    expected_index: Option<i64>,
    precision: Running,
}

fn whole_line(lines: &mut Lines) -> Result<Option<Line>> {
    match lines.next_line()? {
        Some(Line { number, is_whole: false, .. }) => {
            refuse!(
                "line {number}: the stream ends in the middle of this line, which may have been cut and was not used"
            )
        }
        line => Ok(line),
    }
}

/// The comments, the titles and the first row of data.
fn opening(lines: &mut Lines, options: &ReadOptions) -> Result<Table> {
    let (mut kept, mut titles) = (Vec::new(), 0);
    while let Some(line) = whole_line(lines)? {
        let is_comment = text::comment(&line.text).is_some();
        let mut words = line.text.split([',', ';', '|', '\t', ' ', '"']);
        let is_row = !is_comment
            && words
                .find(|word| !word.is_empty())
                .is_some_and(|word| !word.starts_with(['i', 'I', 'j', 'J']) && is_data(word));
        titles += usize::from(!is_comment);
        kept.push(line);
        require_at_most("the number of lines before the first row", kept.len(), MAX_LENGTH + SPARE_ROWS)?;
        if is_row || titles > SPARE_ROWS {
            break;
        }
    }
    Table::from_lines(kept.iter().map(|line| (line.text.as_str(), line.number)), options)
}

impl WordStream {
    /// Reads up to the first position.
    pub fn open(lines: &mut Lines, flags: &Parameters, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Self> {
        let table = opening(lines, options)?;
        lines.skipped = None;
        let header = Header::read(&table.comments, options)?;
        let mut body = Body::of(table, options, is_header, notes)?;
        let horizon = if header.code.own_length().is_some() { &header.code } else { flags }.horizon()?;
        let horizon = header.code.whole_number("depth")?.unwrap_or(horizon);
        let growing = Growing::new(&header.code.family_with_flags(flags, horizon)?, None)?;
        body.require_rectangle()?;
        name_columns(&mut body, &growing.whole)?;
        let reader = RowReader::new(&body, &growing.whole, &growing.code, &header, options, notes)?;
        if header.number_format()?.is_some() {
            refuse!("a stream has no number format; decode this word without --stream");
        }
        let stated_bits = header.bits(options)?;
        if stated_bits.is_none() && !growing.whole.is_integral() {
            notes.push(
                "no `bits` header: the precision of each `a` is inferred from the latest digits; --bits states it"
                    .into(),
            );
        }

        let precision = Running::new(stated_bits, growing.whole.is_integral() || options.bits.is_some());
        let (width, options) = (body.width(), options.clone());
        Ok(Self { growing, options, reader, width, first: body.rows.pop(), expected_index: None, precision })
    }

    pub fn image(&self) -> Option<Image> {
        self.reader.image.map(|(_, image)| image)
    }

    pub fn next(&mut self, lines: &mut Lines, notes: &mut Vec<String>) -> Result<Option<Position>> {
        let Some(row) = self.next_row(lines)? else { return Ok(None) };
        let gap = lines.skipped.take().filter(|_| self.reader.index.is_none());
        notes.extend(gap.map(|gap| empty_line(gap.number)));
        row.require_width(self.width)?;
        self.require_next_index(&row)?;
        let (z, a) = (self.reader.symbol(&row)?, self.reader.coefficient(&row)?);
        let residue = if a.is_some() { self.reader.residue(&row, notes)? } else { None };
        Ok(Some(Position { bits: self.precision.bits_of(&a), pair: pair(z, a).into(), residue }))
    }

    fn next_row(&mut self, lines: &mut Lines) -> Result<Option<Row>> {
        while self.first.is_none() {
            let Some(line) = whole_line(lines)? else { break };
            self.first = Table::from_lines([(line.text.as_str(), line.number)].into_iter(), &self.options)?.rows.pop();
        }
        Ok(self.first.take())
    }

    fn require_next_index(&mut self, row: &Row) -> Result<()> {
        let Some(text) = self.reader.index.map(|column| &row.cells[column]) else { return Ok(()) };
        match (index_value(text), self.expected_index) {
            (Some(first @ (0 | 1)), None) => self.expected_index = Some(first + 1),
            (Some(index), Some(expected)) if index == expected => self.expected_index = Some(expected + 1),
            (_, expected) => refuse!(
                "line {}, column i: the index is {}, where {} is due; write `?` in the cells of a position that was lost",
                row.line,
                quoted(text),
                expected.unwrap_or(0)
            ),
        }
        Ok(())
    }
}
