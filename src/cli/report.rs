use std::path::{Path, PathBuf};

use serde_json::json;

use super::output::Ending;
use super::output::Output;
use crate::error::Result;
use crate::experiment::report;
use crate::experiment::store::Stored;
use crate::format::layout::aligned;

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
}

impl Args {
    pub fn run(self, output: &Output) -> Result<Ending> {
        let stored = Stored::read(&self.folder)?;
        let ending = show(&stored, &self.folder, output)?;
        self.pack.iter().try_for_each(|folder| stored.pack(folder))?;
        Ok(ending)
    }
}

pub fn show(stored: &Stored, folder: &Path, output: &Output) -> Result<Ending> {
    let groups = report::groups(stored, folder)?;
    let files = report::write(&groups, folder)?;
    let json = || {
        let mut all = json!({ "files": files });
        for experiment in report::EXPERIMENTS {
            let own = groups.iter().filter(|group| group.experiment == experiment);
            let rows = own.flat_map(|group| group.rows.iter().map(|row| row.to_json(&group.name))).collect();
            all[if experiment == "compare" { "rows" } else { experiment }] = rows;
        }
        all
    };
    let text = || {
        let tables: Vec<_> =
            groups.iter().map(|group| format!("{}\n{}\n", group.heading(), aligned(&group.table()))).collect();
        format!("{}wrote in {}: {}", tables.concat(), folder.display(), files.join(", "))
    };
    output.result(json, text).map(|()| Ending::Done)
}
