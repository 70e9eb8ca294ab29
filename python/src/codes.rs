//! Codes and figures.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use treecode::calls::codes;

use crate::job::run;
use crate::request::{Request, Source};

#[pyclass(frozen, from_py_object, module = "treecode._native")]
#[derive(Clone)]
pub struct Code(pub treecode::Code);

#[pymethods]
impl Code {
    #[new]
    fn new(request: Request, own: Option<(String, Source)>, watcher: &Bound<PyAny>) -> PyResult<Self> {
        run(watcher, move |monitor| {
            let own = own.map(|(keyword, source)| source.open().map(|source| (keyword, source))).transpose()?;
            codes::new(&request.0, own.as_ref().map(|(keyword, source)| (keyword.as_str(), source)), monitor).map(Self)
        })
    }

    #[staticmethod]
    fn from_state(state: String, n: usize, watcher: &Bound<PyAny>) -> PyResult<Self> {
        run(watcher, move |_| codes::from_state(&state, n).map(Self))
    }

    fn state(&self) -> String {
        codes::state(&self.0)
    }

    fn facts(&self) -> String {
        codes::facts(&self.0).to_string()
    }

    /// Complex doubles, column by column.
    fn matrix<'py>(
        &self,
        inverse: bool,
        system: bool,
        watcher: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyByteArray>> {
        let code = self.0.clone();
        let bytes: Vec<u8> = run(watcher, move |_| {
            let matrix = code.matrix(codes::form(inverse, system)?)?;
            Ok(matrix.iter().flat_map(|entry| [entry.re, entry.im]).flat_map(f64::to_ne_bytes).collect())
        })?;
        Ok(PyByteArray::new(watcher.py(), &bytes))
    }

    fn matrix_to_digits(&self, inverse: bool, system: bool, digits: u32, watcher: &Bound<PyAny>) -> PyResult<String> {
        let code = self.0.clone();
        run(watcher, move |_| Ok(codes::matrix_to_digits(&code, codes::form(inverse, system)?, digits)?.to_string()))
    }

    fn picture(&self, inverse: bool, system: bool, watcher: &Bound<PyAny>) -> PyResult<String> {
        let code = self.0.clone();
        run(watcher, move |_| codes::picture(&code, codes::form(inverse, system)?))
    }
}

#[pyfunction]
pub fn write_figure(svg: String, path: PathBuf, watcher: &Bound<PyAny>) -> PyResult<()> {
    run(watcher, move |_| codes::write_figure(svg, &path))
}
