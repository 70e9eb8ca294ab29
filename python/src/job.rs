//! Running the library without the GIL, while Python's thread shows progress, listens for Ctrl-C and runs users' code.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rayon::ThreadPool;
use treecode::internal::{Interrupt, in_place};
use treecode::{Error, Monitor, Progress};

use crate::wording::for_python;

pyo3::import_exception!(treecode._errors, FileError);

const POLL: Duration = Duration::from_millis(50);
/// Work that reaches no checkpoint within this time is left to end by itself.
const PATIENCE: Duration = Duration::from_secs(1);
const MOST_IDLE_POOLS: usize = 4;

pub fn raised(error: Error) -> PyErr {
    match error {
        Error::Io { .. } => FileError::new_err(error.to_string()),
        _ => PyValueError::new_err(for_python(&error.to_string())),
    }
}

fn panicked() -> PyErr {
    PyRuntimeError::new_err("treecode failed inside; please report the input")
}

pub fn warn(py: Python, notes: impl IntoIterator<Item = String>) -> PyResult<()> {
    let warn = |note: String| py.import("treecode._watcher")?.call_method1("warn", (for_python(&note),)).map(drop);
    notes.into_iter().try_for_each(warn)
}

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Threads that serve one call at a time, so that Ctrl-C ends no other.
struct Pool {
    size: usize,
    interrupt: Interrupt,
    threads: ThreadPool,
}

/// It is locked only under the GIL, so no fork finds it locked.
static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

impl Pool {
    fn take(size: usize) -> treecode::Result<Self> {
        let mut idle = locked(&IDLE);
        if let Some(k) = idle.iter().position(|pool| pool.size == size) {
            return Ok(idle.remove(k));
        }
        let interrupt = Interrupt::default();
        Ok(Self { size, threads: interrupt.pool(size)?, interrupt })
    }

    fn give_back(self) {
        let mut idle = locked(&IDLE);
        idle.insert(0, self);
        idle.truncate(MOST_IDLE_POOLS);
    }
}

/// Called before a fork, since the child would have the pools without their threads.
#[pyfunction]
pub fn release_threads() {
    locked(&IDLE).clear();
}

#[derive(Default)]
struct News {
    warnings: Vec<String>,
    step: String,
    trials_done: usize,
    trials: usize,
}

type Callback = Box<dyn FnOnce(Python) -> PyResult<()> + Send>;

enum Event {
    Call(Callback),
    Ended,
}

/// A job's line to the Python thread that started it.
#[derive(Clone)]
pub struct Caller {
    news: Arc<Mutex<News>>,
    events: Sender<Event>,
}

impl Monitor for Caller {
    fn warn(&self, warning: &str) {
        locked(&self.news).warnings.push(warning.into());
    }

    fn begin(&self, trials: usize) {
        locked(&self.news).trials += trials;
    }

    fn tick(&self) {
        locked(&self.news).trials_done += 1;
    }

    fn progress(&self) -> Progress {
        let news = self.news.clone();
        Progress::new(move |line| locked(&news).step = line.to_string())
    }
}

/// Runs Python code on the caller's thread, and waits. An exception ends the job, and the call raises it.
pub fn ask<T: Send + 'static>(
    caller: Option<&Caller>,
    code: impl FnOnce(Python) -> PyResult<T> + Send + 'static,
) -> treecode::Result<T> {
    let (reply, answer) = channel();
    let call = move |py: Python| code(py).map(|value| drop(reply.send(value)));
    match caller {
        Some(caller) => drop(caller.events.send(Event::Call(Box::new(call)))),
        None => EXCEPTION.set(Python::attach(call).err()),
    }
    answer.recv().map_err(|_| Error::Invalid("the call was ended".into()))
}

impl Caller {
    fn line(&self) -> String {
        let news = locked(&self.news);
        if news.trials > 0 { format!("{} of {} trials", news.trials_done, news.trials) } else { news.step.clone() }
    }

    /// Serves the job until it ends.
    fn serve(&self, watcher: &Bound<PyAny>, events: &mut Receiver<Event>) -> PyResult<()> {
        let py = watcher.py();
        loop {
            let events = &mut *events;
            match py.detach(move || events.recv_timeout(POLL)) {
                Ok(Event::Ended) => return Ok(()),
                Ok(Event::Call(callback)) => callback(py)?,
                Err(_) => {}
            }
            py.check_signals()?;
            watcher.call_method1("show", (self.line(),))?;
        }
    }
}

/// `watcher` is a `treecode._watcher.Watcher`.
pub fn run<T: Send + 'static>(
    watcher: &Bound<PyAny>,
    work: impl FnOnce(&Caller) -> treecode::Result<T> + Send + 'static,
) -> PyResult<T> {
    let pool = Pool::take(watcher.getattr("threads")?.extract()?).map_err(raised)?;
    let ((sender, mut events), (result, outcome)) = (channel(), channel());
    let caller = Caller { news: Arc::default(), events: sender };
    let own = caller.clone();
    pool.threads.spawn(move || {
        drop(result.send(catch_unwind(AssertUnwindSafe(|| work(&own)))));
        drop(own.events.send(Event::Ended));
    });
    if let Err(exception) = caller.serve(watcher, &mut events) {
        pool.interrupt.raise();
        drop(events);
        watcher.py().detach(move || drop(outcome.recv_timeout(PATIENCE)));
        watcher.call_method0("end")?;
        return Err(exception);
    }
    pool.give_back();
    watcher.call_method0("end")?;
    let warnings = std::mem::take(&mut locked(&caller.news).warnings);
    warn(watcher.py(), warnings)?;
    outcome.recv().ok().and_then(Result::ok).ok_or_else(panicked)?.map_err(raised)
}

thread_local! {
    static NEXT_POLL: Cell<Instant> = Cell::new(Instant::now());
    static EXCEPTION: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

fn is_signalled() -> bool {
    let now = Instant::now();
    if now < NEXT_POLL.get() {
        return false;
    }
    NEXT_POLL.set(now + POLL);
    Python::attach(|py| py.check_signals()).map_err(|signal| EXCEPTION.set(Some(signal))).is_err()
}

/// For work that mostly takes less time than waking a thread would. It shows no progress.
pub fn run_in_place<T: Send>(py: Python, work: impl FnOnce() -> treecode::Result<T> + Send) -> PyResult<T> {
    NEXT_POLL.set(Instant::now() + POLL);
    let outcome = py.detach(|| in_place(is_signalled, work));
    EXCEPTION.take().map_or_else(|| outcome.map_err(|_| panicked())?.map_err(raised), Err)
}
