//! The rows of one command, as its table, its figure and the files that `-o` names.

use std::path::Path;

use serde_json::{Value, json};

use super::group::Group;
use super::row::Row;
use super::{columns, paper, records};
use crate::error::{Result, refuse};
use crate::experiment::drawing::ChartKind;
use crate::experiment::jobs::{Complete, ExperimentKind, kind_named, rows_of};
use crate::experiment::monitor::Monitor;
use crate::experiment::settings::OwnParts;
use crate::figure::{self, Figure};
use crate::format::files;
use crate::format::json::{merged, name_of};
use crate::format::layout::{self, distinct};

/// The rows of one experiment, as a table or a figure.
pub struct Comparison {
    /// In the order in which they were asked for.
    group: Group,
    kind: &'static ExperimentKind,
    seed: u64,
    has_title: bool,
}

impl Comparison {
    /// Of at least one row. `seed` is that of the settings, for the record.
    pub fn new(rows: &[Row], seed: u64) -> Result<Self> {
        let experiments = distinct(rows.iter().filter_map(|row| kind_named(row.experiment)).map(|kind| kind.name));
        let Some(kind) = experiments.first().filter(|_| experiments.len() == 1).and_then(|name| kind_named(name))
        else {
            refuse!("a table has at least one row, and all of one experiment");
        };
        Ok(Self {
            group: Group { name: String::new(), experiment: kind.name, rows: rows.into() },
            kind,
            seed,
            has_title: true,
        })
    }

    /// Of rows that have just been measured, whose doubts the monitor hears.
    pub(crate) fn of(rows: &[Row], monitor: &dyn Monitor) -> Result<Self> {
        rows.iter().filter_map(Row::doubt).for_each(|doubt| monitor.warn(&doubt));
        let table = Self::new(rows, rows.first().and_then(|row| row.definition.get("seed")?.as_u64()).unwrap_or(0))?;
        let lacks = |chart: &ChartKind| table.figures().iter().all(|(name, _)| ChartKind::of(name) != *chart);
        if let Some(chart) = rows[0].drawing.chart.filter(lacks) {
            monitor.warn(&format!("these rows give no --chart {}, so the usual figure is drawn", name_of(chart)));
        }
        rows[0].samples_file.iter().try_for_each(|path| records::write_samples(path, rows))?;
        Ok(table)
    }

    /// Runs tables with the keys of a plan.
    #[doc(hidden)]
    pub fn of_tables(
        experiment: &str,
        tables: &[&toml::Table],
        own: &OwnParts,
        complete: Complete,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let Some(kind) = kind_named(experiment) else { refuse!("there is no experiment {experiment}") };
        Self::of(&rows_of((kind.tasks)(tables, own, complete, monitor)?, kind.name, kind.summarise, monitor)?, monitor)
    }

    /// With or without the title and the caption of its figure.
    #[must_use]
    pub fn titled(self, has_title: bool) -> Self {
        Self { has_title, ..self }
    }

    /// Its rows.
    pub fn rows(&self) -> &[Row] {
        &self.group.rows
    }

    /// Fails if [`Comparison::write`] would, for the extension or for the place, so that no run is wasted.
    pub fn require_writable(path: &Path) -> Result<()> {
        let extension = files::extension(path);
        if !["csv", "json", "tex"].iter().chain(figure::FORMATS).any(|known| *known == extension)
            && !files::is_standard_stream(path)
        {
            refuse!(
                "{}: these results are written as .csv, .json, .tex or a figure (.{})",
                path.display(),
                figure::FORMATS.join(", .")
            );
        }
        files::require_writable(path)
    }

    /// What `--json` prints.
    pub fn to_json(&self) -> Value {
        let swept = self.group.swept();
        let families = distinct(self.rows().iter().filter_map(|row| row.family.as_deref())).join(", ");
        let headline = (self.kind.headline)(self.rows()).map(|row| row.record(&swept)).unwrap_or_default();
        let rows = Value::from_iter(self.rows().iter().map(|row| row.record(&swept)));
        merged(
            merged(json!({ "family": families, "seed": self.seed }), headline),
            json!({ "rows": rows, "notes": self.group.notes() }),
        )
    }

    /// What the command prints.
    pub fn text(&self) -> String {
        let shared = self.group.shared_settings();
        let notes = String::from_iter(self.group.notes().iter().map(|note| format!("note: {note}\n")));
        format!("{}\n{shared}\n{}{notes}", columns::method(&self.rows()[0]), layout::aligned(&self.group.table()))
    }

    /// The figure that was asked for, or else the one that a report would draw first.
    pub fn figure(&self) -> Figure {
        let mut figures = self.figures();
        let asked = figures.iter().position(|(name, _)| self.rows()[0].drawing.chart == Some(ChartKind::of(name)));
        figures.swap_remove(asked.unwrap_or(0)).1.titled(self.has_title)
    }

    fn figures(&self) -> Vec<(&'static str, Figure)> {
        (self.kind.figures)(&Group::new(String::new(), self.kind.name, self.rows().into())).figures
    }

    /// Writes the table as `.csv`, `.json` or `.tex`, or else the figure.
    /// The one row of an attack is written as its word, unless the file is `.tex` or a figure.
    pub fn write(&self, path: &Path) -> Result<()> {
        let is_for_a_paper = ["tex"].iter().chain(figure::FORMATS).any(|known| *known == files::extension(path));
        if let ([Row { attacked: Some(word), .. }], false) = (self.rows(), is_for_a_paper) {
            return word.write(path).map(drop);
        }
        Self::require_writable(path)?;
        let swept = self.group.swept();
        let text = match &*files::extension(path) {
            "json" => format!("{}\n", self.to_json()),
            "tex" => paper::table(&self.group),
            "csv" | "" => layout::csv(&records::grid(self.rows().iter(), |row| row.record(&swept))),
            _ => return self.figure().write(path),
        };
        files::write(path, |out| out.write_all(text.as_bytes()))
    }
}
