//! The fewest errors found that defeat ℓ1, and the most that provably cannot.

mod ascent;
mod cascade;
mod codeword;
mod confirm;
mod lead;
mod operator;
mod options;
mod probe;
mod radius;
mod report;
mod reweighting;

use self::confirm::Confirmed;
use self::lead::Lead;
pub use self::options::{AttackOptions, Target, Within};
use self::probe::Probe;
pub use self::report::{Attack, AttackMethod, RadiusProof};
use crate::error::{Result, refuse};
use crate::family::Code;
use crate::limits::require_at_most;
use crate::parallel::map_indices;

/// Up to this length the weakest symbol is sought by attacking every one in full.
const SHORT: usize = 128;
/// Of a longer code's screened symbols, so many get the reweighting search, and so many the ascent.
const PROMISING: (usize, usize) = (8, 2);
/// Starts of the ascent in one window, for a short code and for a longer one.
const STARTS: (usize, usize) = (6, 24);
const MAX_EFFORT: f64 = 1000.0;
/// Screening takes a solve for each symbol, so its time grows with the square of the length.
const MAX_LENGTH: usize = 16_384;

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
    let (probe, goal) = (Probe::new(code, options)?, options.target);
    let anchors = Anchors::choose(&probe, goal)?;

    let reweighted =
        map_indices(anchors.reweighting.len(), |k| reweighting::leads(&probe, anchors.reweighting[k]))?.concat();
    let mut best = confirm::improve(&probe, goal, reweighted.clone(), None)?;
    if needs_more_than(1, &best) {
        best = confirm::improve(&probe, goal, cascade::leads(&probe)?, best)?;
    }
    if needs_more_than(ascent::FEWEST, &best) {
        let starts = probe.scaled(if probe.len() <= SHORT { STARTS.0 } else { STARTS.1 });
        best = confirm::improve(&probe, goal, ascent::leads(&probe, &anchors.ascent, starts)?, best)?;
    }
    let best = best.map(|found| confirm::with_smaller_errors(&probe, found)).transpose()?;

    let radius_proof = match &best {
        Some(found) if is_one_error_in_the_head(&probe, &found.lead) => {
            RadiusProof { radius: 0, positions_covered: probe.len() / 2, finished: true }
        }
        _ => radius::prove(&probe, options.proof_seconds)?,
    };
    let (lead, target) =
        best.as_ref().map_or((&reweighted[0], reweighted[0].anchor), |found| (&found.lead, found.symbol));
    Ok(Attack {
        target,
        positions: lead.positions(),
        confirmed: best.is_some(),
        word: lead.word(code)?,
        proved_radius: (radius_proof.positions_covered == probe.len() / 2).then_some(radius_proof.radius),
        radius_proof,
        within: options.within,
        method: lead.method,
        largest_error: lead.largest_error(),
        targets_tried: if goal == Target::Weakest { probe.half() } else { 1 },
    })
}

/// The symbols from which each search starts.
struct Anchors {
    reweighting: Vec<usize>,
    ascent: Vec<usize>,
}

impl Anchors {
    fn choose(probe: &Probe, goal: Target) -> Result<Self> {
        let both = |symbols: Vec<usize>| Self { reweighting: symbols.clone(), ascent: symbols };
        Ok(match goal {
            Target::Symbol(target) => both(vec![target]),
            Target::Weakest if probe.len() <= SHORT => both((0..probe.half()).collect()),
            Target::Weakest => {
                // The last symbol has the least redundancy, whatever the screening made of it.
                let (ranked, last) = (reweighting::screened(probe)?, probe.half() - 1);
                let leading =
                    |count| ranked.iter().copied().take(count).filter(|&symbol| symbol != last).chain([last]).collect();
                Self { reweighting: leading(probe.scaled(PROMISING.0)), ascent: leading(PROMISING.1) }
            }
        })
    }
}

fn needs_more_than(count: usize, best: &Option<Confirmed>) -> bool {
    best.as_ref().is_none_or(|found| found.lead.count > count)
}

fn is_one_error_in_the_head(probe: &Probe, lead: &Lead) -> bool {
    matches!(lead.positions()[..], [only] if only < probe.len() / 2)
}
