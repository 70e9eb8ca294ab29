//! A task: a definition that names its results, and trials that can run in any order.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::outcome::Outcome;
use super::stopping::Stopping;
use super::store::{Definition, definition_of, task_id};
use crate::error::Result;
use crate::relaxation::Workspace;

type Work = dyn Fn(usize, &Workspace) -> Result<Value> + Send + Sync;
/// Writes the word of one trial to a file, and says how to repeat its decoding.
type Words = dyn Fn(usize, &Path) -> Result<String> + Send + Sync;

pub struct Task {
    pub id: String,
    pub definition: Definition,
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
        Self { id: task_id(&definition), definition, trials, work, words: None }
    }

    /// Knows nothing yet of the failures at which the task may end.
    pub fn stopping(&self) -> Stopping {
        Stopping::new(self.count("until-failures"))
    }

    pub fn is_failure(&self, result: &Value) -> bool {
        Outcome::deserialize(result).ok().zip(self.count("n")).is_some_and(|(outcome, n)| outcome.is_failure(n))
    }

    fn count(&self, key: &str) -> Option<usize> {
        usize::deserialize(self.definition.get(key)?).ok()
    }

    pub fn with_words(self, words: impl Fn(usize, &Path) -> Result<String> + Send + Sync + 'static) -> Self {
        Self { words: Some(Box::new(words)), ..self }
    }
}

pub fn unless<T: PartialEq>(value: T, usual: T) -> Option<T> {
    (value != usual).then_some(value)
}
