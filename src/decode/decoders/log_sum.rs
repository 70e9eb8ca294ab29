//! The log-sum decoder, with the convex answer beside its own.

use super::kind::{DecoderKind, Fit, RealMessages, RealMethod, StreamMethod};
use super::l1::{L1, minimiser};
use crate::code::candidate::{Candidate, Test};
use crate::code::word::Word;
use crate::cost::TimeLimit;
use crate::decode::request::{Options, Proposals, Request};
use crate::decode::schedule::{Offer, Standing};
use crate::error::{Error, Result};
use crate::family::Code;
use crate::relaxation::log_sum::{estimate, fit_window, require_room};
use crate::relaxation::options::{L1Options, Stop};
use crate::relaxation::problem::Problem;
use crate::relaxation::{Workspace, estimated_seconds, suits_doubles};

/// Up to this length the convex answer is cheap enough to be offered whatever the damage.
const SHORT: usize = 512;
/// ℓ1 was not seen to decode a word with more than this share of wrong coefficients and as many wrong symbols.
const CONVEX_REACH: f64 = 0.38;

pub struct LogSum;

impl DecoderKind for LogSum {
    fn title(&self) -> (&'static str, &'static str) {
        ("log-sum", "A penalty on damaged positions that is not convex")
    }

    fn propose(&self, request: &Request) -> Result<Proposals> {
        let options = request.options.l1.objective_only();
        let problem = Problem::new(request.word, &options)?;
        let found = estimate(&problem, false, request.workspace, &options)?;
        let mut own: Candidate = found.message.rounded().into_iter().map(Some).collect();
        problem.undetermined.iter().for_each(|&i| own[i] = None);
        let may_need_convex = !request.options.follows_l1 && !found.has_outliers;
        let needs_convex = may_need_convex && may_fit_better(request, &own, found.reaches_the_end())?;
        let mut candidates = if needs_convex { convex_candidates(request, options)? } else { Vec::new() };
        candidates.push(own);
        Ok(Proposals::of_candidates(candidates))
    }

    fn options(&self) -> &'static [&'static str] {
        &["weights", "norm"]
    }

    fn revision(&self) -> u32 {
        2
    }

    fn attack_decodes(&self, _: &Code) -> Result<usize> {
        Ok(40)
    }

    fn require_applicable(&self, code: &Code, _: &Options) -> Result<()> {
        require_room(code)
    }

    /// An ill-conditioned code needs the basis that a dense solve does.
    fn offer(&self, word: &Word, options: &Options, _: Option<usize>) -> Result<Option<Offer>> {
        require_room(&word.code)?;
        let seconds =
            if suits_doubles(&word.code)? { 0.0 } else { estimated_seconds(word, &options.l1.objective_only())? };
        Ok(Some(Offer::new(seconds, seconds)))
    }

    fn needless_from(&self) -> Option<Standing> {
        Some(Standing::Answer)
    }

    /// It takes up to two thirds of errors.
    fn for_reals(&self) -> Option<RealMethod> {
        Some(RealMethod { options: L1Options::objective_only, messages: real_messages, noise_quantile: 0.3 })
    }

    fn for_streams(&self) -> Option<StreamMethod> {
        Some(StreamMethod {
            suits: suits_doubles,
            needs: "a well-conditioned matrix",
            horizon: Some(256),
            fit: Fit::Doubles(fit_window),
        })
    }
}

/// The convex solve is given a few times log-sum's own time.
fn convex_limit(n: usize) -> TimeLimit {
    TimeLimit::of(2.0 + 1e-4 * n as f64)
}

/// The convex minimiser is hardly sought once log-sum has borne out its own message.
fn real_messages(problem: &Problem, options: &L1Options, workspace: &Workspace) -> Result<RealMessages> {
    let found = estimate(problem, true, workspace, options)?;
    let limit = if found.reaches_the_end() { TimeLimit::of(0.0) } else { convex_limit(problem.len()) };
    let (mut messages, relaxation) =
        minimiser(problem, &L1Options { limit, stop: Stop::Optimum, ..options.clone() }, workspace)?;
    messages.push(found.message);
    Ok((messages, relaxation))
}

/// Not if the answer is wholly trusted, or is borne out through more damage than ℓ1 takes.
fn may_fit_better(&Request { word, test, .. }: &Request, own: &Candidate, is_borne_out: bool) -> Result<bool> {
    let n = word.len();
    let wrong_symbols = word.symbols().iter().zip(own).filter(|(received, own)| received != own).count();
    let damaged = wrong_symbols.min(test.wrong_coefficients(own)?.len());
    let is_out_of_reach = n > SHORT && is_borne_out && damaged as f64 > CONVEX_REACH * n as f64;
    Ok(!is_out_of_reach && test.trusted_prefix(own)? < n)
}

/// Nothing, if a dense solve would pass the memory limit.
fn convex_candidates(request: &Request, options: L1Options) -> Result<Vec<Candidate>> {
    let l1 = &L1Options { limit: convex_limit(request.word.len()), ..options };
    match L1.propose(&Request { options: Options { l1, ..request.options }, ..*request }) {
        Err(Error::Limit(_)) => Ok(Vec::new()),
        proposed => proposed.map(|proposed| proposed.candidates),
    }
}
