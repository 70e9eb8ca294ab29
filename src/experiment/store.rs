//! A folder of results, format version 1.
//!
//! Each process appends to a file of its own, so shards never interleave and a line torn by a kill or a
//! full disk is always the last of its file. A result is named by its task and trial; repeats are dropped.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::drawing::Drawing;
use crate::error::{Error, Result};
use crate::format::{files, text};
use crate::number::random::fingerprint;

const FORMAT: &str = "treecode-results";
const VERSION: u32 = 1;
const PREFIX: &str = "results";
const SUFFIX: &str = ".jsonl";

/// Everything that a task's results depend on.
pub type Definition = Map<String, Value>;

/// What is known of a task beside its definition, and does not name it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Remarks {
    /// The files of a folder have no order, so the remarks of the highest edition hold.
    #[serde(skip_serializing_if = "is_first")]
    pub edition: u32,
    /// The code's name in tables and legends, where that differs from the definition's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub family: Option<String>,
    /// Of a code with a label: its name at any length, which tells it from another with that label.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub code: Option<String>,
    /// Whether the code's matrix is real, on which the predicted threshold depends.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub real_code: Option<bool>,
    /// Of the source of each of a user's parts, such as ``decoder `mine` ``; empty if it has none.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub fingerprints: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "Drawing::is_usual")]
    pub drawing: Drawing,
}

fn is_first(edition: &u32) -> bool {
    *edition == 0
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Line {
    Header {
        format: String,
        tool: String,
    },
    Task {
        task: String,
        group: String,
        definition: Definition,
        /// How many were planned.
        #[serde(default)]
        trials: usize,
        #[serde(flatten)]
        remarks: Remarks,
    },
    /// The results of consecutive trials.
    Results {
        task: String,
        from: usize,
        results: Vec<Value>,
        /// What follows the pair of each outcome. It is kept apart, so that any reader of this version reads the pairs.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        details: Vec<Value>,
    },
}

impl Line {
    fn of_results(task: &str, from: usize, mut results: Vec<Value>) -> Self {
        let third = |result: &mut Value| {
            result.as_array_mut().filter(|items| items.len() == 3).and_then(Vec::pop).unwrap_or_default()
        };
        let mut details: Vec<Value> = results.iter_mut().map(third).collect();
        details.truncate(details.iter().rposition(|detail| !detail.is_null()).map_or(0, |last| last + 1));
        Self::Results { task: task.into(), from, results, details }
    }
}

/// Settings that are `null` are left out, so that a new option does not rename the tasks that leave it alone.
pub fn definition_of(settings: Value) -> Definition {
    let mut definition = settings.as_object().cloned().unwrap_or_default();
    definition.retain(|_, value| !value.is_null());
    definition
}

/// The keys that tell one revision of an algorithm from another. The first revision has none.
pub const REVISIONS: [&str; 3] = ["revision", "channel-revision", "experiment-revision"];

pub fn task_id(definition: &Definition) -> String {
    let sorted: BTreeMap<_, _> = definition.iter().collect();
    format!("{:016x}", fingerprint(serde_json::to_vec(&sorted).unwrap_or_default()))
}

#[derive(Default)]
pub struct Stored {
    /// By group and task: one task may serve several groups.
    pub definitions: BTreeMap<(String, String), (Definition, Remarks)>,
    /// By task and trial.
    pub results: BTreeMap<String, BTreeMap<usize, Value>>,
    /// The most trials that a plan has asked of each task.
    asked: BTreeMap<String, usize>,
}

fn header() -> Line {
    Line::Header { format: format!("{FORMAT} {VERSION}"), tool: env!("CARGO_PKG_VERSION").into() }
}

fn write_line(out: &mut dyn Write, line: &Line) -> std::io::Result<()> {
    out.write_all((serde_json::to_string(line)? + "\n").as_bytes())
}

impl Stored {
    /// Reads a folder, making it if there is none.
    pub fn open(folder: &Path) -> Result<Self> {
        fs::create_dir_all(folder).map_err(Error::io(folder))?;
        Self::read(folder)
    }

    pub fn read(folder: &Path) -> Result<Self> {
        let mut paths: Vec<PathBuf> = fs::read_dir(folder)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
            .map_err(Error::io(folder))?;
        paths.retain(|path| {
            path.file_name()
                .map(|name| name.to_string_lossy())
                .is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX))
        });
        paths.sort();
        let mut stored = Self::default();
        for path in paths {
            let bytes = fs::read(&path).map_err(Error::io(&path))?;
            for (line, number) in
                bytes.split_inclusive(|&byte| byte == b'\n').zip(1..).filter(|(line, _)| line.ends_with(b"\n"))
            {
                let malformed = |cause: String| Error::Malformed {
                    file: path.display().to_string(),
                    cause: format!("line {number}: {cause}"),
                };
                match serde_json::from_slice(line) {
                    Ok(Line::Header { format, .. }) => {
                        text::require_format(&format, FORMAT, VERSION).map_err(|cause| malformed(cause.to_string()))?
                    }
                    Ok(line) if number > 1 => stored.add(line),
                    _ if line.trim_ascii().is_empty() => {}
                    _ => {
                        return Err(malformed(
                            "this is no record of a result folder; remove the line, and `run` will redo its trial"
                                .into(),
                        ));
                    }
                }
            }
        }
        Ok(stored)
    }

    fn add(&mut self, line: Line) {
        match line {
            Line::Header { .. } => {}
            Line::Task { task, group, definition, trials, remarks } => {
                self.asked.entry(task.clone()).and_modify(|asked| *asked = trials.max(*asked)).or_insert(trials);
                let known = &mut self.definitions.entry((group, task)).or_insert((definition, remarks.clone())).1;
                if remarks.edition > known.edition {
                    *known = remarks;
                }
            }
            Line::Results { task, from, mut results, details } => {
                for (result, detail) in results.iter_mut().zip(details).filter(|(_, detail)| !detail.is_null()) {
                    if let Value::Array(items) = result {
                        items.push(detail);
                    }
                }
                let known = self.results.entry(task).or_default();
                for (k, result) in results.into_iter().enumerate() {
                    known.entry(from.saturating_add(k)).or_insert(result);
                }
            }
        }
    }

    /// Where no number was recorded, the last stored trial shows how many there were at least.
    pub fn planned(&self, task: &str) -> usize {
        let last = self.results.get(task).and_then(|results| results.keys().next_back());
        last.map_or(0, |last| last.saturating_add(1)).max(self.asked.get(task).copied().unwrap_or(0))
    }

    pub fn has(&self, task: &str, trial: usize) -> bool {
        self.results.get(task).is_some_and(|results| results.contains_key(&trial))
    }

    /// Writes the same results as one small file in a new folder.
    pub fn pack(&self, folder: &Path) -> Result<()> {
        let mut merged = Self::open(folder)?;
        self.lines().for_each(|line| merged.add(line));
        files::write(&folder.join(format!("{PREFIX}{SUFFIX}")), |out| {
            merged.lines().try_for_each(|line| write_line(out, &line))
        })
    }

    fn lines(&self) -> impl Iterator<Item = Line> {
        let tasks = self.definitions.iter().map(|((group, task), (definition, remarks))| Line::Task {
            task: task.clone(),
            group: group.clone(),
            definition: definition.clone(),
            trials: self.planned(task),
            remarks: remarks.clone(),
        });
        let runs = self.results.iter().flat_map(|(task, results)| {
            let results: Vec<_> = results.iter().collect();
            let line = |run: &[(&usize, &Value)]| {
                Line::of_results(task, *run[0].0, run.iter().map(|result| result.1.clone()).collect())
            };
            results.chunk_by(|a, b| a.0 + 1 == *b.0).map(line).collect::<Vec<_>>()
        });
        std::iter::once(header()).chain(tasks).chain(runs)
    }
}

