//! The fewest errors found that defeat ℓ1, and the most that provably cannot.

mod confirm;
mod options;
mod probe;
mod radius;
mod report;
mod search;

pub use self::options::{AttackOptions, Target};
use self::probe::Probe;
pub use self::report::Attack;
use crate::error::{Result, refuse};
use crate::family::Code;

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
