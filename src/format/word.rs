//! The word format, version 1.

use std::collections::BTreeMap;
use std::io::{self, Write};

use num_complex::Complex;

use super::cells::{Cell, CellReader, is_erasure_mark};
use super::columns::Body;
use super::table::{Row, Table};
use super::{Loaded, ReadOptions, Source, inference, text};
use crate::code::word::{Pair, Precision, Residues, Word};
use crate::error::{Error, Result, quoted, refuse};
use crate::family::{Code, CustomMatrix, Family, Parameters, kinds};
use crate::limits::{MAX_BITS, require_at_most};
use crate::number::decimal;
use crate::number::literal::Literal;

const FORMAT: &str = "treecode-word";
const VERSION: u32 = 1;
const OTHER_KEYS: [&str; 5] = ["format", "bits", "modulus", "q-mod", "i-mod"];

impl Source {
    /// Reads a word. `family` names its code where the header does not, and must agree with it where it does.
    pub fn word(&self, family: Option<&Family>, options: &ReadOptions) -> Result<Loaded<Word>> {
        self.word_with_flags(&family.map(Parameters::of).unwrap_or_default(), options)
    }

    pub(crate) fn word_with_flags(&self, flags: &Parameters, options: &ReadOptions) -> Result<Loaded<Word>> {
        self.parse(|notes| {
            if self.is_binary_word() {
                refuse!("this is a word of the binary code; use `treecode binary decode`");
            }
            let table = Table::read(&self.bytes, options)?;
            let header = Header::read(&table.comments, options)?;
            let has = |names: &[String], name: &str| names.iter().any(|found| found == name);
            let mut body =
                Body::of(table, options, |names| ["z", "a", "a_re"].iter().any(|name| has(names, name)), notes)?;
            body.require_rectangle()?;
            let code = header.code.code_with_flags(flags, body.rows.len())?;
            if body.names.is_none() {
                if body.width() > 1 && body.rows[0].counts_columns() {
                    refuse!(
                        "line {}: this may be a data frame's numbering of the columns; delete the line, \
                         or name the columns with --header to read it as data",
                        body.rows[0].line
                    );
                }
                body.names = Some(unnamed_columns(&body, &code)?.split(',').map(String::from).collect());
            }
            entries(body, &code, &header, options, notes)
        })
    }
}

struct Header {
    code: Parameters,
    others: BTreeMap<&'static str, (usize, String)>,
}

impl Header {
    fn read(comments: &[(usize, String)], options: &ReadOptions) -> Result<Self> {
        let (mut values, mut matrix_rows, mut reader) =
            (BTreeMap::new(), Vec::new(), CellReader::new(options.cut_integers));
        let mut vector = Vec::new();
        for (line, (key, value)) in
            comments.iter().filter_map(|(line, comment)| Some((*line, text::key_and_value(comment)?)))
        {
            let mut entry = |text| reader.exact(Cell { text, line, column: &key });
            if key == "matrix-row" {
                matrix_rows.push(value.split_whitespace().map(entry).collect::<Result<_>>()?);
            } else if key == "vector-entry" {
                vector.push(entry(value)?);
            } else if let Some(key) = kinds::keys().chain(OTHER_KEYS).find(|known| *known == key)
                && let Some((earlier, _)) =
                    values.insert(key, (line, value.to_string())).filter(|earlier| earlier.1 != value)
            {
                refuse!("line {line}: `{key}` was given another value on line {earlier}");
            }
        }
        if let Some((_, format)) = values.get("format") {
            text::require_format(format, FORMAT, VERSION)?;
        }
        let matrix = (!matrix_rows.is_empty()).then(|| CustomMatrix::from_rows(matrix_rows)).transpose()?;
        let named = kinds::keys().filter_map(|key| Some((key, values.remove(key)?.1))).collect();
        let vector = (!vector.is_empty()).then(|| vector.into());
        Ok(Self { code: Parameters { values: named, matrix, vector }, others: values })
    }

    fn number<T: std::str::FromStr>(&self, key: &str) -> Result<Option<T>> {
        let malformed =
            |line, text| Error::Invalid(format!("line {line}: {key} {} is not a whole number in range", quoted(text)));
        self.others.get(key).map(|(line, text)| text.parse().map_err(|_| malformed(line, text))).transpose()
    }
}