pub struct Appender {
    file: File,
    path: PathBuf,
    has_failed: bool,
}

impl Appender {
    pub fn create(folder: &Path) -> Result<Self> {
        let created = tempfile::Builder::new()
            .prefix(&format!("{PREFIX}-"))
            .suffix(SUFFIX)
            .rand_bytes(12)
            .make_in(folder, |path| File::create_new(path));
        let (file, path) =
            created.and_then(|file| file.keep().map_err(|failure| failure.error)).map_err(Error::io(folder))?;
        let mut appender = Self { file, path, has_failed: false };
        appender.write(&header())?;
        Ok(appender)
    }

    /// Nothing may follow a failed write, or a torn line would end up inside the file.
    fn write(&mut self, line: &Line) -> Result<()> {
        let outcome = if self.has_failed {
            Err(std::io::Error::other("an earlier write failed"))
        } else {
            write_line(&mut self.file, line)
        };
        self.has_failed = outcome.is_err();
        outcome.map_err(Error::io(&self.path))
    }

    pub fn define(&mut self, group: &str, definition: &Definition, remarks: &Remarks, trials: usize) -> Result<()> {
        self.write(&Line::Task {
            task: task_id(definition),
            group: group.into(),
            definition: definition.clone(),
            trials,
            remarks: remarks.clone(),
        })
    }

    pub fn record(&mut self, task: &str, trial: usize, result: Value) -> Result<()> {
        self.write(&Line::of_results(task, trial, vec![result]))
    }
}
