//! One decoder on one word.

use std::time::Instant;

use derive_setters::Setters;

use super::decoder::Decoder;
use super::request::{Decode, Options, Proposals, Request};
use super::verdict_cache::VerdictCache;
use crate::algebraic::{Budget, PolynomialOptions, PolynomialReport};
use crate::code::candidate::Candidate;
use crate::code::trust::Verdict;
use crate::code::word::Word;
use crate::error::Result;
use crate::relaxation::Workspace;
use crate::relaxation::options::L1Options;
use crate::relaxation::report::{Relaxation, Status};

/// What to run, and how.
#[derive(Clone, Debug, Default, Setters)]
#[setters(prefix = "with_", strip_option, generate_private = false)]
#[non_exhaustive]
pub struct DecodeOptions {
    /// The decoders to run. If empty, the cheap ones go first, and slow ones run only while nothing fits the word.
    /// The notes say what was left out or cut short.
    #[setters(skip)]
    pub decoders: Vec<Decoder>,
    /// The options of ℓ1.
    pub l1: L1Options,
    /// The options of the paper's decoder.
    pub polynomial: PolynomialOptions,
    /// For both window decoders. `None` is large for the exact one, and small for the rounded one.
    pub budget: Option<Budget>,
    /// The messages that `beam` keeps; 2,048 if `None`.
    pub beam_width: Option<usize>,
    pub(crate) follows_l1: bool,
}

impl DecodeOptions {
    /// Adds a decoder to those that run: one of ours, or your own.
    #[must_use]
    pub fn with_decoder(mut self, decoder: impl Decode) -> Self {
        self.decoders.push(Decoder::new(decoder));
        self
    }

    /// With the weights that this decoder would take.
    pub(crate) fn with_usual_weights(&self, decoder: &Decoder) -> Self {
        let weights = self.l1.weights_or(decoder.kind().map(|kind| kind.usual_weights()).unwrap_or_default());
        self.clone().with_l1(self.l1.clone().with_weights(weights))
    }

    pub(super) fn request<'a>(
        &'a self,
        word: &'a Word,
        test: &'a VerdictCache<'a>,
        workspace: &'a Workspace,
    ) -> Request<'a> {
        Request { word, is_real: false, options: self.of_decoders(), workspace, test }
    }

    pub(crate) fn of_decoders(&self) -> Options<'_> {
        Options {
            l1: &self.l1,
            polynomial: &self.polynomial,
            budget: self.budget,
            beam_width: self.beam_width,
            follows_l1: self.follows_l1,
        }
    }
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

pub fn run(word: &Word, decoder: &Decoder, options: &DecodeOptions, workspace: &Workspace) -> Result<Run> {
    let (start, verdicts) = (Instant::now(), VerdictCache::new(word));
    options.l1.progress.report(format_args!("{}: working", decoder.name()));
    let Proposals { candidates, relaxation, polynomial, .. } =
        decoder.proposals(&options.request(word, &verdicts, workspace))?;
    let verdict = verdicts.choose(candidates, workspace)?;
    Ok(Run { decoder: decoder.clone(), verdict, seconds: start.elapsed().as_secs_f64(), relaxation, polynomial })
}

pub struct Measured {
    pub message: Candidate,
    pub is_unsettled: bool,
    pub has_read_the_image: bool,
}

/// A decoder's answer in a trial. The judge is called only to choose among several.
///
/// Neither the decoder nor the judge gets the exact image, unless the decoder is one that reads it. A user's may, so
/// only the judge goes without it.
pub fn measured_run(
    word: &Word,
    decoder: &Decoder,
    options: &DecodeOptions,
    workspace: &Workspace,
) -> Result<Measured> {
    let bare = (!decoder.needs_image()).then(|| word.without_image());
    let judged = bare.as_deref().unwrap_or(word);
    let verdicts = VerdictCache::new(judged);
    let watched = decoder.is_users().then(|| word.watched());
    let given = watched.as_ref().unwrap_or(judged);
    let Proposals { candidates, relaxation, .. } = decoder.proposals(&options.request(given, &verdicts, workspace))?;
    let message = match <[Candidate; 1]>::try_from(candidates) {
        Ok([only]) => only,
        Err(several) => verdicts.best(several)?.1,
    };
    let is_unsettled = relaxation.is_some_and(|relaxation| relaxation.status == Status::Unsettled);
    Ok(Measured { message, is_unsettled, has_read_the_image: decoder.needs_image() || given.image_use.was_read() })
}
