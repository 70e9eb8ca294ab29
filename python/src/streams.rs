//! The two ends of a stream. A position takes microseconds, so it is handled on the calling thread.

use std::sync::Mutex;
use std::thread::ThreadId;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use serde::{Deserialize, Serialize};
use treecode::internal::{DEFAULT_BITS, Element, Groups, LoosePositions, Settings};
use treecode::{CodeSettings, DecodingSettings, Error, Family, Monitor, ReadOptions, Result, Source, StreamOptions};

use crate::arrays::complex;
use crate::job::{locked, run, run_in_place, warn};
use crate::own::Own;
use crate::request::Request;
use crate::values::{Int, element};

/// One call changes the state at a time. A call that was interrupted poisons it.
struct Guarded<T> {
    state: Mutex<T>,
    /// The thread inside a call. A signal handler runs on it in the middle of that call, and must not wait for it.
    holder: Mutex<Option<ThreadId>>,
}

impl<T> From<T> for Guarded<T> {
    fn from(state: T) -> Self {
        Self { state: state.into(), holder: None.into() }
    }
}

/// Names the holder for as long as it lives, through an interruption too.
struct Holding<'a>(&'a Mutex<Option<ThreadId>>);

impl Drop for Holding<'_> {
    fn drop(&mut self) {
        *locked(self.0) = None;
    }
}

fn change<T: Send, R: Send>(
    py: Python,
    guarded: &Guarded<T>,
    work: impl FnOnce(&mut T) -> Result<R> + Send,
) -> PyResult<R> {
    let this_thread = Some(std::thread::current().id());
    if *locked(&guarded.holder) == this_thread {
        return Err(PyRuntimeError::new_err(
            "the stream is in the middle of a position, so a signal handler cannot use it",
        ));
    }
    let broken = |_| Error::Invalid("the stream was interrupted in the middle of a position; start another".into());
    run_in_place(py, || {
        let mut state = guarded.state.lock().map_err(broken)?;
        *locked(&guarded.holder) = this_thread;
        let _holding = Holding(&guarded.holder);
        work(&mut state)
    })
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Sending {
    n: Option<usize>,
    bits: Option<u32>,
    code: CodeSettings,
}

impl Settings for Sending {
    fn groups(&mut self) -> Groups<'_> {
        self.code.groups()
    }
}

#[pyclass(frozen, module = "treecode._native")]
pub struct StreamEncoder(Guarded<treecode::StreamEncoder>);

#[pymethods]
impl StreamEncoder {
    #[new]
    fn new(request: Request, watcher: &Bound<PyAny>) -> PyResult<Self> {
        run(watcher, move |caller| {
            let Sending { n, bits, code } = request.settings()?;
            let encoder =
                treecode::StreamEncoder::new(&code.parameters(caller)?.family()?, n, bits.unwrap_or(DEFAULT_BITS))?;
            Ok(Self(encoder.into()))
        })
    }

    /// `z`, `a` and the image of `a`. Without an image, `a` is an integer.
    fn push<'py>(&self, symbol: &Bound<'py, PyAny>) -> PyResult<(Int, Bound<'py, PyAny>, Option<u64>)> {
        let (py, symbol) = (symbol.py(), element(symbol)?);
        let (z, a, residue, warning) = change(py, &self.0, |encoder| {
            let z = match symbol {
                Element::Whole(whole) => whole.into(),
                other => Source::new("the symbol", other.text()).message(&ReadOptions::default())?.value.remove(0),
            };
            let position = encoder.push(treecode::Integer::clone(&z))?;
            let residue = encoder.residue(&position);
            Ok((z, position.pair.a.unwrap_or_default(), residue, encoder.take_warning()))
        })?;
        warn(py, warning)?;
        let a = if residue.is_some() { complex(py, &a) } else { Int(a.re.into_numer_denom().0).into_pyobject(py)? };
        Ok((Int(z), a, residue))
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Receiving {
    delay: Option<usize>,
    window: Option<usize>,
    bits: Option<u32>,
    decoding: DecodingSettings,
    code: CodeSettings,
}

impl Settings for Receiving {
    fn groups(&mut self) -> Groups<'_> {
        Groups { decoding: Some(&mut self.decoding), ..self.code.groups() }
    }
}

