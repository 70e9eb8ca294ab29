use std::path::{Path, PathBuf};

use serde_json::json;

use super::meter::Meter;
use super::output::{Ending, Output};
use super::table::Table;
use crate::error::{Result, refuse};
use crate::experiment::jobs::SummarySettings;
use crate::experiment::settings::warn_of_unread;
use crate::family::MatrixForm;
use crate::figure;
use crate::format::{array, files, matrix};

const EXAMPLES: &str = "\
Examples:
  treecode matrix --family newton -n 6
  treecode matrix --family sunflower -n 64 --inverse --digits 50 -o inverse.csv
  treecode matrix --family weyl -n 128 -o weyl.svg
  treecode matrix --summary --family newton,cyclotomic,sunflower,weyl -n 64,256 -o summary.tex";

const OUTPUT: &str = "Write to a .csv, .json, .tex, .mtx, .npy, .npz or .mat file, or draw a figure";

/// Print B, its inverse or [I | -B], to any number of digits
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("output", |flag| flag.help(OUTPUT)))]
pub struct Args {
    /// The coherence, the condition number and the largest entry, for lists of families and lengths
    #[arg(long, conflicts_with_all = ["inverse", "system", "digits"])]
    summary: bool,
    /// The inverse of B
    #[arg(long, conflicts_with = "system")]
    inverse: bool,
    /// [I | -B]
    #[arg(long)]
    system: bool,
    /// Significant digits of each real and imaginary part [default: 17]; integers are exact, unless this lets an array of doubles round them
    #[arg(long, value_name = "D")]
    digits: Option<u32>,
    #[command(flatten)]
    table: Table<SummarySettings>,
}

impl Args {
    pub fn run(self, output: &Output) -> Result<Ending> {
        if self.summary {
            return self.table.run(output);
        }
        let SummarySettings { n, code: settings, drawing } = self.table.settings.one()?;
        if self.table.output.len() > 1 || !drawing.is_usual() {
            refuse!("several -o, --chart and --scale belong to --summary");
        }
        let target = self.table.output.first();
        output.guard(target.map(PathBuf::as_path), settings.inputs([]))?;
        let meter = Meter::doing("computing the matrix");
        settings.warn_of_unread([], &meter);
        settings.warn_of_label(&meter);
        let extension = target.map(PathBuf::as_path).map(files::extension).unwrap_or_default();
        let has_no_digits = figure::FORMATS.iter().chain(&array::write::FORMATS).any(|format| *format == extension);
        warn_of_unread(
            &meter,
            [("digits", self.digits.is_some_and(|digits| digits != matrix::DIGITS) && has_no_digits)],
            &format!("on a .{extension} file"),
        );
        let code = settings.code(n, &meter)?;
        let form = match (self.inverse, self.system) {
            (true, _) => MatrixForm::Inverse,
            (_, true) => MatrixForm::System,
            _ => MatrixForm::Forward,
        };
        let has_title = self.table.titles.among(target);
        let write = |path: &Path| figure::matrix::write(path, &code, form, self.digits, has_title);
        let inline = || matrix::rows_json(&code, form, self.digits.unwrap_or(matrix::DIGITS));
        let facts = json!({ "family": code.family().name(), "n": code.length() });
        output.file(target.map(PathBuf::as_path), write, facts, inline)?;
        Ok(Ending::Done)
    }
}
