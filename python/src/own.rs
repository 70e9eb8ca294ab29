//! Python functions as decoders and channels. They run on the calling thread, so they need not be thread-safe, and Ctrl-C
//! and debuggers reach them.

use std::sync::Arc;

use pyo3::prelude::*;
use treecode::{Corrupt, Decode, ExactComplex, OwnParts, Proposals, Rational, Request, Transmission};

use crate::codes::Code;
use crate::job::{Caller, ask};
use crate::values::symbol;
use crate::words::Word;

/// A `treecode._functions.Described`.
#[derive(FromPyObject)]
pub struct Described {
    name: String,
    revision: u32,
    fingerprint: Option<String>,
    call: Py<PyAny>,
    weak_patterns: Option<Py<PyAny>>,
}

/// A `treecode._functions.Own`. Each code has a name for the key `family`, and perhaps a label.
#[derive(FromPyObject)]
pub struct Own {
    decoders: Vec<Described>,
    channels: Vec<Described>,
    codes: Vec<(String, Code, Option<String>)>,
}

impl Own {
    /// Without a `caller`, the functions are for work that runs in place.
    pub fn parts(self, caller: Option<&Caller>) -> OwnParts {
        let function = |described| Function { described: Arc::new(described), caller: caller.cloned() };
        let parts = self.decoders.into_iter().map(function).fold(OwnParts::default(), OwnParts::with_decoder);
        let parts = self.channels.into_iter().map(function).fold(parts, OwnParts::with_channel);
        let add = |parts: OwnParts, (name, Code(code), label): (String, _, _)| {
            parts.with_labelled_code(&name, code.family().clone(), label)
        };
        self.codes.into_iter().fold(parts, add)
    }
}

struct Function {
    described: Arc<Described>,
    caller: Option<Caller>,
}

pub fn symbols(list: &Bound<PyAny>) -> PyResult<Vec<Option<Rational>>> {
    list.try_iter()?.map(|number| symbol(&number?)).collect()
}

impl Decode for Function {
    fn name(&self) -> &str {
        &self.described.name
    }

    fn revision(&self) -> u32 {
        self.described.revision
    }

    fn fingerprint(&self) -> Option<String> {
        self.described.fingerprint.clone()
    }

    fn weak_patterns(&self, n: usize) -> Vec<Vec<usize>> {
        let described = self.described.clone();
        let call = move |py: Python| {
            described.weak_patterns.as_ref().map_or(Ok(Vec::new()), |call| call.bind(py).call1((n,))?.extract())
        };
        // An exception has ended the job by then.
        ask(self.caller.as_ref(), call).unwrap_or_default()
    }

    fn propose(&self, request: &Request) -> treecode::Result<Proposals> {
        let word = Word::from(request.word().clone());
        let described = self.described.clone();
        let message = ask(self.caller.as_ref(), move |py| symbols(&described.call.bind(py).call1((word,))?))?;
        Ok(Proposals::of_reals(message))
    }
}

impl Corrupt for Function {
    fn name(&self) -> &str {
        Decode::name(self)
    }

    fn revision(&self) -> u32 {
        Decode::revision(self)
    }

    fn fingerprint(&self) -> Option<String> {
        Decode::fingerprint(self)
    }

    /// The function gives each entry that it changed: its position, and one number for `z` or two for `a`.
    fn corrupt(&self, word: &mut treecode::Word, transmission: &mut Transmission) -> treecode::Result<()> {
        let sent = Word::from(word.clone());
        let arguments = (sent, transmission.positions().to_vec(), transmission.rate(), transmission.random_bits());
        let described = self.described.clone();
        let changes: Vec<(usize, Vec<Option<Rational>>)> = ask(self.caller.as_ref(), move |py| {
            let changes: Vec<(usize, Bound<PyAny>)> = described.call.bind(py).call1(arguments)?.extract()?;
            changes.into_iter().map(|(position, parts)| Ok((position, symbols(&parts)?))).collect()
        })?;
        for (position, parts) in changes {
            let mut pair = word.pairs()[position].clone();
            match <[_; 2]>::try_from(parts) {
                Ok([re, im]) => pair.a = re.zip(im).map(|(re, im)| ExactComplex::new(re, im)),
                Err(mut only) => pair.z = only.pop().flatten(),
            }
            word.set(position, pair);
        }
        Ok(())
    }
}
