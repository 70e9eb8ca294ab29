//! The coherence and the condition of matrices.

use serde_json::json;

use super::job::Job;
use crate::analysis::isometry::summary::summary;
use crate::error::Result;
use crate::experiment::drawing::Drawing;
use crate::experiment::monitor::Monitor;
use crate::experiment::report::figures::{Drawn, isometry};
use crate::experiment::report::group::Group;
use crate::experiment::report::row::{Finding, Row};
use crate::experiment::settings::{CodeName, CodeSettings, Groups, Settings};
use crate::experiment::task::{Results, Task};
use crate::family::Code;

/// What `treecode matrix --summary` does.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
pub struct SummarySettings {
    /// The length; --summary takes several.
    #[cfg_attr(feature = "cli", arg(short))]
    pub n: Option<usize>,
    #[cfg_attr(feature = "cli", command(flatten))]
    pub code: CodeSettings,
    #[cfg_attr(feature = "cli", command(flatten))]
    pub drawing: Drawing,
}

impl Settings for SummarySettings {
    fn groups(&mut self) -> Groups<'_> {
        self.code.groups()
    }
}

impl Job for SummarySettings {
    const NAME: &str = "summary";

    fn tasks(&self, monitor: &dyn Monitor) -> Result<Vec<Task>> {
        self.code.warn_of_unread([], monitor);
        let task = |(code, name): (Code, CodeName)| {
            let settings = json!({ "family": name.identity, "n": code.length() });
            Task::of_record(settings, move |_| summary(&code)).with_remarks(name.remarks())
        };
        Ok(self.code.every_code(self.n.as_slice(), monitor)?.into_iter().map(task).collect())
    }

    fn summarise(row: Row, results: &Results) -> Option<Row> {
        row.with_record(results, Finding::Summary)
    }

    fn drawing(&self) -> Drawing {
        self.drawing
    }

    fn figures(group: &Group) -> Drawn {
        isometry::summaries(group)
    }
}
