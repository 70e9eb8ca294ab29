//! One table of a plan, as the typed settings that it stands for.
//!
//! The table is flat, and the settings come in groups. Their defaults show which keys there are, where each
//! belongs, and which take a list. An array for any other key sweeps it.

use std::collections::BTreeMap;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value as Shape, json};
use toml::{Table, Value};

use super::loose::Loose;
use crate::error::{Error, Result, quoted, refuse};
use crate::experiment::settings::{OwnParts, Settings, TRIALS_UNTIL_FAILURES};
use crate::family::kinds;
use crate::limits::require_at_most;
use crate::number::range::{doubt, expanded};
use crate::relaxation::options::USUAL_REWEIGHTINGS;

const MAX_COMBINATIONS: usize = 10_000;

type Assignment = BTreeMap<String, Loose>;

pub fn unknown_key<'a>(key: &str, known: impl Iterator<Item = &'a str>) -> Error {
    let known: Vec<_> = known.collect();
    let likeness = |name: &str| strsim::jaro_winkler(&key.to_lowercase(), name);
    let hint = match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).filter(|name| likeness(name) > 0.7)
    {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("the keys are {}", known.join(", ")),
    };
    Error::Invalid(format!("there is no key {}; {hint}", quoted(key)))
}

/// Every combination of the swept keys; the first key in the alphabet changes slowest.
fn typed_combinations<T: Default + Serialize + DeserializeOwned>(table: &Table) -> Result<Vec<T>> {
    let shape = shape_of::<T>();
    let known = keys(&shape);
    let mut assignments = vec![Assignment::new()];
    for (written, value) in table {
        let Some(&(key, is_list)) = known.iter().find(|(key, _)| *key == written.replace('_', "-")) else {
            if written == "name" {
                refuse!(
                    "there is no key `name` here, since only a table of a plan has one; a code is named by `label`"
                );
            }
            return Err(unknown_key(written, known.iter().map(|(key, _)| *key).chain(["name"])));
        };
        if assignments.iter().any(|assignment| assignment.contains_key(key)) {
            refuse!("`{key}` is given twice");
        }
        let choices = choices(key, value, is_list)?;
        require_at_most("the number of combinations", assignments.len() * choices.len(), MAX_COMBINATIONS)?;
        assignments = assignments
            .iter()
            .flat_map(|earlier| choices.iter().map(|choice| extended(earlier, key, choice)))
            .collect();
    }
    let typed = |assignment| {
        T::deserialize(grouped(&shape, &with_implied(assignment))).map_err(|cause| Error::Invalid(cause.to_string()))
    };
    assignments.into_iter().map(typed).collect()
}

/// The same for settings whose keys may name decoders, channels and codes, a user's among them.
pub fn combinations<T: Settings>(table: &Table, own: &OwnParts) -> Result<Vec<T>> {
    let mut table = table.clone();
    let has_decoders = T::default().groups().decoding.is_some();
    let names = has_decoders.then(|| table.remove("decoder")).flatten().map(|value| texts_of("decoder", &value));
    let names = Vec::from_iter(names.transpose()?.into_iter().flatten().flatten());
    let mut all: Vec<T> = typed_combinations(&table)?;
    all.iter_mut().try_for_each(|settings| own.supply(settings.groups(), &names))?;
    Ok(all)
}

/// The one set of settings that a table stands for.
pub fn only<T>(mut all: Vec<T>) -> Result<T> {
    let advice = "an option that takes one value here was given several; ask once for each, or run a plan";
    all.pop().filter(|_| all.is_empty()).ok_or_else(|| Error::Invalid(advice.into()))
}

/// Warnings about the ranges in a table.
pub fn doubts(table: &Table) -> impl Iterator<Item = String> {
    let values = table.values().flat_map(|value| value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice));
    values.filter_map(Value::as_str).flat_map(|text| text.split(',')).filter_map(doubt)
}

fn shape_of<T: Default + Serialize>() -> Shape {
    fn add_family_options(shape: &mut Shape) {
        for (key, inner) in shape.as_object_mut().into_iter().flatten() {
            match key.as_str() {
                "options" => kinds::settings().iter().for_each(|(setting, _)| inner[setting.key] = Shape::Null),
                _ => add_family_options(inner),
            }
        }
    }
    let mut shape = json!(T::default());
    add_family_options(&mut shape);
    shape
}

/// Each key, and whether it takes a list.
fn keys(shape: &Shape) -> Vec<(&str, bool)> {
    let fields = shape.as_object().into_iter().flatten();
    fields
        .flat_map(|(key, inner)| if inner.is_object() { keys(inner) } else { vec![(&**key, inner.is_array())] })
        .collect()
}

/// The values that one key goes through. `None` leaves it at its default.
fn choices(key: &str, value: &Value, is_list: bool) -> Result<Vec<Option<Loose>>> {
    let texts = texts_of(key, value)?;
    let loose = |text: &str| Loose::Text { key: key.into(), text: text.into() };
    if !is_list {
        let terms = |text: &Option<String>| match text {
            Some(text) => Ok(expanded(text)?.iter().map(|term| Some(loose(term))).collect()),
            None => Ok(vec![None]),
        };
        return Ok(texts.iter().map(terms).collect::<Result<Vec<_>>>()?.concat());
    }
    let terms =
        texts.iter().flatten().flat_map(|text| text.split(',')).map(expanded).collect::<Result<Vec<_>>>()?.concat();
    Ok(vec![(!terms.is_empty()).then(|| Loose::List(terms.iter().map(|term| loose(term)).collect()))])
}

/// Adds what one key means for another that is not given.
fn with_implied(mut assignment: Assignment) -> Assignment {
    if let Some(part) = assignment.get("part").cloned() {
        assignment.entry("noise-part".into()).or_insert(part);
    }
    if assignment.contains_key("stream") {
        assignment.entry("weights".into()).or_insert(Loose::Text { key: "weights".into(), text: "balanced".into() });
    }
    if assignment.contains_key("until-failures") {
        assignment
            .entry("trials".into())
            .or_insert(Loose::Text { key: "trials".into(), text: TRIALS_UNTIL_FAILURES.to_string() });
    }
    assignment
}

fn texts_of(key: &str, value: &Value) -> Result<Vec<Option<String>>> {
    let values = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    if values.is_empty() {
        refuse!("`{key}` is an empty array");
    }
    values.iter().map(|value| text_of(key, value)).collect()
}

fn text_of(key: &str, value: &Value) -> Result<Option<String>> {
    Ok(match value {
        Value::Boolean(false) => None,
        Value::Boolean(true) if key == "reweight" => Some(USUAL_REWEIGHTINGS.into()),
        Value::String(text) => Some(text.clone()),
        Value::Boolean(true) | Value::Integer(_) | Value::Float(_) => Some(value.to_string()),
        _ => refuse!("`{key}` takes numbers, strings or booleans"),
    })
}

fn extended(earlier: &Assignment, key: &str, choice: &Option<Loose>) -> Assignment {
    earlier.clone().into_iter().chain(choice.clone().map(|value| (key.into(), value))).collect()
}

fn grouped(shape: &Shape, assignment: &Assignment) -> Loose {
    let field = |(key, inner): (&String, &Shape)| {
        // A job may give a group other defaults than the group's own.
        let default = || inner.is_number().then(|| Loose::Text { key: key.clone(), text: inner.to_string() });
        let value = if inner.is_object() {
            grouped(inner, assignment)
        } else {
            assignment.get(key).cloned().or_else(default)?
        };
        Some((key.clone(), value))
    };
    Loose::Group(shape.as_object().into_iter().flatten().filter_map(field).collect())
}
