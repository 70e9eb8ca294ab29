//! A family as named text values: the common form of flags, word headers and plans.

use std::collections::BTreeMap;
use std::str::FromStr;

use super::custom::CustomMatrix;
use crate::error::{Error, Result, quoted};
use crate::number::ExactComplex;
use crate::number::literal::parse_exact;
use crate::number::surd::Theta;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Parameters {
    /// The key `family` holds the name.
    pub values: BTreeMap<&'static str, String>,
    pub matrix: Option<CustomMatrix>,
}

impl Parameters {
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

    pub fn theta(&self) -> Result<Theta> {
        self.values.get("theta").map_or(Ok(Theta::default()), |text| text.parse())
    }
}
