//! The two ends of a stream.

use std::sync::{Arc, Mutex};

use pyo3::prelude::*;
use treecode::calls::streams::{self, Receiver};
use treecode::{Error, Estimate};

use crate::job::run;
use crate::request::Request;

/// State that one call changes at a time. A call that was interrupted poisons it.
struct Shared<T>(Arc<Mutex<T>>);

impl<T: Send + 'static> Shared<T> {
    fn new(state: T) -> Self {
        Self(Arc::new(Mutex::new(state)))
    }

    fn with<R: Send + 'static>(
        &self,
        watcher: &Bound<PyAny>,
        work: impl FnOnce(&mut T) -> treecode::Result<R> + Send + 'static,
    ) -> PyResult<R> {
        let state = self.0.clone();
        let broken = || Error::Invalid("the stream was interrupted in the middle of a position; start another".into());
        run(watcher, move |_| work(&mut *state.lock().map_err(|_| broken())?))
    }
}

#[pyclass(frozen, module = "treecode._native")]
pub struct StreamEncoder(Shared<treecode::StreamEncoder>);

#[pymethods]
impl StreamEncoder {
    #[new]
    fn new(request: Request, watcher: &Bound<PyAny>) -> PyResult<Self> {
        run(watcher, move |monitor| streams::encoder(&request.0, monitor).map(Shared::new).map(Self))
    }

    fn push(&self, symbol: String, watcher: &Bound<PyAny>) -> PyResult<Vec<String>> {
        self.0.with(watcher, move |encoder| streams::send(encoder, &symbol))
    }
}

type Lines = Vec<(usize, usize, Option<String>)>;

fn lines(estimates: Vec<Estimate>) -> Lines {
    estimates.into_iter().map(|estimate| (estimate.at, estimate.i, estimate.z.map(|z| z.to_string()))).collect()
}

#[pyclass(frozen, module = "treecode._native")]
pub struct StreamDecoder(Shared<Receiver>);

#[pymethods]
impl StreamDecoder {
    #[new]
    fn new(request: Request, watcher: &Bound<PyAny>) -> PyResult<Self> {
        run(watcher, move |monitor| Receiver::new(&request.0, monitor).map(Shared::new).map(Self))
    }

    fn push(&self, z: String, a: String, residue: Option<u64>, watcher: &Bound<PyAny>) -> PyResult<Lines> {
        self.0.with(watcher, move |receiver| receiver.push(&z, &a, residue).map(lines))
    }

    fn finish(&self, watcher: &Bound<PyAny>) -> PyResult<Lines> {
        self.0.with(watcher, |receiver| {
            receiver.decoder.as_mut().map_or(Ok(Vec::new()), |decoder| decoder.finish().map(lines))
        })
    }

    /// The positions received, the symbols that pass the count, and whether the decoder is derailed.
    fn status(&self, watcher: &Bound<PyAny>) -> PyResult<(usize, usize, bool)> {
        let of =
            |decoder: &treecode::StreamDecoder| (decoder.received(), decoder.counted_prefix(), decoder.is_derailed());
        self.0.with(watcher, move |receiver| Ok(receiver.decoder.as_ref().map(of).unwrap_or_default()))
    }
}
