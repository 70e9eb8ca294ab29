use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Mutex;

use serde_json::json;

use super::meter::Meter;
use super::output::Ending;
use super::output::{Output, standard_output, to_standard_error};
use super::tasks::Task;
use super::{plan, report};
use crate::error::{Error, Result, quoted, refuse};
use crate::experiment::slurm;
use crate::experiment::store::{Appender, Stored};
use crate::parallel::{for_each_index, locked};
use crate::relaxation::Workspace;

/// Each round takes a share of every task, so that the time spent foretells the time left.
const ROUNDS: usize = 10;

const EXAMPLES: &str = "\
Examples:
  treecode run data/plans/quick.toml --out results
  treecode run plan.toml --out results --shard 2/8
  treecode run plan.toml --out results --slurm 16 -- --partition=short --time=2:00:00
  treecode run plan.toml --task 3f9c --trial 17 -o surprise.csv

The same command resumes a run that was interrupted, and extends one whose `trials` were raised.";

/// Run a plan of experiments, resumably, and report on it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The plan, in TOML
    plan: PathBuf,
    /// The folder of results
    #[arg(long, value_name = "DIR", required_unless_present = "task")]
    out: Option<PathBuf>,
    /// Run only this share of the trials; I counts from 0 or from 1
    #[arg(long, value_name = "I/N", value_parser = shard, conflicts_with = "slurm")]
    shard: Option<(usize, usize)>,
    /// Submit the plan as a Slurm array of this many shards, and a report job
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    slurm: Option<u32>,
    /// Run nothing, but write one word of the task whose identifier starts like this
    #[arg(long, value_name = "ID", requires = "trial", conflicts_with_all = ["shard", "slurm"])]
    task: Option<String>,
    /// The number of that word's trial, from 0
    #[arg(long, value_name = "K", requires = "task")]
    trial: Option<usize>,
    /// Write that word to a file
    #[arg(short, long, value_name = "WORD", requires = "task")]
    output: Option<PathBuf>,
    /// Options for sbatch
    #[arg(last = true, value_name = "SBATCH_OPTIONS", requires = "slurm")]
    sbatch: Vec<String>,
}

fn shard(text: &str) -> std::result::Result<(usize, usize), &'static str> {
    let numbers = text
        .split_once('/')
        .and_then(|(index, count)| Some((index.parse::<usize>().ok()?, count.parse::<usize>().ok()?)));
    numbers
        .filter(|&(index, count)| count > 0 && index <= count)
        .map(|(index, count)| (index % count, count))
        .ok_or("give I/N with I at most N")
}

impl Args {
    pub fn run(self, output: &Output) -> Result<Ending> {
        let tasks = plan::read(&self.plan)?;
        let (Some(folder), None) = (&self.out, &self.task) else { return self.write_trial(&tasks, output) };
        std::fs::create_dir_all(folder).map_err(Error::io(folder))?;
        let stored = Stored::read(folder)?;
        if let Some(shards) = self.slurm {
            let (array, report) = slurm::submit(&self.plan, folder, shards as usize, output.threads, &self.sbatch)?;
            let text = || format!("queued the array {array} of {shards} shards, and the report job {report}");
            return output.result(|| json!({ "array_job": array, "report_job": report }), text).map(|()| Ending::Done);
        }

        // A trial's shard depends only on its place in the plan, so each shard can resume alone.
        let ((shard, shards), mut seen) = (self.shard.unwrap_or((0, 1)), HashSet::new());
        let all = tasks.iter().enumerate().flat_map(|(k, task)| (0..task.trials).map(move |trial| (k, task, trial)));
        let is_due = |&(k, task, trial): &(usize, &Task, usize)| {
            seen.insert((task.id.clone(), trial)) && (k + trial) % shards == shard && !stored.has(&task.id, trial)
        };
        let mut due: Vec<_> = all.filter(is_due).collect();
        due.sort_by_key(|&(k, task, trial)| (trial * ROUNDS / task.trials + k) % ROUNDS);
        let undefined: Vec<_> = tasks
            .iter()
            .filter(|task| !stored.definitions.contains_key(&(task.group.clone(), task.id.clone())))
            .collect();
        if !due.is_empty() || !undefined.is_empty() {
            let mut appender = Appender::create(folder)?;
            undefined.iter().try_for_each(|task| appender.define(&task.group, &task.definition))?;
            let (appender, meter, workspace) = (Mutex::new(appender), Meter::new(due.len()), Workspace::default());
            for_each_index(due.len(), |k| {
                let (_, task, trial) = due[k];
                let result = (task.work)(trial, &workspace).map_err(|cause| {
                    Error::Invalid(format!("{}, task {}, trial {trial}: {cause}", task.group, task.id))
                })?;
                locked(&appender).record(&task.id, trial, result).inspect(|()| meter.tick())
            })?;
        }
        let stored = Stored::read(folder)?;
        if stored.results.is_empty() {
            return output
                .result(|| json!({ "rows": [] }), || "this shard has no trials".into())
                .map(|()| Ending::Done);
        }
        report::show(&stored, folder, output)
    }

    fn write_trial(&self, tasks: &[Task], output: &Output) -> Result<Ending> {
        output.guard(self.output.as_deref(), [&*self.plan])?;
        let (prefix, number) = (self.task.as_deref().unwrap_or_default(), self.trial.unwrap_or(0));
        let matching: Vec<_> = tasks.iter().filter(|task| task.id.starts_with(prefix)).collect();
        let Some(words) = matching
            .first()
            .filter(|first| matching.iter().all(|task| task.id == first.id))
            .and_then(|task| task.words.as_ref())
        else {
            refuse!(
                "{} is not the start of exactly one task that has words; the report's CSV files list the tasks",
                quoted(prefix)
            );
        };
        let advice = words(number, self.output.as_deref().unwrap_or(standard_output()))?;
        to_standard_error(format_args!("to repeat the trial, {advice}"));
        Ok(Ending::Done)
    }
}
