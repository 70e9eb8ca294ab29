//! Settings that were given, and that a job has no use for.

use std::sync::Mutex;

use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::error::Result;
use crate::experiment::monitor::Monitor;
use crate::format::layout::distinct;
use crate::parallel::locked;
use crate::progress::Progress;

const NO_EFFECT: &str = "has no effect";
pub const ON_INTEGERS: &str = "on an integer code, which is exact";

/// The keys of `settings` that are not at their defaults, with their values.
pub fn changed<T: Default + Serialize>(settings: &T) -> Map<String, Value> {
    fn flat(value: Value) -> Vec<(String, Value)> {
        let Value::Object(fields) = value else { return Vec::new() };
        fields
            .into_iter()
            .flat_map(|(key, value)| if value.is_object() { flat(value) } else { vec![(key, value)] })
            .collect()
    }
    let default = flat(json!(T::default()));
    flat(json!(settings)).into_iter().filter(|field| !default.contains(field)).collect()
}

/// Warns of each flag that is given.
pub fn warn_of_unread<'a>(monitor: &dyn Monitor, flags: impl IntoIterator<Item = (&'a str, bool)>, circumstance: &str) {
    for (key, _) in flags.into_iter().filter(|&(_, is_given)| is_given) {
        monitor.warn(&format!("--{key} {NO_EFFECT} {circumstance}"));
    }
}

struct Heard(Mutex<Vec<String>>, Progress);

impl Monitor for Heard {
    fn warn(&self, warning: &str) {
        locked(&self.0).push(warning.into());
    }

    fn progress(&self) -> Progress {
        self.1.clone()
    }
}

/// Prepares each combination of a sweep. A warning is passed on once, and that a flag has no effect only if it has none
/// in any of them.
pub fn in_common<S, T>(
    all: &[S],
    monitor: &dyn Monitor,
    prepare: impl Fn(&S, &dyn Monitor) -> Result<T>,
) -> Result<Vec<T>> {
    let heard = Vec::from_iter(all.iter().map(|_| Heard(Mutex::default(), monitor.progress())));
    let prepared = all.iter().zip(&heard).map(|(settings, heard)| prepare(settings, heard)).collect();
    let lists: Vec<Vec<String>> = heard.iter().map(|heard| locked(&heard.0).clone()).collect();
    let is_everywhere = |warning: &String| lists.iter().all(|list| list.contains(warning));
    let holds = |warning: &&String| !warning.contains(NO_EFFECT) || is_everywhere(warning);
    distinct(lists.iter().flatten()).into_iter().filter(holds).for_each(|warning| monitor.warn(warning));
    prepared
}