fn unnamed_columns(body: &Body, code: &Code) -> Result<&'static str> {
    let last_is_whole =
        code.is_real() || body.rows.iter().any(|row| row.cells[body.width() - 1].ends_with(['i', 'j', 'I', 'm', ')']));
    Ok(match (body.width(), body.is_index(0)) {
        (2, _) => "z,a",
        (3, true) if last_is_whole => "i,z,a",
        (3, false) if !last_is_whole => "z,a_re,a_im",
        (4, true) => "i,z,a_re,a_im",
        (5, true) => "i,z,a_re,a_im,a_mod",
        (1, _) => refuse!("there is one column, but a word needs `z` and `a`; is this a message?"),
        (width, _) => refuse!(
            "the {width} columns have no header, and their meaning is ambiguous; name them with --header, such as z,a_re,a_im"
        ),
    })
}

fn entries(
    mut body: Body,
    code: &Code,
    header: &Header,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Word> {
    let index = body.column("i")?.or(body.column("")?.filter(|&column| body.holds_indices(column)));
    match index.map(|column| body.sort_by_index(column)).transpose()? {
        Some(1) if header.others.contains_key("format") => {
            notes.push("the index starts at 1, so that row is taken as the first position; was row 0 lost?".into())
        }
        Some(0 | 1) => {}
        Some(first) => refuse!("line {}: the index starts at {first}, but a word starts at 0 or 1", body.rows[0].line),
        None => notes.extend(body.first_skipped_line.map(|line| {
            format!("line {line} is empty and was skipped; if it stands for an erased position, write `?` in its cells")
        })),
    }
    let Some(z_column) = body.column("z")? else { refuse!("there is no column `z`; name the columns with --header") };
    let a_columns = match (body.column("a")?, body.column("a_re")?, body.column("a_im")?) {
        (_, Some(re), Some(im)) => vec![(re, "a_re"), (im, "a_im")],
        (Some(whole), ..) => vec![(whole, "a")],
        (None, Some(re), None) if code.is_real() => vec![(re, "a_re")],
        _ => refuse!("there is no column `a`, nor both `a_re` and `a_im`; name the columns with --header"),
    };
    let mut reader = CellReader::new(options.cut_integers);
    let (mut symbols, mut coefficients) = (Vec::new(), Vec::new());
    for row in &body.rows {
        let cells = surviving(row, &[(z_column, "z")], index.is_some())?;
        let z = cells
            .first()
            .map(|&cell| reader.real(cell).and_then(|z| Ok(reader.is_intact(cell, &z, true)?.then_some(z.value))));
        symbols.push(z.transpose()?.flatten());
        coefficients.push(coefficient(&mut reader, &surviving(row, &a_columns, index.is_some())?, code)?);
    }
    let stated: Option<u32> = header.number("bits")?;
    require_at_most("the number of bits", stated.unwrap_or(0), MAX_BITS)?;
    let precision =
        if code.is_integral() { Precision::Exact } else { inference::precision(&coefficients, stated, notes) };
    let pairs: Vec<Pair> = symbols
        .into_iter()
        .zip(coefficients)
        .map(|(z, a)| Pair { z, a: a.map(|a| Complex::new(a.re.value, a.im.value)) })
        .collect();
    let residues = match body.column("a_mod")?.filter(|_| !code.is_integral()) {
        Some(column) => residues(&body.rows, column, &pairs, code, header, &mut reader, notes)?,
        None => None,
    };
    Ok(Word { code: code.clone(), pairs, precision, residues })
}

/// The cells of one entry; none if any of them is erased.
fn surviving<'a>(row: &'a Row, columns: &[(usize, &'a str)], is_indexed: bool) -> Result<Vec<Cell<'a>>> {
    let cells: Vec<_> =
        columns.iter().map(|&(place, column)| Cell { text: &row.cells[place], line: row.line, column }).collect();
    if let Some(empty) = cells.iter().find(|cell| cell.text.is_empty() && !is_indexed) {
        return Err(empty.error("the cell is empty, and its row has no index; write `?` for an erasure"));
    }
    Ok(if cells.iter().any(|cell| cell.text.is_empty() || is_erasure_mark(cell.text)) { Vec::new() } else { cells })
}

fn coefficient(reader: &mut CellReader, cells: &[Cell], code: &Code) -> Result<Option<Complex<Literal>>> {
    let a = match *cells {
        [whole] => reader.complex(whole)?,
        [re, im] => Complex::new(reader.real(re)?, reader.real(im)?),
        _ => return Ok(None),
    };
    Ok((!code.is_integral() || reader.is_intact(cells[0], &a.re, true)?).then_some(a))
}

fn residues(
    rows: &[Row],
    column: usize,
    pairs: &[Pair],
    code: &Code,
    header: &Header,
    reader: &mut CellReader,
    notes: &mut Vec<String>,
) -> Result<Option<Residues>> {
    let Some(modulus) = header.number("modulus")? else {
        notes.push("`a_mod` is not used, since no `modulus` header names its field".into());
        return Ok(None);
    };
    let image = code.given_image(modulus, header.number("q-mod")?, header.number("i-mod")?)?;
    let mut values = Vec::new();
    for (row, pair) in rows.iter().zip(pairs) {
        let Some(&cell) = surviving(row, &[(column, "a_mod")], true)?.first().filter(|_| pair.a.is_some()) else {
            values.push(None);
            continue;
        };
        if let Ok(plain) = cell.text.parse() {
            values.push(Some(image.field.element(plain)));
            continue;
        }
        if reader.real(cell)?.is_cut_integer() {
            notes.push(format!(
                "line {}: {} is not exact, as a spreadsheet has cut its digits, so `a_mod` is not used",
                row.line,
                quoted(cell.text)
            ));
            return Ok(None);
        }
        values.push(Some(crate::number::field::Field::integer(&image.field, &reader.integer(cell)?)));
    }
    Ok(Some(Residues { image, values }))
}

impl Word {
    /// Writes the word in the format that [`Source::word`] reads.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        for (key, value) in self.header() {
            writeln!(out, "# {key}: {value}")?;
        }
        self.table().try_for_each(|row| writeln!(out, "{}", row.join(",")))
    }

    pub(crate) fn header(&self) -> Vec<(&'static str, String)> {
        let parameters = Parameters::of(self.code.family());
        let mut lines = vec![("format", format!("{FORMAT} {VERSION}"))];
        lines.extend(parameters.pairs().map(|(key, value)| (key, value.to_string())));
        let row_text = |row: &Vec<_>| ("matrix-row", row.iter().map(decimal::exact_text).collect::<Vec<_>>().join(" "));
        lines.extend(parameters.matrix.iter().flat_map(CustomMatrix::rows).map(row_text));
        let entries = parameters.vector.as_deref().unwrap_or_default();
        lines.extend(entries.iter().map(|entry| ("vector-entry", decimal::exact_text(entry))));
        // An inferred precision is written as its coarsest, since damage changes the digits that it came from.
        let coarsest = (0..self.len()).filter_map(|j| self.bits_at(j)).min();
        lines.extend(
            coarsest.filter(|bits| (0..=MAX_BITS as i32).contains(bits)).map(|bits| ("bits", bits.to_string())),
        );
        if let Some(Residues { image, .. }) = &self.residues {
            let field = image.field;
            let values = [
                ("modulus", field.modulus()),
                ("q-mod", field.residue(image.q)),
                ("i-mod", field.residue(field.imaginary_unit())),
            ];
            lines.extend(values.map(|(key, value)| (key, value.to_string())));
        }
        lines
    }

    /// The names of the columns, and then the rows.
    pub(crate) fn table(&self) -> impl Iterator<Item = Vec<String>> {
        let names = match (self.code.is_integral(), &self.residues) {
            (true, _) => "i,z,a",
            (false, None) => "i,z,a_re,a_im",
            (false, Some(_)) => "i,z,a_re,a_im,a_mod",
        };
        let row = move |(i, Pair { z, a }): (usize, &Pair)| {
            let mut cells = vec![Some(i.to_string()), z.as_ref().map(decimal::text)];
            match self.code.is_integral() {
                true => cells.push(a.as_ref().map(decimal::exact_text)),
                false => {
                    cells.extend([a.as_ref().map(|a| decimal::text(&a.re)), a.as_ref().map(|a| decimal::text(&a.im))])
                }
            }
            cells.extend(
                self.residues
                    .iter()
                    .map(|residues| residues.values[i].map(|value| residues.image.field.residue(value).to_string())),
            );
            cells.into_iter().map(|cell| cell.unwrap_or("?".into())).collect()
        };
        std::iter::once(names.split(',').map(String::from).collect()).chain(self.pairs.iter().enumerate().map(row))
    }
}
