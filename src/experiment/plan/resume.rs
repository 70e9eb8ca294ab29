//! Running the trials that a folder still lacks.

use std::collections::HashSet;
use std::path::Path;
use std::str::FromStr;
use std::sync::Mutex;

use serde_json::json;

use super::replay::require_unchanged_parts;
use crate::error::{Error, Result, refuse};
use crate::experiment::monitor::Monitor;
use crate::experiment::runner;
use crate::experiment::stopping::Stopping;
use crate::experiment::store::{Appender, Remarks, Stored};
use crate::experiment::task::{Found, Named};
use crate::parallel::locked;

/// Each round takes a share of every task, so that the time spent foretells the time left.
const ROUNDS: usize = 10;

/// One of several equal shares of a plan's trials. It parses from `I/N`, where `I` counts from 0 or from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// All trials.
    pub const WHOLE: Self = Self { index: 0, count: 1 };
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('/').map(|(index, count)| (index.parse::<usize>(), count.parse())) {
            Some((Ok(index), Ok(count @ 1..))) if index <= count => Ok(Self { index: index % count, count }),
            _ => refuse!("give I/N with I at most N"),
        }
    }
}

pub fn complete(tasks: &[Named], folder: &Path, shard: Shard, monitor: &dyn Monitor) -> Result<()> {
    let stored = Stored::open(folder)?;
    let stoppings: Vec<Stopping> = tasks.iter().map(|(_, task)| stored.stopping(&task.id, &task.definition)).collect();
    let mut pending = pending_trials(tasks, &stored, shard);
    pending.retain(|&(place, trial)| stoppings[place].needs(trial));
    let announced = announce(tasks, &stored, folder)?;
    if pending.is_empty() {
        return Ok(());
    }
    let appender = Mutex::new(announced.map_or_else(|| Appender::create(folder), Ok)?);
    let record = |place: usize, trial: usize, found: Result<Found>| {
        let (group, task) = &tasks[place];
        let found =
            found.map_err(|cause| Error::Invalid(format!("{group}, task {}, trial {trial}: {cause}", task.id)))?;
        if task.is_failure(&found) {
            (task.keep)(trial)?;
        }
        locked(&appender).record(&task.id, trial, json!(found))
    };
    let unnamed = Vec::from_iter(tasks.iter().map(|(_, task)| task));
    runner::run(&unnamed, stoppings, pending.len(), |k| pending[k], record, monitor)
}

/// Records the tasks that the folder does not know, or knows with fewer trials. Returns the file, if one was begun.
pub fn announce(tasks: &[Named], stored: &Stored, folder: &Path) -> Result<Option<Appender>> {
    require_unchanged_parts(tasks, stored, folder)?;
    let is_new = |(group, task): &&Named| {
        let known = stored.definitions.get(&(group.clone(), task.id.clone()));
        let is_current =
            |then: &Remarks| Remarks { edition: 0, real_code: task.remarks.real_code, ..then.clone() } == task.remarks;
        known.is_none_or(|(_, remarks)| !is_current(remarks)) || stored.planned(&task.id) < task.trials
    };
    if !tasks.iter().any(|named| is_new(&named)) {
        return Ok(None);
    }
    let mut appender = Appender::create(folder)?;
    for (group, task) in tasks.iter().filter(is_new) {
        let earlier = stored.definitions.get(&(group.clone(), task.id.clone()));
        let edition = earlier.map_or(0, |(_, remarks)| remarks.edition + 1);
        appender.define(group, &task.definition, &Remarks { edition, ..task.remarks.clone() }, task.trials)?;
    }
    Ok(Some(appender))
}

/// Each as its task's place and its own number. Its shard depends only on those, so a shard can resume alone.
fn pending_trials(tasks: &[Named], stored: &Stored, shard: Shard) -> Vec<(usize, usize)> {
    let (mut seen, mut pending) = (HashSet::new(), Vec::new());
    for (place, (_, task)) in tasks.iter().enumerate() {
        for trial in (0..task.trials).filter(|&trial| seen.insert((&task.id, trial))) {
            if (place + trial) % shard.count == shard.index && !stored.has(&task.id, trial) {
                pending.push((place, trial));
            }
        }
    }
    // A task that ends at a number of failures must start at its beginning.
    let first_round = |place: usize| if tasks[place].1.definition.contains_key("until-failures") { 0 } else { place };
    pending.sort_by_key(|&(place, trial)| (trial * ROUNDS / tasks[place].1.trials + first_round(place)) % ROUNDS);
    pending
}
