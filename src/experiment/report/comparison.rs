//! The rows of one `compare`, as the files that `-o` names.

use std::path::Path;

use serde_json::{Value, json};

use super::figures;
use super::group::{Group, flat_record, records_grid};
use super::row::Row;
use crate::error::{Result, refuse};
use crate::experiment::jobs::CompareRow;
use crate::figure::{self, Figure};
use crate::format::files;
use crate::format::layout::{self, distinct};

pub struct Comparison<'a> {
    pub rows: &'a [CompareRow],
    pub seed: u64,
}

impl Comparison<'_> {
    pub fn require_writable(path: &Path) -> Result<()> {
        let extension = files::extension(path);
        if !["csv", "json"].contains(&&*extension)
            && !files::is_standard_stream(path)
            && !figure::FORMATS.contains(&&*extension)
        {
            refuse!(
                "{}: a comparison is written as .csv, .json or a figure (.{})",
                path.display(),
                figure::FORMATS.join(", .")
            );
        }
        Ok(())
    }

    pub fn to_json(&self) -> Value {
        let families = distinct(self.rows.iter().map(|row| row.family.as_str())).join(", ");
        json!({ "family": families, "seed": self.seed, "rows": self.rows.iter().map(CompareRow::to_json).collect::<Value>() })
    }

    /// The first that a report would draw.
    pub fn figure(&self) -> Figure {
        let group = Group::new(String::new(), "compare", self.rows.iter().map(Row::of_comparison).collect());
        figures::of(&group).figures.swap_remove(0).1
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        Self::require_writable(path)?;
        let text = match &*files::extension(path) {
            "json" => format!("{}\n", self.to_json()),
            "csv" | "" => {
                let record = |row: &CompareRow| flat_record(row.to_json(), &Row::of_comparison(row));
                layout::csv(&records_grid(&self.rows.iter().map(record).collect::<Vec<_>>()))
            }
            _ => return self.figure().write(path),
        };
        files::write(path, |out| out.write_all(text.as_bytes()))
    }
}
