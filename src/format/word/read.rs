//! Reading a whole word.

use num_complex::Complex64;

use std::mem::take;

use super::header::Header;
use super::plain::{self, PlainRows};
use super::rows::{Columns, RowReader, is_header, name_columns, pair};
use super::{inference, variables};
use crate::code::entries::Entries;
use crate::code::word::{Precision, Residues, Word};
use crate::error::{Result, refuse};
use crate::family::{Code, Family, Parameters};
use crate::format::columns::Body;
use crate::format::columns::index_value;
use crate::format::contents::Contents;
use crate::format::table::{Row, Table, require_room};
use crate::format::{Loaded, ReadOptions, Source};

impl Source {
    /// Reads a word. `family` names its code where the header does not, and must agree with it where it does.
    pub fn word(&self, family: Option<&Family>, options: &ReadOptions) -> Result<Loaded<Word>> {
        self.word_with_flags(&family.map(Parameters::of).unwrap_or_default(), options)
    }

    #[doc(hidden)]
    pub fn word_with_flags(&self, flags: &Parameters, options: &ReadOptions) -> Result<Loaded<Word>> {
        self.parse(|notes| {
            if self.is_binary_word() {
                refuse!("this is a word of the binary code; use `treecode binary decode`");
            }
            let options = &mut options.clone();
            let mut contents = Contents::of(self)?;
            let has_lines = !matches!(contents, Contents::Variables(_));
            let (table, rest) = match &mut contents {
                Contents::Text(text) => {
                    let (start, rest) = plain::split(text, options);
                    (Table::from_text(start, options)?, rest)
                }
                Contents::Sheet(table) => (take(table), PlainRows::default()),
                Contents::Variables(found) => match variables::plain_columns(found, options) {
                    Some(columns) => {
                        drop(contents);
                        return word_of_columns(columns, flags, options, notes);
                    }
                    None => (variables::table(take(found), options, notes)?, PlainRows::default()),
                },
            };
            let header = Header::read(&table.comments, options)?;
            let mut body = Body::of(table, options, is_header, notes)?;
            body.require_rectangle()?;
            body.first_skipped_line.take_if(|_| !has_lines);
            let code = code_of(&header, flags, body.rows.len() + rest.count)?;
            name_columns(&mut body, &code)?;
            let (columns, residues) = read_rows(body, &rest, &code, &header, options, notes)?;
            drop(contents);
            let mut word = word_of(columns, &code, &header, options, notes)?;
            word.residues = residues;
            Ok(word)
        })
    }
}

fn code_of(header: &Header, flags: &Parameters, n: usize) -> Result<Code> {
    require_room(n, 0)?;
    Code::new(header.code.family_with_flags(flags, n)?, n)
}

fn word_of_columns(
    columns: Columns,
    flags: &Parameters,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Word> {
    let header = Header::read(&[], options)?;
    let code = code_of(&header, flags, columns.len())?;
    word_of(columns, &code, &header, options, notes)
}

fn put_in_order(body: &mut Body, index: Option<usize>, notes: &mut Vec<String>) -> Result<()> {
    match index.map(|column| body.sort_by_index(column)).transpose()? {
        Some(0 | 1) => {}
        Some(first) => refuse!("line {}: the index starts at {first}, but a word starts at 0 or 1", body.rows[0].line),
        None => notes.extend(body.first_skipped_line.map(|line| {
            format!("line {line} is empty and was skipped; if it stands for an erased position, write `?` in its cells")
        })),
    }
    Ok(())
}

/// We count from 0, so an index from 1 means that the rows were renumbered, or that one was lost. Only at position 0 is
/// `a` the symbol times the first entry of the matrix.
fn require_first_position(row: &Row, reader: &mut RowReader, code: &Code) -> Result<()> {
    let entry = code.entries(0, 0..1, 64)?.to_doubles()[0];
    let is_first = reader.symbol(row)?.zip(reader.coefficient(row)?).is_some_and(|(z, a)| {
        let a = Complex64::new(a.re.value.number().to_double(), a.im.value.number().to_double());
        (a - entry * z.number().to_double()).norm() <= 1.0
    });
    if !is_first {
        refuse!(
            "line {}: the index starts at 1, and this format's at 0; if row 0 was lost, add it with `?` in its cells, and \
             else number the rows from 0",
            row.line
        );
    }
    Ok(())
}

fn read_rows(
    mut body: Body,
    rest: &PlainRows,
    code: &Code,
    header: &Header,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<(Columns, Option<Residues>)> {
    let mut reader = RowReader::new(&body, code, code, header, options, notes)?;
    put_in_order(&mut body, reader.index, notes)?;
    if header.names_its_format()
        && reader.index.is_some_and(|column| index_value(&body.rows[0].cells[column]) == Some(1))
    {
        require_first_position(&body.rows[0], &mut reader, code)?;
    }
    let (mut columns, mut values) = (Columns::with_capacity(code.length()), Vec::with_capacity(code.length()));
    let mut read = |row: &Row| {
        let (z, a) = (reader.symbol(row)?, reader.coefficient(row)?);
        values.push(if a.is_some() { reader.residue(row, notes)? } else { None });
        columns.push(z, a);
        Ok(())
    };
    body.rows.into_iter().try_for_each(|row| read(&row)).and_then(|()| rest.try_for_each(read))?;
    Ok((columns, reader.image.map(|(_, image)| Residues { image, values })))
}

fn word_of(
    columns: Columns,
    code: &Code,
    header: &Header,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Word> {
    let precision = match (header.number_format()?, header.bits(options)?) {
        (Some(format), _) if options.bits.is_some() => {
            refuse!("--bits contradicts the header, which says that `a` is in {}", format.name())
        }
        (Some(format), _) => Precision::Float(format),
        _ if code.is_integral() => Precision::Exact,
        (_, Some(asked)) if options.bits.is_some() => Precision::Stated(asked),
        (_, stated) => inference::precision(&columns.a, stated, notes),
    };
    let pairs = columns.z.into_iter().zip(columns.a).map(|(z, a)| pair(z, a)).collect();
    let mut word = Word::of(code, Entries::of_compact(pairs, code.is_integral()), precision);
    word.alphabet = header.alphabet()?;
    Ok(word)
}
