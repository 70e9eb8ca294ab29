//! Reading and writing matrices.

use std::ops::RangeInclusive;
use std::path::Path;

use rug::Rational;
use serde_json::{Value, json};

use super::array::choice::Wanted;
use super::array::saved::{Saved, Values};
use super::array::{self, market};
use super::cells::{Cell, CellReader};
use super::columns::Body;
use super::contents::Contents;
use super::options::CutIntegers;
use super::printed::Printout;
use super::table::{Row, Table};
use super::{Loaded, ReadOptions, Source, dust, files};
use crate::error::{Result, refuse};
use crate::family::{Code, CustomMatrix, Family, MatrixForm};
use crate::number::literal::{exact_complex, parse_real};
use crate::number::{ExactComplex, Rows, decimal};

/// Those of a double.
pub const DIGITS: u32 = 17;
const MATRIX: Wanted = Wanted { what: "the matrix", names: &["B", "matrix"] };
const GENERATOR: Wanted = Wanted { what: "the generator", names: &["A", "generator"] };
/// Decimals of fewer digits are taken to be exact, and those of more than the second to be fine enough.
const ROUNDED_DIGITS: RangeInclusive<u32> = 6..=200;
/// The rows whose digits are counted.
const SAMPLED_ROWS: usize = 64;

impl Source {
    /// Reads a lower-triangular `B`: a table, a printout or an array, told apart by their contents.
    pub fn matrix(&self, options: &ReadOptions) -> Result<Loaded<CustomMatrix>> {
        let loaded = self.triangle(&MATRIX, options)?;
        let digits = rounded_digits(&loaded.value).filter(|_| options.cut_integers != CutIntegers::Exact);
        let Some((digits, row)) =
            digits.and_then(|digits| Some((digits, loaded.value.first_undetermined_row(digits)?)))
        else {
            return Ok(loaded);
        };
        self.parse(|_| {
            refuse!(
                "the {digits} digits of this B do not determine its inverse A from about row {row} on, so it may not be the \
                 code that you meant; give A itself with --generator, or --cut-integers exact to take B as written"
            )
        })
    }

    /// Reads a lower-triangular `A` in the same way.
    pub fn generator(&self, options: &ReadOptions) -> Result<Loaded<Family>> {
        Ok(self.triangle(&GENERATOR, options)?.map(Family::generator))
    }

    fn triangle(&self, wanted: &Wanted, options: &ReadOptions) -> Result<Loaded<CustomMatrix>> {
        let options = ReadOptions { columns: Vec::new(), ..options.clone() };
        self.parse(|notes| {
            let reader = &mut CellReader::new(options.cut_integers);
            let mut rows = match Contents::of(self)? {
                Contents::Variables(variables) => wanted.among(variables, notes)?.exact_rows(reader)?,
                Contents::Sheet(table) => grid(table, reader, &options, notes)?,
                Contents::Text(text) => match Printout::of(&text, &[])? {
                    Some(printout) => entries(&printout.matrix()?.rows, 0, reader)?,
                    None => grid(Table::from_text(&text, &options)?, reader, &options, notes)?,
                },
            };
            notes.extend(dust::sweep(&mut rows));
            reader.require_unrounded(rows.iter().flatten())?;
            CustomMatrix::from_rows(rows)
        })
    }
}

/// The most significant digits among the decimals of the leading rows, if they seem to have been rounded.
fn rounded_digits(matrix: &CustomMatrix) -> Option<u32> {
    let parts = matrix.rows().iter().take(SAMPLED_ROWS).flatten().flat_map(|entry| [&entry.re, &entry.im]);
    let decimals = parts.filter(|part| !part.is_integer()).map(decimal::text).filter(|text| !text.contains('/'));
    let most = decimals.filter_map(|text| Some(parse_real(&text).ok()?.significant as u32)).max();
    most.filter(|digits| ROUNDED_DIGITS.contains(digits))
}

