//! The table of experiments. Plans and reports take their names from it.

use toml::Table;

use super::job::{Job, tasks_of};
use super::{attack, binary_distance, compare, precision, rip, summary, threshold};
use crate::error::Result;
use crate::experiment::monitor::Monitor;
use crate::experiment::plan::table::combinations;
use crate::experiment::report::figures::Drawn;
use crate::experiment::report::group::Group;
use crate::experiment::report::row::Row;
use crate::experiment::settings::{Groups, OwnParts};
use crate::experiment::task::{Results, Task};

/// Adds to the settings from the table at some place what its keys cannot hold.
pub type Complete<'a> = &'a dyn Fn(usize, Groups);

type TasksOfTables = fn(&[&Table], &OwnParts, Complete, &dyn Monitor) -> Result<Vec<Task>>;

/// What [`Job`] says of one kind of table.
pub struct ExperimentKind {
    pub name: &'static str,
    pub inherited: &'static [&'static str],
    pub tasks: TasksOfTables,
    pub summarise: fn(Row, &Results) -> Option<Row>,
    pub figures: fn(&Group) -> Drawn,
    pub headline: fn(&[Row]) -> Option<&Row>,
}

pub const EXPERIMENTS: &[ExperimentKind] = &[
    kind::<compare::CompareSettings>(),
    kind::<rip::RipSettings>(),
    kind::<attack::AttackSettings>(),
    kind::<precision::PrecisionSettings>(),
    kind::<compare::BinaryTable>(),
    kind::<binary_distance::BinaryDistanceSettings>(),
    kind::<threshold::ThresholdSettings>(),
    kind::<summary::SummarySettings>(),
];

pub fn kind_named(name: &str) -> Option<&'static ExperimentKind> {
    EXPERIMENTS.iter().find(|kind| kind.name == name)
}

const fn kind<J: Job>() -> ExperimentKind {
    ExperimentKind {
        name: J::NAME,
        inherited: J::INHERITED,
        tasks: |tables, own, complete, monitor| {
            let mut all: Vec<J> = Vec::new();
            for (place, table) in tables.iter().enumerate() {
                for mut settings in combinations::<J>(table, own)? {
                    complete(place, settings.groups());
                    all.push(settings);
                }
            }
            tasks_of(&all, monitor)
        },
        summarise: J::summarise,
        figures: J::figures,
        headline: J::headline,
    }
}
