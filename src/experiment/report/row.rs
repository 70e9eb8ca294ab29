//! One task, with its results summed up.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::analysis::isometry::RipEstimate;
use crate::decode::Decoder;
use crate::experiment::jobs::AttackRecord;
use crate::experiment::precision::Requirement;
use crate::experiment::store::Definition;
use crate::experiment::trials::Tally;
use crate::format::json::merged;

pub const EXPERIMENTS: [&str; 5] = ["compare", "rip", "attack", "precision", "binary"];

/// What a task found.
#[derive(Clone, Debug, serde::Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Finding {
    /// Measured successes, of `compare` or `binary`.
    Rates(Tally),
    /// A proved interval, of `rip`.
    Isometry(RipEstimate),
    /// Bounds on the worst case, of `attack`.
    Attack(AttackRecord),
    /// Measured bits, of `precision`.
    Precision(Requirement),
}

/// One task of a result folder.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// The name of its table in the plan.
    pub group: String,
    /// Its identifier.
    pub task: String,
    /// The kind of that table, such as `compare`.
    pub experiment: &'static str,
    /// The family with its options; `None` for the binary code.
    pub family: Option<String>,
    /// The length.
    pub n: usize,
    /// The number of damaged positions, where words were drawn.
    pub errors: Option<usize>,
    /// The decoder, where one was named.
    pub decoder: Option<Decoder>,
    /// The result.
    pub finding: Finding,
    pub(super) definition: Definition,
}

fn typed<T: DeserializeOwned>(value: Option<&Value>) -> Option<T> {
    T::deserialize(value?).ok()
}

pub fn text_of(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Null => "-".into(),
        other => other.to_string(),
    }
}

impl Row {
    /// `None` if the records are not those of an experiment.
    pub(super) fn new(
        group: &str,
        task: &str,
        definition: &Definition,
        results: &BTreeMap<usize, Value>,
    ) -> Option<Self> {
        let experiment = EXPERIMENTS.into_iter().find(|known| definition.get("experiment") == Some(&json!(known)))?;
        let (n, only) = (typed(definition.get("n"))?, results.values().next());
        let finding = match experiment {
            "rip" => Finding::Isometry(typed(only)?),
            "attack" => Finding::Attack(typed(only)?),
            "precision" => Finding::Precision(typed(only)?),
            _ => {
                let mut tally = Tally::default();
                results.values().try_for_each(|result| typed(Some(result)).map(|outcome| tally.add(outcome, n)))?;
                Finding::Rates(tally)
            }
        };
        Some(Self {
            group: group.into(),
            task: task.into(),
            experiment,
            family: typed(definition.get("family")),
            n,
            errors: typed(definition.get("errors")),
            decoder: typed(definition.get("decoder")),
            finding,
            definition: definition.clone(),
        })
    }

    /// Any setting of the task, by its key in a plan; `-` if it is at its default.
    pub fn setting(&self, key: &str) -> String {
        self.definition.get(key).map_or("-".into(), text_of)
    }

    /// A setting as a coordinate; NaN without one.
    pub(super) fn number(&self, key: &str) -> f64 {
        self.definition.get(key).and_then(Value::as_f64).unwrap_or(f64::NAN)
    }

    /// Empty for an experiment without trials.
    pub(super) fn tally(&self) -> Tally {
        if let Finding::Rates(tally) = self.finding { tally } else { Tally::default() }
    }

    pub(super) fn to_json(&self) -> Value {
        let named = json!({ "group": self.group, "task": self.task });
        merged(merged(named, json!(self.definition)), json!(self.finding))
    }
}
