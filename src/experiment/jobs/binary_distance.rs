//! An upper bound on the distance of a binary code.

use serde_json::json;

use crate::binary::close_pair::{ClosePair, close_pair};
use crate::binary::ladder::Ladder;
use crate::binary::word::require_room;
use crate::error::{Result, refuse};
use crate::experiment::settings::BinaryCode;
use crate::experiment::task::Task;
use crate::format::json::merged;

/// What `treecode binary distance` does.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BinaryDistanceSettings {
    /// The length, in bits.
    pub n: Option<usize>,
    /// The code inside.
    pub code: BinaryCode,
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
    /// The ladder's [`Ladder::distance`].
    pub designed_distance: f64,
    /// Whether that is proved.
    pub distance_proved: bool,
}

impl BinaryDistanceSettings {
    fn ladder(&self) -> Result<Ladder> {
        let Some(n) = self.n else { refuse!("the length is missing: give `n`") };
        self.code.ladder(n).and_then(|ladder| require_room(n).map(|()| ladder))
    }

    /// The ladder, and the closest pair that the search finds.
    pub fn run(&self) -> Result<(Ladder, ClosePair)> {
        let ladder = self.ladder()?;
        close_pair(&ladder).map(|pair| (ladder, pair))
    }

    pub(crate) fn tasks(&self) -> Result<Vec<Task>> {
        let ladder = self.ladder()?;
        let settings =
            merged(json!({ "experiment": "binary-distance", "n": ladder.length() }), self.code.task_settings(&ladder)?);
        let record = move |_, _: &_| {
            let (pair, designed_distance) = (close_pair(&ladder)?, ladder.distance().to_f64());
            Ok(ClosePairRecord {
                upper_bound: pair.bound().to_f64(),
                pair,
                designed_distance,
                distance_proved: ladder.is_distance_proved(),
            })
        };
        Ok(vec![Task::new(settings, 1, record)])
    }
}
