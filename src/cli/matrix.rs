use std::path::{Path, PathBuf};

use serde_json::json;

use super::keywords::Keywords;
use super::meter::Meter;
use super::output::{Ending, Output, Titles};
use crate::error::Result;
use crate::experiment::settings::{CodeSettings, warn_of_unread};
use crate::family::MatrixForm;
use crate::figure;
use crate::format::{array, files, matrix};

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
    /// Significant digits of each real and imaginary part [default: 17]; integers are exact, unless this lets an array of doubles round them
    #[arg(long, value_name = "D")]
    digits: Option<u32>,
    /// Write to a .csv, .json, .mtx, .npy, .npz or .mat file, or draw a figure
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    titles: Titles,
    #[command(flatten)]
    code: Keywords<CodeSettings>,
}

impl Args {
    pub fn run(self, output: &Output) -> Result<Ending> {
        let settings = self.code.one()?;
        output.guard(self.output.as_deref(), settings.inputs([]))?;
        let meter = Meter::doing("computing the matrix");
        settings.warn_of_unread([], &meter);
        settings.warn_of_label(&meter);
        let extension = self.output.as_deref().map(files::extension).unwrap_or_default();
        let has_no_digits = figure::FORMATS.iter().chain(&array::write::FORMATS).any(|format| *format == extension);
        warn_of_unread(
            &meter,
            [("digits", self.digits.is_some_and(|digits| digits != matrix::DIGITS) && has_no_digits)],
            &format!("on a .{extension} file"),
        );
        let code = settings.code(self.n, &meter)?;
        let form = match (self.inverse, self.system) {
            (true, _) => MatrixForm::Inverse,
            (_, true) => MatrixForm::System,
            _ => MatrixForm::Forward,
        };
        let has_title = self.titles.among(&self.output);
        let write = |path: &Path| figure::matrix::write(path, &code, form, self.digits, has_title);
        let inline = || matrix::rows_json(&code, form, self.digits.unwrap_or(matrix::DIGITS));
        let facts = json!({ "family": code.family().name(), "n": code.length() });
        output.file(self.output.as_deref(), write, facts, inline)?;
        Ok(Ending::Done)
    }
}
