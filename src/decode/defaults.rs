//! Running the decoders as the schedule says, when none is named, and noting whatever it left out or cut short.

use super::decoder::Decoder;
use super::decoders::DecoderKind;
use super::run::{DecodeOptions, Run, run};
use super::schedule::{Budget, Offer, Stage, Standing, next_turn};
use crate::algebraic::missing_image;
use crate::code::word::Word;
use crate::cost::TimeLimit;
use crate::error::{Error, Result};
use crate::relaxation::Workspace;

struct Entrant {
    decoder: Decoder,
    kind: &'static dyn DecoderKind,
    offer: Option<Offer>,
    stage: Stage,
    run: Option<Run>,
    /// Why it cannot run, or was stopped.
    note: Option<String>,
}

pub fn runs(word: &Word, options: &DecodeOptions, workspace: &Workspace, notes: &mut Vec<String>) -> Result<Vec<Run>> {
    let missing_image = missing_image(word);
    let can_read = |(_, kind): &(Decoder, &dyn DecoderKind)| missing_image.is_none() || !kind.reads_image();
    let enter = |(decoder, kind)| Entrant { decoder, kind, offer: None, stage: Stage::Waiting, run: None, note: None };
    let mut entrants: Vec<Entrant> = Decoder::ours()
        .filter_map(|decoder| decoder.kind().map(|kind| (decoder, kind)))
        .filter(can_read)
        .map(enter)
        .collect();
    let mut budget = Budget::for_length(word.len());
    let standing = loop {
        let (standing, best) = best_so_far(word, &entrants)?;
        let wrong_entries = best.filter(|_| standing > Standing::Nothing).map(|run| run.verdict.unmet_entries());
        for entrant in entrants.iter_mut().filter(|entrant| entrant.stage == Stage::Waiting) {
            entrant.offer = None;
            if entrant.is_wanted(standing) {
                entrant.renew_offer(word, options, wrong_entries)?;
            }
        }
        let offers: Vec<_> = entrants.iter().map(|entrant| (entrant.offer, entrant.stage)).collect();
        let Some(turn) = next_turn(&offers, standing, budget) else { break standing };
        let spent = entrants[turn.place].take_turn(word, options, workspace, turn.seconds)?;
        if !turn.is_short {
            entrants[turn.place].stage = Stage::Done;
            budget.long -= spent;
        }
    };
    notes.extend(missing_image.map(|cause| format!("the exact decoders were not run: {cause}")));
    // There must be some run, however long it takes.
    if entrants.iter().all(|entrant| entrant.run.is_none()) {
        return Ok(vec![run(word, &Decoder::L1, options, workspace)?]);
    }
    notes.extend(entrants.iter().filter_map(|entrant| entrant.final_note(standing, missing_image.is_none())));
    Ok(entrants.into_iter().filter_map(|entrant| entrant.run).collect())
}

fn best_so_far<'a>(word: &Word, entrants: &'a [Entrant]) -> Result<(Standing, Option<&'a Run>)> {
    let runs = || entrants.iter().filter_map(|entrant| entrant.run.as_ref());
    // Late symbols have little redundancy, so an answer may leave the last tenth in doubt.
    if let Some(answer) =
        runs().find(|run| 10 * run.verdict.passing_prefix.max(run.verdict.confirmed_prefix) >= 9 * word.len())
    {
        return Ok((Standing::Answer, Some(answer)));
    }
    Ok(match runs().find(|run| fits_to_the_end(run)) {
        Some(guess) if word.supports_counting()? => (Standing::Guess, Some(guess)),
        _ => (Standing::Nothing, None),
    })
}

/// Whether a quarter of the positions in the last fifth agree. On a dense code, a message that has gone wrong meets none.
fn fits_to_the_end(run: &Run) -> bool {
    let agreeing = run.verdict.agreeing_among(run.verdict.message.len());
    let late = &agreeing[agreeing.len() - agreeing.len() / 5..];
    4 * late.iter().filter(|&&agrees| agrees).count() > late.len()
}

impl Entrant {
    fn is_wanted(&self, standing: Standing) -> bool {
        self.kind.needless_from().is_none_or(|enough| standing < enough)
    }

    fn renew_offer(&mut self, word: &Word, options: &DecodeOptions, wrong_entries: Option<usize>) -> Result<()> {
        let offer = self.kind.offer(word, &options.of_decoders(), wrong_entries);
        self.offer = self.unless_past_a_limit(offer)?.flatten();
        Ok(())
    }

    fn unless_past_a_limit<T>(&mut self, outcome: Result<T>) -> Result<Option<T>> {
        let Err(Error::Limit(cause)) = outcome else { return outcome.map(Some) };
        self.stage = Stage::Done;
        self.note = Some(format!("was not run: {cause}"));
        Ok(None)
    }

    /// Returns the estimated seconds that it took.
    fn take_turn(&mut self, word: &Word, options: &DecodeOptions, workspace: &Workspace, seconds: f64) -> Result<f64> {
        let mut options = DecodeOptions { follows_l1: true, ..options.clone() };
        options.l1.limit = TimeLimit::of(seconds);
        let Some(run) = self.unless_past_a_limit(run(word, &self.decoder, &options, workspace))? else {
            return Ok(0.0);
        };
        let is_cut_short = options.l1.limit.is_spent() || (run.is_unsettled() && seconds.is_finite());
        self.stage = if is_cut_short { Stage::CutShort } else { Stage::Done };
        self.note = is_cut_short.then(|| format!("was stopped before it settled, with a limit of {seconds:.0} s"));
        self.run = Some(run);
        Ok((seconds - options.l1.limit.left()).max(self.offer.map_or(0.0, |offer| offer.least)))
    }

    fn final_note(&self, standing: Standing, has_image: bool) -> Option<String> {
        let too_slow = self.offer.filter(|_| self.run.is_none());
        let too_slow =
            too_slow.map(|offer| format!("was not run: it would take about {:.0} s on one core", offer.usual));
        let note = self.note.clone().or(too_slow).filter(|_| self.is_wanted(standing) || self.run.is_some())?;
        let is_one_of_both = has_image && self.kind.needless_from().is_none();
        let choice = if is_one_of_both { "both" } else { self.decoder.name() };
        Some(format!("{} {note}; ask for all of it with --decoder {choice}", self.decoder.name()))
    }
}
