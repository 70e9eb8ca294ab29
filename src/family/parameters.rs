//! A family as named text values: the common form of flags, word headers and plans.

use std::collections::BTreeMap;
use std::str::FromStr;
use std::sync::Arc;

use rug::Rational;

use super::custom::CustomMatrix;
use crate::error::{Error, Result, quoted, refuse};
use crate::limits::require_at_most;
use crate::number::literal::parse_exact;
use crate::number::surd::Theta;
use crate::number::{ExactComplex, exact_real};

const MAX_GAIN: u32 = 64;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Parameters {
    /// The key `family` holds the name.
    pub values: BTreeMap<&'static str, String>,
    pub matrix: Option<CustomMatrix>,
    /// A user's kernel or nodes.
    pub vector: Option<Arc<[ExactComplex]>>,
}

impl Parameters {
    pub const NONE: Self = Self { values: BTreeMap::new(), matrix: None, vector: None };

    pub fn with(mut self, key: &'static str, value: impl ToString) -> Self {
        self.values.insert(key, value.to_string());
        self
    }

    pub fn whole_number<T: FromStr>(&self, key: &str) -> Result<Option<T>> {
        let malformed = |text| Error::Invalid(format!("{key} {} is not a whole number in range", quoted(text)));
        self.values.get(key).map(|text| text.parse().map_err(|_| malformed(text))).transpose()
    }

    pub fn exact_number(&self, key: &str) -> Result<Option<ExactComplex>> {
        let parsed = |text: &String| parse_exact(text).map_err(|cause| Error::Invalid(format!("{key}: {cause}")));
        self.values.get(key).map(parsed).transpose()
    }

    /// The length of a user's matrix or vector.
    pub fn own_length(&self) -> Option<usize> {
        self.matrix.as_ref().map(CustomMatrix::size).or(self.vector.as_ref().map(|vector| vector.len()))
    }

    /// The first `n` entries of the user's vector.
    pub fn leading_entries(&self, n: usize) -> Result<Arc<[ExactComplex]>> {
        let name = self.values.get("family").map_or("", String::as_str);
        match &self.vector {
            None => refuse!("the code is a user's: give --{name}"),
            Some(vector) if vector.len() < n => {
                refuse!("--{name} has {} entries, fewer than the length {n}", vector.len())
            }
            Some(vector) => Ok(if vector.len() == n { vector.clone() } else { vector[..n].into() }),
        }
    }

    pub fn gain(&self, default: Rational) -> Result<Rational> {
        let gain = self.exact_number("gain")?.unwrap_or(exact_real(default));
        if gain.re.is_zero() || !gain.im.is_zero() {
            refuse!("the gain must be a real number other than 0, at which there is no code");
        }
        require_at_most("the size of the gain", gain.re.clone().abs(), MAX_GAIN.into())?;
        Ok(gain.re)
    }

    pub fn theta(&self) -> Result<Theta> {
        self.values.get("theta").map_or(Ok(Theta::default()), |text| text.parse())
    }
}
