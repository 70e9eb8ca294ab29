//! Making, reading and damaging words.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use serde::{Deserialize, Serialize};
use treecode::internal::Sending;
use treecode::internal::{Groups, Message, Settings};
use treecode::{CodeSettings, Error, Monitor, ReadOptions};

use crate::arrays::{Array, Source, exact, rounded};
use crate::codes::Code;
use crate::job::{raised, run};
use crate::request::Request;
use crate::wording::for_python;

#[pyclass(frozen, module = "treecode._native")]
pub struct Word(pub Arc<treecode::Word>);

impl From<treecode::Word> for Word {
    fn from(word: treecode::Word) -> Self {
        Self(word.into())
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Encoding {
    bits: Option<u32>,
    real: bool,
    seed: u64,
    alphabet: Option<u64>,
    #[serde(rename = "number-format")]
    number_format: Option<String>,
    puncture: Option<usize>,
}

impl Settings for Encoding {}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Reading {
    bits: Option<u32>,
    real: bool,
    code: CodeSettings,
}

impl Settings for Reading {
    fn groups(&mut self) -> Groups<'_> {
        self.code.groups()
    }
}

#[pymethods]
impl Word {
    /// Without a message, a random one is drawn.
    #[staticmethod]
    fn encode(code: Code, message: Option<Source>, request: Request, watcher: &Bound<PyAny>) -> PyResult<Self> {
        run(watcher, move |caller| {
            let Encoding { bits, real, seed, alphabet, number_format, puncture } = request.settings()?;
            let sending = Sending::new(bits, number_format.map(|name| name.parse()).transpose()?, puncture)?;
            let message = match message {
                Some(source) => source.open()?.message_of(real, &ReadOptions::default())?.told_to(caller),
                None => Message::seeded(seed, code.0.length(), real, alphabet)?,
            };
            let (word, warning) = sending.send_with_warning(&message, &code.0, alphabet)?;
            warning.iter().for_each(|warning| caller.warn(warning));
            Ok(word.into())
        })
    }

    /// The word, and what had to be assumed. One that belongs to a given code shares its tables.
    #[staticmethod]
    fn read(source: Source, request: Request, watcher: &Bound<PyAny>) -> PyResult<(Self, Vec<String>)> {
        run(watcher, move |caller| {
            let Reading { bits, real, code } = request.settings()?;
            let mut loaded =
                source.open()?.word_with_flags(&code.parameters(caller)?, &code.word_options(bits, real))?;
            if let Some(code) = &request.code {
                let (n, expected) = (loaded.value.code().length(), code.length());
                if n != expected {
                    return Err(Error::Invalid(format!("the word has {n} positions, and the code {expected}")));
                }
                loaded.value.share_tables(code);
            }
            Ok((loaded.value.into(), loaded.notes.iter().map(|note| for_python(note)).collect()))
        })
    }

    #[staticmethod]
    fn from_state(state: String, watcher: &Bound<PyAny>) -> PyResult<Self> {
        run(watcher, move |_| treecode::Word::from_state(&state).map(Self::from))
    }

    fn state(&self, py: Python) -> PyResult<String> {
        Ok(String::from_utf8_lossy(&py.detach(|| self.0.state()).map_err(raised)?).into())
    }

    fn z<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        let symbol = |pair: &treecode::Pair| pair.z.clone().map(|z| treecode::ExactComplex::new(z, 0.into()));
        exact(py, &Vec::from_iter(self.0.pairs().iter().map(symbol)))
    }

    fn a<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        let (code, column) = (self.0.code(), Vec::from_iter(self.0.pairs().iter().map(|pair| pair.a.clone())));
        if code.is_integral() { exact(py, &column) } else { Ok(rounded(py, &column, code.is_real())) }
    }

    fn bits(&self) -> Option<i32> {
        self.0.coarsest_bits()
    }

    fn alphabet(&self) -> Option<u64> {
        self.0.alphabet()
    }

    fn code(&self) -> Code {
        Code(self.0.code().clone())
    }

    fn save(&self, path: PathBuf, watcher: &Bound<PyAny>) -> PyResult<()> {
        let word = self.0.clone();
        run(watcher, move |caller| word.save(path).map(|notes| notes.iter().for_each(|note| caller.warn(note))))
    }
}
