//! The tagged data elements of which a MATLAB file is made.

use super::stored;
use crate::error::{Error, Result, refuse};
use crate::format::array::Element;

/// The bytes of one element, or a run of elements.
#[derive(Clone, Copy)]
pub struct Data<'a> {
    pub kind: u32,
    pub bytes: &'a [u8],
    pub is_big_endian: bool,
}

pub fn damaged() -> Error {
    Error::Invalid("the .mat file is damaged or cut short".into())
}

impl<'a> Data<'a> {
    fn unsigned(&self, bytes: &[u8]) -> u64 {
        let append = |value: u64, byte: &u8| value << 8 | u64::from(*byte);
        if self.is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
    }

    /// Takes the first element off a run.
    pub fn next(&mut self) -> Result<Self> {
        let tag = self.bytes.get(..8).ok_or_else(damaged)?;
        let first = self.unsigned(&tag[..4]) as u32;
        // Up to four bytes of data share the tag's eight.
        let (kind, start, length) = match first >> 16 {
            0 => (first, 8, self.unsigned(&tag[4..]) as usize),
            short => (first & 0xffff, 4, short as usize),
        };
        let bytes = self.bytes.get(start..start + length).ok_or_else(damaged)?;
        let end = if kind == stored::COMPRESSED { start + length } else { (start + length).next_multiple_of(8) };
        self.bytes = self.bytes.get(end..).unwrap_or_default();
        Ok(Self { kind, bytes, ..*self })
    }

    /// The first `count` numbers, which may be stored in a narrower type than their class.
    pub fn numbers(self, count: usize) -> Result<impl Iterator<Item = Element> + 'a> {
        let size = match self.kind {
            stored::INT8 | stored::UINT8 | stored::UTF8 => 1,
            stored::INT16 | stored::UINT16 | stored::UTF16 => 2,
            stored::INT32 | stored::UINT32 | stored::SINGLE | stored::UTF32 => 4,
            stored::INT64 | stored::UINT64 | stored::DOUBLE => 8,
            other => refuse!("the .mat file has numbers of the unknown type {other}"),
        };
        let number = move |bytes| {
            let (bits, unused) = (self.unsigned(bytes), 64 - 8 * size);
            match self.kind {
                stored::SINGLE => Element::Float(f64::from(f32::from_bits(bits as u32)).into()),
                stored::DOUBLE => Element::Float(f64::from_bits(bits).into()),
                stored::INT8 | stored::INT16 | stored::INT32 | stored::INT64 => {
                    Element::Whole(((bits << unused) as i64 >> unused).into())
                }
                _ => Element::Whole(bits.into()),
            }
        };
        Ok(self.bytes.get(..count.saturating_mul(size)).ok_or_else(damaged)?.chunks(size).map(number))
    }

    /// The first `count` numbers, as sizes or indices.
    pub fn sizes(self, count: usize) -> Result<Vec<usize>> {
        let size = |element| if let Element::Whole(value) = element { usize::try_from(value).ok() } else { None };
        self.numbers(count)?.map(size).collect::<Option<_>>().ok_or_else(damaged)
    }
}
