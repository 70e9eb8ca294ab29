//! Ending a run at a number of failures, while its trials finish in any order.

use std::collections::BTreeSet;

/// The failures known so far can only put the end too late, so no trial that counts is ever skipped.
#[derive(Clone, Debug)]
pub struct Stopping {
    limit: Option<usize>,
    /// The earliest failures, at most `limit` of them.
    failures: BTreeSet<usize>,
}

impl Stopping {
    pub fn new(limit: Option<usize>) -> Self {
        Self { limit, failures: BTreeSet::new() }
    }

    pub fn note(&mut self, trial: usize, is_failure: bool) {
        if let Some(limit) = self.limit.filter(|_| is_failure) {
            self.failures.insert(trial);
            if self.failures.len() > limit {
                self.failures.pop_last();
            }
        }
    }

    /// The first trial that is not needed, once enough failures are known.
    pub fn end(&self) -> Option<usize> {
        (self.limit == Some(self.failures.len())).then(|| self.failures.last().map_or(0, |last| last + 1))
    }

    pub fn needs(&self, trial: usize) -> bool {
        self.end().is_none_or(|end| trial < end)
    }
}
