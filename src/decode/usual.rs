//! What runs when no decoder is named: whichever is quick, and a slow one only while there is no answer.
//!
//! Times are estimates for one core, from operation counts, so every machine chooses alike.

use super::decoders::Decoder;
use super::run::{DecodeOptions, Run, run};
use crate::code::word::Word;
use crate::error::{Error, Result};
use crate::relaxation::options::Stop;
use crate::relaxation::{Workspace, estimated_seconds};

/// What a decoder may cost when the other has, or may soon have, the answer.
const QUICK_SECONDS: f64 = 5.0;
/// What ℓ1 may cost when nothing else has one.
const PATIENT_SECONDS: f64 = 30.0;
/// Past this share of damaged positions, the window decoder spends most of its time searching.
const EASY_DAMAGE: f64 = 0.08;

pub fn runs(word: &Word, options: &DecodeOptions, workspace: &Workspace, notes: &mut Vec<String>) -> Result<Vec<Run>> {
    // Whoever asks for the optimum wants ℓ1's answer, whatever the window decoder finds.
    let first_budget = if options.l1.stop == Stop::Optimum { PATIENT_SECONDS } else { QUICK_SECONDS };
    let mut l1 = l1_within(word, options, workspace, first_budget)?;
    let window = match l1.as_ref().ok().filter(|run| is_an_answer(run)).map(|run| window_seconds(word, run)) {
        Some(seconds) if seconds > QUICK_SECONDS => Err(format!("l1 has an answer, and {}", too_slow(seconds))),
        _ => Ok(run(word, Decoder::Window, options, workspace)?),
    };
    let was_cut_short = l1.as_ref().map_or(true, Run::is_unsettled) && first_budget < PATIENT_SECONDS;
    if was_cut_short && !l1.iter().chain(&window).any(is_an_answer) {
        l1 = l1_within(word, options, workspace, PATIENT_SECONDS)?;
    } else if l1.as_ref().is_ok_and(Run::is_unsettled) {
        notes.push("l1 was stopped before it settled; ask for all of it with --decoder both".into());
    }

    let mut runs = Vec::new();
    for (decoder, outcome) in [(Decoder::L1, l1), (Decoder::Window, window)] {
        match outcome {
            Ok(run) => runs.push(run),
            Err(cause) => {
                notes.push(format!("{} was not run: {cause}; ask for it with --decoder both", decoder.name()))
            }
        }
    }
    Ok(runs)
}

/// Late symbols have little redundancy, so an answer may leave the last tenth in doubt.
fn is_an_answer(run: &Run) -> bool {
    10 * run.verdict.trusted_prefix >= 9 * run.verdict.message.len()
}

fn too_slow(seconds: f64) -> String {
    format!("it would take about {seconds:.0} s on one core")
}

/// The run, or why there is none.
fn l1_within(
    word: &Word,
    options: &DecodeOptions,
    workspace: &Workspace,
    seconds: f64,
) -> Result<std::result::Result<Run, String>> {
    let mut options = options.clone();
    (options.l1.retry_seconds, options.l1.step_seconds) = (options.l1.retry_seconds.min(seconds), seconds);
    Ok(match estimated_seconds(word, &options.l1) {
        Ok(needed) if needed <= seconds => Ok(run(word, Decoder::L1, &options, workspace)?),
        Ok(needed) => Err(too_slow(needed)),
        Err(Error::Limit(cause)) => Err(cause),
        Err(other) => return Err(other),
    })
}

/// Each correction updates the rest of the word.
fn window_seconds(word: &Word, answer: &Run) -> f64 {
    let (n, verdict) = (word.len() as f64, &answer.verdict);
    let damaged = (verdict.distance() + verdict.z_erasures.len() + verdict.a_erasures.len()) as f64;
    5e-9 * n * damaged + if damaged > 2.0 * EASY_DAMAGE * n { 1e-7 * n * n } else { 0.0 }
}
