//! Plans: named experiments, cut into tasks whose results a folder keeps.

mod copy;
mod file;
mod loose;
mod replay;
mod resume;
pub mod table;

use std::path::{Path, PathBuf};

use toml::Table;

use super::monitor::Monitor;
use super::report::Report;
use super::settings::OwnParts;
use super::store::Stored;
use super::task::Named;
use crate::error::{Result, quoted, refuse};
use crate::format::{Source, files, text};

pub use self::resume::Shard;
pub use self::table::{combinations, doubts, only};

/// Experiments that run resumably, in any number of shards.
///
/// ```
/// use treecode::{Plan, Shard};
///
/// let text = "trials = 10\n[[compare]]\nfamily = 'sunflower'\nn = [32, 64]\nerrors = 1\ndecoder = 'window'";
/// let folder = tempfile::tempdir().unwrap();
/// let report = Plan::parse(text, folder.path(), &Default::default(), &())?.run(folder.path(), Shard::WHOLE, &())?;
///
/// assert_eq!(report.rows().map(|row| row.n).collect::<Vec<_>>(), [32, 64]);
/// assert!(report.rows().all(|row| row.tally.first_half == 10));
/// report.write(folder.path(), true)?;
/// # Ok::<(), treecode::Error>(())
/// ```
pub struct Plan {
    tasks: Vec<Named>,
    /// The tables that it was read from, and the folder that its files are relative to.
    origin: (Table, PathBuf),
}

impl Plan {
    /// Reads a plan in TOML, whose keys may name your `own` parts. The files that it names are relative to it.
    pub fn open(path: impl AsRef<Path>, own: &OwnParts, monitor: &dyn Monitor) -> Result<Self> {
        let source = Source::open(&path)?;
        let folder = files::folder_of(path.as_ref());
        Ok(source.parse(|_| Self::parse(&text::decode(&source.bytes)?, folder, own, monitor))?.value)
    }

    /// As [`Plan::open`], from the text, with files relative to `folder`.
    pub fn parse(text: &str, folder: &Path, own: &OwnParts, monitor: &dyn Monitor) -> Result<Self> {
        Self::of_tables(&file::parse(text)?, folder, own, monitor)
    }

    #[doc(hidden)]
    pub fn of_tables(tables: &Table, folder: &Path, own: &OwnParts, monitor: &dyn Monitor) -> Result<Self> {
        let plan = Self { tasks: file::read(tables, folder, own, monitor)?, origin: (tables.clone(), folder.into()) };
        if plan.tasks.is_empty() {
            refuse!("the plan has no experiment; add a table such as [[compare]]");
        }
        Ok(plan)
    }

    /// Runs the shard's trials that the folder lacks, and returns all that the folder then holds.
    pub fn run(&self, folder: &Path, shard: Shard, monitor: &dyn Monitor) -> Result<Report> {
        resume::complete(&self.tasks, folder, shard, monitor)?;
        Report::read(folder)
    }

    /// Tells the folder which trials are due, and keeps a copy of the plan's text there. Returns the copy's path.
    pub(crate) fn store(&self, folder: &Path) -> Result<PathBuf> {
        resume::announce(&self.tasks, &Stored::open(folder)?, folder)?;
        copy::store(self.origin.0.clone(), &self.origin.1, folder)
    }

    /// Writes one word of the task whose identifier starts with `prefix`, and says how to repeat its decoding.
    pub fn write_trial(&self, prefix: &str, trial: usize, path: &Path) -> Result<String> {
        let matching: Vec<_> =
            self.tasks.iter().map(|(_, task)| task).filter(|task| task.id.starts_with(prefix)).collect();
        let only = matching.first().filter(|first| matching.iter().all(|task| task.id == first.id));
        let Some(words) = only.and_then(|task| task.words.as_ref()) else {
            let prefix = quoted(prefix);
            refuse!(
                "{prefix} is not the start of exactly one task that has words; the report's CSV files list the tasks"
            );
        };
        words(trial, path)
    }
}
