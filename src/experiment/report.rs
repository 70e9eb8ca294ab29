//! Turning a folder of results into tables, CSV files and figures.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};

use super::compare::{Outcome, Tally};
use super::figures;
use super::statistics::{rate_text, wilson};
use super::store::{Definition, Stored};
use crate::error::{Error, Result, refuse};
use crate::format::files;
use crate::format::layout::{self, Grid, distinct, interval_text};

pub const EXPERIMENTS: [&str; 5] = ["compare", "rip", "attack", "precision", "binary"];

/// One task with its results summed up.
pub struct Row {
    pub task: String,
    pub definition: Definition,
    /// A tally for the experiments that have trials; otherwise the one result.
    pub result: Value,
}

/// The tasks of one experiment that share a name.
pub struct Group {
    pub name: String,
    pub experiment: &'static str,
    pub rows: Vec<Row>,
}

pub fn text_of(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Null => "-".into(),
        other => other.to_string(),
    }
}

impl Row {
    pub fn number(&self, key: &str) -> f64 {
        self.result.get(key).or(self.definition.get(key)).and_then(Value::as_f64).unwrap_or(f64::NAN)
    }

    pub fn setting(&self, key: &str) -> String {
        self.definition.get(key).map_or("-".into(), text_of)
    }

    /// Successes and settled trials.
    pub fn counts(&self, key: &str) -> (usize, usize) {
        (self.number(key) as usize, (self.number("trials") - self.number("unsettled")) as usize)
    }

    pub fn to_json(&self, group: &str) -> Value {
        let named = [("group".into(), group.into()), ("task".into(), self.task.as_str().into())];
        Value::Object(
            named
                .into_iter()
                .chain(self.definition.clone())
                .chain(self.result.as_object().cloned().unwrap_or_default())
                .collect(),
        )
    }
}

pub fn groups(stored: &Stored, folder: &Path) -> Result<Vec<Group>> {
    let mut grouped: BTreeMap<_, Vec<Row>> = BTreeMap::new();
    for ((name, task), definition) in &stored.definitions {
        let Some(results) = stored.results.get(task) else { continue };
        let malformed = || Error::Malformed {
            file: folder.display().to_string(),
            cause: format!("the records of task {task} are not those of an experiment"),
        };
        let experiment = EXPERIMENTS
            .into_iter()
            .find(|known| definition.get("experiment") == Some(&json!(known)))
            .ok_or_else(malformed)?;
        let n = definition.get("n").and_then(Value::as_u64).ok_or_else(malformed)? as usize;
        let result = if matches!(experiment, "compare" | "binary") {
            let mut tally = Tally::default();
            for result in results.values() {
                let (right, unsettled) = serde_json::from_value(result.clone()).map_err(|_| malformed())?;
                tally.add(Outcome { right, unsettled }, n);
            }
            json!(tally)
        } else {
            results.values().next().filter(|result| result.is_object()).ok_or_else(malformed)?.clone()
        };
        grouped.entry((name.clone(), experiment)).or_default().push(Row {
            task: task.clone(),
            definition: definition.clone(),
            result,
        });
    }
    if grouped.is_empty() {
        refuse!("{}: the folder holds no results", folder.display());
    }
    let group = |((name, experiment), mut rows): (_, Vec<Row>)| {
        let order = |row: &Row| {
            let rest: Vec<_> = row.definition.values().map(|value| format!("{:>24}", text_of(value))).collect();
            (
                ["family", "pattern"].map(|key| row.setting(key)),
                ["n", "errors", "size"].map(|key| row.number(key) as u64),
                rest,
            )
        };
        rows.sort_by_cached_key(order);
        Group { name, experiment, rows }
    };
    Ok(grouped.into_iter().map(group).collect())
}

impl Group {
    fn keys(&self) -> Vec<&str> {
        distinct(self.rows.iter().flat_map(|row| row.definition.keys()).map(String::as_str))
    }

    /// The settings in which the rows differ.
    pub fn varying(&self) -> Vec<&str> {
        self.keys()
            .into_iter()
            .filter(|key| self.rows.iter().any(|row| row.setting(key) != self.rows[0].setting(key)))
            .collect()
    }

