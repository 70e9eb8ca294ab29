//! A word as a file, in the format that its extension names.

use std::path::Path;

use num_complex::Complex64;
use rug::Rational;
use serde_json::{Value, json};

use crate::code::word::Word;
use crate::error::{Error, Result};
use crate::format::array::saved::{Saved, Values, fits_a_double, nearest_double, nearest_doubles};
use crate::format::{array, files};
use crate::number::DOUBLE_BITS;
use crate::number::literal::parse_real;

/// A header states no fewer bits than this on account of doubles: a reader does better to infer them entry by entry.
const LEAST_STATED_BITS: i32 = 20;

impl Word {
    /// Writes the word as text, `.json`, `.npz`, `.mat` or an `.npy` table, by the extension.
    /// Returns warnings of what the format could not hold. An integer is never rounded.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        let (path, mut notes) = (path.as_ref(), Vec::new());
        let named = |cause: Error| Error::Invalid(format!("{}: {cause}", path.display()));
        files::require_data_format(path)?;
        match files::extension(path).as_str() {
            "json" => files::write_json(path, &self.to_json()),
            "npy" => array::write::write(path, &[self.as_one_array(&mut notes).map_err(named)?]),
            "npz" | "mat" => array::write::write(path, &self.as_variables(&mut notes).map_err(named)?),
            _ => files::write(path, |out| self.write(out)),
        }?;
        Ok(notes.iter().map(|note| format!("{}: {note}", path.display())).collect())
    }

    pub(crate) fn to_json(&self) -> Value {
        json!({ "header": self.header(), "table": self.table().collect::<Value>() })
    }

    fn is_real(&self) -> bool {
        self.code.is_real() && self.pairs().iter().flat_map(|pair| &pair.a).all(|a| a.im.is_zero())
    }

    /// Both halves as doubles, with NaN for an erasure; or the first entry that they would falsify.
    fn as_doubles(&self) -> Result<(Vec<f64>, Vec<Complex64>)> {
        let too_large = |half, i| {
            Error::Invalid(format!(
                "`{half}` at position {i} is too large for this format, which would round it; use .csv"
            ))
        };
        let (mut symbols, mut coefficients) = (Vec::new(), Vec::new());
        for (i, pair) in self.pairs().iter().enumerate() {
            if pair.z.as_ref().is_some_and(|z| !fits_a_double(z)) {
                return Err(too_large("z", i));
            }
            let a = pair.a.as_ref().map_or(f64::NAN.into(), nearest_doubles);
            if a.is_infinite() || pair.a.as_ref().is_some_and(|a| self.code.is_integral() && !fits_a_double(&a.re)) {
                return Err(too_large("a", i));
            }
            symbols.push(pair.z.as_ref().map_or(f64::NAN, nearest_double));
            coefficients.push(a);
        }
        Ok((symbols, coefficients))
    }

    fn as_integers(&self) -> Option<(Values, Values)> {
        let coefficients = self.pairs().iter().map(|pair| pair.a.as_ref().filter(|a| a.im.is_zero()).map(|a| &a.re));
        Values::of_integers(self.pairs().iter().map(|pair| pair.z.as_ref())).zip(Values::of_integers(coefficients))
    }

    fn as_one_array(&self, notes: &mut Vec<String>) -> Result<Saved> {
        let values = match (self.as_doubles(), self.as_integers()) {
            (Err(_), Some((Values::Whole(z), Values::Whole(a)))) => {
                Values::Whole(z.into_iter().zip(a).flat_map(<[i64; 2]>::from).collect())
            }
            (doubles, _) => {
                let (z, a) = doubles?;
                Values::of_doubles(z.into_iter().zip(a).flat_map(|(z, a)| [z.into(), a]), self.is_real())
            }
        };
        notes.push("the columns are `z` and `a`, with no header and no exact image, so name the code when you read it; .npz keeps both".into());
        Ok(Saved { name: "word", shape: vec![self.len(), 2], values })
    }

    fn as_variables(&self, notes: &mut Vec<String>) -> Result<Vec<Saved>> {
        let (z, a) = match self.as_doubles() {
            Ok((z, a)) => (Values::Real(z), Values::of_doubles(a.into_iter(), self.is_real())),
            Err(cause) => self.as_integers().ok_or(cause)?,
        };
        let bits = self.bits_as_doubles();
        if bits.is_none() && !self.code.is_integral() && self.number_format().is_none() {
            notes.push("doubles keep few of the fractional bits of the largest `a`; .csv keeps them all".into());
        }
        let lines = self.header_with(bits);
        let header = Values::Text(lines.iter().map(|(key, value)| format!("{key}: {value}\n")).collect());
        let residues = self.residues.as_ref().map(|residues| {
            let plain = |value: &Option<u64>| value.map_or(-1, |value| residues.image.field.residue(value) as i64);
            Saved::vector("a_mod", Values::Whole(residues.values.iter().map(plain).collect()))
        });
        Ok([Saved::vector("z", z), Saved::vector("a", a), Saved::vector("header", header)]
            .into_iter()
            .chain(residues)
            .collect())
    }

    /// The precision that still holds once each `a` has been read back from a double.
    fn bits_as_doubles(&self) -> Option<u32> {
        let bits = self.coarsest_bits()?;
        let is_changed = |part: &&Rational| {
            !parse_real(&format!("{:?}", nearest_double(part))).is_ok_and(|read| read.exact() == **part)
        };
        let changed = self.pairs().iter().flat_map(|pair| &pair.a).flat_map(|a| [&a.re, &a.im]).filter(is_changed);
        let Some(largest) = changed.map(|part| nearest_double(part).abs()).reduce(f64::max) else {
            return bits.try_into().ok();
        };
        // Rounding and the shortest decimal each move a part by half a unit in the last place; that adds to its own error.
        let last_place = DOUBLE_BITS as i32 - 1 - largest.max(1.0).log2().floor() as i32;
        (last_place > bits.min(LEAST_STATED_BITS)).then(|| (bits.min(last_place) - 1).try_into().ok())?
    }
}
