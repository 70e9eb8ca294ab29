//! Ending a computation from outside.
//!
//! The threads of a job share a flag, and long loops look at it. A raised flag unwinds them, so that no function
//! needs a way to report half a result. Threads without a flag, such as the command line's, are never ended.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

thread_local! {
    static FLAG: OnceCell<Interrupt> = const { OnceCell::new() };
}

#[derive(Clone, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// The flag that this thread obeys.
    pub fn current() -> Self {
        FLAG.with(|flag| flag.get().cloned().unwrap_or_default())
    }

    /// Threads that obey this flag; 0 asks for one a core.
    pub fn pool(&self, threads: usize) -> Result<ThreadPool, ThreadPoolBuildError> {
        let flag = self.clone();
        let obey = move |_| FLAG.with(|own| drop(own.set(flag.clone())));
        ThreadPoolBuilder::new().num_threads(threads).start_handler(obey).build()
    }

    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// Unwinds, without a message, if this thread's flag is raised.
pub fn checkpoint() {
    if FLAG.with(|flag| flag.get().is_some_and(|flag| flag.0.load(Ordering::Relaxed))) {
        std::panic::resume_unwind(Box::new("interrupted"));
    }
}
