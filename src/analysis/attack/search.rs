//! Which searches run, from which symbols, and in what order.

use super::candidate::CandidateAttack;
use super::confirm::{Findings, MANY_ERRORS};
use super::options::AttackMethod::{self, Ascent, Cascade, Chain, Reweighting, Tones};
use super::options::{Target, Within};
use super::probe::{Accuracy, Probe};
use super::{ascent, cascade, chain, reweighting, tones};
use crate::error::Result;
use crate::parallel::map_indices;

// No tuning of these limits is on record. They bound the work, and change no proof.

/// Up to this length the weakest symbol is sought by attacking every one in full.
const SHORT: usize = 128;
/// Of a longer code's screened symbols, so many get the reweighting search, and so many the others.
const PROMISING: (usize, usize) = (8, 2);
/// Starts of the ascent in one window, for a short code and for a longer one.
const STARTS: (usize, usize) = (6, 24);

/// Runs the methods asked for, or all. Returns what they show, and the number of symbols considered as targets.
pub fn run(probe: &Probe, asked: &[AttackMethod]) -> Result<(Findings, usize)> {
    // A record saves confirming weaker candidates, so the likeliest method goes first, and the dearest to confirm last.
    let order = match probe.is_dense(Accuracy::Decisive) {
        true => [Reweighting, Ascent, Tones, Cascade, Chain],
        false => [Tones, Reweighting, Ascent, Cascade, Chain],
    };
    let (anchors, mut findings) = (Anchors::choose(probe)?, Findings::default());

    let longest_chain = if asked.is_empty() { chain::MAX_DEFAULT_LENGTH } else { chain::MAX_LENGTH };
    let is_wanted = |method: &AttackMethod| {
        (asked.is_empty() || asked.contains(method)) && (*method != Chain || probe.len() <= longest_chain)
    };
    for method in order.into_iter().filter(is_wanted) {
        if probe.budget.left() > 0.0 && findings.record() > 1 {
            let candidates = candidates(probe, method, &anchors, &findings)?;
            findings.try_candidates(probe, candidates)?;
            if method == Tones && findings.is_beyond_steps {
                findings.try_prefixes(probe, tones::candidates(probe, probe.latest_target(), Within::Head)?)?;
            }
        }
    }
    findings.shrink_cascade(probe)?;
    findings.ran_out_of_time |= probe.budget.has_fallen_short();
    Ok((findings, anchors.considered))
}

/// From the quicker searches, and only from the ends of the first half.
pub fn suggestions(probe: &Probe) -> Result<Vec<CandidateAttack>> {
    let last = probe.latest_target();
    let mut found = Vec::new();
    if probe.len() <= SHORT || (!probe.is_tame && probe.len() <= 2 * SHORT) {
        let targets = [0, last / 2, last];
        found.extend(
            map_indices(targets.len(), |k| reweighting::candidates(probe, targets[k], usize::MAX, 6))?.concat(),
        );
    }
    if probe.is_tame && probe.len() >= 4 * ascent::FEWEST {
        found.extend(tones::candidates(probe, last, probe.within)?);
        if probe.len() <= 16 * SHORT {
            found.extend(ascent::candidates(probe, &[last], STARTS.0)?);
        }
    }
    Ok(found)
}

fn candidates(
    probe: &Probe,
    method: AttackMethod,
    anchors: &Anchors,
    findings: &Findings,
) -> Result<Vec<CandidateAttack>> {
    let (is_short, record) = (probe.len() <= SHORT, findings.record());
    match method {
        // Its solves would not converge either.
        Reweighting if findings.is_beyond_steps && findings.best.is_some() => Ok(Vec::new()),
        Reweighting => {
            let targets = &anchors.reweighting;
            let solves = (0.5 * probe.budget.left() / probe.seconds(Accuracy::Fine)) as usize / targets.len();
            Ok(map_indices(targets.len(), |k| reweighting::candidates(probe, targets[k], record, solves))?.concat())
        }
        Cascade => cascade::candidates(probe, record),
        // The other searches take their products in doubles.
        _ if !probe.is_tame || record <= ascent::FEWEST => Ok(Vec::new()),
        Ascent if (MANY_ERRORS..usize::MAX).contains(&record) => Ok(Vec::new()),
        Ascent => ascent::candidates(probe, &anchors.ascent, probe.scaled(if is_short { STARTS.0 } else { STARTS.1 })),
        Tones => {
            let mut all = Vec::new();
            for &anchor in anchors.ascent.iter().rev().take_while(|_| probe.budget.left() > 0.0) {
                all.extend(tones::candidates(probe, anchor, probe.within)?);
            }
            Ok(all)
        }
        Chain => chain::candidates(probe, record),
    }
}

/// The symbols from which the searches start.
struct Anchors {
    reweighting: Vec<usize>,
    ascent: Vec<usize>,
    considered: usize,
}

impl Anchors {
    fn choose(probe: &Probe) -> Result<Self> {
        let (last, both) = (probe.latest_target(), |symbols: Vec<usize>, considered| Self {
            reweighting: symbols.clone(),
            ascent: symbols,
            considered,
        });
        Ok(match probe.goal {
            Target::Symbol(target) => both(vec![target], 1),
            Target::Weakest if probe.len() <= SHORT => both((0..=last).collect(), probe.half()),
            // Delaying a codeword then adds no mass, so the last symbol stands for all.
            Target::Weakest if probe.is_shift_invariant() => both(vec![last], probe.half()),
            Target::Weakest => {
                // The last symbol has the least redundancy, whatever the screening made of it.
                let ranked = reweighting::screened(probe)?;
                let leading =
                    |count| ranked.iter().copied().take(count).filter(|&symbol| symbol != last).chain([last]).collect();
                Self {
                    reweighting: leading(probe.scaled(PROMISING.0)),
                    ascent: leading(PROMISING.1),
                    considered: ranked.len().max(1),
                }
            }
        })
    }
}