    fn findings(&self, row: &Row) -> Vec<(&'static str, String)> {
        let plain = |key: &'static str| (key, text_of(&row.result[key]));
        let rate = |key: &'static str| (key, rate_text(row.counts(key).0, row.counts(key).1));
        match self.experiment {
            "rip" => vec![
                ("constant within", interval_text(row.number("lower_bound"), row.number("upper_bound"))),
                plain("exact"),
            ],
            "attack" => {
                let radius = if row.result["radius_attempted"] == true {
                    text_of(&row.result["proved_radius"])
                } else {
                    "not attempted".into()
                };
                vec![plain("symbol"), plain("count"), plain("confirmed"), ("proved_radius", radius)]
            }
            "precision" => ["bits", "bits_per_symbol", "baseline", "trials"].map(plain).into(),
            _ => vec![plain("trials"), rate("first_symbol"), rate("first_half"), rate("whole"), plain("unsettled")],
        }
    }

    pub fn table(&self) -> Grid {
        let keys = self.varying();
        let header = keys
            .iter()
            .copied()
            .chain(self.findings(&self.rows[0]).into_iter().map(|finding| finding.0))
            .map(|key| key.replace('_', " "));
        let line = |row: &Row| {
            keys.iter()
                .map(|key| row.setting(key))
                .chain(self.findings(row).into_iter().map(|finding| finding.1))
                .collect()
        };
        std::iter::once(header.collect()).chain(self.rows.iter().map(line)).collect()
    }

    pub fn heading(&self) -> String {
        let (varying, first) = (self.varying(), &self.rows[0]);
        let shared: Vec<_> = self
            .keys()
            .into_iter()
            .filter(|key| !varying.contains(key))
            .map(|key| format!("{key} {}", first.setting(key)))
            .collect();
        format!("{}: {}", self.name, shared.join(", "))
    }
}

fn csv_grid(groups: &[&Group]) -> Grid {
    let record = |group: &Group, row: &Row| {
        let mut record = row.to_json(&group.name);
        for key in ["first_symbol", "first_half", "whole"].into_iter().filter(|key| row.result.get(key).is_some()) {
            let (low, high) = wilson(row.counts(key).0, row.counts(key).1);
            (record[format!("{key}_low")], record[format!("{key}_high")]) =
                (json!((low * 1e4).floor() / 1e4), json!((high * 1e4).ceil() / 1e4));
        }
        record
    };
    let records: Vec<Value> = groups.iter().flat_map(|group| group.rows.iter().map(|row| record(group, row))).collect();
    let keys = distinct(records.iter().filter_map(Value::as_object).flat_map(|record| record.keys().cloned()));
    let line = |record: &Value| {
        keys.iter().map(|key| if record[key].is_null() { String::new() } else { text_of(&record[key]) }).collect()
    };
    std::iter::once(keys.clone()).chain(records.iter().map(line)).collect()
}

/// Writes `report.md`, a CSV file for each experiment and the figures; returns their names.
pub fn write(groups: &[Group], folder: &Path) -> Result<Vec<String>> {
    let (mut outputs, mut page) =
        (Vec::new(), String::from("# Results\n\nRates are among settled trials, with Wilson 95% intervals.\n"));
    for group in groups {
        let title = layout::markdown(&vec![vec![group.heading()]]);
        page += &format!("\n## {}\n", title.lines().next().unwrap_or_default().trim_matches(['|', ' ']));
        let name: String =
            group.name.chars().take(80).map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).collect();
        let drawn = figures::of(group)?;
        for (kind, svg) in drawn.figures {
            let mut file = format!("{name}-{kind}.svg");
            while outputs.iter().any(|(taken, _): &(String, String)| taken.eq_ignore_ascii_case(&file)) {
                file.insert(0, '_');
            }
            page += &format!("\n![{kind}]({file})\n");
            outputs.push((file, svg));
        }
        page.extend(drawn.tables.iter().chain([&group.table()]).map(|table| format!("\n{}", layout::markdown(table))));
    }
    for experiment in EXPERIMENTS {
        let own: Vec<_> = groups.iter().filter(|group| group.experiment == experiment).collect();
        outputs.extend((!own.is_empty()).then(|| (format!("{experiment}.csv"), layout::csv(&csv_grid(&own)))));
    }
    outputs.push(("report.md".into(), page));
    outputs
        .into_iter()
        .map(|(name, contents)| {
            files::write(&folder.join(&name), |out| out.write_all(contents.as_bytes())).map(|()| name)
        })
        .collect()
}
