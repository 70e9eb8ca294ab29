//! A JSON object whose values are lists of numbers, such as this program prints.

use serde_json::{Map, Value as Json};

use super::{Array, Element, Value, Variable, plane};
use crate::error::{Error, Result, refuse};
use crate::format::allowance::Allowance;
use crate::format::table::SPARE_ROWS;

/// `None` for a text that does not start as an object does. A list in braces, as Mathematica prints it, has no colon.
pub fn object(text: &str) -> Result<Option<Map<String, Json>>> {
    if let Some((line, _)) =
        (1..).zip(text.lines()).find(|(_, line)| !line.trim().is_empty()).filter(|_| is_commented(text))
    {
        refuse!("line {line}: JSON has no comments; delete this one");
    }
    let first_key = text.trim_start().strip_prefix('{').and_then(|rest| rest.trim_start().strip_prefix(['"', '\'']));
    let after_key = first_key.and_then(|key| key.split_once(['"', '\''])).map(|(_, rest)| rest.trim_start());
    if !after_key.is_some_and(|rest| rest.starts_with(':')) {
        return Ok(None);
    }
    serde_json::from_str(text).map(Some).map_err(|cause| Error::Invalid(format!("this is not valid JSON: {cause}")))
}

/// Whether an object follows a comment.
fn is_commented(text: &str) -> bool {
    let has_comment = ["//", "/*", "#", "%"].iter().any(|mark| text.trim_start().starts_with(mark));
    let opening = text.lines().map(str::trim_start).take(SPARE_ROWS).find(|line| line.starts_with('{'));
    has_comment && opening.is_some_and(|line| line == "{" || line[1..].trim_start().starts_with('"'))
}

pub fn read(object: &Map<String, Json>, allowance: &mut Allowance) -> Result<Vec<Variable>> {
    let value = |name: &str, json: &Json, allowance: &mut Allowance| match json {
        Json::Array(pairs) if name == "header" => Ok(Value::Text(pairs.iter().map(header_line).collect())),
        Json::Object(_) if name == "header" => refuse!("it is an object, where lines or pairs are expected"),
        Json::Array(items) => array(items, allowance).map(Value::Numbers),
        other => Ok(Value::Text(other.as_str().unwrap_or_default().into())),
    };
    object.iter().map(|(name, json)| Variable::new(name, value(name, json, allowance))).collect()
}

fn header_line(pair: &Json) -> String {
    let text = |json: &Json| json.as_str().map_or_else(|| json.to_string(), String::from);
    if !pair.is_array() {
        return text(pair) + "\n";
    }
    format!("{}: {}\n", text(&pair[0]), text(&pair[1]))
}

fn array(items: &[Json], allowance: &mut Allowance) -> Result<Array> {
    let rows: Vec<&[Json]> =
        items.iter().map(|item| item.as_array().map_or(std::slice::from_ref(item), Vec::as_slice)).collect();
    let (height, width) = plane(&[rows.len(), rows.first().map_or(0, |row| row.len())])?;
    if rows.iter().any(|row| row.len() != width || row.iter().any(|cell| cell.is_array() || cell.is_object())) {
        refuse!("it is neither a list of numbers nor a list of rows of one length");
    }
    allowance.claim(height, width)?;
    let element = |cell: &Json, row: usize| match cell {
        Json::String(text) => Element::Written(text.as_str().into(), row),
        Json::Null => Element::Float(f64::NAN.into()),
        other => Element::Written(other.to_string().into(), row),
    };
    let elements = rows.iter().zip(1..).flat_map(|(cells, row)| cells.iter().map(move |cell| element(cell, row)));
    Ok(Array::by_rows(height, width, elements.collect()))
}
