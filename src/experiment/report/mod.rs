//! Turning a folder of results into rows, tables, CSV files and figures.

mod columns;
pub mod comparison;
pub mod figures;
pub mod group;
mod paper;
pub mod records;
pub mod row;
mod scaling;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde_json::{Value, json};

use self::figures::Drawn;
use self::group::Group;
use self::row::typed;
pub use self::row::{Finding, Row};
use super::jobs::{EXPERIMENTS, kind_named};
use super::store::{REVISIONS, Stored};
use crate::error::{Error, Result, refuse};
use crate::figure::{FORMATS, Figure};
use crate::format::files;
use crate::format::json::merged;
use crate::format::layout::{self, Grid};

/// The results in a folder.
pub struct Report {
    folder: PathBuf,
    stored: Stored,
    groups: Vec<Group>,
}

/// A figure, and the name of its files without their extensions.
type Named = (String, Figure);

impl Report {
    /// Reads every task that has results.
    pub fn read(folder: &Path) -> Result<Self> {
        let stored = Stored::read(folder)?;
        let mut grouped = BTreeMap::<_, Vec<Row>>::new();
        for ((name, task), (definition, remarks)) in &stored.definitions {
            let Some(results) = stored.results.get(task) else { continue };
            let row = definition.get("experiment").and_then(Value::as_str).and_then(kind_named).and_then(|kind| {
                let results = results
                    .iter()
                    .map(|(&trial, result)| Some((trial, typed(Some(result))?)))
                    .collect::<Option<_>>()?;
                (kind.summarise)(
                    Row { task: task.clone(), ..Row::new(name, kind.name, definition, remarks)? },
                    &results,
                )
            });
            let row = row.ok_or_else(|| Error::Malformed {
                file: folder.display().to_string(),
                cause: format!("the records of task {task} are not those of an experiment"),
            })?;
            grouped.entry((name.clone(), row.experiment)).or_default().push(row);
        }
        let groups = grouped.into_iter().map(|((name, experiment), rows)| Group::new(name, experiment, rows)).collect();
        Ok(Self { folder: folder.into(), stored, groups })
    }

