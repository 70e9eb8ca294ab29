//! Flags on their way to typed settings. They go as the keys of a plan do, so the two cannot differ.

use std::any::TypeId;
use std::ffi::OsString;
use std::marker::PhantomData;

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};
use toml::{Table, Value};

use super::output::warn;
use crate::error::Result;
use crate::experiment::plan::{combinations, doubts, only};
use crate::experiment::settings::{OwnParts, Settings};
use crate::family::kinds;

/// The flags of `T` that were given.
pub struct Keywords<T> {
    given: Vec<(Arg, Vec<OsString>)>,
    settings: PhantomData<T>,
}

impl<T: Args + Settings> Keywords<T> {
    pub fn one(&self) -> Result<T> {
        only(self.read(false)?)
    }

    /// Each combination of the values in lists, for a command that sweeps.
    pub fn all(&self) -> Result<Vec<T>> {
        self.read(true)
    }

    pub fn has(&self, key: &str) -> bool {
        self.given.iter().any(|(flag, _)| key_of(flag) == key)
    }

    fn read(&self, sweeps: bool) -> Result<Vec<T>> {
        let entry = |(flag, values): &(Arg, Vec<OsString>)| {
            let texts = Vec::from_iter(values.iter().map(|value| value.to_string_lossy()));
            let value: Value = match key_of(flag).as_str() {
                "family" => texts.join(",").into(),
                _ if sweeps && is_number(flag) => Vec::from_iter(texts.iter().flat_map(|text| items(text))).into(),
                _ => Vec::from_iter(texts.iter().map(|text| &**text)).into(),
            };
            (key_of(flag), value)
        };
        let table: Table = self.given.iter().map(entry).collect();
        doubts(&table).for_each(warn);
        let mut all: Vec<T> = combinations(&table, &OwnParts::default())?;
        // A file's name need not be text.
        for path in all.iter_mut().flat_map(|settings| settings.groups().paths()) {
            let mut values = self.given.iter().flat_map(|(_, values)| values);
            *path = values.find(|value| path.as_os_str() == &*value.to_string_lossy()).map_or(path.clone(), Into::into);
        }
        Ok(all)
    }
}

fn key_of(flag: &Arg) -> String {
    flag.get_id().as_str().replace('_', "-")
}

/// One that has no choices and is read as text is a number too long for a machine, or an expression.
fn is_number(flag: &Arg) -> bool {
    let numbers = [TypeId::of::<usize>(), TypeId::of::<u32>(), TypeId::of::<u64>(), TypeId::of::<f64>()];
    let is_text = key_of(flag) == "magnitude" || kinds::keys().skip(1).any(|key| key == key_of(flag));
    is_text || numbers.iter().any(|number| flag.get_value_parser().type_id() == *number)
}

/// Splits at the commas outside brackets.
fn items(list: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    list.split(move |character| {
        depth += i32::from("([".contains(character)) - i32::from(")]".contains(character));
        character == ',' && depth == 0
    })
}

/// With one flag for each option in the table of families, if `T` names a family.
fn with_flags_of<T: Args>(command: Command) -> Command {
    let has_family = T::augment_args(Command::new("")).get_arguments().any(|flag| flag.get_id() == "family");
    let options = kinds::settings().into_iter().filter(|_| has_family).map(|(setting, families)| {
        let flag = Arg::new(setting.key).long(setting.key).value_name(setting.value_name).help_heading("Code");
        flag.allow_hyphen_values(true).help(format!("{}: {}", families.join(", "), setting.help))
    });
    T::augment_args(command).args(options)
}

fn flags_of<T: Args>() -> Vec<Arg> {
    with_flags_of::<T>(Command::new("")).get_arguments().cloned().collect()
}

/// Lets a number be a list or a range, and a choice a list.
fn widened(flag: Arg) -> Arg {
    if is_number(&flag) {
        let is_bare_too = flag.get_num_args().is_some_and(|count| count.min_values() == 0);
        return flag.value_parser(value_parser!(String)).allow_hyphen_values(!is_bare_too);
    }
    let is_choice = flag.get_action().takes_values() && !flag.get_possible_values().is_empty();
    if is_choice { flag.action(ArgAction::Append).value_delimiter(',') } else { flag }
}

impl<T: Args> Args for Keywords<T> {
    fn augment_args(command: Command) -> Command {
        let own = flags_of::<T>();
        let is_own = |flag: &Arg| own.iter().any(|other| other.get_id() == flag.get_id());
        with_flags_of::<T>(command).mut_args(|flag| if is_own(&flag) { widened(flag) } else { flag })
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<T: Args> FromArgMatches for Keywords<T> {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let given = |flag: Arg| {
            let id = flag.get_id().as_str();
            let values = matches.get_raw(id).filter(|_| matches.value_source(id) == Some(ValueSource::CommandLine))?;
            Some((flag, values.map(Into::into).collect()))
        };
        Ok(Self { given: flags_of::<T>().into_iter().filter_map(given).collect(), settings: PhantomData })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> std::result::Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|other| *self = other)
    }
}
