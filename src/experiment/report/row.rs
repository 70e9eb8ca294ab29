//! One task, with its results summed up.

use std::collections::BTreeMap;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::analysis::isometry::RipEstimate;
use crate::code::channels::CHANNELS;
use crate::experiment::outcome::{Measures, Outcome, Tally, summary, until};
use crate::experiment::precision::Requirement;
use crate::experiment::records::{AttackRecord, ClosePairRecord, Threshold};
use crate::experiment::store::{Definition, Remarks, task_id};
use crate::experiment::threshold::reference::{capacity, predicted};
use crate::family::Parameters;
use crate::format::json::merged;
use crate::format::layout::distinct;
use crate::number::literal::parse_real;

/// The settings that may hold a name of the user's, which stays text.
const NAMES: [&str; 4] = ["family", "decoder", "channel", "weights"];

/// A task's stored results, by trial.
pub type Results = BTreeMap<usize, Value>;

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
    /// An upper bound, of `binary-distance`.
    ClosePair(ClosePairRecord),
    /// A measured threshold, of `threshold`.
    Threshold(Threshold),
    /// The record of an experiment that has no type of its own for it.
    Other(Value),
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
    /// The family with its options; `None` for a binary code that names none.
    pub family: Option<String>,
    /// The length.
    pub n: usize,
    /// The number of damaged positions, where words were drawn.
    pub errors: Option<usize>,
    /// The result.
    pub finding: Finding,
    /// What was measured beside [`Finding::Rates`].
    pub measures: Measures,
    /// With the code's name as it is shown.
    pub(crate) definition: Definition,
    /// The settings that it leaves at their defaults.
    pub(crate) assumed: Definition,
    /// Those behind [`Finding::Rates`], in their order.
    pub(crate) outcomes: Vec<Outcome>,
    pub(crate) has_real_code: Option<bool>,
    /// The names of its code without a label: at this length, and at any if that was recorded.
    pub(crate) identity: String,
    pub(crate) code: Option<String>,
}

pub fn typed<T: DeserializeOwned>(value: Option<&Value>) -> Option<T> {
    T::deserialize(value?).ok()
}

pub fn text_of(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Null => "-".into(),
        other => other.to_string(),
    }
}

/// Adds each code's own name to a label that several share, so that their rows are never taken together.
pub fn tell_codes_apart(mut rows: Vec<&mut Row>) {
    let names = distinct(rows.iter().map(|row| (row.family.clone(), row.n, row.identity.clone(), row.code.clone())));
    let is_shared = |row: &Row| {
        let of_label = || names.iter().filter(|name| name.0 == row.family);
        let differ = |a: &(_, usize, String, Option<String>), b: &(_, usize, String, Option<String>)| {
            (a.1 == b.1 && a.2 != b.2) || (a.3.is_some() && b.3.is_some() && a.3 != b.3)
        };
        of_label().any(|a| of_label().any(|b| differ(a, b)))
    };
    for row in rows.iter_mut().filter(|row| row.family.as_ref() != Some(&row.identity) && is_shared(row)) {
        let name = format!("{} [{}]", row.setting("family"), row.code.as_ref().unwrap_or(&row.identity));
        row.definition.insert("family".into(), json!(name));
        row.family = Some(name);
    }
}

impl Row {
    /// With no finding yet.
    pub(crate) fn new(
        group: &str,
        experiment: &'static str,
        n: usize,
        definition: &Definition,
        remarks: &Remarks,
    ) -> Self {
        let mut shown = definition.clone();
        shown.extend(remarks.family.iter().map(|name| ("family".into(), json!(name))));
        Self {
            group: group.into(),
            task: task_id(definition),
            experiment,
            family: typed(shown.get("family")),
            n,
            errors: typed(definition.get("errors")),
            finding: Finding::Other(Value::Null),
            measures: Measures::default(),
            definition: shown,
            assumed: Definition::new(),
            outcomes: Vec::new(),
            has_real_code: remarks.real_code,
            identity: typed(definition.get("family")).unwrap_or_default(),
            code: remarks.code.clone(),
        }
    }

    /// For a task of one trial.
    pub(crate) fn with_record<T: DeserializeOwned>(self, results: &Results, finding: fn(T) -> Finding) -> Option<Self> {
        Some(Self { finding: finding(typed(results.values().next())?), ..self })
    }

    /// For a task whose results are outcomes.
    pub(crate) fn with_rates(self, results: &Results) -> Option<Self> {
        let until_failures = typed(self.definition.get("until-failures"));
        // The stopping rule reads the trials in their order, so it cannot look past a missing one.
        let usable = results.iter().enumerate().take_while(|(k, (trial, _))| until_failures.is_none() || k == *trial);
        let outcomes: Vec<Outcome> = usable.map(|(_, (_, result))| typed(Some(result))).collect::<Option<_>>()?;
        let delays: Vec<usize> = typed(self.definition.get("delay")).unwrap_or_default();
        let (tally, measures) = summary(&outcomes, self.n, &delays, until_failures);
        Some(Self {
            finding: Finding::Rates(tally),
            measures,
            outcomes: until(&outcomes, self.n, until_failures).into(),
            ..self
        })
    }