    /// The tasks, group by group.
    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.groups.iter().flat_map(|group| &group.rows)
    }

    /// The trials that a plan asked for and the folder lacks.
    pub fn missing_trials(&self) -> usize {
        self.stored.missing_trials()
    }

    /// How many trials are missing, and how to get them.
    #[doc(hidden)]
    pub fn shortfall(&self) -> Option<String> {
        let (missing, folder) = (self.missing_trials(), layout::shell_word(&self.folder.to_string_lossy()));
        (missing > 0).then(|| {
            format!("{missing} planned trials are missing; to resume, repeat `treecode run PLAN --out {folder}`, with --slurm or without")
        })
    }

    /// What a reader of the tables should know: missing trials, results that rest on few words, and mixed revisions.
    #[doc(hidden)]
    pub fn warnings(&self) -> Vec<String> {
        let doubt = |row: &Row| Some(format!("{}, n = {}: {}", row.group, row.n, row.doubt()?));
        self.shortfall()
            .into_iter()
            .chain(self.rows().filter_map(doubt))
            .chain(self.groups.iter().filter_map(mixed_revisions))
            .collect()
    }

    fn rows_of(&self, experiment: &str) -> impl Iterator<Item = &Row> {
        self.rows().filter(move |row| row.experiment == experiment)
    }

    /// Writes `report.md`, a CSV file for each experiment, a LaTeX table for each group and the figures as SVG, PDF and PNG; returns their names.
    pub fn write(&self, folder: &Path, has_titles: bool) -> Result<Vec<String>> {
        if self.groups.is_empty() {
            let advice = self.shortfall().map_or(String::new(), |shortfall| format!("; {shortfall}"));
            refuse!("{}: the folder holds no results{advice}", self.folder.display());
        }
        let (mut outputs, mut figures) = (Vec::new(), Vec::new());
        let mut page = String::from("# Results\n\nRates are among settled trials, with 95% intervals.\n");
        if self.missing_trials() > 0 {
            page += &format!("\n**Incomplete:** {} planned trials are missing.\n", self.missing_trials());
        }
        for group in &self.groups {
            page += &section(group, &mut figures);
            let twins = self
                .groups
                .iter()
                .filter(|other| files::plain_name(&other.name).eq_ignore_ascii_case(&files::plain_name(&group.name)));
            let number = twins.take_while(|other| !std::ptr::eq(*other, group)).count();
            outputs
                .push((format!("{}{}.tex", "_".repeat(number), files::plain_name(&group.name)), paper::table(group)));
        }
        for experiment in
            EXPERIMENTS.iter().map(|kind| kind.name).filter(|experiment| self.rows_of(experiment).next().is_some())
        {
            outputs.push((
                format!("{experiment}.csv"),
                layout::csv(&records::grid(self.rows_of(experiment), Row::to_json)),
            ));
        }
        let samples = records::samples(self.rows());
        outputs.extend(
            (!samples.is_empty()).then(|| ("samples.csv".into(), layout::csv(&records::records_grid(&samples)))),
        );
        outputs.push(("report.md".into(), page));
        for (name, contents) in &outputs {
            files::write(&folder.join(name), |out| out.write_all(contents.as_bytes()))?;
        }
        let in_format = |format| figures.iter().map(move |(stem, figure)| (format!("{stem}.{format}"), figure));
        let pictures: Vec<_> = FORMATS.iter().flat_map(in_format).collect();
        pictures
            .par_iter()
            .try_for_each(|(name, figure)| Figure::clone(figure).titled(has_titles).write(&folder.join(name)))?;
        Ok(pictures.into_iter().map(|(name, _)| name).chain(outputs.into_iter().map(|(name, _)| name)).collect())
    }

    /// Merges the results into one small file in another folder.
    pub fn pack(&self, folder: &Path) -> Result<()> {
        self.stored.pack(folder)
    }

    /// Each group's heading, tables and notes.
    pub(crate) fn text(&self) -> String {
        self.groups
            .iter()
            .map(|group| format!("{}\n{}\n", group.heading(), tables(group, layout::aligned).join("\n")))
            .collect()
    }

    #[doc(hidden)]
    pub fn to_json(&self) -> Value {
        let mut all = json!({ "missing_trials": self.missing_trials() });
        for experiment in EXPERIMENTS.iter().map(|kind| kind.name) {
            let key = if experiment == "compare" { "rows" } else { experiment };
            all[key.replace('-', "_")] = self.rows_of(experiment).map(Row::to_json).collect();
        }
        let estimated = self.groups.iter().filter_map(Group::thresholds).flat_map(|group| group.rows);
        merged(all, json!({ "thresholds_of_rows": Value::from_iter(estimated.map(|row| row.to_json())) }))
    }
}

/// The group's own table and that of its thresholds, and their notes.
fn tables(group: &Group, lay_out: fn(&Grid) -> String) -> Vec<String> {
    let thresholds = group.thresholds();
    let notes = thresholds.as_ref().unwrap_or(group).notes().into_iter().map(|note| {
        let line = lay_out(&vec![vec![format!("note: {note}")]]);
        format!("{}\n", line.lines().next().unwrap_or_default().trim_matches(['|', ' ']))
    });
    [group].into_iter().chain(&thresholds).map(|group| lay_out(&group.table())).chain(notes).collect()
}

fn mixed_revisions(group: &Group) -> Option<String> {
    let is_mixed = group.varying().iter().any(|key| REVISIONS.contains(key));
    is_mixed.then(|| {
        format!(
            "{}: an algorithm has changed since some of these trials; each revision has rows of its own",
            group.name
        )
    })
}

/// A group's part of `report.md`. Its figures are added to `named`, under names that are not yet taken.
fn section(group: &Group, named: &mut Vec<Named>) -> String {
    let title = layout::markdown(&vec![vec![group.heading()]]);
    let mut page = format!("\n## {}\n", title.lines().next().unwrap_or_default().trim_matches(['|', ' ']));
    let name = files::plain_name(&group.name);
    let kind = kind_named(group.experiment);
    let drawn = kind.map_or_else(Drawn::default, |kind| (kind.figures)(group));
    for (kind, figure) in drawn.figures {
        let mut file = format!("{name}-{kind}");
        while named.iter().any(|(taken, _)| taken.eq_ignore_ascii_case(&file)) {
            file.insert(0, '_');
        }
        page += &format!("\n![{kind}]({file}.svg)\n");
        named.push((file, figure));
    }
    page.extend(
        drawn
            .tables
            .iter()
            .map(layout::markdown)
            .chain(tables(group, layout::markdown))
            .map(|table| format!("\n{table}")),
    );
    page
}
