//! One task, with its results summed up.

use std::path::PathBuf;

use rug::Integer;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::analysis::attack::null_space::NullSpace;
use crate::analysis::isometry::RipEstimate;
use crate::analysis::isometry::summary::Summary;
use crate::code::channels::CHANNELS;
use crate::code::word::Word;
use crate::experiment::attacked::Attacked;
use crate::experiment::drawing::Drawing;
use crate::experiment::outcome::{Measures, Outcome, Tally, summary, until};
use crate::experiment::precision::Requirement;
use crate::experiment::records::{AttackRecord, ClosePairRecord, DefeatRecord, Threshold};
use crate::experiment::store::{Definition, Remarks, task_id};
use crate::experiment::task::{Found, Results};
use crate::experiment::threshold::reference::{capacity, predicted};
use crate::family::Parameters;
use crate::format::json::merged;
use crate::format::layout::distinct;
use crate::number::literal::parse_real;

/// The settings that may hold a name of the user's, which stays text.
const NAMES: [&str; 4] = ["family", "decoder", "channel", "weights"];

/// What a task found.
#[derive(Clone, Debug, serde::Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Finding {
    /// Measured successes, of `compare`. They are in the row's `tally`.
    Rates,
    /// A proved interval, of `rip`.
    Isometry(RipEstimate),
    /// Bounds on the worst case, of `attack`.
    Attack(AttackRecord),
    /// The same for any decoder, of `attack --decoder`.
    Defeat(DefeatRecord),
    /// Measured bits, of `precision`.
    Precision(Requirement),
    /// An upper bound, of `binary-distance`.
    ClosePair(ClosePairRecord),
    /// The coherence and the condition of a matrix, of `matrix --summary`.
    Summary(Summary),
    /// An upper bound with its witness, of `rip --null-space`.
    NullSpace(NullSpace),
    /// A measured threshold, of `threshold`.
    Threshold(Threshold),
}

/// One line of a table: a task, with its results summed up.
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
    /// The number of damaged positions in each word, or 0.
    pub errors: usize,
    /// The decoder's name; empty where none was named.
    pub decoder_name: String,
    /// The result.
    pub finding: Finding,
    /// The counts of [`Finding::Rates`].
    pub tally: Tally,
    /// What was measured beside them.
    pub measures: Measures,
    /// With the code's name as it is shown.
    pub(crate) definition: Definition,
    /// The settings that it leaves at their defaults.
    pub(crate) assumed: Definition,
    /// Those behind [`Finding::Rates`], in their order.
    pub(crate) outcomes: Vec<Outcome>,
    /// The share of damaged positions.
    pub(crate) rate: f64,
    pub(crate) drawing: Drawing,
    pub(crate) attacked: Option<Attacked>,
    pub(crate) samples_file: Option<PathBuf>,
    pub(crate) has_real_code: Option<bool>,
    /// The names of its code without a label: at this length, and at any if that was recorded.
    pub(crate) identity: String,
    pub(crate) code: Option<String>,
}

pub fn typed<T: DeserializeOwned>(value: Option<&Value>) -> Option<T> {
    T::deserialize(value?).ok()
}

