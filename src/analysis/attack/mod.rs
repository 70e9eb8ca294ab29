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
    let attacks = targets(&probe, options.target)?.into_iter().map(|target| attack_symbol(&probe, target));
    let best = smallest_confirmed(attacks.collect::<Result<_>>()?);
    let proved_radius =
        if falls_to_one_error(&best) { Some(0) } else { radius::proved(&probe, options.proof_seconds)? };
    Ok(Attack { proved_radius, ..best })
}

fn targets(probe: &Probe, asked: Target) -> Result<Vec<usize>> {
    match asked {
        Target::Symbol(target) => Ok(vec![target]),
        Target::Weakest => search::weak_targets(probe),
    }
}

fn attack_symbol(probe: &Probe, target: usize) -> Result<Attack> {
    let concentrated = search::codewords(probe, target)?;
    confirm::smallest(probe, target, &concentrated)
}

fn smallest_confirmed(mut attacks: Vec<Attack>) -> Attack {
    attacks.sort_by_key(|attack| (!attack.confirmed, attack.positions.len()));
    attacks.swap_remove(0)
}

/// One error in the first half leaves no radius to prove.
fn falls_to_one_error(attack: &Attack) -> bool {
    attack.confirmed && matches!(attack.positions[..], [only] if only < attack.word.len() / 2)
}
