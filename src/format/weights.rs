//! Weights from a file: `n` for both halves, `2n` with those of `z` first, or two columns.

use rug::Float;

use super::array::choice::Wanted;
use super::cells::{Cell, CellReader};
use super::contents::Contents;
use super::list::List;
use super::{Loaded, ReadOptions, Source};
use crate::error::{Result, quoted, refuse};
use crate::relaxation::weights::Weights;

const WEIGHTS: Wanted = Wanted { what: "the weights", names: &["weights", "w"] };

/// The columns that a header names as the weights of `z` and of `a`.
fn names_halves(names: &[String]) -> [Option<usize>; 2] {
    [["z", "wz", "wu"], ["a", "wa", "wv"]].map(|half| names.iter().position(|name| half.contains(&name.as_str())))
}

fn is_header(names: &[String]) -> bool {
    names_halves(names) != [None; 2] || names.iter().any(|name| matches!(name.as_str(), "w" | "weight" | "weights"))
}

fn weight(reader: &mut CellReader, cell: Cell) -> Result<f64> {
    let exact = reader.real(cell)?.exact();
    match Float::with_val(53, &exact).to_f64() {
        value if exact.is_zero() || (value.is_normal() && value > 0.0) => Ok(value),
        _ => Err(cell.error(format!("the weight {} is negative, or outside the range of a double", quoted(cell.text)))),
    }
}

impl Source {
    /// Reads the weights for a word of `n` positions.
    pub fn weights(&self, n: usize, options: &ReadOptions) -> Result<Loaded<Weights>> {
        let options = ReadOptions { columns: Vec::new(), ..options.clone() };
        self.parse(|notes| {
            let list = List { wanted: WEIGHTS, is_header, has_fractions: true };
            let mut body = list.read(Contents::of(self)?, &options, notes)?;
            body.require_rectangle()?;
            let (height, width) = (body.rows.len(), body.width());
            let named_index = body.column("i")?.or(body.column("")?);
            named_index.map(|column| body.sort_by_index(column)).transpose()?;
            if named_index.is_none() && body.names.is_none() && (height, width) == (n, 2) && n > 2 && body.is_index(0) {
                refuse!(
                    "the first column counts up, so it may be an index or the weights of z; \
                     add the header `i,w` or `z,a`"
                );
            }
            let index = named_index.or((height == n && width == 3 && body.is_index(0)).then_some(0));
            let columns: Vec<usize> = match body.names.as_deref().map(names_halves) {
                Some([Some(z), Some(a)]) => vec![z, a],
                _ => (0..width).filter(|&column| Some(column) != index).collect(),
            };
            let mut reader = CellReader::new(options.cut_integers);
            let mut values = Vec::new();
            for (column, row) in columns.iter().flat_map(|&column| body.rows.iter().map(move |row| (column, row))) {
                let cell = Cell { text: &row.cells[column], line: row.line, column: &(column + 1).to_string() };
                values.push(weight(&mut reader, cell)?);
            }
            let is_vector = height == 1 || columns.len() == 1;
            match values.len() {
                count if count == n && is_vector => Ok(Weights::Given { z: values.clone(), a: values }),
                count if count == 2 * n && (is_vector || height == n) => {
                    Ok(Weights::Given { a: values.split_off(n), z: values })
                }
                _ => refuse!(
                    "there are {height} rows of {} weights; \
                     a word of {n} positions takes {n} or {} in one column, or {n} rows of two",
                    columns.len(),
                    2 * n
                ),
            }
        })
    }
}
