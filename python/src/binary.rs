//! Words of the binary code.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use treecode::Monitor;
use treecode::calls::binary;

use crate::job::run;
use crate::request::{Request, Source};

#[pyfunction]
pub fn binary_distance(request: Request, watcher: &Bound<PyAny>) -> PyResult<String> {
    run(watcher, move |_| Ok(binary::distance(&request.0)?.to_string()))
}

#[pyclass(frozen, module = "treecode._native")]
pub struct BinaryWord(Arc<treecode::BinaryWord>);

#[pymethods]
impl BinaryWord {
    /// From one byte for each bit.
    #[staticmethod]
    fn encode(bits: &[u8], request: Request, watcher: &Bound<PyAny>) -> PyResult<Self> {
        let bits: Vec<bool> = bits.iter().map(|&bit| bit != 0).collect();
        run(watcher, move |_| Ok(Self(binary::encode(&bits, &request.0)?.into())))
    }

    #[staticmethod]
    fn read(source: Source, watcher: &Bound<PyAny>) -> PyResult<Self> {
        run(watcher, move |monitor| {
            let loaded = source.open()?.binary_word()?;
            loaded.notes.iter().for_each(|note| monitor.warn(note));
            Ok(Self(loaded.value.into()))
        })
    }

    fn state(&self, py: Python) -> PyResult<Vec<u8>> {
        let mut text = Vec::new();
        py.detach(|| self.0.write(&mut text))?;
        Ok(text)
    }

    fn facts(&self, py: Python) -> String {
        py.detach(|| binary::facts(&self.0).to_string())
    }

    fn symbols(&self) -> Vec<Option<u128>> {
        self.0.symbols().to_vec()
    }

    fn with_symbols(&self, symbols: Vec<Option<u128>>) -> PyResult<Self> {
        treecode::BinaryWord::new(self.0.ladder(), symbols).map(|word| Self(word.into())).map_err(crate::job::raised)
    }

    fn corrupt(&self, request: Request, watcher: &Bound<PyAny>) -> PyResult<(Self, String)> {
        let word = self.0.clone();
        run(watcher, move |_| {
            binary::corrupt(&word, &request.0).map(|(word, hit)| (Self(word.into()), hit.to_string()))
        })
    }

    fn decode(&self, request: Request, watcher: &Bound<PyAny>) -> PyResult<String> {
        let word = self.0.clone();
        run(watcher, move |_| Ok(binary::decode(&word, &request.0)?.to_string()))
    }

    fn save(&self, path: PathBuf, watcher: &Bound<PyAny>) -> PyResult<()> {
        let word = self.0.clone();
        run(watcher, move |_| binary::save(&word, &path))
    }
}
