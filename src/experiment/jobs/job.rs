//! What the file of an experiment provides.

use std::collections::HashMap;

use crate::error::{Result, refuse};
use crate::experiment::drawing::Drawing;
use crate::experiment::monitor::Monitor;
use crate::experiment::report::figures::Drawn;
use crate::experiment::report::group::Group;
use crate::experiment::report::row::{Row, tell_codes_apart};
use crate::experiment::runner;
use crate::experiment::settings::{Settings, in_common};
use crate::experiment::store::Remarks;
use crate::experiment::task::{Results, Task};

pub trait Job: Settings {
    /// That of its tables in a plan.
    const NAME: &str;
    /// The keys that such a table takes from the top of the plan.
    const INHERITED: &[&str] = &[];
    /// Raise it with any change that alters the results, so that stored ones are not taken for new ones.
    const REVISION: u32 = 1;

    /// Refuses settings that could not run.
    fn tasks(&self, monitor: &dyn Monitor) -> Result<Vec<Task>>;

    /// Completes a task's row from its stored results. `None` if they are not this experiment's.
    fn summarise(row: Row, results: &Results) -> Option<Row>;

    fn figures(group: &Group) -> Drawn;

    fn drawing(&self) -> Drawing {
        Drawing::default()
    }

    /// The row, if any, whose keys stand at the top of the JSON too.
    fn headline(_rows: &[Row]) -> Option<&Row> {
        None
    }
}

/// Of several settings, such as one for each channel. They share their warnings.
pub fn tasks_of<J: Job>(all: &[J], monitor: &dyn Monitor) -> Result<Vec<Task>> {
    let mut tasks = Vec::new();
    for (settings, own) in all.iter().zip(in_common(all, monitor, J::tasks)?) {
        let drawn = |task: Task| Task { remarks: Remarks { drawing: settings.drawing(), ..task.remarks }, ..task };
        tasks.extend(own.into_iter().map(|task| drawn(task).of_experiment(J::NAME, J::REVISION)));
    }
    Ok(tasks)
}

/// Runs them at once, on all threads.
pub fn measure<J: Job>(all: &[J], monitor: &dyn Monitor) -> Result<Vec<Row>> {
    rows_of(tasks_of(all, monitor)?, J::NAME, J::summarise, monitor)
}

/// A row that two tasks share is measured once.
pub fn rows_of(
    mut tasks: Vec<Task>,
    experiment: &'static str,
    summarise: fn(Row, &Results) -> Option<Row>,
    monitor: &dyn Monitor,
) -> Result<Vec<Row>> {
    let mut known = HashMap::new();
    let mut is_repeated = |task: &Task| known.insert((task.id.clone(), task.asked.clone()), task.trials);
    let earlier = Vec::from_iter(tasks.iter().map(&mut is_repeated));
    if tasks.iter().zip(&earlier).any(|(task, earlier)| earlier.is_some_and(|trials| trials != task.trials)) {
        refuse!("--trials takes one number");
    }
    tasks = tasks.into_iter().zip(earlier).filter(|(_, earlier)| earlier.is_none()).map(|(task, _)| task).collect();

    let mut rows = Vec::new();
    for (task, results) in tasks.iter().zip(runner::results(&tasks, monitor)?) {
        let row = Row::new("", experiment, &task.definition, &task.remarks).and_then(|row| summarise(row, &results));
        let Some(row) = row else { refuse!("the results of task {} are not those of `{experiment}`", task.id) };
        (0..row.outcomes.len()).filter(|&k| row.outcomes[k].is_failure(row.n)).try_for_each(&task.keep)?;
        rows.push(Row {
            attacked: task.attacked.get().cloned().flatten(),
            samples_file: task.samples_file.clone(),
            ..row.with_asked(&task.asked)
        });
    }
    tell_codes_apart(rows.iter_mut().collect());
    Ok(rows)
}
