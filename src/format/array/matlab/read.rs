//! The variables of a MATLAB file.

use flate2::read::ZlibDecoder;
use num_complex::Complex64;

use super::element::{Data, damaged};
use super::{HEADER_BYTES, class, stored};
use crate::error::{Result, refuse};
use crate::format::allowance::Allowance;
use crate::format::array::{Array, Element, Value, Variable, plane};
use crate::limits::require_at_most;

const MAX_VARIABLES: usize = 10_000;
const MAX_DIMENSIONS: usize = 32;

pub fn is_matlab(bytes: &[u8]) -> bool {
    matches!(bytes.get(HEADER_BYTES - 4..HEADER_BYTES), Some(b"\x00\x01IM" | b"\x01\x00MI"))
}

/// The name of a format that MATLAB or Octave can write and this reader does not take.
pub fn other_format(bytes: &[u8]) -> Option<&'static str> {
    let is_level_4 = |head: &[u8]| {
        let ends_its_name = bytes.get(19 + usize::from(head[16])) == Some(&0);
        head[0] <= 52
            && head[1..4] == [0; 3]
            && head[12] <= 1
            && head[13..16] == [0; 3]
            && head[17..] == [0; 3]
            && ends_its_name
    };
    match bytes {
        _ if bytes.starts_with(b"MATLAB 7.3") => Some("a MATLAB 7.3 file, which is HDF5"),
        _ if bytes.starts_with(b"\x89HDF") => Some("an HDF5 file"),
        _ if bytes.starts_with(b"Octave-1-") => Some("in Octave's own binary format"),
        _ => bytes.get(..20).filter(|head| is_level_4(head)).map(|_| "a MATLAB 4 file"),
    }
}

pub fn read(bytes: &[u8], allowance: &mut Allowance) -> Result<Vec<Variable>> {
    let mut file = Data { kind: 0, bytes: &bytes[HEADER_BYTES..], is_big_endian: bytes[HEADER_BYTES - 1] == b'I' };
    let mut reader = Reader { allowance, variables: Vec::new() };
    while !file.bytes.is_empty() {
        let element = file.next()?;
        if element.kind == stored::COMPRESSED {
            let unpacked = reader.allowance.unpack(ZlibDecoder::new(element.bytes))?;
            reader.add(Data { bytes: &unpacked, ..element }.next()?, None)?;
        } else {
            reader.add(element, None)?;
        }
    }
    Ok(reader.variables)
}

struct Reader<'a> {
    allowance: &'a mut Allowance,
    variables: Vec<Variable>,
}

fn name_in(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes.split(|&byte| byte == 0).next().unwrap_or_default()).into()
}

fn real_part(element: &Element) -> f64 {
    match element {
        Element::Whole(value) => *value as f64,
        Element::Float(value) => value.re,
        Element::Written(..) => f64::NAN,
    }
}

impl Reader<'_> {
    /// The fields of one struct count as variables.
    fn add(&mut self, mut parts: Data, field: Option<&str>) -> Result<()> {
        require_at_most("the number of variables", self.variables.len() + 1, MAX_VARIABLES)?;
        if parts.kind != stored::MATRIX {
            return Err(damaged());
        }
        if let Some(name) = field.filter(|_| parts.bytes.is_empty()) {
            self.variables.push(Variable { name: name.into(), value: Value::Unusable("the array is empty".into()) });
            return Ok(());
        }
        let (flags, second) = (parts.next()?.sizes(1)?[0], parts.next()?);
        // An object has its name where an array has its dimensions.
        let (shape, name) = match second.kind {
            stored::INT8 => (Vec::new(), second),
            _ => (second.sizes((second.bytes.len() / 4).min(MAX_DIMENSIONS))?, parts.next()?),
        };
        let name = field.map_or_else(|| name_in(name.bytes), String::from);
        if flags & 0xff == class::STRUCT && field.is_none() && shape.iter().all(|&size| size == 1) {
            return self.add_fields(parts);
        }
        // The variable without a name is MATLAB's own store for objects.
        let variable = Variable::new(&name, self.value(parts, flags, &shape))?;
        self.variables.extend((!name.is_empty()).then_some(variable));
        Ok(())
    }

    fn add_fields(&mut self, mut parts: Data) -> Result<()> {
        let (length, names) = (parts.next()?.sizes(1)?[0].max(1), parts.next()?);
        names.bytes.chunks(length).try_for_each(|name| self.add(parts.next()?, Some(&name_in(name))))
    }

    fn value(&mut self, mut parts: Data, flags: usize, shape: &[usize]) -> Result<Value> {
        let class = flags & 0xff;
        if !(class::CHAR..=class::UINT64).contains(&class) {
            refuse!("it is a cell, a table or another object; save a plain array of numbers");
        }
        let (height, width) = plane(shape)?;
        let count = self.allowance.claim(height, width)?;
        let elements = match class {
            class::CHAR => return text(parts.next()?, height, width),
            class::SPARSE => sparse(parts, flags, height, width)?,
            _ => entries(parts, flags, count)?,
        };
        Ok(Value::Numbers(Array { height, width, elements }))
    }
}

fn entries(mut parts: Data, flags: usize, count: usize) -> Result<Vec<Element>> {
    let real = parts.next()?.numbers(count)?;
    if flags & class::COMPLEX_FLAG != 0 {
        let joined = |(re, im)| Element::Float(Complex64::new(real_part(&re), real_part(&im)));
        return Ok(real.zip(parts.next()?.numbers(count)?).map(joined).collect());
    }
    let is_float = flags & 0xff <= class::SINGLE;
    Ok(real.map(|element| if is_float { Element::Float(real_part(&element).into()) } else { element }).collect())
}

/// From compressed columns.
fn sparse(mut parts: Data, flags: usize, height: usize, width: usize) -> Result<Vec<Element>> {
    let (rows, starts) = (parts.next()?, parts.next()?.sizes(width + 1)?);
    if !starts.is_sorted() || starts[width] > height * width {
        return Err(damaged());
    }
    let (rows, values) = (rows.sizes(starts[width])?, entries(parts, flags, starts[width])?);
    let mut elements = vec![Element::Whole(0); height * width];
    for (column, bounds) in elements.chunks_mut(height).zip(starts.windows(2)) {
        for k in bounds[0]..bounds[1] {
            *column.get_mut(rows[k]).ok_or_else(damaged)? = values[k].clone();
        }
    }
    Ok(elements)
}

fn text(data: Data, height: usize, width: usize) -> Result<Value> {
    let codes = data.sizes(height * width)?;
    let letter = |i: usize, j: usize| char::from_u32(codes[j * height + i] as u32).unwrap_or('?');
    Ok(Value::Text((0..height).flat_map(|i| (0..width).map(move |j| letter(i, j)).chain(['\n'])).collect()))
}
