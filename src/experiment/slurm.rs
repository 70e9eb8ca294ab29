//! Submitting a plan as a Slurm job array, with a report job that waits for it.

use std::ffi::OsStr;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use super::store::Stored;
use crate::error::{Error, Result, refuse};

/// One word for the shell, whatever it holds.
fn quoted(path: &Path) -> Result<String> {
    let absolute = std::fs::canonicalize(path).map_err(Error::io(path))?;
    match absolute.to_str() {
        Some(text) => Ok(format!("'{}'", text.replace('\'', r"'\''"))),
        None => refuse!("{}: a job script cannot name a path that is not UTF-8", path.display()),
    }
}

/// Returns the identifiers of the array and of the report job.
pub fn submit(
    plan: &Path,
    folder: &Path,
    shards: usize,
    threads: Option<u32>,
    options: &[String],
) -> Result<(String, String)> {
    // A folder that cannot be resumed is refused before anything is queued.
    Stored::open(folder)?;
    let program = quoted(&std::env::current_exe().map_err(Error::io("the treecode program"))?)?;
    let threads = threads.map_or("\"${SLURM_CPUS_PER_TASK:-1}\"".into(), |threads| threads.to_string());
    let (plan, out) = (quoted(plan)?, quoted(folder)?);
    let work =
        format!("exec {program} run {plan} --out {out} --shard \"$SLURM_ARRAY_TASK_ID/{shards}\" --threads {threads}");
    let array = sbatch(folder, options, &format!("--array=1-{shards}"), &work)?;
    // `afterany`, so that what did finish is reported even if a shard failed.
    let report =
        sbatch(folder, options, &format!("--dependency=afterany:{array}"), &format!("exec {program} report {out}"));
    Ok((
        array.clone(),
        report.map_err(|cause| {
            Error::Invalid(format!("the array {array} is queued, but its report job is not: {cause}"))
        })?,
    ))
}

fn sbatch(folder: &Path, options: &[String], role: &str, command: &str) -> Result<String> {
    let arguments = ["--parsable", "--job-name=treecode"]
        .into_iter()
        .chain(options.iter().map(String::as_str))
        .chain([role])
        .map(OsStr::new);
    let mut process = Command::new("sbatch");
    process.args(arguments).current_dir(folder).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = process.spawn().map_err(Error::io("sbatch"))?;
    // If sbatch quits before reading its script, its own message is the better one.
    let sent = child.stdin.take().map(|mut script| writeln!(script, "#!/bin/sh\n{command}"));
    let output = child.wait_with_output().map_err(Error::io("sbatch"))?;
    let printed = String::from_utf8_lossy(&output.stdout);
    match printed
        .lines()
        .last()
        .and_then(|line| line.split(';').next())
        .filter(|id| output.status.success() && id.parse::<u64>().is_ok())
    {
        Some(id) => sent.transpose().map(|_| id.into()).map_err(Error::io("sbatch")),
        None => refuse!("sbatch queued no job: {}", String::from_utf8_lossy(&output.stderr).trim()),
    }
}
