//! Findings as a result folder keeps them.

use super::outcome::as_bits;
use crate::analysis::attack::UnconfirmedAttack;
use crate::analysis::attack::{Attack, AttackMethod, RadiusProof};
use crate::binary::close_pair::ClosePair;

/// An [`Attack`] as a result folder keeps it.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct AttackRecord {
    /// The symbol aimed at.
    pub symbol: usize,
    /// The number of damaged positions: an upper bound, if confirmed.
    pub count: usize,
    /// Those positions.
    pub positions: Vec<usize>,
    /// Whether a certificate shows that ℓ1 fails.
    pub confirmed: bool,
    /// Whether it shows that only of some symbol up to `symbol`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub prefix_only: bool,
    /// A proved lower bound, for errors in the first half.
    pub proved_radius: usize,
    /// Whether that proof covered the first half.
    pub radius_attempted: bool,
    /// How far it got. An older record may lack this and the following.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub radius_proof: Option<RadiusProof>,
    /// The search that found the attack.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub method: Option<AttackMethod>,
    /// The size of the errors, in decimal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub largest_error: Option<String>,
    /// The number of symbols that were considered.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub targets_tried: Option<usize>,
    /// The number of positions in a smaller attack that could not be confirmed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unconfirmed_count: Option<usize>,
    /// That attack.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unconfirmed: Option<UnconfirmedAttack>,
    /// False if the search ran out of time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub search_finished: Option<bool>,
}

impl From<Attack> for AttackRecord {
    fn from(found: Attack) -> Self {
        Self {
            symbol: found.target,
            count: found.positions.len(),
            positions: found.positions,
            confirmed: found.confirmed,
            prefix_only: found.prefix_only,
            proved_radius: found.proved_radius.unwrap_or(0),
            radius_attempted: found.proved_radius.is_some(),
            radius_proof: Some(found.radius_proof),
            method: Some(found.method),
            largest_error: Some(found.largest_error.to_string()),
            targets_tried: Some(found.targets_tried),
            unconfirmed_count: found.unconfirmed.as_ref().map(|smaller| smaller.positions.len()),
            unconfirmed: found.unconfirmed,
            search_finished: Some(found.search_finished),
        }
    }
}

/// The fewest errors found that make a decoder get a symbol of the first half wrong.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct DefeatRecord {
    /// Their number: an upper bound, if confirmed. `None` if none was found, or the decoder does not apply.
    pub errors: Option<usize>,
    /// Where they are.
    pub positions: Vec<usize>,
    /// Whether the decoder failed again on the word as a file holds it.
    pub confirmed: bool,
    /// What found them.
    pub method: Option<String>,
    /// So many errors, anywhere in the word, are proved to spare the first half.
    pub guaranteed: Option<usize>,
    /// Those that the decoder reads.
    #[serde(serialize_with = "as_bits")]
    pub bits_per_position: Option<f64>,
    /// The decodes that the search took.
    pub decodes: usize,
    /// Whether the decoder was seen to succeed without any one of the errors.
    pub search_finished: bool,
    /// Why the row is empty.
    pub reason: Option<String>,
}

/// A [`ClosePair`] as a result folder keeps it.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct ClosePairRecord {
    /// The two inputs.
    #[serde(flatten)]
    pub pair: ClosePair,
    /// The bound that they give.
    pub upper_bound: f64,
    /// The ladder's [`Ladder::distance`](crate::Ladder::distance).
    pub designed_distance: f64,
    /// Whether that is proved.
    pub distance_proved: bool,
}

/// The share of damaged positions at which a given share of the first halves are right.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Threshold {
    /// The measured estimate; `None` unless the trials show a rate on each side of it.
    pub threshold: Option<f64>,
    /// It holds the threshold with a chance of 95%, if success becomes no likelier as the damage grows.
    pub interval: (f64, f64),
    /// The words that were decoded.
    pub trials: usize,
    /// Those on which the solver's gap did not close.
    pub unsettled: usize,
    /// As [`Measures::bits_per_position`](crate::Measures::bits_per_position).
    #[serde(serialize_with = "as_bits")]
    pub bits_per_position: Option<f64>,
    /// The mean share of the coefficients that overflowed the number format, and were erased.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub overflowed: Option<f64>,
    /// The median processor time of a decode, if it was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seconds: Option<f64>,
    /// For uniform errors of the symmetric channel: the most at which any long code with so many bits could carry its
    /// whole message. The first half alone has a higher bound.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity: Option<f64>,
    /// For plain ℓ1: where it would fail on a random code that is not causal. It is a reference, and no bound.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub predicted: Option<f64>,
    /// Why there is no threshold, or what weakens it.
    pub notes: Vec<String>,
}
