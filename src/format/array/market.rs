//! Matrix Market, with every digit kept: the crates for it stop at doubles and machine integers.

use std::io::{self, Write};

use num_complex::Complex;
use rug::Rational;

use super::{Array, Element, plane};
use crate::error::{Result, quoted, refuse};
use crate::family::Code;
use crate::format::CutIntegers;
use crate::format::allowance::Allowance;
use crate::format::cells::CellReader;
use crate::number::{Rows, decimal};

const BANNER: &str = "matrixmarket";

pub fn is_matrix_market(text: &str) -> bool {
    let name = text.trim_start().strip_prefix('%').map(|rest| rest.trim_start_matches(['%', ' ']));
    name.and_then(|name| name.get(..BANNER.len())).is_some_and(|start| start.eq_ignore_ascii_case(BANNER))
}

struct Banner {
    /// The sizes on the line of sizes, and the indices of a coordinate entry: 1 for a vector.
    dimensions: usize,
    has_indices: bool,
    /// The numbers of one entry.
    parts: usize,
    /// The signs with which an entry's parts reappear across the diagonal.
    mirror: Option<(i32, i32)>,
}

impl Banner {
    fn of(text: &str) -> Result<Self> {
        let line = text.trim_start().lines().next().unwrap_or_default().to_lowercase();
        let words: Vec<_> = line.trim_start_matches('%').split_whitespace().collect();
        let [_, object @ ("matrix" | "vector"), layout @ ("array" | "coordinate"), field, ref symmetry @ ..] =
            words[..]
        else {
            refuse!("line 1: the banner is not `%%MatrixMarket matrix array|coordinate FIELD SYMMETRY`");
        };
        let parts = match field {
            "pattern" if layout == "coordinate" => 0,
            "real" | "double" | "integer" | "unsigned-integer" => 1,
            "complex" => 2,
            _ => refuse!("line 1: {} is no field of a matrix in {layout} form", quoted(field)),
        };
        let mirror = match symmetry {
            [] | ["general"] => None,
            ["symmetric"] => Some((1, 1)),
            ["skew-symmetric"] => Some((-1, -1)),
            ["hermitian"] => Some((1, -1)),
            _ => refuse!("line 1: {} is no symmetry", quoted(&symmetry.join(" "))),
        };
        Ok(Self {
            dimensions: if object == "vector" { 1 } else { 2 },
            has_indices: layout == "coordinate",
            parts,
            mirror,
        })
    }

    /// The height, the width and the number of coordinate entries.
    fn sizes(&self, line: usize, words: &[&str]) -> Result<(usize, usize, Option<usize>)> {
        let mut sizes: Vec<usize> =
            words.iter().map(|size| size.parse().ok()).collect::<Option<_>>().unwrap_or_default();
        if sizes.len() != self.dimensions + usize::from(self.has_indices) {
            refuse!("the line of sizes is missing or malformed");
        }
        let count = if self.has_indices { sizes.pop() } else { None };
        let (height, width) = plane(&sizes)?;
        if height != width && self.mirror.is_some() {
            refuse!("line {line}: the matrix is not square: it is {height} × {width}");
        }
        Ok((height, width, count))
    }
}

pub fn read(text: &str, allowance: &mut Allowance) -> Result<Array> {
    let banner = Banner::of(text)?;
    let lines =
        text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty() && !line.trim_start().starts_with('%'));
    let mut lines = lines.map(|(text, line)| (line, text.split_whitespace().collect::<Vec<_>>()));
    let (line, words) = lines.next().unwrap_or_default();
    let (height, width, count) = banner.sizes(line, &words)?;
    let mut array = Array { height, width, elements: vec![Element::Whole(0); allowance.claim(height, width)?] };

    let first_row = |j: usize| banner.mirror.map_or(0, |(sign, _)| j + usize::from(sign < 0));
    let mut array_places = (0..width).flat_map(|j| (first_row(j)..height).map(move |i| (i, j)));
    let expected = count.unwrap_or_else(|| array_places.clone().count());
    let indices = if banner.has_indices { banner.dimensions } else { 0 };
    let (mut found, mut reader) = (0, CellReader::new(CutIntegers::Exact));
    for (line, words) in lines {
        if words.len() != indices + banner.parts || found == expected {
            let numbers = indices + banner.parts;
            refuse!("line {line}: {expected} entries of {numbers} numbers each are expected, and this line is not one");
        }
        let index = |k: usize, size| {
            words[..indices]
                .get(k)
                .map_or(Ok(1), |word| word.parse::<usize>())
                .ok()?
                .checked_sub(1)
                .filter(|&index| index < size)
        };
        let Some((i, j)) =
            (if banner.has_indices { index(0, height).zip(index(1, width)) } else { array_places.next() })
        else {
            refuse!("line {line}: the indices are not between 1 and {}", height.max(width));
        };
        let entry = match words[indices..] {
            [re, im] => Element::Written(format!("({re},{im})").into(), line),
            [real] => Element::Written(real.into(), line),
            _ => Element::Whole(1),
        };
        add(&mut array, (i, j), &entry, (1, 1), &mut reader)?;
        banner
            .mirror
            .filter(|_| i != j)
            .map(|signs| add(&mut array, (j, i), &entry, signs, &mut reader))
            .transpose()?;
        found += 1;
    }
    if found < expected {
        refuse!("the file ends after {found} of its {expected} entries");
    }
    Ok(array)
}

/// An entry keeps its spelling, which shows its precision, unless it must be mirrored or added to another.
fn add(
    array: &mut Array,
    place: (usize, usize),
    entry: &Element,
    signs: (i32, i32),
    reader: &mut CellReader,
) -> Result<()> {
    let slot = &mut array.elements[place.1 * array.height + place.0];
    if matches!(slot, Element::Whole(0)) && signs == (1, 1) {
        *slot = entry.clone();
        return Ok(());
    }
    let (old, new) = (slot.exact(place, reader)?, entry.exact(place, reader)?);
    let sum = Complex::new(old.re + new.re * signs.0, old.im + new.im * signs.1);
    let line = if let Element::Written(_, line) = entry { *line } else { 1 };
    *slot = Element::Written(decimal::exact_text(&sum).into(), line);
    Ok(())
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
