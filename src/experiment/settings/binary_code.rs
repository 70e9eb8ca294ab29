//! Which code is inside the binary code.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::code::CodeSettings;
use super::parts::Settings;
use crate::binary::ladder::Ladder;
use crate::error::{Result, refuse};
use crate::family::Parameters;

/// The family inside a binary code. The default is Newton's.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None, next_help_heading = "Code"))]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BinaryCode {
    /// The family inside; only Newton's, the default, has a proved distance.
    #[cfg_attr(feature = "cli", arg(long, value_parser = Vec::from_iter(crate::family::kinds::names()), ignore_case = true))]
    pub family: Option<String>,
    /// Its options, such as `theta`.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub options: BTreeMap<String, String>,
    /// The fractional bits of its coefficients; without it 16, or exact for Newton's.
    #[cfg_attr(feature = "cli", arg(long, value_name = "P"))]
    pub bits: Option<u32>,
}

impl Settings for BinaryCode {}

impl BinaryCode {
    /// One for each family that is named.
    pub(crate) fn each_of(code: &CodeSettings, bits: Option<u32>) -> Result<Vec<Self>> {
        if code.given.is_some() || !code.inputs([]).is_empty() {
            refuse!("the binary code takes a family by its name, and no matrix or code of your own");
        }
        Ok(code.each_family().into_iter().map(|one| Self { family: one.family, options: one.options, bits }).collect())
    }

    fn parameters(&self) -> Result<Parameters> {
        let options = self.options.iter().map(|(key, value)| (key.as_str(), value.as_str()));
        Parameters::from_pairs(options.chain(self.family.as_deref().map(|name| ("family", name))))
    }

    /// The ladder for `n` input bits.
    pub fn ladder(&self, n: usize) -> Result<Ladder> {
        Ladder::named(&self.parameters()?, self.bits, n)
    }

    /// What names the code in a task. Nothing does if no family was named.
    pub(crate) fn task_settings(&self, ladder: &Ladder) -> Result<Value> {
        let (family, bits) = (self.parameters()?.label(), ladder.rounding().map(|(_, bits)| bits));
        let named = json!({ "family": family, "bits": bits, "bits-per-symbol": ladder.bits_per_symbol() });
        Ok(if self.family.is_some() { named } else { json!({}) })
    }
}
