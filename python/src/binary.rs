//! Words of the binary code.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use serde::{Deserialize, Serialize};
use treecode::Decoder;
use treecode::internal::{
    BinaryCode, BinaryDistanceSettings, CorruptSettings, Settings, binary_decoding_json, close_pair_json, ladder_json,
    require_text_format, write_file,
};

use crate::arrays::Source;
use crate::job::run;
use crate::request::Request;
use crate::values::Facts;

#[pyfunction]
pub fn binary_distance(request: Request, watcher: &Bound<PyAny>) -> PyResult<Facts> {
    run(watcher, move |_| {
        let (ladder, pair) = request.settings::<BinaryDistanceSettings>()?.run()?;
        Ok(Facts(close_pair_json(&ladder, &pair)))
    })
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Decoding {
    decoder: Option<Decoder>,
}

impl Settings for Decoding {}

#[pyclass(frozen, module = "treecode._native")]
pub struct BinaryWord(Arc<treecode::BinaryWord>);

#[pymethods]
impl BinaryWord {
    /// From one byte for each bit.
    #[staticmethod]
    fn encode(bits: &[u8], request: Request, watcher: &Bound<PyAny>) -> PyResult<Self> {
        let bits: Vec<bool> = bits.iter().map(|&bit| bit != 0).collect();
        run(watcher, move |_| {
            let ladder = request.settings::<BinaryCode>()?.ladder(bits.len())?;
            Ok(Self(treecode::BinaryWord::encode(&ladder, &bits)?.into()))
        })
    }

    #[staticmethod]
    fn read(source: Source, watcher: &Bound<PyAny>) -> PyResult<Self> {
        run(watcher, move |caller| Ok(Self(source.open()?.binary_word()?.told_to(caller).into())))
    }

    fn state(&self, py: Python) -> PyResult<Vec<u8>> {
        let mut text = Vec::new();
        py.detach(|| self.0.write(&mut text))?;
        Ok(text)
    }

    fn facts(&self, py: Python) -> Facts {
        py.detach(|| Facts(ladder_json(self.0.ladder())))
    }

    fn symbols(&self) -> Vec<Option<u128>> {
        self.0.symbols().to_vec()
    }

    fn with_symbols(&self, symbols: Vec<Option<u128>>) -> PyResult<Self> {
        treecode::BinaryWord::new(self.0.ladder(), symbols).map(|word| Self(word.into())).map_err(crate::job::raised)
    }

    /// A damaged copy, and the positions hit.
    fn corrupt(&self, request: Request, watcher: &Bound<PyAny>) -> PyResult<(Self, Vec<usize>)> {
        let mut word = treecode::BinaryWord::clone(&self.0);
        run(watcher, move |_| {
            let positions = request.settings::<CorruptSettings>()?.apply_to_binary(&mut word)?;
            Ok((Self(word.into()), positions))
        })
    }

    fn decode(&self, request: Request, watcher: &Bound<PyAny>) -> PyResult<Facts> {
        let word = self.0.clone();
        run(watcher, move |_| {
            let decoder = request.settings::<Decoding>()?.decoder.unwrap_or(word.ladder().usual_decoder());
            Ok(Facts(binary_decoding_json(&word, &word.decode(decoder.clone())?, &decoder)))
        })
    }

    fn save(&self, path: PathBuf, watcher: &Bound<PyAny>) -> PyResult<()> {
        let word = self.0.clone();
        run(watcher, move |_| require_text_format(&path).and_then(|()| write_file(&path, |out| word.write(out))))
    }
}
