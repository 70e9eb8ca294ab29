//! Telling a caller how a long computation is going.

use std::fmt;
use std::sync::Arc;

use crate::interrupt::checkpoint;

/// Receives a line about each step of a long computation. The default ignores them.
#[derive(Clone, Default)]
pub struct Progress(Option<Arc<Listener>>);

type Listener = dyn Fn(fmt::Arguments) + Send + Sync;

impl Progress {
    /// Calls `listener` often, so it should return quickly.
    pub fn new(listener: impl Fn(fmt::Arguments) + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(listener)))
    }

    pub(crate) fn report(&self, line: fmt::Arguments) {
        checkpoint();
        if let Some(listener) = &self.0 {
            listener(line);
        }
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Progress")
    }
}
