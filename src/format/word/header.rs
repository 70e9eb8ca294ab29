//! The `key: value` comments of a word.

use std::collections::BTreeMap;

use crate::code::message::symbols_drawn;
use crate::error::{Error, Result, quoted, refuse};
use crate::family::{Code, CustomMatrix, Family, Image, Parameters, kinds};
use crate::format::cells::{Cell, CellReader};
use crate::format::{ReadOptions, text};
use crate::limits::{MAX_BITS, require_at_most};
use crate::number::decimal;
use crate::number::format::NumberFormat;

const FORMAT: &str = "treecode-word";
const VERSION: u32 = 1;
const OTHER_KEYS: [&str; 7] = ["format", "bits", "number-format", "alphabet", "modulus", "q-mod", "i-mod"];

pub struct Header {
    pub code: Parameters,
    others: BTreeMap<&'static str, (usize, String)>,
}

impl Header {
    pub fn read(comments: &[(usize, String)], options: &ReadOptions) -> Result<Self> {
        let mut values = BTreeMap::new();
        let mut matrix_rows = Vec::new();
        let mut reader = CellReader::new(options.cut_integers);
        let mut vector = Vec::new();
        for (line, (key, value)) in
            comments.iter().filter_map(|(line, comment)| Some((*line, text::key_and_value(comment)?)))
        {
            let mut entry = |text| reader.exact(Cell { text, line, column: &key });
            if key == "matrix-row" {
                matrix_rows.push(value.split_whitespace().map(entry).collect::<Result<_>>()?);
            } else if key == "vector-entry" {
                vector.push(entry(value)?);
            } else if let Some(key) = kinds::keys().chain(OTHER_KEYS).find(|known| *known == key)
                && let Some((earlier, _)) =
                    values.insert(key, (line, value.to_string())).filter(|earlier| earlier.1 != value)
            {
                refuse!("line {line}: `{key}` was given another value on line {earlier}");
            }
        }
        if let Some((_, format)) = values.get("format") {
            text::require_format(format, FORMAT, VERSION)?;
        }
        let matrix = (!matrix_rows.is_empty()).then(|| CustomMatrix::from_rows(matrix_rows)).transpose()?;
        let named = kinds::keys().filter_map(|key| Some((key, values.remove(key)?.1))).collect();
        let vector = (!vector.is_empty()).then(|| vector.into());
        Ok(Self { code: Parameters { values: named, matrix, vector }, others: values })
    }

    pub fn names_its_format(&self) -> bool {
        self.others.contains_key("format")
    }

    /// The precision that the header states, or else the options.
    pub fn bits(&self, options: &ReadOptions) -> Result<Option<u32>> {
        let stated = self.number("bits")?;
        if let Some((stated, asked)) = stated.zip(options.bits).filter(|(stated, asked)| asked > stated) {
            refuse!("--bits {asked} contradicts the header, which vouches for only {stated}");
        }
        let bits = options.bits.or(stated);
        require_at_most("the number of bits", bits.unwrap_or(0), MAX_BITS).map(|()| bits)
    }

    pub fn number_format(&self) -> Result<Option<NumberFormat>> {
        let parse = |(line, name): &(usize, String)| {
            name.parse().map_err(|cause| Error::Invalid(format!("line {line}: {cause}")))
        };
        self.others.get("number-format").map(parse).transpose()
    }

    pub fn alphabet(&self) -> Result<Option<u64>> {
        let size = self.number("alphabet")?;
        symbols_drawn(false, size).map(|_| size)
    }

    pub fn image(&self, code: &Code) -> Result<Option<Image>> {
        let image = |modulus| code.given_image(modulus, self.number("q-mod")?, self.number("i-mod")?);
        self.number("modulus")?.map(image).transpose()
    }

    fn number<T: std::str::FromStr>(&self, key: &str) -> Result<Option<T>> {
        let malformed =
            |line, text| Error::Invalid(format!("line {line}: {key} {} is not a whole number in range", quoted(text)));
        self.others.get(key).map(|(line, text)| text.parse().map_err(|_| malformed(line, text))).transpose()
    }
}

pub fn lines(
    family: &Family,
    bits: Option<u32>,
    alphabet: Option<u64>,
    image: Option<&Image>,
) -> Vec<(&'static str, String)> {
    let parameters = Parameters::of(family);
    let mut lines = vec![("format", format!("{FORMAT} {VERSION}"))];
    lines.extend(parameters.pairs().map(|(key, value)| (key, value.to_string())));
    let row_text = |row: &Vec<_>| ("matrix-row", row.iter().map(decimal::exact_text).collect::<Vec<_>>().join(" "));
    lines.extend(parameters.matrix.iter().flat_map(CustomMatrix::rows).map(row_text));
    let entries = parameters.vector.as_deref().unwrap_or_default();
    lines.extend(entries.iter().map(|entry| ("vector-entry", decimal::exact_text(entry))));
    lines.extend(bits.map(|bits| ("bits", bits.to_string())));
    lines.extend(alphabet.map(|size| ("alphabet", size.to_string())));
    if let Some(Image { field, q }) = image {
        let values = [
            ("modulus", field.modulus()),
            ("q-mod", field.residue(*q)),
            ("i-mod", field.residue(field.imaginary_unit())),
        ];
        lines.extend(values.map(|(key, value)| (key, value.to_string())));
    }
    lines
}
