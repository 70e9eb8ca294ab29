//! Messages: a row, a column, a bracketed list, an OEIS b-file or a NumPy vector.

use std::path::Path;

use rug::{Integer, Rational};

use super::cells::{Cell, CellReader};
use super::columns::Body;
use super::table::{Row, Table, split_at_spaces};
use super::{Loaded, ReadOptions, Source, files, npy, text};
use crate::code::trust::Verdict;
use crate::error::{Result, refuse};
use crate::limits::{MAX_LENGTH, require_at_most};
use crate::number::decimal;
use crate::number::literal::parse_real;

impl Source {
    /// Reads a message of integers.
    pub fn message(&self, options: &ReadOptions) -> Result<Loaded<Vec<Integer>>> {
        self.symbols(options, CellReader::integer)
    }

    /// Reads a message of real numbers, each taken as written.
    pub fn real_message(&self, options: &ReadOptions) -> Result<Loaded<Vec<Rational>>> {
        self.symbols(options, |reader, cell| Ok(reader.real(cell)?.value))
    }

    fn symbols<T>(
        &self,
        options: &ReadOptions,
        symbol: impl Fn(&mut CellReader, Cell) -> Result<T>,
    ) -> Result<Loaded<Vec<T>>> {
        self.parse(|notes| {
            let cells = vector(list_or_table(&self.bytes, options)?, options, notes)?;
            require_at_most("the number of symbols", cells.len(), MAX_LENGTH)?;
            let mut reader = CellReader::new(options.cut_integers);
            cells
                .iter()
                .map(|(line, column, text)| {
                    symbol(&mut reader, Cell { text, line: *line, column: &column.to_string() })
                })
                .collect()
        })
    }

    /// The file itself as a message, one symbol for each byte.
    pub(crate) fn byte_message(&self) -> Result<Loaded<Vec<Integer>>> {
        self.parse(|_| {
            if self.bytes.is_empty() {
                refuse!("the file is empty");
            }
            require_at_most("the number of bytes", self.bytes.len(), MAX_LENGTH)?;
            Ok(self.bytes.iter().map(|&byte| byte.into()).collect())
        })
    }
}

/// A bracketed list or a NumPy vector becomes a column.
pub(super) fn list_or_table(bytes: &[u8], options: &ReadOptions) -> Result<Table> {
    if npy::is_npy(bytes) {
        let row = |(row, line): (&Vec<_>, usize)| Row { line, cells: row.iter().map(npy::cell_text).collect() };
        return Ok(Table { comments: Vec::new(), rows: npy::read(bytes)?.iter().zip(1..).map(row).collect() });
    }
    let Some(text) = text::decode(bytes).ok().filter(|_| !bytes.starts_with(b"PK\x03\x04")) else {
        return Table::read(bytes, options);
    };
    let lines = || text.lines().zip(1..).filter(|(line, _)| text::comment(line).is_none() && !line.trim().is_empty());
    let opening = |line: &str| line.find(['[', '{']).or(line.find('('));
    let closes =
        lines().last().is_some_and(|(line, _)| line.trim_end_matches([';', ' ', '"']).ends_with([']', '}', ')']));
    // A spreadsheet may put each negative number in brackets of its own.
    let is_one_cell = |line: &str| {
        line.trim()
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'))
            .is_some_and(|cell| parse_real(cell).is_ok())
    };
    let Some(start) = lines().next().and_then(|(line, _)| opening(line).filter(|_| closes && !is_one_cell(line)))
    else {
        return Table::from_text(&text, options);
    };
    let mut rows = Vec::new();
    for (k, (text, line)) in lines().enumerate() {
        let inside = text[if k == 0 { start } else { 0 }..].split("dtype").next().unwrap_or_default();
        for cell in inside.split(['[', ']', '{', '}', '(', ')', ',', ';', '"', '\'']).flat_map(split_at_spaces) {
            require_at_most("the number of entries", rows.len() + 1, 2 * MAX_LENGTH)?;
            rows.push(Row { line, cells: vec![cell] });
        }
    }
    let inner_lists = lines().map(|(line, _)| line.matches(['[', '{']).count()).sum::<usize>().saturating_sub(1);
    if (2..rows.len()).contains(&inner_lists) {
        refuse!("the list holds {inner_lists} lists of several numbers; give one flat list, or a table");
    }
    Ok(Table { comments: Vec::new(), rows })
}

/// The cells of the message, each with its line and column.
fn vector(table: Table, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Vec<(usize, usize, String)>> {
    let mut body = Body::of(table, options, |names| names.iter().any(|name| name == "z"), notes)?;
    if let ([row], None) = (body.rows.as_slice(), &body.names) {
        return Ok(row.cells.iter().zip(1..).map(|(text, column)| (row.line, column, text.clone())).collect());
    }
    body.require_rectangle()?;
    if let Some(index) = body.column("i")? {
        body.sort_by_index(index)?;
    }
    let column = match (body.column("z")?, body.width()) {
        (Some(named), _) => named,
        (None, 1) => 0,
        (None, 2) if body.counts_from(0).is_some() => 1,
        (None, width) => refuse!(
            "there are {} rows of {width} cells, and the first column is no running index; give one row or one column, \
             or pick the message with --header, such as -,z",
            body.rows.len()
        ),
    };
    Ok(body.rows.into_iter().map(|mut row| (row.line, column + 1, row.cells.swap_remove(column))).collect())
}

pub fn as_bytes(message: &[Option<Integer>]) -> Vec<Option<u8>> {
    message.iter().map(|symbol| symbol.as_ref()?.to_u8()).collect()
}

/// Writes a judged message, a symbol a line or a byte each. Returns a warning if not all of it is trusted.
pub fn write(path: &Path, verdict: &Verdict, in_bytes: bool) -> Result<Option<String>> {
    let (trusted, n, name) = (verdict.trusted_prefix, verdict.message.len(), path.display());
    if trusted == 0 && !files::is_standard_stream(path) {
        return Ok(Some(format!("no symbol can be trusted, so {name} was not written; `-o -` prints the guess")));
    }
    if in_bytes {
        let bytes = as_bytes(&verdict.message);
        if let Some(i) = bytes[..trusted].iter().position(Option::is_none) {
            refuse!("symbol {i} of the message is not a byte, so {name} was not written; leave out --bytes");
        }
        files::write(path, |out| out.write_all(&bytes.iter().map(|byte| byte.unwrap_or(b'?')).collect::<Vec<_>>()))?;
    } else {
        write_symbols(
            path,
            &verdict.message.iter().map(|symbol| symbol.as_ref().map(Rational::from)).collect::<Vec<_>>(),
        )?;
    }
    let guesses = n - trusted;
    Ok((guesses > 0)
        .then(|| format!("of the {n} symbols written, the last {guesses} are guesses; `?` stands where there is none")))
}

/// A symbol a line.
pub fn write_symbols(path: &Path, symbols: &[Option<Rational>]) -> Result<()> {
    let text = |symbol: &Option<Rational>| symbol.as_ref().map_or("?".into(), decimal::text);
    files::write(path, |out| symbols.iter().try_for_each(|symbol| writeln!(out, "{}", text(symbol))))
}
