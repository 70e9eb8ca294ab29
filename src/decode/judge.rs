//! The verdict on a candidate, with the second search that a confirmed prefix needs where it lacks a majority.

use rug::Integer;

use crate::code::candidate::Candidate;
use crate::code::trust::{Assessment, Verdict, assess, assess_whole};
use crate::code::word::Word;
use crate::cost::TimeLimit;
use crate::error::Result;
use crate::lattice::first_rival;
use crate::number::integers::Integers;
use crate::relaxation::Workspace;
use crate::relaxation::log_sum::estimate;
use crate::relaxation::options::L1Options;
use crate::relaxation::problem::Problem;

/// The lattice search reaches through so many positions by itself.
const LATTICE_REACH: usize = 24;
/// The estimated time that log-sum gets.
const LOG_SUM_SECONDS: f64 = 0.3;

/// Judges any candidate by re-encoding it, whatever decoder it came from.
///
/// Undetermined symbols are first given integer values, and the trusted prefix ends before the first of them.
/// A rounded word is compared in its exact image too, if it has one.
pub fn judge(word: &Word, message: Vec<Option<Integer>>) -> Result<Verdict> {
    verdict(word, assess(word, &message)?, message, &Workspace::default())
}

pub fn verdict(word: &Word, assessment: Assessment, message: Candidate, workspace: &Workspace) -> Result<Verdict> {
    let determined = message.iter().take_while(|symbol| symbol.is_some()).count();
    let support = assessment.support(word)?;
    let mut confirmed = support.prefix.min(determined);
    let contested = &support.contested[..support.contested.partition_point(|&split| split < confirmed)];
    if let Some(&first) = contested.first() {
        let rest = remaining(word, &assessment.verdict, first);
        let own = Vec::from_iter(assessment.judged_message.iter());
        confirmed = first_rival(word, &rest, &own, contested, &workspace.lattices)?
            .map_or(confirmed, |split| split.min(confirmed));
        if first < confirmed && first + LATTICE_REACH < word.len() {
            confirmed = confirmed.min(rival_by_log_sum(&rest, &own, workspace)?.unwrap_or(confirmed));
        }
    }
    assessment.into_verdict(word, message, confirmed)
}

/// The word without the positions from `first` on that agree with the candidate.
fn remaining(word: &Word, verdict: &Verdict, first: usize) -> Word {
    let mut rest = word.without_image().into_owned();
    let agreeing = verdict.agreeing_among(word.len());
    (first..word.len()).filter(|&j| agreeing[j]).for_each(|j| rest.erase(j, true, true));
    rest
}

/// Where a message that log-sum finds splits from the candidate, if its agreement there is no coincidence. Log-sum gets
/// through a burst that stops the lattice search.
fn rival_by_log_sum(rest: &Word, own: &[Integer], workspace: &Workspace) -> Result<Option<usize>> {
    let options = L1Options { limit: TimeLimit::of(LOG_SUM_SECONDS), ..L1Options::default() };
    let found = estimate(&Problem::new(rest, &options)?, false, workspace, &options)?.message.rounded();
    let significant = assess_whole(rest, found.iter().collect(), found.len())?.support(rest)?.significant;
    Ok((0..significant).find(|&i| found[i] != own[i]))
}

/// How far the counting rule bears out a message, whether or not that is then trusted.
pub fn passing_prefix(word: &Word, message: &Integers) -> Result<usize> {
    Ok(assess_whole(word, message.clone(), word.len())?.verdict.passing_prefix)
}