struct Receiver {
    family: Family,
    options: StreamOptions,
    positions: LoosePositions,
    /// `None` until the first position, which shows whether the stream has an exact image.
    decoder: Option<treecode::StreamDecoder>,
}

impl Receiver {
    /// Fails if no decoder could serve the stream, even with an image.
    fn new(request: &Request, own: Own, monitor: &dyn Monitor) -> Result<Self> {
        let Receiving { delay, window, bits, decoding, code } = request.one(&own.parts(None))?;
        let delay = delay.ok_or_else(|| Error::Invalid("the delay is missing".into()))?;
        let family = code.parameters(monitor)?.family()?;
        let options = decoding.stream_options(delay, window, request.keywords.contains_key("weights"), monitor)?;
        treecode::StreamDecoder::new(&family, options.clone().with_has_image(true).with_bits(bits.unwrap_or(0)))?;
        let positions = LoosePositions::new(&family, bits)?;
        Ok(Self { family, options, positions, decoder: None })
    }

    /// Takes a position, or without one ends the stream.
    fn push(&mut self, cells: Option<(Element, Element, Option<u64>)>) -> Result<(Lines, Option<String>)> {
        let position = cells.as_ref().map(|(z, a, residue)| self.positions.position(z, a, *residue)).transpose()?;
        if let (None, Some((.., residue))) = (&self.decoder, cells) {
            let options = self.options.clone().with_has_image(residue.is_some());
            self.decoder = Some(treecode::StreamDecoder::new(&self.family, options)?);
        }
        let Some(decoder) = &mut self.decoder else { return Ok(Default::default()) };
        let estimates = if let Some(position) = position { decoder.push(&position) } else { decoder.finish() }?;
        let lines = estimates.into_iter().map(|estimate| (estimate.at, estimate.i, estimate.z.map(Int)));
        Ok((lines.collect(), decoder.take_warning()))
    }
}

type Lines = Vec<(usize, usize, Option<Int>)>;

#[pyclass(frozen, module = "treecode._native")]
pub struct StreamDecoder(Guarded<Receiver>);

#[pymethods]
impl StreamDecoder {
    #[new]
    fn new(request: Request, watcher: &Bound<PyAny>, own: Own) -> PyResult<Self> {
        run(watcher, move |caller| Ok(Self(Receiver::new(&request, own, caller)?.into())))
    }

    fn push(&self, py: Python, z: &Bound<PyAny>, a: &Bound<PyAny>, residue: Option<u64>) -> PyResult<Lines> {
        let (z, a) = (element(z)?, element(a)?);
        let (estimates, warning) = change(py, &self.0, |receiver| receiver.push(Some((z, a, residue))))?;
        warn(py, warning).map(|()| estimates)
    }

    fn finish(&self, py: Python) -> PyResult<Lines> {
        change(py, &self.0, |receiver| Ok(receiver.push(None)?.0))
    }

    /// The trusted and the confirmed prefix.
    fn prefixes(&self, py: Python) -> PyResult<(usize, usize)> {
        change(py, &self.0, |receiver| {
            let verdict = receiver.decoder.as_ref().map(treecode::StreamDecoder::verdict).transpose()?.flatten();
            Ok(verdict.map_or((0, 0), |verdict| (verdict.trusted_prefix, verdict.confirmed_prefix)))
        })
    }

    /// The positions received, and whether the decoder is derailed.
    fn status(&self, py: Python) -> PyResult<(usize, bool)> {
        let of = |decoder: &treecode::StreamDecoder| (decoder.received(), decoder.is_derailed());
        change(py, &self.0, |receiver| Ok(receiver.decoder.as_ref().map(of).unwrap_or_default()))
    }
}
