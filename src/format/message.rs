//! Reading messages: a row, a column, a bracketed list, an OEIS b-file or a vector.

use rug::{Integer, Rational};

use super::array::choice::Wanted;
use super::cells::{Cell, CellReader};
use super::columns::Body;
use super::contents::Contents;
use super::list::List;
use super::{Loaded, ReadOptions, Source};
use crate::code::message::Message;
use crate::error::{Result, refuse};
use crate::limits::{MAX_LENGTH, require_at_most};

const MESSAGE: Wanted = Wanted { what: "the message", names: &["message", "z"] };

impl Source {
    /// Reads a message of integers.
    pub fn message(&self, options: &ReadOptions) -> Result<Loaded<Vec<Integer>>> {
        self.symbols(options, false, CellReader::integer)
    }

    /// Reads a message of real numbers, each taken as written.
    pub fn real_message(&self, options: &ReadOptions) -> Result<Loaded<Vec<Rational>>> {
        self.symbols(options, true, |reader, cell| Ok(reader.real(cell)?.exact()))
    }

    #[doc(hidden)]
    pub fn message_of(&self, is_real: bool, options: &ReadOptions) -> Result<Loaded<Message>> {
        Ok(match is_real {
            true => self.real_message(options)?.map(Message::Reals),
            false => self.message(options)?.map(Message::Integers),
        })
    }

    fn symbols<T>(
        &self,
        options: &ReadOptions,
        has_fractions: bool,
        symbol: impl Fn(&mut CellReader, Cell) -> Result<T>,
    ) -> Result<Loaded<Vec<T>>> {
        self.parse(|notes| {
            let list = List { wanted: MESSAGE, is_header: |names| names.iter().any(|name| name == "z"), has_fractions };
            let contents = Contents::of(self)?;
            if matches!(&contents, Contents::Text(text) if is_prose(text)) {
                refuse!("this holds words and no numbers; to encode the text itself, give --bytes");
            }
            let cells = vector(list.read(contents, options, notes)?)?;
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

fn is_prose(text: &str) -> bool {
    !text.contains(|c: char| c.is_ascii_digit()) && text.split_whitespace().nth(1).is_some()
}

/// The cells of the message, each with its line and column.
fn vector(mut body: Body) -> Result<Vec<(usize, usize, String)>> {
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
