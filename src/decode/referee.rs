//! The one place where a candidate becomes a verdict.

use std::cell::RefCell;
use std::rc::Rc;

use crate::code::candidate::{Candidate, Test};
use crate::code::trust::{Verdict, judge};
use crate::code::word::Word;
use crate::error::{Result, refuse};

/// A decoder proposes what it has lately tested, so that many verdicts are kept.
const REMEMBERED: usize = 3;

pub struct Referee<'a> {
    word: &'a Word,
    recent: RefCell<Vec<Rc<Verdict>>>,
}

impl<'a> Referee<'a> {
    pub fn new(word: &'a Word) -> Self {
        Self { word, recent: RefCell::default() }
    }

    fn verdict(&self, candidate: &Candidate) -> Result<Rc<Verdict>> {
        let mut recent = self.recent.borrow_mut();
        if let Some(known) = recent.iter().find(|verdict| verdict.message == *candidate) {
            return Ok(known.clone());
        }
        recent.truncate(REMEMBERED - 1);
        recent.insert(0, Rc::new(judge(self.word, candidate.clone())?));
        Ok(recent[0].clone())
    }

    /// The verdict on the best candidate; of equals, the last.
    pub fn choose(self, candidates: &[Candidate]) -> Result<Verdict> {
        let verdicts = candidates.iter().map(|candidate| self.verdict(candidate)).collect::<Result<Vec<_>>>()?;
        drop(self);
        let Some(best) = verdicts.into_iter().max_by_key(|verdict| verdict.merit()) else {
            refuse!("the decoder proposed no message")
        };
        Ok(Rc::unwrap_or_clone(best))
    }
}

impl Test for Referee<'_> {
    fn trusted_prefix(&self, candidate: &Candidate) -> Result<usize> {
        Ok(self.verdict(candidate)?.trusted_prefix)
    }

    fn wrong_coefficients(&self, candidate: &Candidate) -> Result<Vec<usize>> {
        Ok(self.verdict(candidate)?.a_errors.clone())
    }
}
