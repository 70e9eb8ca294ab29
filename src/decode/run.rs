//! One decoder on one word.

use std::time::Instant;

use super::decoders::Decoder;
use super::referee::Referee;
use super::request::{Proposals, Request};
use crate::algebraic::{Budget, PolynomialOptions, PolynomialReport};
use crate::code::trust::Verdict;
use crate::code::word::Word;
use crate::error::Result;
use crate::relaxation::Workspace;
use crate::relaxation::options::L1Options;
use crate::relaxation::report::{Relaxation, Status};

/// What to run, and how.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DecodeOptions {
    /// The decoders to run. If empty: ℓ1 and the window decoder, leaving out one that cannot run, and one that
    /// would be slow when the other has an answer. The notes say which.
    pub decoders: Vec<Decoder>,
    /// The options of ℓ1.
    pub l1: L1Options,
    /// The options of the paper's decoder.
    pub polynomial: PolynomialOptions,
    /// For both window decoders. `None` is large for the exact one, and small for the rounded one.
    pub budget: Option<Budget>,
}

/// One decoder's answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// Which decoder ran.
    pub decoder: Decoder,
    /// Its message, judged.
    pub verdict: Verdict,
    /// Its wall-clock time.
    pub seconds: f64,
    /// For ℓ1: the solve and its certificate.
    pub relaxation: Option<Relaxation>,
    /// For the paper's decoder: its parameters.
    pub polynomial: Option<PolynomialReport>,
}

impl Run {
    /// Whether this is an ℓ1 run whose gap did not close.
    pub fn is_unsettled(&self) -> bool {
        self.relaxation.as_ref().is_some_and(|relaxation| relaxation.status == Status::Unsettled)
    }
}

pub fn run(word: &Word, decoder: Decoder, options: &DecodeOptions, workspace: &Workspace) -> Result<Run> {
    let (start, referee) = (Instant::now(), Referee::new(word));
    options.l1.progress.report(format_args!("{}: working", decoder.name()));
    let request = Request {
        word,
        l1: &options.l1,
        polynomial: &options.polynomial,
        budget: options.budget,
        workspace,
        test: &referee,
    };
    let Proposals { candidates, relaxation, polynomial } = decoder.propose(&request)?;
    let verdict = referee.choose(&candidates)?;
    Ok(Run { decoder, verdict, seconds: start.elapsed().as_secs_f64(), relaxation, polynomial })
}
