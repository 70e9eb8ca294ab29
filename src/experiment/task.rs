//! A task: a definition that names its results, and trials that can run in any order.

use std::path::Path;

use serde::Serialize;
use serde_json::{Value, json};

use super::store::{Definition, Remarks, definition_of, task_id};
use crate::error::Result;
use crate::format::json::merged;
use crate::relaxation::Workspace;

type Work = dyn Fn(usize, &Workspace) -> Result<Value> + Send + Sync;
/// Writes the word of one trial to a file, and says how to repeat its decoding.
type Words = dyn Fn(usize, &Path) -> Result<String> + Send + Sync;

/// A task with the name of its group.
pub type Named = (String, Task);

pub struct Task {
    pub id: String,
    pub definition: Definition,
    pub remarks: Remarks,
    pub trials: usize,
    pub work: Box<Work>,
    pub words: Option<Box<Words>>,
}

impl Task {
    pub fn new<R: Serialize>(
        settings: Value,
        trials: usize,
        work: impl Fn(usize, &Workspace) -> Result<R> + Send + Sync + 'static,
    ) -> Self {
        let definition = definition_of(settings);
        let work: Box<Work> = Box::new(move |number, workspace| work(number, workspace).map(|result| json!(result)));
        Self { id: task_id(&definition), definition, remarks: Remarks::default(), trials, work, words: None }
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
