//! Matrix Market, with every digit kept: the crates for it stop at doubles and machine integers.

use std::io::{self, Write};

use num_complex::Complex;
use rug::Rational;

use super::ReadOptions;
use super::cells::{Cell, CellReader};
use crate::error::{Result, quoted, refuse};
use crate::family::Code;
use crate::limits::{MAX_LENGTH, require_at_most, require_memory};
use crate::number::Rows;
use crate::number::{ExactComplex, exact_real, is_exact_zero};

const BANNER: &str = "%%matrixmarket";

pub fn is_matrix_market(text: &str) -> bool {
    text.trim_start().get(..BANNER.len()).is_some_and(|start| start.eq_ignore_ascii_case(BANNER))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expected {
    Square,
    /// One row or one column.
    Vector,
}

pub fn read(text: &str, shape: Expected, options: &ReadOptions) -> Result<Rows> {
    let banner = text.trim_start().lines().next().unwrap_or_default().to_lowercase();
    let [_, "matrix", layout @ ("array" | "coordinate"), field, symmetry] =
        banner.split_whitespace().collect::<Vec<_>>()[..]
    else {
        refuse!("line 1: the banner is not `%%MatrixMarket matrix array|coordinate FIELD SYMMETRY`");
    };
    let parts = match field {
        "pattern" if layout == "coordinate" => 0,
        "real" | "double" | "integer" | "unsigned-integer" => 1,
        "complex" => 2,
        _ => refuse!("line 1: {} is no field of a matrix in {layout} form", quoted(field)),
    };
    // The signs with which an entry's parts reappear across the diagonal.
    let mirror = match symmetry {
        "general" => None,
        "symmetric" => Some((1, 1)),
        "skew-symmetric" => Some((-1, -1)),
        "hermitian" => Some((1, -1)),
        _ => refuse!("line 1: {} is no symmetry", quoted(symmetry)),
    };
    let lines =
        text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty() && !line.trim_start().starts_with('%'));
    let mut lines = lines.map(|(text, line)| (line, text.split_whitespace().collect::<Vec<_>>()));
    let (line, sizes) = lines.next().unwrap_or_default();
    let sizes = sizes.iter().map(|size| size.parse().ok()).collect::<Option<Vec<usize>>>().unwrap_or_default();
    let (height, width, count) = match (layout, &sizes[..]) {
        ("array", &[height, width]) => (height, width, None),
        ("coordinate", &[height, width, count]) => (height, width, Some(count)),
        _ => refuse!("the line of sizes is missing or malformed"),
    };
    if height != width && (shape == Expected::Square || mirror.is_some()) {
        refuse!("line {line}: the matrix is not square: it is {height} × {width}");
    }
    if shape == Expected::Vector && height.min(width) != 1 {
        refuse!("line {line}: one row or one column is expected, and this is {height} × {width}");
    }
    require_at_most("the size of the matrix", height.max(width), MAX_LENGTH)?;
    require_memory("this matrix", height.max(width), |n| 400.0 * n * if shape == Expected::Square { n } else { 1.0 })?;

    let first_row = |j: usize| mirror.map_or(0, |(sign, _)| j + usize::from(sign < 0));
    let mut array_places = (0..width).flat_map(|j| (first_row(j)..height).map(move |i| (i, j)));
    let expected = count.unwrap_or_else(|| array_places.clone().count());
    let (mut entries, mut reader) = (Vec::new(), CellReader::new(options.cut_integers));
    for (line, words) in lines {
        let indices = if count.is_some() { 2 } else { 0 };
        if words.len() != indices + parts || entries.len() == expected {
            refuse!(
                "line {line}: {expected} entries of {} numbers each are expected, and this line is not one",
                indices + parts
            );
        }
        let index = |word: &str, size| word.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < size);
        let given = || index(words[0], height).zip(index(words[1], width));
        let Some(place) = (if count.is_some() { given() } else { array_places.next() }) else {
            refuse!("line {line}: the indices are not between 1 and {}", height.max(width));
        };
        let mut part = |k: usize| {
            reader
                .real(Cell { text: words[indices + k], line, column: &(indices + k + 1).to_string() })
                .map(|part| part.value)
        };
        let value = match parts {
            0 => exact_real(1),
            1 => exact_real(part(0)?),
            _ => Complex::new(part(0)?, part(1)?),
        };
        entries.push((place, value));
    }
    if entries.len() < expected {
        refuse!("the file ends after {} of its {expected} entries", entries.len());
    }

    let mut rows = vec![vec![ExactComplex::default(); width]; height];
    for ((i, j), value) in entries.into_iter().filter(|entry| !is_exact_zero(&entry.1)) {
        for (i, j, (re_sign, im_sign)) in
            std::iter::once((i, j, (1, 1))).chain(mirror.filter(|_| i != j).map(|signs| (j, i, signs)))
        {
            rows[i][j].re += value.re.clone() * re_sign;
            rows[i][j].im += value.im.clone() * im_sign;
        }
    }
    Ok(rows)
}

pub fn write(out: &mut dyn Write, code: &Code, rows: &Rows, part: impl Fn(&Rational) -> String) -> io::Result<()> {
    // Other programs read the field `integer` into 64 bits.
    let fits = code.is_integral() && rows.iter().flatten().all(|entry| entry.re.numer().to_i64().is_some());
    let field = if fits {
        "integer"
    } else if code.is_real() {
        "real"
    } else {
        "complex"
    };
    writeln!(out, "%%MatrixMarket matrix array {field} general\n% {code}\n{} {}", rows.len(), rows[0].len())?;
    for entry in (0..rows[0].len()).flat_map(|j| rows.iter().map(move |row| &row[j])) {
        match code.is_real() {
            true => writeln!(out, "{}", part(&entry.re))?,
            false => writeln!(out, "{} {}", part(&entry.re), part(&entry.im))?,
        }
    }
    Ok(())
}
