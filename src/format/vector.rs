//! A vector of complex numbers: a Toeplitz kernel, or nodes.

use num_complex::Complex;

use super::array::choice::Wanted;
use super::cells::{Cell, CellReader};
use super::columns::Body;
use super::contents::Contents;
use super::list::List;
use super::table::Row;
use super::{Loaded, ReadOptions, Source};
use crate::error::{Result, refuse};
use crate::limits::{MAX_LENGTH, require_at_most};
use crate::number::{ExactComplex, Rows};

const VECTOR: Wanted = Wanted { what: "the vector", names: &["kernel", "nodes", "h"] };

impl Source {
    /// Reads a row, a column, a list, two columns of real and imaginary parts, or an array.
    pub fn vector(&self, options: &ReadOptions) -> Result<Loaded<Vec<ExactComplex>>> {
        let options = ReadOptions { columns: Vec::new(), ..options.clone() };
        self.parse(|notes| {
            let reader = &mut CellReader::new(options.cut_integers);
            let vector = match Contents::of(self)? {
                Contents::Variables(variables) => flattened(VECTOR.among(variables, notes)?.exact_rows(reader)?)?,
                other => of_table(
                    List { wanted: VECTOR, is_header, has_fractions: true }.read(other, &options, notes)?,
                    reader,
                )?,
            };
            reader.require_unrounded(vector.iter())?;
            require_at_most("the number of entries", vector.len(), MAX_LENGTH)?;
            Ok(vector)
        })
    }
}

fn flattened(rows: Rows) -> Result<Vec<ExactComplex>> {
    match (rows.len(), rows.first().map_or(0, Vec::len)) {
        (1, 1..) | (_, 1) => Ok(rows.concat()),
        (height, width) => refuse!("one row or one column is expected, and this is {height} × {width}"),
    }
}

fn is_header(names: &[String]) -> bool {
    names.iter().any(|name| ["a_re", "z", "h", "x", "kernel", "node", "nodes"].contains(&name.as_str()))
}

fn of_table(mut body: Body, reader: &mut CellReader) -> Result<Vec<ExactComplex>> {
    let mut entry = |row: &Row, columns: &[usize]| {
        let names: Vec<String> = columns.iter().map(|column| (column + 1).to_string()).collect();
        let cell = |k: usize| Cell { text: &row.cells[columns[k]], line: row.line, column: &names[k] };
        match columns.len() {
            1 => reader.exact(cell(0)),
            _ => Ok(Complex::new(reader.real(cell(0))?.exact(), reader.real(cell(1))?.exact())),
        }
    };
    if let ([row], None) = (body.rows.as_slice(), &body.names) {
        return (0..row.cells.len()).map(|column| entry(row, &[column])).collect();
    }
    body.require_rectangle()?;
    let columns = value_columns(&mut body)?;
    body.rows.iter().map(|row| entry(row, &columns)).collect()
}

/// One column of numbers, or those of the real and the imaginary parts.
fn value_columns(body: &mut Body) -> Result<Vec<usize>> {
    let named_index = body.column("i")?.or(body.column("")?);
    named_index.map(|column| body.sort_by_index(column)).transpose()?;
    let counts_up = body.names.is_none() && body.is_index(0);
    let index = named_index.or((counts_up && body.width() == 3).then_some(0));
    let others: Vec<usize> = (0..body.width()).filter(|&column| Some(column) != index).collect();
    match (body.column("a_re")?, body.column("a_im")?, others.len()) {
        (Some(re), Some(im), _) => Ok(vec![re, im]),
        (.., 1) => Ok(others),
        (.., 2) if counts_up && index.is_none() => refuse!(
            "the first column counts up, so it may be an index or the real parts; add the header `i,value` or `re,im`"
        ),
        (.., 2) if body.names.is_none() => Ok(others),
        (.., width) => refuse!("there are {width} columns; give one, or two with the header `re,im`"),
    }
}
