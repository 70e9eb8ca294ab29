//! One flag for each option in the table of families.

use std::collections::BTreeMap;

use clap::{Arg, ArgMatches, Command};

use crate::family::kinds;

#[derive(Clone, Default)]
pub struct FamilyFlags(pub BTreeMap<String, String>);

impl clap::FromArgMatches for FamilyFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |key: &str| Some((key.to_string(), matches.get_one::<String>(key)?.clone()));
        Ok(Self(kinds::settings().into_iter().filter_map(|(setting, _)| given(setting.key)).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0.extend(Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}

impl clap::Args for FamilyFlags {
    fn augment_args(command: Command) -> Command {
        command.args(kinds::settings().into_iter().map(|(setting, families)| {
            let flag = Arg::new(setting.key).long(setting.key).value_name(setting.value_name);
            flag.allow_hyphen_values(true).help(format!("{}: {}", families.join(", "), setting.help))
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}
