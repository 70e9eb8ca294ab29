//! ℓ1 minimisation as a decoder.

use super::kind::{DecoderKind, Fit, RealMessages, RealMethod, StreamMethod};
use crate::algebraic::missing_image;
use crate::code::word::Word;
use crate::decode::request::{Options, Proposals, Request};
use crate::decode::schedule::{LONG_SECONDS, Offer, Standing};
use crate::error::Result;
use crate::family::Code;
use crate::number::integers::Integers;
use crate::relaxation::options::{L1Options, Stop};
use crate::relaxation::problem::Problem;
use crate::relaxation::weights::Weights;
use crate::relaxation::{Workspace, estimated_seconds, fit_window, solve, suits_splitting};

pub struct L1;

impl DecoderKind for L1 {
    fn title(&self) -> (&'static str, &'static str) {
        ("l1", "l1 minimisation, with the minimiser rounded to integers")
    }

    fn propose(&self, &Request { word, options, workspace, test, .. }: &Request) -> Result<Proposals> {
        let trusted = |message: &Integers| test.trusted_prefix_of_whole(message).unwrap_or(0);
        let stop_test = options.l1.stops_at_message(word)?.then_some(&trusted as _);
        let solved = solve(Problem::new(word, options.l1)?, options.l1, workspace, stop_test)?;
        Ok(Proposals { relaxation: Some(solved.relaxation), ..Proposals::of_candidates([solved.candidate]) })
    }

    fn options(&self) -> &'static [&'static str] {
        &["weights", "solver", "norm", "noise", "rows", "reweight", "complex", "working-bits", "retry-seconds"]
    }

    fn require_applicable(&self, code: &Code, options: &Options) -> Result<()> {
        // Column weights take as long to find as a trial does.
        let weights = if options.l1.weights == Weights::Column { Weights::Unit } else { options.l1.weights.clone() };
        estimated_seconds(&Word::zero(code)?, &L1Options { weights, ..options.l1.clone() }).map(drop)
    }

    /// Whoever asks for the optimum wants this answer. Without an image, no exact decoder could give one instead.
    fn offer(&self, word: &Word, options: &Options, _: Option<usize>) -> Result<Option<Offer>> {
        let seconds = estimated_seconds(word, options.l1)?;
        let granted = if missing_image(word).is_some() { f64::INFINITY } else { LONG_SECONDS };
        Ok(Some(Offer {
            granted: (options.l1.stop == Stop::Optimum).then_some(granted),
            ..Offer::new(seconds, seconds)
        }))
    }

    fn needless_from(&self) -> Option<Standing> {
        None
    }

    /// Up to half of the residuals vanish at any minimiser, and errors are the largest. Between them lies the noise.
    fn for_reals(&self) -> Option<RealMethod> {
        Some(RealMethod { options: L1Options::clone, messages: minimiser, noise_quantile: 0.6 })
    }

    fn for_streams(&self) -> Option<StreamMethod> {
        Some(StreamMethod {
            suits: suits_splitting,
            needs: "a well-conditioned Toeplitz form",
            horizon: None,
            fit: Fit::Doubles(fit_window),
        })
    }
}

pub(super) fn minimiser(problem: &Problem, options: &L1Options, workspace: &Workspace) -> Result<RealMessages> {
    let relaxation = solve(problem.clone(), options, workspace, None)?.relaxation;
    Ok((vec![relaxation.minimiser.clone()], relaxation))
}
