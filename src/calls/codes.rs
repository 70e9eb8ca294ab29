//! Making a code, and what can be asked of one.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::request::Request;
use crate::error::{Result, refuse};
use crate::experiment::monitor::Monitor;
use crate::experiment::settings::CodeSettings;
use crate::family::{Code, Family, MatrixForm, Parameters};
use crate::figure;
use crate::format::{Source, matrix};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Naming {
    n: Option<usize>,
    code: CodeSettings,
}

/// `own` is a user's array, after its keyword: `matrix`, `toeplitz` or `nodes`.
pub fn new(request: &Request, own: Option<(&str, &Source)>, monitor: &dyn Monitor) -> Result<Code> {
    let Naming { n, mut code } = request.settings()?;
    if let Some((keyword, source)) = own {
        let reading = code.read_options();
        code.given = Some(match keyword {
            "matrix" => Family::Custom(source.matrix(&reading)?.told_to(monitor)),
            "toeplitz" => Family::toeplitz(source.vector(&reading)?.told_to(monitor)),
            _ => Family::nodes(source.vector(&reading)?.told_to(monitor)),
        });
    }
    code.code(n, monitor)
}

/// Its name, its options and what is known of it.
pub fn facts(code: &Code) -> Value {
    let parameters = Parameters::of(code.family());
    let options = Value::from_iter(parameters.pairs().filter(|(key, _)| *key != "family"));
    json!({
        "family": code.family().name(), "n": code.length(), "options": options, "is_integral": code.is_integral(),
        "is_real": code.is_real(), "distance_warning": code.distance_warning(),
    })
}

/// The text from which [`from_state`] makes the same code.
pub fn state(code: &Code) -> String {
    code.state()
}

/// The code of a [`state`], at the length `n`.
pub fn from_state(state: &str, n: usize) -> Result<Code> {
    Code::from_state(state, n)
}

/// The form that the flags `--inverse` and `--system` choose.
pub fn form(inverse: bool, system: bool) -> Result<MatrixForm> {
    Ok(match (inverse, system) {
        (true, true) => refuse!("give either inverse or system"),
        (true, _) => MatrixForm::Inverse,
        (_, true) => MatrixForm::System,
        _ => MatrixForm::Forward,
    })
}

/// The entries as pairs of decimals, or in full for an integral code.
pub fn matrix_to_digits(code: &Code, form: MatrixForm, digits: u32) -> Result<Value> {
    let part = matrix::part_text(code, digits);
    let row = |row: &Vec<crate::ExactComplex>| {
        row.iter().map(|entry| json!([part(&entry.re), part(&entry.im)])).collect::<Value>()
    };
    Ok(code.matrix_to_digits(form, digits)?.iter().map(row).collect())
}

/// A picture of the matrix, as SVG.
pub fn picture(code: &Code, form: MatrixForm) -> Result<String> {
    Ok(figure::matrix::render(code, form)?.svg().into())
}

/// Writes a figure that was returned as SVG, in the format that the extension names.
pub fn write_figure(svg: String, path: &Path) -> Result<()> {
    figure::Figure::of_svg(svg).write(path)
}
