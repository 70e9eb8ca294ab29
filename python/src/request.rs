//! The arguments of a call.

use std::path::PathBuf;

use pyo3::prelude::*;
use treecode::calls;

use crate::codes::Code;

/// A file, or an array in the form of one.
#[pyclass(frozen, from_py_object, module = "treecode._native")]
#[derive(Clone)]
pub struct Source(Place);

#[derive(Clone)]
enum Place {
    Memory(treecode::Source),
    File(PathBuf),
}

#[pymethods]
impl Source {
    #[new]
    fn new(name: &str, contents: &[u8]) -> Self {
        Self(Place::Memory(treecode::Source::new(name, contents)))
    }

    #[staticmethod]
    fn file(path: PathBuf) -> Self {
        Self(Place::File(path))
    }
}

impl Source {
    pub fn open(self) -> treecode::Result<treecode::Source> {
        match self.0 {
            Place::Memory(source) => Ok(source),
            Place::File(path) => treecode::Source::open(path),
        }
    }
}

#[pyclass(frozen, from_py_object, module = "treecode._native")]
#[derive(Clone)]
pub struct Request(pub calls::Request);

#[pymethods]
impl Request {
    #[new]
    fn new(keywords: String, code: Option<Code>, weights: Option<Source>) -> PyResult<Self> {
        let weights = weights.map(Source::open).transpose().map_err(crate::job::raised)?;
        Ok(Self(calls::Request { keywords, code: code.map(|code| code.0), weights }))
    }
}