/// That of a task of one trial.
pub fn record_of<T: DeserializeOwned>(results: &Results) -> Option<T> {
    let Found::Record(record) = results.values().next()? else { return None };
    typed(Some(record))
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
        definition: &Definition,
        remarks: &Remarks,
    ) -> Option<Self> {
        let n = typed(definition.get("n"))?;
        let errors = typed(definition.get("errors")).unwrap_or(0);
        let mut shown = definition.clone();
        shown.extend(remarks.family.iter().map(|name| ("family".into(), json!(name))));
        Some(Self {
            group: group.into(),
            task: task_id(definition),
            experiment,
            family: typed(shown.get("family")),
            n,
            errors,
            decoder_name: typed(definition.get("decoder")).unwrap_or_default(),
            rate: typed(definition.get("rate")).unwrap_or(errors as f64 / n as f64),
            finding: Finding::Rates,
            tally: Tally::default(),
            measures: Measures::default(),
            definition: shown,
            assumed: Definition::new(),
            outcomes: Vec::new(),
            drawing: remarks.drawing,
            samples_file: None,
            attacked: None,
            has_real_code: remarks.real_code,
            identity: typed(definition.get("family")).unwrap_or_default(),
            code: remarks.code.clone(),
        })
    }

    /// The share that was asked for stands before the count that it gave.
    pub(crate) fn with_asked(mut self, asked: &Definition) -> Self {
        for (key, value) in asked {
            match self.definition.keys().position(|known| known == "errors" && key == "rate" && !self.has_any(&[key])) {
                Some(place) => self.definition.shift_insert(place, key.clone(), value.clone()),
                None => self.definition.insert(key.clone(), value.clone()),
            };
        }
        self
    }

    /// For a task of one trial.
    pub(crate) fn with_record<T: DeserializeOwned>(self, results: &Results, finding: fn(T) -> Finding) -> Option<Self> {
        Some(Self { finding: finding(record_of(results)?), ..self })
    }

    /// For a task whose results are outcomes.
    pub(crate) fn with_rates(self, results: &Results) -> Option<Self> {
        let until_failures = typed(self.definition.get("until-failures"));
        // The stopping rule reads the trials in their order, so it cannot look past a missing one.
        let usable = results.iter().enumerate().take_while(|(k, (trial, _))| until_failures.is_none() || k == *trial);
        let outcome = |found: &Found| if let Found::Outcome(outcome) = found { Some(*outcome) } else { None };
        let outcomes: Vec<Outcome> = usable.map(|(_, (_, found))| outcome(found)).collect::<Option<_>>()?;
        let delays: Vec<usize> = typed(self.definition.get("delay")).unwrap_or_default();
        let (tally, mut measures) = summary(&outcomes, self.n, &delays, until_failures);
        measures.bits_per_position = measures.bits_per_position.or(typed(self.definition.get("bits-per-symbol")));
        Some(Self { tally, measures, outcomes: until(&outcomes, self.n, until_failures).into(), ..self })
    }

    pub(crate) fn with_threshold(self, found: Threshold) -> Self {
        let capacity = found
            .bits_per_position
            .zip(self.symmetric_symbol_bits())
            .map(|(bits, k)| capacity(bits, k, self.puncture()));
        let measured = Self { finding: Finding::Threshold(found.clone()), ..self };
        Self {
            finding: Finding::Threshold(Threshold { capacity, predicted: measured.predicted(), ..found }),
            ..measured
        }
    }

    pub(crate) fn is_binary(&self) -> bool {
        self.experiment == "binary" || self.has_any(&["binary"])
    }

    /// Whether it found what it was looking for.
    pub(crate) fn is_conclusive(&self) -> bool {
        match &self.finding {
            Finding::Threshold(found) => found.threshold.is_some(),
            Finding::Precision(found) => found.bits.is_some(),
            Finding::Attack(found) => found.confirmed,
            Finding::Defeat(found) => found.confirmed,
            _ => true,
        }
    }

    /// Why it has no result, or what weakens that.
    pub(crate) fn notes(&self) -> Vec<String> {
        match &self.finding {
            Finding::Threshold(found) => found.notes.clone(),
            Finding::Defeat(found) if found.errors.is_some() && !found.search_finished => {
                vec!["the decodes ran out before every error was shown to be needed; give more --decodes".into()]
            }
            Finding::Defeat(found) => found.reason.iter().cloned().collect(),
            _ => Vec::new(),
        }
    }

    /// A warning if the result rests on few words.
    pub(crate) fn doubt(&self) -> Option<String> {
        if let Finding::Precision(found) = &self.finding { found.doubt() } else { None }
    }

    /// The damaged word and the sent message, of an attack on a code of integers that has just run.
    pub fn attacked_word(&self) -> Option<(&Word, &[Integer])> {
        if let Some(Attacked::Word(word, sent, _)) = &self.attacked { Some((word, sent)) } else { None }
    }

    /// The share of all symbols that were wrong, if the trials recorded that.
    pub fn symbol_error_rate(&self) -> Option<f64> {
        Some(self.measures.symbol_errors? as f64 / (self.n * self.tally.trials) as f64)
    }

    fn has_any(&self, keys: &[&str]) -> bool {
        keys.iter().any(|key| self.definition.contains_key(*key))
    }

    /// The bits in a symbol, if the words went through the symmetric channel and nothing else.
    pub(crate) fn symmetric_symbol_bits(&self) -> Option<f64> {
        let is_symmetric = CHANNELS.iter().any(|kind| kind.is_symmetric && self.value("channel") == kind.name);
        let is_plain = self.value("pattern") == "uniform"
            && !self.has_any(&["part", "real", "snr", "channel-noise", "number-format"]);
        (is_symmetric && is_plain).then(|| self.number("alphabet").log2())
    }

    /// For plain ℓ1, with errors in both halves of a position.
    pub(crate) fn predicted(&self) -> Option<f64> {
        let is_plain = self.decoder_name == "l1" && !self.has_any(&["part", "erase", "rows", "reweight", "complex"]);
        let is_plain = is_plain && self.threshold().and_then(|found| found.overflowed).is_none_or(|share| share == 0.0);
        Some(predicted(self.has_real_code.filter(|_| is_plain)?, typed(Some(&self.value("norm")))?, self.puncture()))
    }

    /// One coefficient in so many is sent.
    pub(crate) fn puncture(&self) -> f64 {
        typed(self.definition.get("puncture")).unwrap_or(1.0)
    }

    pub(crate) fn threshold(&self) -> Option<&Threshold> {
        if let Finding::Threshold(found) = &self.finding { Some(found) } else { None }
    }

    pub(crate) fn bits_per_position(&self) -> Option<f64> {
        match &self.finding {
            Finding::Threshold(found) => found.bits_per_position,
            Finding::Defeat(found) => found.bits_per_position,
            _ => self.measures.bits_per_position,
        }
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

    fn found(&self) -> Value {
        match &self.finding {
            Finding::Rates => merged(json!(self.tally), json!(self.measures)),
            Finding::Isometry(found) => json!(RipEstimate { samples: Vec::new(), ..found.clone() }),
            Finding::Attack(found) => merged(json!(found), json!({ "errors": found.count, "guaranteed": null })),
            other => json!(other),
        }
    }

    /// As a command prints it, with these options of its family.
    pub(crate) fn record(&self, swept: &[&str]) -> Value {
        let record = merged(self.all_settings(swept), self.found());
        if let Finding::Attack(found) = &self.finding {
            return merged(
                record,
                json!({ "target": found.symbol, "prefix_only": found.prefix_only, "unconfirmed": found.unconfirmed }),
            );
        }
        let Finding::Rates = self.finding else { return record };
        let always = Value::from_iter(
            ["family", "n", "errors", "decoder", "weights", "norm", "rate", "snr"].map(|key| (key, Value::Null)),
        );
        let intervals =
            Value::from_iter(self.measures.intervals(&self.tally).map(|(key, _, interval)| (key, json!(interval))));
        merged(merged(always, record), json!({ "symbol_error_rate": self.symbol_error_rate(), "intervals": intervals }))
    }

    /// As a report has it, under the keys of its plan.
    pub(crate) fn to_json(&self) -> Value {
        let named = json!({ "group": self.group, "task": self.task });
        [json!(self.definition), json!(self.assumed), self.found()].into_iter().fold(named, merged)
    }
}
