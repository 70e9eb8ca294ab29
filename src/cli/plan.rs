//! Plans, format version 1: each table is a command line, spelt in TOML.

use std::path::Path;

use clap::{CommandFactory, FromArgMatches};
use toml::{Table, Value};

use super::tasks::{Experiment, Task};
use crate::error::{Error, Result, quoted, refuse};
use crate::format::{Source, files, text};
use crate::limits::require_at_most;

const FORMAT: &str = "treecode-plan";
const VERSION: u32 = 1;
const SHARED_KEYS: [&str; 2] = ["seed", "trials"];
/// Flags that make no sense in a plan.
const LEFT_OUT: [&str; 3] = ["help", "output", "columns"];
const MAX_COMBINATIONS: usize = 10_000;

pub fn read(path: &Path) -> Result<Vec<Task>> {
    let source = Source::open(path)?;
    source.parse(|_| tasks(&text::decode(&source.bytes)?, files::folder_of(path))).map(|loaded| loaded.value)
}

fn unknown_key<'a>(key: &str, known: impl Iterator<Item = &'a str>) -> Error {
    let known: Vec<_> = known.collect();
    let likeness = |name: &str| strsim::jaro_winkler(&key.to_lowercase(), name);
    let hint = match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).filter(|name| likeness(name) > 0.7)
    {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("the keys are {}", known.join(", ")),
    };
    Error::Invalid(format!("there is no key {}; {hint}", quoted(key)))
}

fn tasks(text: &str, folder: &Path) -> Result<Vec<Task>> {
    let plan: Table =
        text.parse().map_err(|cause: toml::de::Error| Error::Invalid(cause.to_string().trim_end().into()))?;
    if let Some(format) = plan.get("format") {
        text::require_format(format.as_str().unwrap_or_default(), FORMAT, VERSION)?;
    }
    let (commands, mut tasks) = (Experiment::command(), Vec::new());
    for (kind, tables) in plan.iter().filter(|(key, _)| *key != "format" && !SHARED_KEYS.contains(&key.as_str())) {
        let Some(command) = commands.find_subcommand(kind) else {
            return Err(unknown_key(
                kind,
                commands.get_subcommands().map(clap::Command::get_name).chain(SHARED_KEYS).chain(["format"]),
            ));
        };
        for (table, number) in tables.as_array().map_or(std::slice::from_ref(tables), Vec::as_slice).iter().zip(1..) {
            let mut add = || {
                let Some(mut table) = table.as_table().cloned() else { refuse!("it is no table; write [[{kind}]]") };
                let name = match table.remove("name") {
                    Some(Value::String(name)) => name.replace(char::is_control, " "),
                    Some(_) => refuse!("its name is no string"),
                    None => format!("{kind}-{number}"),
                };
                // A search's `trials` are its starts, which the shared number of words should not set.
                let is_inherited = |key: &&str| {
                    command.get_arguments().any(|flag| flag.get_id() == key) && (kind != "rip" || *key == "seed")
                };
                for (key, value) in
                    SHARED_KEYS.into_iter().filter(is_inherited).filter_map(|key| Some((key, plan.get(key)?)))
                {
                    table.entry(key).or_insert(value.clone());
                }
                for words in command_lines(command, &table, folder)? {
                    let matches = commands
                        .clone()
                        .try_get_matches_from(["plan".to_string(), kind.clone()].into_iter().chain(words));
                    tasks.extend(
                        matches
                            .and_then(|matches| Experiment::from_arg_matches(&matches))
                            .map_err(usage_error)?
                            .tasks(&name)?,
                    );
                }
                Ok(())
            };
            add().map_err(|cause| Error::Invalid(format!("[[{kind}]] number {number}: {cause}")))?;
        }
    }
    if tasks.is_empty() {
        refuse!("the plan has no experiment; add a table such as [[compare]]");
    }
    Ok(tasks)
}

fn usage_error(cause: clap::Error) -> Error {
    let message = cause.to_string();
    let cause = message
        .trim_start_matches("error: ")
        .split("\n\nUsage")
        .next()
        .and_then(|text| text.split("\n\nFor more").next());
    Error::Invalid(cause.unwrap_or_default().split_whitespace().collect::<Vec<_>>().join(" "))
}

/// An array for a flag that takes one value sweeps it, so a table may stand for many command lines.
fn command_lines(command: &clap::Command, table: &Table, folder: &Path) -> Result<Vec<Vec<String>>> {
    let flags = || {
        command
            .get_arguments()
            .map(|flag| (flag.get_long().unwrap_or(flag.get_id().as_str()), flag))
            .filter(|(name, _)| !LEFT_OUT.contains(name))
    };
    let mut lines = vec![Vec::new()];
    for (key, value) in table {
        let Some((name, flag)) = flags().find(|(name, _)| *name == key.replace('_', "-")) else {
            return Err(unknown_key(key, flags().map(|flag| flag.0).chain(["name"])));
        };
        let spelt = if flag.get_long().is_some() { format!("--{name}") } else { format!("-{name}") };
        let is_file = |text: &str| name == "matrix" || (name == "weights" && super::flags::names_a_file(text));
        let word = |value: &Value| match value {
            Value::Boolean(is_set) => Ok(is_set.then(|| spelt.clone())),
            Value::String(text) if is_file(text) => Ok(Some(format!("{spelt}={}", folder.join(text).display()))),
            Value::String(text) => Ok(Some(format!("{spelt}={text}"))),
            Value::Integer(_) | Value::Float(_) => Ok(Some(format!("{spelt}={value}"))),
            _ => refuse!("`{key}` takes numbers, strings or booleans"),
        };
        let words = value
            .as_array()
            .map_or(std::slice::from_ref(value), Vec::as_slice)
            .iter()
            .map(word)
            .collect::<Result<Vec<_>>>()?;
        if words.is_empty() {
            refuse!("`{key}` is an empty array");
        }
        let choices = if flag.get_value_delimiter().is_some() {
            vec![words]
        } else {
            words.into_iter().map(|word| vec![word]).collect()
        };
        require_at_most("the number of combinations", lines.len() * choices.len(), MAX_COMBINATIONS)?;
        let extended = |line: &Vec<String>| {
            choices
                .iter()
                .map(|choice| line.iter().chain(choice.iter().flatten()).cloned().collect())
                .collect::<Vec<_>>()
        };
        lines = lines.iter().flat_map(extended).collect();
    }
    Ok(lines)
}