    pub(crate) fn with_threshold(self, found: Threshold) -> Self {
        let capacity =
            found.bits_per_position.zip(self.symmetric_symbol_bits()).map(|(bits, k)| capacity(bits.into(), k));
        Self { finding: Finding::Threshold(Threshold { capacity, predicted: self.predicted(), ..found }), ..self }
    }

    /// The share of damaged positions.
    pub(crate) fn rate(&self) -> f64 {
        typed(self.definition.get("rate")).unwrap_or(self.number("errors") / self.n as f64)
    }

    fn has_any(&self, keys: &[&str]) -> bool {
        keys.iter().any(|key| self.definition.contains_key(*key))
    }

    /// The bits in a symbol, if the words went through the symmetric channel and nothing else.
    pub(crate) fn symmetric_symbol_bits(&self) -> Option<f64> {
        let is_symmetric = CHANNELS.iter().any(|kind| kind.is_symmetric && self.value("channel") == kind.name);
        let is_plain = self.value("pattern") == "uniform" && !self.has_any(&["part", "real", "snr", "channel-noise"]);
        (is_symmetric && is_plain).then(|| self.number("alphabet").log2())
    }

    /// For plain ℓ1, with errors in both halves of a position.
    pub(crate) fn predicted(&self) -> Option<f64> {
        let is_plain =
            self.setting("decoder") == "l1" && !self.has_any(&["part", "erase", "rows", "reweight", "complex"]);
        Some(predicted(self.has_real_code.filter(|_| is_plain)?, typed(Some(&self.value("norm")))?))
    }

    pub(crate) fn threshold(&self) -> Option<&Threshold> {
        if let Finding::Threshold(found) = &self.finding { Some(found) } else { None }
    }

    pub(crate) fn bits_per_position(&self) -> Option<u32> {
        self.threshold().map_or(self.measures.bits_per_position, |found| found.bits_per_position)
    }

    pub(crate) fn assume(&mut self, key: &str, value: impl Serialize) {
        self.assumed.extend((!self.definition.contains_key(key)).then(|| (key.into(), json!(value))));
    }

    /// Any setting of the task, by its key in a plan; `-` if it is at its default.
    pub fn setting(&self, key: &str) -> String {
        self.definition.get(key).map_or("-".into(), text_of)
    }

    /// A setting, its default, or an option of the family. It is a number wherever a double holds it.
    pub(crate) fn value(&self, key: &str) -> Value {
        let of_family = || {
            let (_, options) = Parameters::parts_of_label(self.family.as_deref()?);
            options.into_iter().find(|option| option.0 == key).map(|option| json!(option.1))
        };
        let value = self.definition.get(key).or(self.assumed.get(key)).cloned().or_else(of_family).unwrap_or_default();
        let value = if key == "delay" && self.has_any(&["stream"]) { value[0].clone() } else { value };
        let digits = value.as_str().filter(|text| !NAMES.contains(&key) && text.len() < 16);
        digits.and_then(|text| text.parse().ok()).map_or(value, Value::Number)
    }

    /// Those of these that it has, under their keys in JSON.
    fn settings<'a>(&self, keys: impl Iterator<Item = &'a str>) -> Value {
        keys.map(|key| (key.replace('-', "_"), self.value(key))).filter(|(_, value)| !value.is_null()).collect()
    }

    /// Every setting that the result depends on, and these options of its family.
    pub(crate) fn all_settings(&self, swept: &[&str]) -> Value {
        let keys = self.definition.keys().chain(self.assumed.keys()).map(String::as_str).chain(swept.iter().copied());
        let code = json!({ "code": self.code });
        merged(
            self.settings(keys.filter(|key| *key != "experiment")),
            if self.code.is_some() { code } else { json!({}) },
        )
    }

    /// A setting as a coordinate; NaN without one.
    pub(crate) fn number(&self, key: &str) -> f64 {
        parse_real(&text_of(&self.value(key))).map_or(f64::NAN, |literal| literal.exact().to_f64())
    }

    /// Empty for an experiment without trials.
    pub(crate) fn tally(&self) -> Tally {
        if let Finding::Rates(tally) = self.finding { tally } else { Tally::default() }
    }

    pub(crate) fn to_json(&self) -> Value {
        let named = json!({ "group": self.group, "task": self.task });
        [
            json!(self.definition),
            json!(self.assumed),
            json!(self.finding),
            json!(self.errors.map(|_| &self.measures).filter(|_| self.tally().trials > 0)),
        ]
        .into_iter()
        .fold(named, merged)
    }
}
