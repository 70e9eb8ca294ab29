//! Running the trials of tasks, for a command and for a plan.

use std::sync::Mutex;

use super::clock::one_at_a_time_if;
use super::monitor::Monitor;
use super::stopping::Stopping;
use super::task::{Found, Results, Task};
use crate::error::Result;
use crate::parallel::{for_each_index, locked};
use crate::relaxation::Workspace;

/// Runs the `count` trials that `pending` gives, each as its task's place and its own number, unless the task has
/// stopped. `record` gets the same two, and what came of the trial.
pub fn run(
    tasks: &[&Task],
    stoppings: Vec<Stopping>,
    count: usize,
    pending: impl Fn(usize) -> (usize, usize) + Sync + Send,
    record: impl Fn(usize, usize, Result<Found>) -> Result<()> + Sync + Send,
    monitor: &dyn Monitor,
) -> Result<()> {
    let stoppings = Mutex::new(stoppings);
    let times_a_users_part =
        tasks.iter().any(|task| task.definition.contains_key("time") && !task.remarks.fingerprints.is_empty());
    // A search keeps at least two threads busy by itself, and reports its own steps.
    let is_few_searches = tasks.iter().all(|task| task.trials == 1) && count < 4 && rayon::current_num_threads() <= 2;
    if !is_few_searches {
        monitor.begin(count);
    }
    one_at_a_time_if(times_a_users_part, || {
        let workspace = Workspace::default();
        let run = |k: usize| {
            let (place, trial) = pending(k);
            if locked(&stoppings)[place].needs(trial) {
                let found = (tasks[place].work)(trial, &workspace);
                locked(&stoppings)[place].note(trial, found.as_ref().is_ok_and(|found| tasks[place].is_failure(found)));
                record(place, trial, found)?;
            }
            Ok(())
        };
        if is_few_searches {
            (0..count).try_for_each(run)
        } else {
            for_each_index(count, |k| run(k).map(|()| monitor.tick()))
        }
    })
}

/// Every trial of every task, in their order.
pub fn results(tasks: &[Task], monitor: &dyn Monitor) -> Result<Vec<Results>> {
    let ends = Vec::from_iter(tasks.iter().scan(0, |end, task| {
        *end += task.trials;
        Some(*end)
    }));
    let pending = |k: usize| {
        let place = ends.partition_point(|&end| end <= k);
        (place, k + tasks[place].trials - ends[place])
    };
    let results = Mutex::new(vec![Results::new(); tasks.len()]);
    let record = |place: usize, trial, found: Result<Found>| {
        found.map(|found| drop(locked(&results)[place].insert(trial, found)))
    };
    let stoppings = tasks.iter().map(|task| Stopping::new(task.count("until-failures"))).collect();
    run(&Vec::from_iter(tasks), stoppings, ends.last().copied().unwrap_or(0), pending, record, monitor)?;
    Ok(std::mem::take(&mut *locked(&results)))
}
