//! Making sure that a user's decoder or channel still gives a folder's trials, before new ones join them.
//!
//! A fingerprint can miss a change, and can change with no effect. So it only decides how many trials are run again.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::{Value, json};

use crate::error::{Result, refuse};
use crate::experiment::pending::is_failure;
use crate::experiment::store::{Remarks, Stored};
use crate::experiment::task::{Named, Task};
use crate::relaxation::Workspace;

/// Under an unchanged fingerprint: so many successes and as many failures of a task, and so many trials in all.
const OF_EACH_KIND: usize = 2;
const MOST_SPOT_CHECKS: usize = 24;
/// A part that gives two results in so many runs of one trial draws random numbers of its own.
const REPEATS: usize = 6;

pub fn require_unchanged_parts(tasks: &[Named], stored: &Stored, folder: &Path) -> Result<()> {
    let workspace = Workspace::default();
    let mut spot_checks = Vec::new();
    let mut seen = BTreeSet::new();
    for (group, task) in tasks.iter().filter(|(_, task)| !task.remarks.fingerprints.is_empty()) {
        if has_changed_neighbour(group, task, tasks, stored) {
            return changed(task, folder);
        }
        let Some(results) = stored.results.get(&task.id).filter(|_| seen.insert(&task.id)) else { continue };
        let mut editions = stored.definitions.iter().filter(|((_, id), _)| *id == task.id);
        if editions.any(|(_, (_, then))| !differs(then, &task.remarks)) {
            let of_kind =
                |fails: bool| results.iter().filter(move |(_, result)| is_failure(&task.definition, result) == fails);
            let chosen = [true, false].into_iter().flat_map(|fails| of_kind(fails).take(OF_EACH_KIND));
            spot_checks.extend(chosen.map(|(&trial, result)| (task, trial, result)));
            continue;
        }
        for (&trial, result) in results {
            if task.definition.contains_key("time") || !is_same(&json!((task.work)(trial, &workspace)?), result) {
                return changed(task, folder);
            }
        }
    }
    // A task of one trial is a whole search, so only one of those is repeated.
    let first_search = spot_checks.iter().find(|check| check.0.trials == 1).map(|check| &check.0.id);
    let spot_checks =
        Vec::from_iter(spot_checks.iter().filter(|check| check.0.trials > 1 || Some(&check.0.id) == first_search));
    for &&(task, trial, result) in spot_checks.iter().step_by(spot_checks.len().div_ceil(MOST_SPOT_CHECKS).max(1)) {
        if is_refuted(task, trial, result, &workspace)? {
            return changed(task, folder);
        }
    }
    Ok(())
}

fn is_refuted(task: &Task, trial: usize, stored: &Value, workspace: &Workspace) -> Result<bool> {
    let first = json!((task.work)(trial, workspace)?);
    if is_same(&first, stored) {
        return Ok(false);
    }
    for _ in 1..if task.trials == 1 { 2 } else { REPEATS } {
        if !is_same(&json!((task.work)(trial, workspace)?), &first) {
            return Ok(false);
        }
    }
    Ok(true)
}

fn differs(then: &Remarks, now: &Remarks) -> bool {
    now.fingerprints.iter().any(|(part, digest)| then.fingerprints.get(part).is_some_and(|earlier| earlier != digest))
}

/// Whether the group has trials of another source of the part in a task that the plan no longer has, and so cannot repeat.
fn has_changed_neighbour(group: &str, task: &Task, tasks: &[Named], stored: &Stored) -> bool {
    stored.definitions.iter().any(|((name, id), (definition, then))| {
        let is_same_revision =
            ["revision", "channel-revision"].iter().all(|key| definition.get(*key) == task.definition.get(*key));
        let is_pooled = name == group && is_same_revision && stored.results.contains_key(id);
        is_pooled && differs(then, &task.remarks) && tasks.iter().all(|(_, planned)| planned.id != *id)
    })
}

/// In all that the stored result records of the answer. Its cost may differ, and so may the last digits of an error.
fn is_same(found: &Value, stored: &Value) -> bool {
    const COSTS: [&str; 4] = ["seconds", "bits", "bits_per_position", "bits_per_symbol"];
    let is_measured = |key: &str| key == "bits" && stored.get("axis").is_some() || !COSTS.contains(&key);
    match (found, stored) {
        (Value::Array(found), Value::Array(stored)) => found.iter().zip(stored).all(|(a, b)| is_same(a, b)),
        (_, Value::Object(fields)) => {
            fields.iter().all(|(key, value)| !is_measured(key) || is_same(&found[key], value))
        }
        _ => {
            found == stored
                || found.as_f64().zip(stored.as_f64()).is_some_and(|(a, b)| (a - b).abs() <= 1e-9 * (1.0 + b.abs()))
        }
    }
}

fn changed(task: &Task, folder: &Path) -> Result<()> {
    let parts = Vec::from_iter(task.remarks.fingerprints.keys().map(String::as_str)).join(" or the ");
    refuse!(
        "{}: the {parts} has changed since the folder's trials of it were run, so new ones cannot join them; \
         give it another name or revision, or use a new folder",
        folder.display()
    )
}
