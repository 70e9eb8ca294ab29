//! What a decoder is given, and what it gives back.

use crate::algebraic::{Budget, PolynomialOptions, PolynomialReport};
use crate::code::candidate::{Candidate, Test};
use crate::code::word::Word;
use crate::relaxation::Workspace;
use crate::relaxation::options::L1Options;
use crate::relaxation::report::Relaxation;

pub struct Request<'a> {
    pub word: &'a Word,
    pub l1: &'a L1Options,
    pub polynomial: &'a PolynomialOptions,
    pub budget: Option<Budget>,
    pub workspace: &'a Workspace,
    pub test: &'a dyn Test,
}

#[derive(Default)]
pub struct Proposals {
    /// At least one. Of two equally good ones the later is kept.
    pub candidates: Vec<Candidate>,
    pub relaxation: Option<Relaxation>,
    pub polynomial: Option<PolynomialReport>,
}
