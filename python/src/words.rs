//! Words.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use treecode::Monitor;
use treecode::calls::words;

use crate::codes::Code;
use crate::job::{raised, run};
use crate::request::{Request, Source};

#[pyclass(frozen, module = "treecode._native")]
pub struct Word(Arc<treecode::Word>);

impl From<treecode::Word> for Word {
    fn from(word: treecode::Word) -> Self {
        Self(word.into())
    }
}

#[pymethods]
impl Word {
    #[staticmethod]
    fn encode(code: Code, message: Option<Source>, request: Request, watcher: &Bound<PyAny>) -> PyResult<Self> {
        run(watcher, move |monitor| {
            words::encode(&code.0, message.map(Source::open).transpose()?.as_ref(), &request.0, monitor).map(Self::from)
        })
    }

    /// The word, and what had to be assumed.
    #[staticmethod]
    fn read(source: Source, request: Request, watcher: &Bound<PyAny>) -> PyResult<(Self, Vec<String>)> {
        let loaded = run(watcher, move |monitor| words::read(&source.open()?, &request.0, monitor))?;
        Ok((loaded.value.into(), loaded.notes))
    }

    #[staticmethod]
    fn from_state(state: String, watcher: &Bound<PyAny>) -> PyResult<Self> {
        run(watcher, move |_| words::from_state(&state).map(Self::from))
    }

    fn state(&self, py: Python) -> PyResult<String> {
        py.detach(|| words::state(&self.0)).map_err(raised)
    }

    fn contents(&self, py: Python) -> String {
        py.detach(|| words::contents(&self.0).to_string())
    }

    fn code(&self) -> Code {
        Code(self.0.code().clone())
    }

    fn corrupt(&self, request: Request, watcher: &Bound<PyAny>) -> PyResult<(Self, String)> {
        let word = self.0.clone();
        run(watcher, move |_| words::corrupt(&word, &request.0).map(|(word, facts)| (word.into(), facts.to_string())))
    }

    fn decode(&self, notes: Vec<String>, request: Request, watcher: &Bound<PyAny>) -> PyResult<String> {
        let word = self.0.clone();
        run(watcher, move |monitor| Ok(words::decode(&word, &notes, &request.0, monitor)?.to_string()))
    }

    fn save(&self, path: PathBuf, watcher: &Bound<PyAny>) -> PyResult<()> {
        let word = self.0.clone();
        run(watcher, move |monitor| word.save(path).map(|notes| notes.iter().for_each(|note| monitor.warn(note))))
    }
}
