//! NumPy's `.npy` files.

use std::io::{self, Write};

use npyz::{DType, NpyFile, NpyHeader, Order, TypeChar, WriterBuilder};
use num_complex::Complex;

use super::saved::{Saved, Values};
use super::{Array, Element, Value, plane};
use crate::error::{Error, Result, refuse};
use crate::format::allowance::Allowance;

/// NumPy's own reader stops at 10,000.
const MAX_HEADER_BYTES: usize = 10_000;
/// The header's parser takes time exponential in the depth of its brackets.
const MAX_BRACKETS: usize = 4;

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
    if header.windows(4).any(|part| part == b"'|O'") {
        refuse!("the array holds Python objects; save integers past 64 bits as text, with fmt=\"%d\"");
    }
    if header.iter().filter(|byte| b"([{".contains(byte)).count() > MAX_BRACKETS
        || numbers.map(<[u8]>::len).sum::<usize>() > 18
    {
        refuse!("the .npy header does not describe a plain array of a size that would fit");
    }
    Ok(())
}

/// `numpy.save` appends to a file that is open, and `numpy.load` then reads only the first array.
fn surplus(mut bytes: &[u8]) -> Option<String> {
    let header = NpyHeader::from_reader(&mut bytes).ok()?;
    let rest = bytes.get(header.dtype().num_bytes()?.checked_mul(header.len().try_into().ok()?)?..)?;
    let what = if is_npy(rest) { "another array follows" } else { "more bytes follow" };
    (!rest.is_empty())
        .then(|| format!("{what} the first array, and might be the data; save each array in a file of its own"))
}

pub fn read(bytes: &[u8], allowance: &mut Allowance) -> Result<Value> {
    require_plain_header(bytes)?;
    surplus(bytes).map_or(Ok(()), |cause| Err(Error::Invalid(cause)))?;
    let unreadable = |cause: io::Error| Error::Invalid(format!("this is no readable .npy file: {cause}"));
    let file = NpyFile::new(bytes).map_err(unreadable)?;
    let (height, width) = plane(&file.shape().iter().map(|&size| size as usize).collect::<Vec<_>>())?;
    if file.dtype().num_bytes().is_none_or(|size| size.max(1).saturating_mul(height * width) > bytes.len()) {
        refuse!("the array is {height} × {width}, which is more than the file holds");
    }
    allowance.claim(height, width)?;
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
        (TypeChar::UnicodeStr, _) => return Ok(Value::Text(file.into_vec::<String>().map_err(unreadable)?.join("\n"))),
        (TypeChar::Bool, 1) => all(file, whole::<bool>),
        (TypeChar::Int, 1) => all(file, whole::<i8>),
        (TypeChar::Int, 2) => all(file, whole::<i16>),
        (TypeChar::Int, 4) => all(file, whole::<i32>),
        (TypeChar::Int, 8) => all(file, whole::<i64>),
        (TypeChar::Uint, 1) => all(file, whole::<u8>),
        (TypeChar::Uint, 2) => all(file, whole::<u16>),
        (TypeChar::Uint, 4) => all(file, whole::<u32>),
        (TypeChar::Uint, 8) => all(file, whole::<u64>),
        (TypeChar::Float, 4) => all(file, Element::of_single),
        (TypeChar::Float, 8) => all(file, |value: f64| Element::Float(value.into())),
        (TypeChar::Complex, 8) => all(file, |value: Complex<f32>| Element::of_complex_single(value.re, value.im)),
        (TypeChar::Complex, 16) => all(file, Element::Float),
        _ => refuse!(
            "the array has the type `{kind}`; save it as integers, float64 or complex128, or as CSV for more digits"
        ),
    };
    let elements = elements.map_err(unreadable)?;
    Ok(Value::Numbers(match order {
        Order::Fortran => Array { height, width, elements },
        Order::C => Array::by_rows(height, width, elements),
    }))
}

pub fn write(out: &mut dyn Write, saved: &Saved) -> io::Result<()> {
    fn array<T: npyz::AutoSerialize + Copy>(out: &mut dyn Write, shape: &[u64], values: &[T]) -> io::Result<()> {
        let mut writer = npyz::WriteOptions::new().default_dtype().shape(shape).writer(out).begin_nd()?;
        writer.extend(values.iter().copied())?;
        writer.finish()
    }
    let shape: Vec<u64> = saved.shape.iter().map(|&size| size as u64).collect();
    match &saved.values {
        Values::Whole(values) => array(out, &shape, values),
        Values::Real(values) => array(out, &shape, values),
        Values::Complex(values) => array(out, &shape, values),
        Values::Text(text) => {
            let dtype = DType::Plain(format!("<U{}", text.chars().count()).parse().map_err(io::Error::other)?);
            let mut writer = npyz::WriteOptions::<str>::new().dtype(dtype).shape(&[]).writer(out).begin_nd()?;
            writer.push(text)?;
            writer.finish()
        }
    }
}
