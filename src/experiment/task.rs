//! A task: a definition that names its results, and trials that can run in any order.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::attacked::Attacked;
use super::outcome::Outcome;
use super::store::{Definition, Remarks, definition_of, task_id};
use crate::error::Result;
use crate::format::json::merged;
use crate::relaxation::Workspace;

/// The result of one trial.
#[derive(Clone, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Found {
    Outcome(Outcome),
    /// Of a task that is one whole search.
    Record(Value),
}

/// A task's results, by trial.
pub type Results = BTreeMap<usize, Found>;

type Work = dyn Fn(usize, &Workspace) -> Result<Found> + Send + Sync;
/// Writes the word of one trial to a file, and says how to repeat its decoding.
type Words = dyn Fn(usize, &Path) -> Result<String> + Send + Sync;

/// Keeps the word of a trial that failed.
type Keep = dyn Fn(usize) -> Result<()> + Send + Sync;

/// A task with the name of its group.
pub type Named = (String, Task);

pub struct Task {
    pub id: String,
    pub definition: Definition,
    pub remarks: Remarks,
    /// Settings as they were asked for, which a table shows and a folder does not keep.
    pub asked: Definition,
    pub trials: usize,
    pub work: Box<Work>,
    pub words: Option<Box<Words>>,
    pub keep: Box<Keep>,
    /// The word of an attack, once it has run.
    pub attacked: Arc<OnceLock<Option<Attacked>>>,
    pub samples_file: Option<PathBuf>,
}

impl Task {
    pub fn of_trials(
        settings: Value,
        trials: usize,
        work: impl Fn(usize, &Workspace) -> Result<Found> + Send + Sync + 'static,
    ) -> Self {
        let definition = definition_of(settings);
        let (remarks, asked, words, samples_file, attacked) = Default::default();
        Self {
            id: task_id(&definition),
            definition,
            remarks,
            asked,
            trials,
            work: Box::new(work),
            words,
            samples_file,
            attacked,
            keep: Box::new(|_| Ok(())),
        }
    }

    pub fn of_record<R: Serialize>(
        settings: Value,
        work: impl Fn(&Workspace) -> Result<R> + Send + Sync + 'static,
    ) -> Self {
        Self::of_trials(settings, 1, move |_, workspace| Ok(Found::Record(json!(work(workspace)?))))
    }

    pub fn count(&self, key: &str) -> Option<usize> {
        usize::deserialize(self.definition.get(key)?).ok()
    }

    pub fn is_failure(&self, found: &Found) -> bool {
        matches!((found, self.count("n")), (Found::Outcome(outcome), Some(n)) if outcome.is_failure(n))
    }

    pub fn with_remarks(self, remarks: Remarks) -> Self {
        Self { remarks, ..self }
    }

    /// With its experiment's name first, and that one's revision.
    pub fn of_experiment(self, name: &str, revision: u32) -> Self {
        let definition = in_experiment(name, revision, self.definition);
        Self { id: task_id(&definition), definition, ..self }
    }

    pub fn with_words(self, words: impl Fn(usize, &Path) -> Result<String> + Send + Sync + 'static) -> Self {
        Self { words: Some(Box::new(words)), ..self }
    }
}

pub fn in_experiment(name: &str, revision: u32, own: Definition) -> Definition {
    definition_of(merged(json!({ "experiment": name, "experiment-revision": unless(revision, 1) }), own.into()))
}

pub fn unless<T: PartialEq>(value: T, default: T) -> Option<T> {
    (value != default).then_some(value)
}
