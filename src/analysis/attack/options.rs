//! What can be asked of an attack.

use std::str::FromStr;

use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::relaxation::weights::Weights;

/// The symbol that an attack aims at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
pub enum Target {
    /// The one at this position.
    Symbol(usize),
    /// Whichever in the first half falls to the fewest errors, among those that a heuristic picks out.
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

/// What to attack.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AttackOptions {
    /// The symbol.
    pub target: Target,
    /// The decoder's weights, all positive.
    pub weights: Weights,
    /// The proof of a radius is left out if its estimated time exceeds this.
    pub proof_seconds: f64,
    /// Told of each step.
    pub progress: Progress,
}

impl Default for AttackOptions {
    fn default() -> Self {
        Self { target: Target::Symbol(0), weights: Weights::Unit, proof_seconds: 30.0, progress: Progress::default() }
    }
}
