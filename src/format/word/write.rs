//! Writing a word, whole or position by position.

use std::io::{self, Write};

use num_complex::Complex;

use super::header;
use crate::code::entries::PairView;
use crate::code::stream::{Position, StreamEncoder};
use crate::code::word::Word;
use crate::family::{Code, Image};
use crate::limits::MAX_BITS;
use crate::number::compact::Number;
use crate::number::decimal;

/// Which columns a word has.
#[derive(Clone, Copy)]
struct Columns {
    is_integral: bool,
    image: Option<Image>,
}

impl Columns {
    fn of(code: &Code, image: Option<Image>) -> Self {
        Self { is_integral: code.is_integral(), image }
    }

    fn names(self) -> Vec<String> {
        let names = match (self.is_integral, self.image) {
            (true, _) => "i,z,a",
            (false, None) => "i,z,a_re,a_im",
            (false, Some(_)) => "i,z,a_re,a_im,a_mod",
        };
        names.split(',').map(String::from).collect()
    }

    fn cells(self, i: usize, PairView { z, a }: PairView, residue: Option<u64>) -> Vec<String> {
        let mut cells = Vec::with_capacity(5);
        cells.extend([Some(i.to_string()), z.map(Number::text)]);
        match self.is_integral {
            true => cells.push(
                a.map(|a| a.map(|part| part.exact().into_owned()))
                    .map(|[re, im]| decimal::exact_text(&Complex::new(re, im))),
            ),
            false => cells.extend([0, 1].map(|part| a.map(|a| a[part].text()))),
        }
        cells.extend(self.image.map(|image| residue.map(|residue| image.field.residue(residue).to_string())));
        cells.into_iter().map(|cell| cell.unwrap_or_else(|| "?".into())).collect()
    }
}

fn header_text(lines: &[(&str, String)]) -> String {
    lines.iter().map(|(key, value)| format!("# {key}: {value}\n")).collect()
}

impl Word {
    /// Writes the word in the format that [`Source::word`](crate::Source::word) reads.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(header_text(&self.header()).as_bytes())?;
        self.table().try_for_each(|row| writeln!(out, "{}", row.join(",")))
    }

    pub(crate) fn header(&self) -> Vec<(&'static str, String)> {
        // An inferred precision is written as its coarsest, since damage changes the digits that it came from.
        let bits = self.coarsest_bits().and_then(|bits| u32::try_from(bits).ok()).filter(|&bits| bits <= MAX_BITS);
        self.header_with(bits)
    }

    /// A number format takes the place of these bits.
    pub(super) fn header_with(&self, bits: Option<u32>) -> Vec<(&'static str, String)> {
        let format = self.number_format();
        let image = self.residues.as_ref().map(|residues| &residues.image);
        let mut lines = header::lines(self.code.family(), bits.filter(|_| format.is_none()), self.alphabet, image);
        lines.extend(format.map(|format| ("number-format", format.into())));
        lines
    }

    /// The names of the columns, and then the rows.
    pub(crate) fn table(&self) -> impl Iterator<Item = Vec<String>> {
        let columns = Columns::of(&self.code, self.read_residues().map(|residues| residues.image));
        let row =
            move |(i, pair)| columns.cells(i, pair, self.residues.as_ref().and_then(|residues| residues.values[i]));
        std::iter::once(columns.names()).chain(self.entries.iter().enumerate().map(row))
    }
}

impl StreamEncoder {
    fn columns(&self) -> Columns {
        Columns::of(&self.growing.whole, self.image())
    }

    /// All that comes before the first position.
    pub(crate) fn opening(&self) -> String {
        let bits = (!self.growing.whole.is_integral()).then_some(self.bits);
        header_text(&header::lines(self.family(), bits, self.alphabet, self.image().as_ref()))
            + &self.columns().names().join(",")
            + "\n"
    }

    pub(crate) fn row_text(&self, i: usize, position: &Position) -> String {
        self.columns().cells(i, position.pair.view(), position.residue).join(",")
    }
}
