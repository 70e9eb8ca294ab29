use std::path::{Path, PathBuf};

use serde_json::json;

use super::meter::Meter;
use super::output::{Ending, Output, Titles, warn};
use crate::error::Result;
use crate::experiment::report::Report;
use crate::format::files;
use crate::format::json::merged;

const EXAMPLES: &str = "\
Examples:
  treecode report results
  treecode report results --pack archive";

/// Turn a folder of results into tables, CSV files and figures
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The folder that `run` wrote to
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Also copy the results into this folder, as one compact file
    #[arg(long, value_name = "DIR")]
    pack: Option<PathBuf>,
    #[command(flatten)]
    titles: Titles,
}

impl Args {
    pub fn run(self, output: &Output) -> Result<Ending> {
        let report = Report::read(&self.folder)?;
        self.pack.iter().try_for_each(|folder| files::require_writable_folder(folder))?;
        let ending = show(&report, &self.folder, self.titles, output)?;
        self.pack.iter().try_for_each(|folder| report.pack(folder))?;
        Ok(ending)
    }
}

pub fn show(report: &Report, folder: &Path, titles: Titles, output: &Output) -> Result<Ending> {
    let files = Meter::during("drawing the report", || report.write(folder, !titles.no_title))?;
    report.warnings().into_iter().for_each(warn);
    let text = || format!("{}wrote in {}: {}", report.text(), folder.display(), files.join(", "));
    output.result(|| merged(json!({ "files": files }), report.to_json()), text).map(|()| Ending::Done)
}
