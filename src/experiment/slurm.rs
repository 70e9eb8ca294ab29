//! Submitting a plan as a Slurm job array, with a report job that waits for it.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use super::monitor::Monitor;
use super::plan::Plan;
use crate::error::{Error, Result, quoted, refuse};
use crate::format::layout::shell_word;

/// Slurm sets the first only if `--cpus-per-task` was given; the second is what the job was allotted.
const ALLOTTED_CPUS: &str = "\"${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}\"";
/// The first would make the report an array, and the second would be inherited from an enclosing job.
const UNWANTED_VARIABLES: [&str; 2] = ["SBATCH_ARRAY_INX", "SLURM_CPUS_PER_TASK"];

/// The short options of `sbatch` that take no value, so that another may follow in the same word, as in `-WQ`.
const SWITCHES: [char; 6] = ['H', 'O', 'Q', 'W', 's', 'v'];

fn absolute(path: &Path) -> Result<String> {
    match std::fs::canonicalize(path).map_err(Error::io(path))?.to_str() {
        Some(text) => Ok(text.into()),
        None => refuse!("{}: a job script cannot name a path that is not UTF-8", path.display()),
    }
}

/// A user's options for `sbatch`, without those that would break the two jobs.
#[derive(Default)]
struct Options {
    passed_on: Vec<String>,
    array: Option<String>,
}

impl Options {
    /// `sbatch` takes any unambiguous start of a long option.
    fn new(given: &[String]) -> Result<Self> {
        let (mut options, mut words) = (Self::default(), given.iter().cloned());
        while let Some(mut word) = words.next() {
            if let Some(cluster) = word.strip_prefix('-') {
                let rest = cluster.trim_start_matches(SWITCHES);
                // `--quiet` would silence the job's identifier.
                let switches = cluster[..cluster.len() - rest.len()].chars().filter(|&switch| switch != 'Q');
                options.passed_on.extend(switches.map(|switch| format!("-{switch}")));
                word = format!("-{rest}");
            }
            let (name, value) = word.split_once('=').map_or((&*word, None), |(name, value)| (name, Some(value)));
            let abbreviates = |option: &str| name.len() >= 4 && option.starts_with(name);
            match word.strip_prefix("-a") {
                _ if word == "-" || (abbreviates("--quiet") && name != "--qu") => {}
                _ if abbreviates("--wrap") => refuse!("--wrap would replace the job's script; leave it out"),
                _ if abbreviates("--array") => options.array = value.map(String::from).or_else(|| words.next()),
                Some("") => options.array = words.next(),
                Some(indices) => options.array = Some(indices.into()),
                None => options.passed_on.push(word),
            }
        }
        Ok(options)
    }

    /// Every shard must run, so of a user's `--array` only the limit on simultaneous jobs is kept.
    fn array(&self, shards: usize, monitor: &dyn Monitor) -> String {
        let (all, asked) = (format!("1-{shards}"), self.array.as_deref().unwrap_or_default());
        let (indices, limit) = asked.split_at(asked.find('%').unwrap_or(asked.len()));
        if !indices.is_empty() && indices != all {
            monitor.warn(&format!("the array's indices are {all}, one for each shard, and not {}", quoted(indices)));
        }
        format!("--array={all}{limit}")
    }
}

pub struct Job {
    pub id: String,
    /// Named only under `--clusters`.
    cluster: Option<String>,
    /// Known only under `--wait`, where the status of `sbatch` is that of the job.
    pub has_failed: bool,
}

/// Returns the array and the report job.
pub fn submit(
    program: &Path,
    plan: &Plan,
    folder: &Path,
    shards: usize,
    threads: Option<u32>,
    options: &[String],
    monitor: &dyn Monitor,
) -> Result<(Job, Job)> {
    let options = Options::new(options)?;
    let stored_plan = shell_word(&absolute(&plan.store(folder)?)?);
    let program = shell_word(&absolute(program)?);
    let threads = threads.map_or(ALLOTTED_CPUS.into(), |threads| threads.to_string());
    let folder = absolute(folder)?;
    let out = shell_word(&folder);
    let queue = |log: &str, role: &[String], command: String| {
        sbatch(
            [log_option(&folder, log)].iter().chain(&options.passed_on).chain(role),
            &format!("exec {program} {command}"),
        )
    };

    let work = format!("run {stored_plan} --out {out} --shard \"$SLURM_ARRAY_TASK_ID/{shards}\" --threads {threads}");
    let array = queue("slurm-%A_%a.out", &[options.array(shards, monitor)], work)?;
    // `afterany`, so that what did finish is reported even if a shard failed.
    let mut after = vec![format!("--dependency=afterany:{}", array.id)];
    after.extend(array.cluster.as_ref().map(|cluster| format!("--clusters={cluster}")));
    match queue("slurm-%j.out", &after, format!("report {out}")) {
        Ok(report) => Ok((array, report)),
        Err(cause) => refuse!("the array {} is queued, but its report job is not: {cause}", array.id),
    }
}

/// Logs go into the folder. In a log's name `%` starts a pattern, and a backslash switches all patterns off.
fn log_option(folder: &str, log: &str) -> String {
    if folder.contains(['%', '\\']) { format!("--chdir={folder}") } else { format!("--output={folder}/{log}") }
}

/// Runs where the user stands, so that relative paths among the options mean what they would for `sbatch` itself.
fn sbatch<'a>(options: impl Iterator<Item = &'a String>, command: &str) -> Result<Job> {
    let mut process = Command::new("sbatch");
    process.args(["--parsable", "--job-name=treecode"]).args(options);
    for variable in UNWANTED_VARIABLES {
        process.env_remove(variable);
    }
    process.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = process.spawn().map_err(Error::io("sbatch"))?;
    // If sbatch quits before reading its script, its own message is the better one.
    let sent = child.stdin.take().map(|mut script| writeln!(script, "#!/bin/sh\n{command}"));
    let output = child.wait_with_output().map_err(Error::io("sbatch"))?;
    let printed = String::from_utf8_lossy(&output.stdout);
    let mut fields = printed.lines().last().unwrap_or_default().split(';').map(String::from);
    match fields.next().filter(|id| id.parse::<u64>().is_ok()) {
        Some(id) => sent
            .transpose()
            .map(|_| Job { id, cluster: fields.next(), has_failed: !output.status.success() })
            .map_err(Error::io("sbatch")),
        None => refuse!("sbatch queued no job: {}", String::from_utf8_lossy(&output.stderr).trim()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quiet_and_the_array_are_found_among_joined_short_options() {
        let options = Options::new(&["-WQ", "-QHa1-2%1", "-JQuick", "-vQpQ", "--time=5"].map(String::from)).unwrap();
        assert_eq!(options.passed_on, ["-W", "-H", "-JQuick", "-v", "-pQ", "--time=5"]);
        assert_eq!(options.array.as_deref(), Some("1-2%1"));
    }
}
