//! An upper bound on the distance of a binary code.

use serde_json::json;

use super::job::Job;
use crate::binary::close_pair::{ClosePair, close_pair};
use crate::binary::ladder::Ladder;
use crate::binary::word::require_room;
use crate::error::{Result, refuse};
use crate::experiment::monitor::Monitor;
use crate::experiment::records::ClosePairRecord;
use crate::experiment::report::figures::{Drawn, bounds};
use crate::experiment::report::group::Group;
use crate::experiment::report::row::{Finding, Row};
use crate::experiment::settings::{BinaryCode, Settings};
use crate::experiment::task::{Results, Task};
use crate::format::json::merged;

/// What `treecode binary distance` does.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BinaryDistanceSettings {
    /// The length, in bits.
    #[cfg_attr(feature = "cli", arg(short, required = true))]
    pub n: Option<usize>,
    /// The code inside.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub code: BinaryCode,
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
}

impl Settings for BinaryDistanceSettings {}

impl Job for BinaryDistanceSettings {
    const NAME: &str = "binary-distance";

    fn tasks(&self, _: &dyn Monitor) -> Result<Vec<Task>> {
        let ladder = self.ladder()?;
        let settings = merged(json!({ "n": ladder.length() }), self.code.task_settings(&ladder)?);
        let record = move |_: &_| {
            let pair = close_pair(&ladder)?;
            Ok(ClosePairRecord {
                upper_bound: pair.bound().to_f64(),
                pair,
                designed_distance: ladder.distance().to_f64(),
                distance_proved: ladder.is_distance_proved(),
            })
        };
        Ok(vec![Task::of_record(settings, record)])
    }

    fn summarise(row: Row, results: &Results) -> Option<Row> {
        row.with_record(results, Finding::ClosePair)
    }

    fn figures(group: &Group) -> Drawn {
        bounds::close_pairs(group)
    }
}
