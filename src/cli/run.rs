use std::path::PathBuf;

use serde_json::json;

use super::meter::Meter;
use super::output::{Ending, Output, Titles, Warnings, standard_output, to_standard_error, warn};
use super::report::show;
use crate::error::{Result, refuse};
use crate::experiment::plan::{Plan, Shard};
use crate::experiment::settings::warn_of_unread;
use crate::experiment::slurm;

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
    #[arg(long, value_name = "I/N", conflicts_with = "slurm")]
    shard: Option<Shard>,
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
    #[command(flatten)]
    titles: Titles,
    /// Options for sbatch
    #[arg(last = true, value_name = "SBATCH_OPTIONS", requires = "slurm")]
    sbatch: Vec<String>,
}

impl Args {
    pub fn run(self, output: &Output) -> Result<Ending> {
        let plan = Plan::open(&self.plan, &Default::default(), &Meter::new())?;
        let is_unread = self.titles.no_title && (self.slurm.is_some() || self.task.is_some());
        warn_of_unread(&Warnings, [("no-title", is_unread)], "beside --slurm or --task; give it to `report`");
        let (Some(folder), None) = (&self.out, &self.task) else { return self.write_trial(&plan, output) };
        if let Some(shards) = self.slurm {
            let Some(program) = &output.program else {
                refuse!("this program cannot find its own file, which the jobs must run")
            };
            let (array, report) =
                slurm::submit(program, &plan, folder, shards as usize, output.threads, &self.sbatch, &Warnings)?;
            let failed: Vec<_> = [&array, &report].into_iter().filter(|job| job.has_failed).collect();
            failed.iter().for_each(|job| warn(format_args!("job {} ran and failed; see its log", job.id)));
            let text = || format!("queued the array {} of {shards} shards, and the report job {}", array.id, report.id);
            output.result(|| json!({ "array_job": array.id, "report_job": report.id }), text)?;
            return Ok(Ending::done_if(failed.is_empty()));
        }
        let report = plan.run(folder, self.shard.unwrap_or(Shard::WHOLE), &Meter::new())?;
        if report.rows().next().is_none() {
            return output
                .result(|| json!({ "rows": [] }), || "this shard has no trials".into())
                .map(|()| Ending::Done);
        }
        show(&report, folder, self.titles, output)
    }

    fn write_trial(&self, plan: &Plan, output: &Output) -> Result<Ending> {
        warn_of_unread(&Warnings, [("out", self.out.is_some())], "beside --task");
        output.guard(self.output.as_deref(), [&*self.plan])?;
        let (prefix, target) = (self.task.as_deref().unwrap_or_default(), self.output.as_deref());
        let advice = plan.write_trial(prefix, self.trial.unwrap_or(0), target.unwrap_or(standard_output()))?;
        to_standard_error(format_args!("to repeat the trial, {advice}"));
        Ok(Ending::Done)
    }
}
