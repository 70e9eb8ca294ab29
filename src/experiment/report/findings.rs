//! The rows of one command, as its table, its figure and the files that `-o` names.

use std::path::Path;

use serde_json::{Value, json};

use super::figures::Drawn;
use super::group::{Group, flat_record, records_grid};
use super::row::Row;
use super::row::tell_codes_apart;
use crate::error::{Result, refuse};
use crate::figure::{self, Figure};
use crate::format::files;
use crate::format::json::merged;
use crate::format::layout::{self};

/// The rows of one job, with their figure.
pub struct Findings {
    group: Group,
    figures: fn(&Group) -> Drawn,
}

impl Findings {
    pub(crate) fn new(mut rows: Vec<Row>, figures: fn(&Group) -> Drawn) -> Result<Self> {
        tell_codes_apart(rows.iter_mut().collect());
        let Some(first) = rows.first() else { refuse!("these settings give no row") };
        Ok(Self { group: Group { name: String::new(), experiment: first.experiment, rows }, figures })
    }

    /// In the order in which they were asked for.
    pub fn rows(&self) -> &[Row] {
        &self.group.rows
    }

    /// The figure that a report would draw first.
    pub fn figure(&self) -> Figure {
        (self.figures)(&self.group).figures.swap_remove(0).1
    }

    /// Writes the table as `.csv` or `.json`, or else the figure.
    pub fn write(&self, path: &Path) -> Result<()> {
        self.write_as(path, true)
    }

    #[doc(hidden)]
    pub fn write_as(&self, path: &Path, has_title: bool) -> Result<()> {
        write(path, self.to_json(), self.rows().iter(), || self.figure().titled(has_title))
    }

    #[doc(hidden)]
    pub fn to_json(&self) -> Value {
        let keys = self.group.swept();
        let record = |row: &Row| merged(row.all_settings(&keys), json!(row.finding));
        json!({ "rows": Value::from_iter(self.rows().iter().map(record)), "notes": self.group.notes() })
    }

    #[doc(hidden)]
    pub fn text(&self) -> String {
        let notes = String::from_iter(self.group.notes().iter().map(|note| format!("note: {note}\n")));
        let heading = self.group.heading();
        format!(
            "{}\n{}{notes}",
            heading.split_once(", ").map_or("", |parts| parts.1),
            layout::aligned(&self.group.table())
        )
    }
}

/// Fails if [`write`] would, for the extension or for the place, so that no run is wasted.
pub fn require_writable(path: &Path) -> Result<()> {
    let extension = files::extension(path);
    if !["csv", "json"].iter().chain(figure::FORMATS).any(|known| *known == extension)
        && !files::is_standard_stream(path)
    {
        refuse!(
            "{}: these results are written as .csv, .json or a figure (.{})",
            path.display(),
            figure::FORMATS.join(", .")
        );
    }
    files::require_writable(path)
}

/// `object` is the JSON, whose `rows` are those given.
pub fn write<'a>(
    path: &Path,
    object: Value,
    rows: impl Iterator<Item = &'a Row>,
    figure: impl Fn() -> Figure,
) -> Result<()> {
    require_writable(path)?;
    let text = match &*files::extension(path) {
        "json" => format!("{object}\n"),
        "csv" | "" => {
            let records = object["rows"].as_array().into_iter().flatten().zip(rows);
            layout::csv(&records_grid(&Vec::from_iter(records.map(|(record, row)| flat_record(record.clone(), row)))))
        }
        _ => return figure().write(path),
    };
    files::write(path, |out| out.write_all(text.as_bytes()))
}
