//! Decoding a word, and judging a message.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use pyo3::types::PyList;
use serde::{Deserialize, Serialize};
use treecode::internal::{
    Answer, DecodeSettings, Groups, Messages, Settings, require_data_format, require_writable, rounding_note,
    verdict_json,
};
use treecode::{Monitor, Proposals, ReadOptions, Verdict};

use crate::job::run;
use crate::own::{Own, symbols};
use crate::request::Request;
use crate::values::{Facts, Int};
use crate::wording::for_python;
use crate::words::Word;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Decoding {
    output: Option<PathBuf>,
    job: DecodeSettings,
}

impl Settings for Decoding {
    fn groups(&mut self) -> Groups<'_> {
        self.job.groups()
    }
}

/// Python's own integers, where the command spells each symbol as a string.
fn set_message(facts: &Bound<PyAny>, verdict: &Verdict) -> PyResult<()> {
    let symbols = verdict.message.iter().map(|symbol| symbol.as_ref().map(Int));
    facts.set_item("message", PyList::new(facts.py(), symbols)?)
}

/// The object that `decode` prints. `notes` are those from reading the word.
#[pyfunction]
pub fn decode<'py>(
    word: &Word,
    notes: Vec<String>,
    request: Request,
    own: Own,
    watcher: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    let word = word.0.clone();
    let (facts, answer) = run(watcher, move |caller| {
        let Decoding { output, job } = request.one(&own.parts(Some(caller)))?;
        output.as_deref().map(require_data_format).transpose()?;
        output.iter().chain(&job.export).try_for_each(|path| require_writable(path))?;
        let cautions = job.cautions(&word);
        cautions.iter().for_each(|caution| caller.warn(caution));
        let answer = job.run(&word, &ReadOptions::default(), caller)?;
        rounding_note(&word).filter(|_| !job.real).inspect(|note| caller.warn(note));
        answer.doubt().inspect(|doubt| caller.warn(doubt));
        let write = |path: &Path| answer.write(path, false, &job);
        output.as_deref().map(write).transpose()?.flatten().inspect(|warning| caller.warn(warning));
        let mut facts = answer.to_json(&word, &[notes, cautions].concat(), job.certificate, Messages::Null);
        for note in facts["notes"].as_array_mut().into_iter().flatten() {
            *note = for_python(note.as_str().unwrap_or_default()).into();
        }
        if job.figure {
            facts["figure"] = answer.figure(&word)?.svg().into();
        }
        Ok((Facts(facts), answer))
    })?;
    let facts = facts.into_pyobject(watcher.py())?;
    if let Answer::Integers(decoding) = answer {
        set_message(&facts, &decoding.best().verdict)?;
        for (of_run, run) in facts.get_item("runs")?.try_iter()?.zip(decoding.runs()) {
            set_message(&of_run?, &run.verdict)?;
        }
    }
    Ok(facts)
}

#[pyfunction]
pub fn judge<'py>(word: &Word, message: &Bound<PyAny>, watcher: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    let (word, message) = (word.0.clone(), Proposals::of_reals(symbols(message)?));
    let verdict = run(watcher, move |caller| {
        word.cautions().into_iter().chain(rounding_note(&word)).for_each(|caution| caller.warn(&caution));
        let verdict = treecode::judge(&word, message.candidates().concat())?;
        verdict.doubt().inspect(|doubt| caller.warn(doubt));
        Ok(verdict)
    })?;
    let facts = Facts(verdict_json(&verdict, Messages::Null)).into_pyobject(watcher.py())?;
    set_message(&facts, &verdict).map(|()| facts)
}
