//! Telling what kind of file some bytes are. The name of the file is never consulted.

use flate2::read::MultiGzDecoder;

use super::allowance::Allowance;
use super::array::{Value, Variable, json, market, matlab, npy, npz, octave};
use super::source::Source;
use super::table::Table;
use super::text;
use crate::error::{Result, refuse};

pub enum Contents {
    /// A table or a printed list.
    Text(String),
    Sheet(Table),
    Variables(Vec<Variable>),
}

impl Contents {
    pub fn of(Source { bytes, arrays, .. }: &Source) -> Result<Self> {
        let mut allowance = Allowance::new();
        if !arrays.is_empty() {
            return arrays
                .iter()
                .map(|array| array.variable(&mut allowance))
                .collect::<Result<_>>()
                .map(Self::Variables);
        }
        match bytes.starts_with(b"\x1f\x8b") {
            true => Self::of_unpacked(&allowance.unpack(MultiGzDecoder::new(&bytes[..]))?, &mut allowance),
            false => Self::of_unpacked(bytes, &mut allowance),
        }
    }

    fn of_unpacked(bytes: &[u8], allowance: &mut Allowance) -> Result<Self> {
        if let Some(format) = matlab::read::other_format(bytes) {
            refuse!("this is {format}, and cannot be read; save it again with save('name.mat', '-v7')");
        }
        if npy::is_npy(bytes) {
            return npy::read(bytes, allowance).map(Self::only);
        }
        if matlab::read::is_matlab(bytes) {
            return matlab::read::read(bytes, allowance).map(Self::Variables);
        }
        if !bytes.starts_with(b"PK\x03\x04") {
            return Self::of_text(text::unfenced(text::decode(bytes)?)?, allowance);
        }
        let members = allowance.unzip(bytes)?;
        match members.iter().any(|(name, _)| name.ends_with(".npy")) {
            true => npz::read(&members, allowance).map(Self::Variables),
            #[cfg(feature = "spreadsheets")]
            false => super::workbook::read(bytes, &members).map(Self::Sheet),
            #[cfg(not(feature = "spreadsheets"))]
            false => refuse!("this may be a workbook, and this build lacks the feature `spreadsheets`; save it as CSV"),
        }
    }

    fn of_text(text: String, allowance: &mut Allowance) -> Result<Self> {
        if market::is_matrix_market(&text) {
            Ok(Self::only(Value::Numbers(market::read(&text, allowance)?)))
        } else if octave::is_octave(&text) {
            octave::read(&text, allowance).map(Self::Variables)
        } else if let Some(object) = json::object(&text)? {
            json::read(&object, allowance).map(Self::Variables)
        } else {
            Ok(Self::Text(text))
        }
    }

    fn only(value: Value) -> Self {
        Self::Variables(vec![Variable { name: String::new(), value }])
    }
}
