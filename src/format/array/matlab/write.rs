//! Writing a MATLAB file, uncompressed.

use std::io::{self, Write};

use super::{HEADER_BYTES, class, stored};
use crate::format::array::saved::{Saved, Values, fits_a_double};

fn element(kind: u32, bytes: impl IntoIterator<Item = u8>) -> io::Result<Vec<u8>> {
    let mut element: Vec<u8> = kind.to_le_bytes().into_iter().chain([0; 4]).chain(bytes).collect();
    let length = u32::try_from(element.len() - 8).map_err(|_| io::Error::other("the array is too large for .mat"))?;
    element[4..8].copy_from_slice(&length.to_le_bytes());
    element.resize(element.len().next_multiple_of(8), 0);
    Ok(element)
}

fn variable(saved: &Saved) -> io::Result<Vec<u8>> {
    let (height, width) = match &saved.values {
        Values::Text(text) => (1, text.encode_utf16().count()),
        _ => (saved.shape[0], saved.shape.get(1).copied().unwrap_or(1)),
    };
    let by_columns = || (0..width).flat_map(|j| (0..height).map(move |i| i * width + j));
    let doubles =
        |value: &dyn Fn(usize) -> f64| element(stored::DOUBLE, by_columns().flat_map(|k| value(k).to_le_bytes()));
    let (flags, data) = match &saved.values {
        Values::Text(text) => (class::CHAR, element(stored::UINT16, text.encode_utf16().flat_map(u16::to_le_bytes))?),
        // MATLAB multiplies no matrices of integers, so those that fit are doubles.
        Values::Whole(values) if values.iter().all(|&value| fits_a_double(&value.into())) => {
            (class::DOUBLE, doubles(&|k| values[k] as f64)?)
        }
        Values::Whole(values) => {
            (class::INT64, element(stored::INT64, by_columns().flat_map(|k| values[k].to_le_bytes()))?)
        }
        Values::Real(values) => (class::DOUBLE, doubles(&|k| values[k])?),
        Values::Complex(values) => {
            (class::DOUBLE | class::COMPLEX_FLAG, [doubles(&|k| values[k].re)?, doubles(&|k| values[k].im)?].concat())
        }
    };
    let words = |pair: [usize; 2]| pair.into_iter().flat_map(|word| (word as u32).to_le_bytes());
    let parts = [
        element(stored::UINT32, words([flags, 0]))?,
        element(stored::INT32, words([height, width]))?,
        element(stored::INT8, saved.name.bytes())?,
        data,
    ];
    element(stored::MATRIX, parts.into_iter().flatten())
}

pub fn write(out: &mut dyn Write, arrays: &[Saved]) -> io::Result<()> {
    write!(out, "{:width$}", "MATLAB 5.0 MAT-file, written by treecode", width = HEADER_BYTES - 4)?;
    out.write_all(b"\x00\x01IM")?;
    arrays.iter().try_for_each(|saved| out.write_all(&variable(saved)?))
}
