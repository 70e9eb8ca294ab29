//! The one place where a candidate becomes a verdict.

use std::cell::RefCell;
use std::rc::Rc;

use rug::Integer;

use super::judge::verdict;
use crate::code::candidate::{Candidate, Test};
use crate::code::trust::{Assessment, Verdict, assess, assess_whole};
use crate::code::word::Word;
use crate::error::{Error, Result};
use crate::number::integers::Integers;
use crate::relaxation::Workspace;

/// A decoder proposes what it has lately tested, so that many verdicts are kept.
const REMEMBERED: usize = 3;

/// A candidate's symbols, with zero for an open one, and the positions of those.
type Key = (Integers, Vec<usize>);

pub struct VerdictCache<'a> {
    word: &'a Word,
    recent: RefCell<Vec<(Key, Rc<Assessment>)>>,
}

impl<'a> VerdictCache<'a> {
    pub fn new(word: &'a Word) -> Self {
        Self { word, recent: RefCell::default() }
    }

    fn find_or(&self, key: Key, assess: impl FnOnce() -> Result<Assessment>) -> Result<Rc<Assessment>> {
        let mut recent = self.recent.borrow_mut();
        if let Some((_, known)) = recent.iter().find(|entry| entry.0 == key) {
            return Ok(known.clone());
        }
        recent.truncate(REMEMBERED - 1);
        recent.insert(0, (key, Rc::new(assess()?)));
        Ok(recent[0].1.clone())
    }

    fn assessment(&self, candidate: &Candidate) -> Result<Rc<Assessment>> {
        let (zero, open) = (Integer::new(), (0..candidate.len()).filter(|&i| candidate[i].is_none()));
        let symbols = candidate.iter().map(|symbol| symbol.as_ref().unwrap_or(&zero));
        self.find_or((symbols.collect(), open.collect()), || assess(self.word, candidate))
    }

    pub fn trusted_prefix_of_whole(&self, message: &Integers) -> Result<usize> {
        let assess = || assess_whole(self.word, message.clone(), message.len());
        Ok(self.find_or((message.clone(), Vec::new()), assess)?.verdict.trusted_prefix)
    }

    /// The verdict on the best candidate; of equals, the last.
    pub fn choose(self, candidates: Vec<Candidate>, workspace: &Workspace) -> Result<Verdict> {
        let word = self.word;
        let (best, message) = self.best(candidates)?;
        verdict(word, Rc::unwrap_or_clone(best), message, workspace)
    }

    pub fn best(self, candidates: Vec<Candidate>) -> Result<(Rc<Assessment>, Candidate)> {
        let assessments = candidates.iter().map(|candidate| self.assessment(candidate)).collect::<Result<Vec<_>>>()?;
        drop(self);
        let best = assessments.into_iter().zip(candidates).max_by_key(|(own, _)| own.verdict.merit());
        best.ok_or_else(|| Error::Invalid("the decoder proposed no message".into()))
    }
}

impl Test for VerdictCache<'_> {
    fn trusted_prefix(&self, candidate: &Candidate) -> Result<usize> {
        Ok(self.assessment(candidate)?.verdict.trusted_prefix)
    }

    fn wrong_coefficients(&self, candidate: &Candidate) -> Result<Vec<usize>> {
        Ok(self.assessment(candidate)?.verdict.a_errors.clone())
    }
}