fn grid(table: Table, reader: &mut CellReader, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Rows> {
    let mut body = Body::of(table, options, |_| false, notes)?;
    let width = body.rows[body.rows.len() - 1].cells.len();
    if body.rows.len() == width + 1 && width > 1 && body.rows[0].counts_columns() {
        body.rows.remove(0);
    }
    let skipped = usize::from(width == body.rows.len() + 1 && body.is_index(0));
    entries(&body.rows, skipped, reader)
}

/// The first `skipped` cells of each row are no entries.
fn entries(rows: &[Row], skipped: usize, reader: &mut CellReader) -> Result<Rows> {
    let mut entry = |i: usize, j: usize, line: usize, text: &str| {
        if text.is_empty() && j > i {
            return Ok(ExactComplex::default());
        }
        let cell = Cell { text, line, column: &(j + skipped + 1).to_string() };
        let literal = reader.complex(cell)?;
        // A short mantissa before a large exponent is a spreadsheet's doing; doubles are told by all entries together.
        if literal.re.significant < 15 && literal.im.value.is_zero() {
            reader.is_intact(cell, &literal.re, false)?;
        }
        Ok(exact_complex(literal))
    };
    let rows = rows.iter().enumerate();
    rows.map(|(i, row)| row.cells[skipped..].iter().enumerate().map(|(j, text)| entry(i, j, row.line, text)).collect())
        .collect()
}

/// How the parts of a code's matrix are spelt: in full when exact, and otherwise to `digits`.
pub fn part_text(code: &Code, digits: u32) -> impl Fn(&Rational) -> String + Copy + use<> {
    let digits = if code.is_integral() { u32::MAX } else { digits };
    move |part| decimal::rounded_text(part, digits)
}

pub fn cell_texts(code: &Code, row: &[ExactComplex], digits: u32) -> Vec<String> {
    let part = part_text(code, digits);
    row.iter().map(|entry| if code.is_real() { part(&entry.re) } else { decimal::complex_text(entry, part) }).collect()
}

pub fn rows_json(code: &Code, form: MatrixForm, digits: u32) -> Result<Value> {
    let rows = code.matrix_to_digits(form, digits)?;
    Ok(json!({ "rows": rows.iter().map(|row| cell_texts(code, row, digits)).collect::<Value>() }))
}

/// The extension picks the format; standard output takes CSV. An integer is rounded only if `digits` allows it.
pub fn write(path: &Path, code: &Code, form: MatrixForm, digits: Option<u32>) -> Result<()> {
    let may_round = digits.is_some_and(|digits| digits <= DIGITS);
    let digits = digits.unwrap_or(DIGITS);
    match files::extension(path).as_str() {
        kind if array::write::FORMATS.contains(&kind) => {
            let matrix = code.matrix(form)?;
            if code.is_integral() && !may_round && matrix.iter().any(|entry| entry.re.abs() >= 2f64.powi(53)) {
                refuse!(
                    "{}: this format holds doubles, which would round the integers past 2^53; .csv and .mtx are exact, \
                     and --digits {DIGITS} lets them be rounded",
                    path.display()
                );
            }
            let entries = (0..matrix.len()).map(|k| matrix[(k / matrix.ncols(), k % matrix.ncols())]);
            let values = Values::of_doubles(entries, code.is_real());
            let name = match form {
                MatrixForm::Forward => "B",
                MatrixForm::Inverse => "A",
                MatrixForm::System => "system",
            };
            array::write::write(path, &[Saved { name, shape: vec![matrix.nrows(), matrix.ncols()], values }])
        }
        "json" => files::write_json(path, &rows_json(code, form, digits)?),
        "mtx" | "mm" => {
            let rows = code.matrix_to_digits(form, digits)?;
            files::write(path, |out| market::write(out, code, &rows, part_text(code, digits)))
        }
        "csv" | "txt" | "" => {
            let rows = code.matrix_to_digits(form, digits)?;
            files::write(path, |out| {
                rows.iter().try_for_each(|row| writeln!(out, "{}", cell_texts(code, row, digits).join(",")))
            })
        }
        other => refuse!(
            "{}: there is no matrix format `.{other}`; use .csv, .json, .mtx, .npy, .npz, .mat or a figure",
            path.display()
        ),
    }
}
