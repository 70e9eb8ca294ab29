//! The fewest errors found that defeat ℓ1, and the most that provably cannot.

mod ascent;
mod budget;
mod bursts;
mod candidate;
mod cascade;
mod chain;
mod codeword;
mod confirm;
pub mod null_space;
mod operator;
mod options;
mod prefix;
mod probe;
mod radius;
mod report;
mod reweighting;
mod search;
mod share;
mod sparse;
mod tones;

use self::candidate::CandidateAttack;
pub use self::options::{AttackMethod, AttackOptions, Target, Within};
use self::probe::Probe;
pub use self::report::{Attack, RadiusProof, UnconfirmedAttack};
use crate::error::{Result, refuse};
use crate::family::Code;
use crate::limits::require_at_most;
use crate::number::fixed::Fixed;

const MAX_EFFORT: f64 = 1000.0;
pub const MAX_LENGTH: usize = 65_536;

impl AttackOptions {
    pub(crate) fn validate(&self, code: &Code) -> Result<()> {
        if let Target::Symbol(target) = self.target
            && target >= code.length()
        {
            refuse!("the target {target} is outside the word, whose positions are 0 to {}", code.length() - 1);
        }
        if self.proof_seconds.is_nan() || self.proof_seconds < 0.0 {
            refuse!("the seconds allowed for the proof must be at least 0");
        }
        if self.search_seconds.is_some_and(|seconds| seconds.is_nan() || seconds < 0.0) {
            refuse!("the seconds allowed for the search must be at least 0");
        }
        if self.methods == [AttackMethod::Chain] {
            require_at_most("the length of a code that chains attack", code.length(), chain::MAX_LENGTH)?;
        }
        if self.effort.is_nan() || self.effort <= 0.0 {
            refuse!("the effort must be a positive number");
        }
        require_at_most("the effort", self.effort, MAX_EFFORT)?;
        require_at_most("the length of an attacked code", code.length(), MAX_LENGTH)?;
        Probe::new(code, self).map(drop)
    }
}

/// Runs every search for an attack on ℓ1 with a real message, keeps the smallest that is confirmed, and proves a radius.
///
/// ```
/// use treecode::{AttackOptions, Code, Family, attack};
///
/// let found = attack(&Code::new(Family::Newton, 16)?, &AttackOptions::default())?;
/// assert!(found.confirmed && found.positions == [0]);
/// # Ok::<(), treecode::Error>(())
/// ```
pub fn attack(code: &Code, options: &AttackOptions) -> Result<Attack> {
    options.validate(code)?;
    let probe = Probe::new(code, options)?;
    let (findings, targets_tried) = search::run(&probe, &options.methods)?;
    let radius_proof = match &findings.best {
        Some(found) if is_one_error_in_the_head(&probe, &found.candidate) => {
            RadiusProof { radius: 0, positions_covered: probe.len() / 2, finished: true }
        }
        _ => radius::prove(&probe, options.proof_seconds)?,
    };
    let method = options.methods.first().copied().unwrap_or(AttackMethod::Reweighting);
    let unproved =
        findings.undecided.clone().unwrap_or(CandidateAttack::of_hits(method, probe.latest_target(), Vec::new()));
    let (candidate, target) =
        findings.best.as_ref().map_or((&unproved, unproved.anchor), |found| (&found.candidate, found.symbol));
    let smaller = findings.undecided.as_ref().filter(|other| other.count < candidate.count);
    Ok(Attack {
        target,
        positions: candidate.positions(),
        confirmed: findings.best.is_some(),
        prefix_only: findings.best.as_ref().is_some_and(|found| found.is_of_prefix),
        word: candidate.word(code)?,
        proved_radius: (radius_proof.positions_covered == probe.len() / 2).then_some(radius_proof.radius),
        radius_proof,
        within: options.within,
        method: candidate.method,
        largest_error: candidate.largest_error(),
        targets_tried,
        unconfirmed: smaller.map(|candidate| UnconfirmedAttack {
            positions: candidate.positions(),
            method: candidate.method,
            largest_error: candidate.largest_error().to_string(),
        }),
        search_finished: !findings.ran_out_of_time,
    })
}

/// The messages that the searches suggest, with no confirmation, each with its positions from the heaviest down.
pub fn light_codewords(code: &Code, options: &AttackOptions, most: usize) -> Result<Vec<(Fixed, Vec<usize>)>> {
    let probe = Probe::new(code, options)?;
    let mut found = search::suggestions(&probe)?;
    found.sort_by_key(|candidate| candidate.count);
    found.dedup_by_key(|candidate| candidate.positions());
    let parts = |candidate: CandidateAttack| {
        Some((Fixed::clone(&*candidate.codeword?), candidate.hits.iter().map(|hit| hit.position).collect()))
    };
    Ok(found.into_iter().filter_map(parts).take(most).collect())
}

fn is_one_error_in_the_head(probe: &Probe, candidate: &CandidateAttack) -> bool {
    matches!(candidate.positions()[..], [only] if only < probe.len() / 2)
}
