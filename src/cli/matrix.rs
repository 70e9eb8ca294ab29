use std::path::PathBuf;

use serde_json::json;

use super::Ending;
use super::flags::CodeFlags;
use super::output::{Output, print, standard_output, warn};
use crate::error::{Error, Result};
use crate::family::MatrixForm;
use crate::format::{files, matrix};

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
    /// Significant digits of each real and imaginary part; integer matrices are exact, except in .npy, which holds doubles
    #[arg(long, value_name = "D", default_value_t = 17)]
    digits: u32,
    /// Write to a .csv, .mtx, .npy or .svg file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    code: CodeFlags,
}

impl Args {
    pub fn run(self, output: &Output) -> Result<Ending> {
        output.guard(self.output.as_deref(), self.code.inputs([]))?;
        let code = self.code.code(self.n)?;
        let form = match (self.inverse, self.system) {
            (true, _) => MatrixForm::Inverse,
            (_, true) => MatrixForm::System,
            _ => MatrixForm::Forward,
        };
        let file = self.output.as_deref().filter(|path| !files::is_standard_stream(path));
        let mut facts = json!({ "family": code.family().name(), "n": code.length() });
        if file.is_some() || !output.json {
            matrix::write(file.unwrap_or(standard_output()), &code, form, self.digits)?;
        } else {
            facts["rows"] = code
                .matrix_to_digits(form, self.digits)?
                .iter()
                .map(|row| matrix::cell_texts(&code, row, self.digits))
                .collect();
        }
        let is_past_doubles = || Ok::<_, Error>(code.matrix(form)?.iter().any(|entry| entry.re.abs() >= 2f64.powi(53)));
        if code.is_integral() && file.is_some_and(|path| files::extension(path) == "npy") && is_past_doubles()? {
            warn(".npy holds doubles, so the entries past 2^53 were rounded; .csv and .mtx are exact");
        }
        if output.json {
            print(&facts.to_string())?;
        }
        Ok(Ending::Done)
    }
}
