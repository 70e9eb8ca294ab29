//! Codes, their products and figures.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use treecode::internal::{Settings, matrix_figure};
use treecode::{CodeSettings, Error, Family, Figure, MatrixForm, Rational};

use crate::arrays::{Source, complex_bytes, complex_numbers};
use crate::job::{run, run_in_place};
use crate::request::Request;
use crate::values::{Facts, Int};

#[pyclass(frozen, from_py_object, module = "treecode._native")]
#[derive(Clone)]
pub struct Code(pub treecode::Code);

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Naming {
    n: Option<usize>,
    code: CodeSettings,
}

impl Settings for Naming {}

fn form(inverse: bool, system: bool) -> treecode::Result<MatrixForm> {
    match (inverse, system) {
        (true, true) => Err(Error::Invalid("give either inverse or system".into())),
        (true, _) => Ok(MatrixForm::Inverse),
        (_, true) => Ok(MatrixForm::System),
        _ => Ok(MatrixForm::Forward),
    }
}

#[pymethods]
impl Code {
    /// `own` is a user's array, after its keyword: `generator`, `matrix`, `toeplitz` or `nodes`.
    #[new]
    fn new(request: Request, own: Option<(String, Source)>, watcher: &Bound<PyAny>) -> PyResult<Self> {
        run(watcher, move |caller| {
            let Naming { n, mut code } = request.settings()?;
            if let Some((keyword, source)) = own {
                let (source, reading) = (source.open()?, code.read_options());
                code.given = Some(match &*keyword {
                    "generator" => source.generator(&reading)?.told_to(caller),
                    "matrix" => Family::matrix(source.matrix(&reading)?.told_to(caller)),
                    "toeplitz" => Family::toeplitz(source.vector(&reading)?.told_to(caller)),
                    _ => Family::nodes(source.vector(&reading)?.told_to(caller)),
                });
            }
            code.code(n, caller).map(Self)
        })
    }

    #[staticmethod]
    fn from_state(state: String, n: usize, watcher: &Bound<PyAny>) -> PyResult<Self> {
        run(watcher, move |_| treecode::Code::from_state(&state, n).map(Self))
    }

    fn state(&self) -> String {
        self.0.state()
    }

    /// The same keywords, for this code.
    fn attach_to(&self, request: Request) -> Request {
        request.about(&self.0)
    }

    fn facts(&self) -> Facts {
        let (code, options) = (&self.0, Value::from_iter(self.0.family().options()));
        Facts(json!({
            "family": code.family().name(), "n": code.length(), "options": options, "is_integral": code.is_integral(),
            "is_real": code.is_real(), "distance_warning": code.distance_warning(),
        }))
    }

    /// Complex doubles, column by column.
    fn matrix<'py>(
        &self,
        inverse: bool,
        system: bool,
        watcher: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyByteArray>> {
        let code = self.0.clone();
        let matrix = run(watcher, move |_| code.matrix(form(inverse, system)?))?;
        Ok(complex_bytes(watcher.py(), matrix.iter().copied()))
    }

    /// Row by row, the numerator and the denominator of each real and each imaginary part.
    fn matrix_to_digits(
        &self,
        inverse: bool,
        system: bool,
        digits: u32,
        watcher: &Bound<PyAny>,
    ) -> PyResult<Vec<(Int, Int)>> {
        let code = self.0.clone();
        let rows = run(watcher, move |_| code.matrix_to_digits(form(inverse, system)?, digits))?;
        let parts = rows.into_iter().flatten().flat_map(|entry| [entry.re, entry.im]).map(Rational::into_numer_denom);
        Ok(parts.map(|(numerator, denominator)| (Int(numerator), Int(denominator))).collect())
    }

    fn picture(&self, inverse: bool, system: bool, watcher: &Bound<PyAny>) -> PyResult<String> {
        let code = self.0.clone();
        run(watcher, move |_| Ok(matrix_figure(&code, form(inverse, system)?)?.svg().into()))
    }

    fn operator(&self, watcher: &Bound<PyAny>) -> PyResult<Operator> {
        let code = self.0.clone();
        run(watcher, move |_| Ok(Operator { operator: code.operator()?, n: code.length() }))
    }
}

#[pyclass(frozen, module = "treecode._native")]
pub struct Operator {
    operator: treecode::Operator,
    n: usize,
}

#[pymethods]
impl Operator {
    /// Vectors of complex doubles, one after another.
    fn times<'py>(&self, py: Python<'py>, vectors: &[u8], adjoint: bool) -> PyResult<Bound<'py, PyByteArray>> {
        let product = |vector| if adjoint { self.operator.adjoint_times(vector) } else { self.operator.times(vector) };
        let vectors = complex_numbers(vectors);
        let products: Vec<_> = run_in_place(py, || vectors.chunks(self.n).map(product).collect())?;
        Ok(complex_bytes(py, products.into_iter().flatten()))
    }
}

/// Writes a figure that was returned as SVG, in the format that the extension names.
#[pyfunction]
pub fn write_figure(svg: String, path: PathBuf, has_title: bool, watcher: &Bound<PyAny>) -> PyResult<()> {
    run(watcher, move |_| Figure::of_svg(svg).titled(has_title).write(&path))
}
