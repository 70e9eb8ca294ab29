//! The rows of one `compare`, as the files that `-o` names.

use std::path::Path;

use serde_json::{Value, json};

use super::findings;
use super::group::Group;
use crate::error::{Result, refuse};
use crate::experiment::jobs::{CompareRow, CompareSettings, Job};
use crate::experiment::store::REVISIONS;
use crate::figure::Figure;
use crate::format::json::merged;
use crate::format::layout::distinct;

/// The rows of one comparison, as a table or a figure.
pub struct Comparison<'a> {
    rows: &'a [CompareRow],
    seed: u64,
}

impl<'a> Comparison<'a> {
    /// Of at least one row. `seed` is that of the settings, for the record.
    pub fn new(rows: &'a [CompareRow], seed: u64) -> Result<Self> {
        if rows.is_empty() {
            refuse!("a comparison has at least one row");
        }
        Ok(Self { rows, seed })
    }

    /// Fails if [`Comparison::write`] would, for the extension or for the place, so that no run is wasted.
    pub fn require_writable(path: &Path) -> Result<()> {
        findings::require_writable(path)
    }

    #[doc(hidden)]
    pub fn to_json(&self) -> Value {
        let families = distinct(self.rows.iter().map(|row| row.family.as_str())).join(", ");
        json!({ "family": families, "seed": self.seed, "rows": self.records(), "notes": self.notes() })
    }

    fn group(&self) -> Group {
        Group::new(String::new(), CompareSettings::NAME, self.rows.iter().map(|row| row.row.clone()).collect())
    }

    /// The swept settings for which a row has no field.
    #[doc(hidden)]
    pub fn further_keys(&self) -> Vec<String> {
        let fields = self.rows[0].to_json();
        let group = self.group();
        let of_streams = ["delay"].into_iter().filter(|_| group.keys().contains(&"stream"));
        distinct(group.swept().into_iter().chain(of_streams).filter(|key| fields.get(key).is_none()).map(String::from))
    }

    /// The settings that all rows share and that are not at their defaults, such as `complex true`.
    pub(crate) fn shared_settings(&self) -> Vec<String> {
        let group = self.group();
        let (varying, first) = (group.varying(), &self.rows[0]);
        let usual = [
            "experiment",
            "family",
            "n",
            "errors",
            "rate",
            "decoder",
            "channel",
            "snr",
            "time",
            "delay",
            "until-failures",
        ];
        let is_plain = |key: &str| [("pattern", "uniform"), ("seed", "0")].contains(&(key, &first.setting(key)));
        let is_named =
            |key: &&str| !(varying.contains(key) || usual.contains(key) || REVISIONS.contains(key) || is_plain(key));
        group.keys().into_iter().filter(is_named).map(|key| format!("{key} {}", first.setting(key))).collect()
    }

    fn records(&self) -> Vec<Value> {
        let group = self.group();
        let swept = group.swept();
        let record = |row: &CompareRow| merged(merged(row.to_json(), row.row.all_settings(&swept)), row.to_json());
        self.rows.iter().map(record).collect()
    }

    #[doc(hidden)]
    pub fn notes(&self) -> Vec<String> {
        self.group().notes()
    }

    /// The figure that a report would draw first.
    pub fn figure(&self) -> Figure {
        CompareSettings::figures(&self.group()).figures.swap_remove(0).1
    }

    /// Writes the table as `.csv` or `.json`, or else the figure.
    pub fn write(&self, path: &Path) -> Result<()> {
        self.write_as(path, true)
    }

    #[doc(hidden)]
    pub fn write_as(&self, path: &Path, has_title: bool) -> Result<()> {
        findings::write(path, self.to_json(), self.rows.iter().map(|row| &row.row), || self.figure().titled(has_title))
    }
}
