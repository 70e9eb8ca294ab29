use std::path::{Path, PathBuf};

use serde_json::json;

use super::flags::CodeFlags;
use super::output::{Ending, Output, Warnings, warn};
use crate::error::Result;
use crate::family::MatrixForm;
use crate::figure;
use crate::format::matrix;

const EXAMPLES: &str = "\
Examples:
  treecode matrix --family newton -n 6
  treecode matrix --family sunflower -n 64 --inverse --digits 50 -o inverse.csv
  treecode matrix --family weyl -n 128 -o weyl.svg";

/// Print B, its inverse or [I | -B], to any number of digits
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The length
    #[arg(short)]
    n: Option<usize>,
    /// The inverse of B
    #[arg(long, conflicts_with = "system")]
    inverse: bool,
    /// [I | -B]
    #[arg(long)]
    system: bool,
    /// Significant digits of each real and imaginary part; integer matrices are exact, except in .npy, .npz and .mat, which hold doubles
    #[arg(long, value_name = "D", default_value_t = 17)]
    digits: u32,
    /// Write to a .csv, .json, .mtx, .npy, .npz or .mat file, or draw a figure
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    code: CodeFlags,
}

impl Args {
    pub fn run(self, output: &Output) -> Result<Ending> {
        let settings = self.code.settings();
        output.guard(self.output.as_deref(), settings.inputs([]))?;
        let code = settings.code(self.n, &Warnings)?;
        let form = match (self.inverse, self.system) {
            (true, _) => MatrixForm::Inverse,
            (_, true) => MatrixForm::System,
            _ => MatrixForm::Forward,
        };
        let write = |path: &Path| {
            figure::matrix::write(path, &code, form, self.digits).map(|loss| loss.into_iter().for_each(warn))
        };
        let inline = || matrix::rows_json(&code, form, self.digits);
        let facts = json!({ "family": code.family().name(), "n": code.length() });
        output.file(self.output.as_deref(), write, facts, inline)?;
        Ok(Ending::Done)
    }
}
