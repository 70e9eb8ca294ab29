//! The jobs by keyword, with JSON for their results: all that the Python package needs beyond the public library.
//!
//! The package is built from the same commit, so nothing here is promised to other programs.

pub mod binary;
pub mod codes;
pub mod experiments;
mod request;
pub mod streams;
pub mod words;

use std::sync::mpsc::{Receiver, channel};

pub use serde_json::Value;

pub use self::request::Request;
pub use crate::cli::run_arguments;
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::limits::{MAX_THREADS, require_at_most};

/// Work on threads of its own, which a forked process can start too.
pub struct Job<T> {
    /// Gets the result, or the reason of a panic.
    pub result: Receiver<std::thread::Result<T>>,
    interrupt: Interrupt,
}

impl<T: Send + 'static> Job<T> {
    /// With one thread a core, if `threads` is 0.
    pub fn start(threads: usize, work: impl FnOnce() -> T + Send + 'static) -> Result<Self> {
        require_at_most("the number of threads", threads, MAX_THREADS)?;
        let (interrupt, (sender, result)) = (Interrupt::default(), channel());
        let pool = interrupt.pool(threads).map_err(crate::parallel::no_threads)?;
        pool.spawn(move || drop(sender.send(std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)))));
        Ok(Self { result, interrupt })
    }
}

impl<T> Job<T> {
    /// Asks the work to end at its next checkpoint.
    pub fn interrupt(&self) {
        self.interrupt.raise();
    }
}
