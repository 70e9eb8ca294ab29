//! What can be asked of an attack.

use std::str::FromStr;

use derive_setters::Setters;

use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::relaxation::options::Norm;
use crate::relaxation::weights::Weights;

/// The symbol that an attack aims at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
pub enum Target {
    /// The one at this position.
    Symbol(usize),
    /// Whichever in the first half falls to the fewest errors. Up to `n = 128` all are searched.
    Weakest,
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "weakest" => Ok(Self::Weakest),
            _ => text.parse().map(Self::Symbol).map_err(|_| Error::Invalid("give a position or `weakest`".into())),
        }
    }
}

impl TryFrom<String> for Target {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Target> for String {
    fn from(target: Target) -> Self {
        match target {
            Target::Symbol(position) => position.to_string(),
            Target::Weakest => "weakest".into(),
        }
    }
}

/// Where an attack's errors may lie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Within {
    /// Anywhere in the word
    #[default]
    Any,
    /// In the first half, the class that the proved radius covers
    Head,
}

/// A search for an attack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum AttackMethod {
    /// Light codewords, concentrated by solving again with other weights.
    Reweighting,
    /// Huge errors at the end of the word, which the minimiser carries back to its start.
    Cascade,
    /// Smoothed ascent on the share of a codeword's mass that few positions hold.
    Ascent,
    /// The same ascent, started from sinusoids at the peaks and the troughs of the kernel's spectrum.
    Tones,
    /// Clusters of errors, each far smaller than the next, whose residual hides the rows that would correct it.
    Chain,
}

/// What to attack.
#[derive(Clone, Debug, Setters, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
#[setters(prefix = "with_", strip_option, generate_private = false)]
#[non_exhaustive]
pub struct AttackOptions {
    /// The symbol to make wrong; "weakest" searches the first half.
    #[cfg_attr(feature = "cli", arg(long, value_name = "I|weakest", default_value = "0"))]
    pub target: Target,
    /// The decoder's weights, all positive.
    #[serde(skip)]
    #[cfg_attr(feature = "cli", arg(skip))]
    pub weights: Weights,
    /// What the decoder sums.
    #[serde(skip)]
    #[cfg_attr(feature = "cli", arg(skip))]
    pub norm: Norm,
    /// Where the errors may lie.
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value_t))]
    pub within: Within,
    /// The searches to run; without any, all of them.
    #[serde(rename = "method")]
    #[cfg_attr(
        feature = "cli",
        arg(id = "method", long = "method", value_name = "METHOD", value_enum, value_delimiter = ',')
    )]
    pub methods: Vec<AttackMethod>,
    /// Multiplies the work of the search.
    #[cfg_attr(feature = "cli", arg(long, value_name = "E", default_value_t = AttackOptions::default().effort))]
    pub effort: f64,
    /// The search stops when its estimated time on one core reaches this, and keeps what it has confirmed.
    /// Without it, about 50 + n/50, times the effort.
    #[cfg_attr(feature = "cli", arg(long, value_name = "S"))]
    pub search_seconds: Option<f64>,
    /// The proof of a radius stops when its estimated time on one core reaches this, and keeps what it has proved.
    #[cfg_attr(feature = "cli", arg(long, value_name = "S", default_value_t = AttackOptions::default().proof_seconds))]
    pub proof_seconds: f64,
    /// Told of each step.
    #[serde(skip)]
    #[cfg_attr(feature = "cli", arg(skip))]
    pub progress: Progress,
}

impl Default for AttackOptions {
    fn default() -> Self {
        Self {
            target: Target::Symbol(0),
            weights: Weights::Unit,
            norm: Norm::Entries,
            within: Within::Any,
            methods: Vec::new(),
            effort: 1.0,
            search_seconds: None,
            proof_seconds: 30.0,
            progress: Progress::default(),
        }
    }
}
