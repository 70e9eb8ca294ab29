//! What a solver is told while it runs: whom to report to, and whether a message lets it stop.

use rug::Integer;

use crate::progress::Progress;

/// Whether a rounded iterate is good enough to end the solve.
pub type StopTest<'a> = &'a dyn Fn(&[Integer]) -> bool;

pub struct Watch<'a> {
    pub progress: &'a Progress,
    test: Option<StopTest<'a>>,
    last_tested: Vec<Integer>,
    has_accepted: bool,
}

impl<'a> Watch<'a> {
    pub fn new(progress: &'a Progress, test: Option<StopTest<'a>>) -> Self {
        Self { progress, test, last_tested: Vec::new(), has_accepted: false }
    }

    pub fn stops_at_message(&self) -> bool {
        self.test.is_some()
    }

    pub fn accepts(&mut self, message: Vec<Integer>) -> bool {
        if let Some(test) = self.test.filter(|_| message != self.last_tested) {
            self.has_accepted = test(&message);
            self.last_tested = message;
        }
        self.has_accepted
    }

    pub fn into_accepted(self) -> Option<Vec<Integer>> {
        self.has_accepted.then_some(self.last_tested)
    }
}
