//! The plan format, version 1.

use std::path::Path;

use toml::{Table, Value};

use super::table::{doubts, unknown_key};
use crate::error::{Error, Result, refuse};
use crate::experiment::jobs::{EXPERIMENTS, ExperimentKind};
use crate::experiment::monitor::Monitor;
use crate::experiment::settings::{Groups, OwnParts};
use crate::experiment::task::Named;
use crate::format::text;

const FORMAT: &str = "treecode-plan";
const VERSION: u32 = 1;
const TOP_KEYS: [&str; 3] = ["seed", "trials", "format"];

pub fn parse(text: &str) -> Result<Table> {
    text.parse().map_err(|cause: toml::de::Error| Error::Invalid(cause.to_string().trim_end().into()))
}

/// The tasks of each table with the name of their group. The table's place is put on any error.
pub fn read(plan: &Table, folder: &Path, own: &OwnParts, monitor: &dyn Monitor) -> Result<Vec<Named>> {
    let locate = |_, groups: Groups| groups.paths().for_each(|path| *path = folder.join(&path));
    let mut all = Vec::new();
    if let Some(format) = plan.get("format") {
        text::require_format(format.as_str().unwrap_or_default(), FORMAT, VERSION)?;
    }
    for (key, tables) in plan.iter().filter(|(key, _)| !TOP_KEYS.contains(&key.as_str())) {
        let Some(kind) = EXPERIMENTS.iter().find(|kind| kind.name == key) else {
            return Err(unknown_key(key, EXPERIMENTS.iter().map(|kind| kind.name).chain(TOP_KEYS)));
        };
        for (table, number) in tables.as_array().map_or(std::slice::from_ref(tables), Vec::as_slice).iter().zip(1..) {
            table.as_table().into_iter().flat_map(doubts).for_each(|doubt| monitor.warn(&doubt));
            let (group, tasks) = completed(kind, table, number, plan)
                .and_then(|(group, table)| Ok((group, (kind.tasks)(&[&table], own, &locate, monitor)?)))
                .map_err(|cause| Error::Invalid(format!("[[{key}]] number {number}: {cause}")))?;
            all.extend(tasks.into_iter().map(|task| (group.replace(char::is_control, " "), task)));
        }
    }
    Ok(all)
}

/// The table's name, and its other keys with those that it inherits.
fn completed(kind: &ExperimentKind, table: &Value, number: usize, plan: &Table) -> Result<(String, Table)> {
    let Some(mut table) = table.as_table().cloned() else { refuse!("it is no table; write [[{}]]", kind.name) };
    let group = match table.remove("name") {
        Some(Value::String(name)) => name,
        Some(_) => refuse!("its name is no string"),
        None => format!("{}-{number}", kind.name),
    };
    for (&key, value) in kind.inherited.iter().filter_map(|key| Some((key, plan.get(*key)?))) {
        table.entry(key).or_insert(value.clone());
    }
    Ok((group, table))
}
