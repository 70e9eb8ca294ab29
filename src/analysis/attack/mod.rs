//! The fewest errors found that defeat ℓ1, and the most that provably cannot.

mod confirm;
mod probe;
mod radius;
mod search;

use self::probe::Probe;
use crate::code::word::Word;
use crate::error::{Result, refuse};
use crate::family::Code;
use crate::progress::Progress;
use crate::relaxation::weights::Weights;

/// The symbol that an attack aims at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// The one at this position.
    Symbol(usize),
    /// Whichever in the first half falls to the fewest errors, among those that a heuristic picks out.
    Weakest,
}

/// What to attack.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AttackOptions {
    /// The symbol.
    pub target: Target,
    /// The decoder's weights, all positive.
    pub weights: Weights,
    /// The proof of a radius is left out if its estimated time exceeds this.
    pub proof_seconds: f64,
    /// Told of each step.
    pub progress: Progress,
}

impl Default for AttackOptions {
    fn default() -> Self {
        Self { target: Target::Symbol(0), weights: Weights::Unit, proof_seconds: 30.0, progress: Progress::default() }
    }
}

/// The two sides of the worst case.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Attack {
    /// The symbol aimed at.
    pub target: usize,
    /// The damaged positions. If the attack is confirmed, their number is an upper bound on the fewest that suffice.
    pub positions: Vec<usize>,
    /// Whether a certificate shows that every minimiser rounds the target to something other than 0.
    pub confirmed: bool,
    /// The codeword of the zero message, damaged at those positions.
    pub word: Word,
    /// The sent message is the only minimiser after any errors at this many positions of the first half,
    /// if the other coefficients are not rounded.
    /// `None` if the proof was left out for its cost.
    pub proved_radius: Option<usize>,
}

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
        Probe::new(code, self).map(drop)
    }
}

/// Searches for an attack on ℓ1 with a real message, and proves a radius.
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
    let targets = match options.target {
        Target::Symbol(target) => vec![target],
        Target::Weakest => search::weak_targets(&probe)?,
    };
    let mut attacks = Vec::new();
    for target in targets {
        attacks.push(confirm::smallest(&probe, target, &search::codewords(&probe, target)?)?);
    }
    attacks.sort_by_key(|attack| (!attack.confirmed, attack.positions.len()));
    let best = attacks.swap_remove(0);
    let falls_to_one = best.confirmed && matches!(best.positions[..], [only] if only < code.length() / 2);
    let proved_radius = if falls_to_one { Some(0) } else { radius::proved(&probe, options.proof_seconds)? };
    Ok(Attack { proved_radius, ..best })
}
