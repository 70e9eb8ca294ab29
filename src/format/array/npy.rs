//! NumPy's `.npy` files.

use std::io::{self, Write};

use nalgebra::DMatrix;
use npyz::{DType, NpyFile, Order, TypeChar, WriterBuilder};
use num_complex::{Complex, Complex64};
use rug::Rational;

use crate::error::{Error, Result, refuse};
use crate::limits::require_memory;
use crate::number::Rows;
use crate::number::exact_real;

/// NumPy's own reader stops at 10,000.
const MAX_HEADER_BYTES: usize = 10_000;
/// The header's parser takes time exponential in the depth of its brackets.
const MAX_BRACKETS: usize = 4;

#[derive(Clone, Copy)]
pub enum Element {
    Whole(i128),
    Float(Complex64),
}

pub fn is_npy(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x93NUMPY")
}

/// Refuses a header that claims more than the file holds, before anything is allocated for it.
fn require_plain_header(bytes: &[u8]) -> Result<()> {
    let start = if bytes.get(6) == Some(&1) { 10 } else { 12 };
    let length =
        bytes.get(8..start).map(|field| field.iter().rev().fold(0, |length, &byte| length << 8 | usize::from(byte)));
    let Some(header) =
        length.filter(|&length| length <= MAX_HEADER_BYTES).and_then(|length| bytes.get(start..start + length))
    else {
        refuse!("the .npy header is cut short or too long");
    };
    let numbers = header.split(|byte| !byte.is_ascii_digit()).filter(|digits| !digits.is_empty());
    if header.iter().filter(|byte| b"([{".contains(byte)).count() > MAX_BRACKETS
        || numbers.map(<[u8]>::len).sum::<usize>() > 18
    {
        refuse!("the .npy header does not describe a plain array of a size that would fit");
    }
    Ok(())
}

/// The rows of a matrix; a vector is a column.
pub fn read(bytes: &[u8]) -> Result<Vec<Vec<Element>>> {
    require_plain_header(bytes)?;
    let unreadable = |cause: io::Error| Error::Invalid(format!("this is no readable .npy file: {cause}"));
    let file = NpyFile::new(bytes).map_err(unreadable)?;
    let (height, width) = match *file.shape() {
        [height] => (height as usize, 1),
        [height, width] => (height as usize, width as usize),
        _ => refuse!("the array has {} dimensions, where one or two are expected", file.shape().len()),
    };
    if height * width == 0 || height * width > bytes.len() {
        refuse!("the array is {height} × {width}, which is empty or more than the file holds");
    }
    require_memory("this array", (height * width).isqrt(), |n| 400.0 * n * n)?;
    let (order, DType::Plain(kind)) = (file.order(), file.dtype()) else {
        refuse!("the array holds records, where numbers are expected")
    };
    fn all<T: npyz::Deserialize>(file: NpyFile<&[u8]>, element: impl Fn(T) -> Element) -> io::Result<Vec<Element>> {
        Ok(file.into_vec::<T>()?.into_iter().map(element).collect())
    }
    fn whole<T: Into<i128>>(value: T) -> Element {
        Element::Whole(value.into())
    }
    let elements = match (kind.type_char(), kind.size_field()) {
        (TypeChar::Bool, 1) => all(file, whole::<bool>),
        (TypeChar::Int, 1) => all(file, whole::<i8>),
        (TypeChar::Int, 2) => all(file, whole::<i16>),
        (TypeChar::Int, 4) => all(file, whole::<i32>),
        (TypeChar::Int, 8) => all(file, whole::<i64>),
        (TypeChar::Uint, 1) => all(file, whole::<u8>),
        (TypeChar::Uint, 2) => all(file, whole::<u16>),
        (TypeChar::Uint, 4) => all(file, whole::<u32>),
        (TypeChar::Uint, 8) => all(file, whole::<u64>),
        (TypeChar::Float, 4) => all(file, |value: f32| Element::Float(f64::from(value).into())),
        (TypeChar::Float, 8) => all(file, |value: f64| Element::Float(value.into())),
        (TypeChar::Complex, 8) => {
            all(file, |value: Complex<f32>| Element::Float(Complex::new(value.re.into(), value.im.into())))
        }
        (TypeChar::Complex, 16) => all(file, Element::Float),
        _ => refuse!(
            "the array has the type `{kind}`; save it as integers, float64 or complex128, or as CSV for more digits"
        ),
    };
    let elements = elements.map_err(unreadable)?;
    let place = |i: usize, j: usize| if order == Order::Fortran { j * height + i } else { i * width + j };
    Ok((0..height).map(|i| (0..width).map(|j| elements[place(i, j)]).collect()).collect())
}

/// The shortest decimal that names the value, as NumPy would print it.
pub fn cell_text(element: &Element) -> String {
    match element {
        Element::Whole(value) => value.to_string(),
        Element::Float(value) if value.im == 0.0 => format!("{:?}", value.re),
        Element::Float(value) => format!("({:?},{:?})", value.re, value.im),
    }
}

/// A float stands for its shortest decimal, so that an array and its CSV name one matrix.
pub fn exact_rows(rows: Vec<Vec<Element>>) -> Result<Rows> {
    let entry = |i: usize, j: usize, element: &Element| match element {
        Element::Whole(value) => Ok(exact_real(*value)),
        Element::Float(value) if value.im == 0.0 && value.re.fract() == 0.0 => {
            Ok(exact_real(Rational::from_f64(value.re).unwrap_or_default()))
        }
        Element::Float(_) => crate::number::literal::parse_exact(&cell_text(element))
            .map_err(|_| Error::Invalid(format!("entry ({i}, {j}), counting from 0, is not finite"))),
    };
    rows.iter()
        .enumerate()
        .map(|(i, row)| row.iter().enumerate().map(|(j, element)| entry(i, j, element)).collect())
        .collect()
}

/// As float64 or complex128, in C order.
pub fn write(out: &mut dyn Write, matrix: &DMatrix<Complex64>, is_real: bool) -> io::Result<()> {
    fn array<T: npyz::AutoSerialize>(
        out: &mut dyn Write,
        shape: [u64; 2],
        values: impl Iterator<Item = T>,
    ) -> io::Result<()> {
        let mut writer = npyz::WriteOptions::new().default_dtype().shape(&shape).writer(out).begin_nd()?;
        writer.extend(values)?;
        writer.finish()
    }
    let (shape, by_rows) = ([matrix.nrows() as u64, matrix.ncols() as u64], matrix.transpose());
    if is_real {
        array(out, shape, by_rows.iter().map(|entry| entry.re))
    } else {
        array(out, shape, by_rows.iter().copied())
    }
}
