//! Running the library without the GIL, while Python's thread shows progress and listens for Ctrl-C.

use std::sync::mpsc::RecvTimeoutError;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use treecode::calls::Job;
use treecode::{Error, Monitor, Progress};

pyo3::import_exception!(treecode._errors, FileError);

const POLL: Duration = Duration::from_millis(50);
/// Work that reaches no checkpoint within this time is left to end by itself.
const PATIENCE: Duration = Duration::from_secs(1);

pub fn raised(error: Error) -> PyErr {
    match error {
        Error::Io { .. } => FileError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Default)]
struct News {
    warnings: Vec<String>,
    step: String,
    trials_done: usize,
    trials: usize,
}

/// Keeps what a job tells until Python's thread asks.
#[derive(Clone, Default)]
pub struct Mailbox(Arc<Mutex<News>>);

impl Monitor for Mailbox {
    fn warn(&self, warning: &str) {
        locked(&self.0).warnings.push(warning.into());
    }

    fn begin(&self, trials: usize) {
        locked(&self.0).trials += trials;
    }

    fn tick(&self) {
        locked(&self.0).trials_done += 1;
    }

    fn progress(&self) -> Progress {
        let news = self.0.clone();
        Progress::new(move |line| locked(&news).step = line.to_string())
    }
}

impl Mailbox {
    fn line(&self) -> String {
        let news = locked(&self.0);
        if news.trials > 0 { format!("{} of {} trials", news.trials_done, news.trials) } else { news.step.clone() }
    }
}

/// `watcher` is a `treecode._watcher.Watcher`.
pub fn run<T: Send + 'static>(
    watcher: &Bound<PyAny>,
    work: impl FnOnce(&Mailbox) -> treecode::Result<T> + Send + 'static,
) -> PyResult<T> {
    let (py, mailbox) = (watcher.py(), Mailbox::default());
    let own = mailbox.clone();
    let mut job = Job::start(watcher.getattr("threads")?.extract()?, move || work(&own)).map_err(raised)?;
    let wait = |job: &mut Job<_>, time| py.detach(move || job.result.recv_timeout(time));
    let outcome = loop {
        match wait(&mut job, POLL) {
            Err(RecvTimeoutError::Timeout) => {}
            ended => break ended.ok().and_then(Result::ok),
        }
        if let Err(signal) = py.check_signals().and_then(|()| watcher.call_method1("show", (mailbox.line(),))) {
            job.interrupt();
            drop(wait(&mut job, PATIENCE));
            watcher.call_method1("end", (Vec::<String>::new(),))?;
            return Err(signal);
        }
    };
    let warnings = std::mem::take(&mut locked(&mailbox.0).warnings);
    watcher.call_method1("end", (warnings,))?;
    outcome.ok_or_else(|| PyRuntimeError::new_err("treecode failed inside; please report the input"))?.map_err(raised)
}
