//! Proving that ℓ1 fails on a lead's word, the smallest leads first.

use rug::{Integer, Rational};

use super::lead::Lead;
use super::options::Target;
use super::probe::{Accuracy, Probe};
use super::report::AttackMethod;
use crate::code::word::Word;
use crate::error::Result;
use crate::parallel::map_indices;
use crate::relaxation::report::Relaxation;

/// Leads tried at once. It is fixed, so that the thread count changes no result.
const BATCH: usize = 2;
const HOLDING_WEIGHT: u32 = 64;
/// The sizes in bits to which the errors of a cascade are cut, if it survives that.
const SMALLER_CASCADES: [u32; 4] = [20, 40, 64, 100];

#[derive(Clone)]
pub struct Confirmed {
    pub lead: Lead,
    pub symbol: usize,
}

/// The confirmed lead with the fewest positions, if any has fewer than `best`; otherwise `best`.
pub fn improve(
    probe: &Probe,
    goal: Target,
    mut leads: Vec<Lead>,
    mut best: Option<Confirmed>,
) -> Result<Option<Confirmed>> {
    loop {
        leads.retain(|lead| best.as_ref().is_none_or(|best| lead.count < best.lead.count));
        if leads.is_empty() {
            return Ok(best);
        }
        leads.sort_by_key(|lead| lead.count);
        let batch: Vec<Lead> = leads.drain(..BATCH.min(leads.len())).collect();
        let outcomes = map_indices(batch.len(), |k| confirmed(probe, goal, &batch[k]))?;
        leads.extend(batch.iter().filter_map(Lead::widened));
        best = outcomes.into_iter().flatten().next().or(best);
    }
}

/// A cascade's errors were sized with room to spare.
pub fn with_smaller_errors(probe: &Probe, found: Confirmed) -> Result<Confirmed> {
    let is_cascade = found.lead.method == AttackMethod::Cascade;
    for smaller in SMALLER_CASCADES.into_iter().filter(|_| is_cascade).filter_map(|bits| found.lead.shrunk(bits)) {
        if let Some(smaller) = confirmed(probe, Target::Symbol(found.symbol), &smaller)? {
            return Ok(smaller);
        }
    }
    Ok(found)
}

fn confirmed(probe: &Probe, goal: Target, lead: &Lead) -> Result<Option<Confirmed>> {
    probe.progress.report(format_args!("attack: confirming errors at {} positions", lead.count));
    let accuracy = if lead.method == AttackMethod::Cascade { Accuracy::Cascading } else { Accuracy::Decisive };
    let word = lead.word(probe.code)?;
    let free = probe.solve(&word, probe.weights.clone(), accuracy)?;
    for symbol in moved_targets(probe, goal, lead, &free.minimiser.rounded()) {
        if is_moved_by_every_minimiser(probe, &word, &free, symbol, accuracy)? {
            return Ok(Some(Confirmed { lead: lead.clone(), symbol }));
        }
    }
    Ok(None)
}

/// For the weakest symbol: the lead's own, and the one that moved farthest.
fn moved_targets(probe: &Probe, goal: Target, lead: &Lead, message: &[Integer]) -> Vec<usize> {
    let farthest = || (0..probe.half()).max_by(|&a, &b| message[a].cmp_abs(&message[b]));
    let mut targets = match goal {
        Target::Symbol(target) => vec![target],
        Target::Weakest => std::iter::once(lead.anchor).chain(farthest()).collect(),
    };
    targets.dedup();
    targets.retain(|&target| !message[target].is_zero());
    targets
}

/// Let `L` bound from below the problem in which the target's term is `W·|z_t|`. Then a point with
/// `|z_t| ≤ 1/2` costs at least `L + w·|ẑ_t| − (W + w)/2`. If some point costs less, no minimiser is among them.
fn is_moved_by_every_minimiser(
    probe: &Probe,
    word: &Word,
    free: &Relaxation,
    target: usize,
    accuracy: Accuracy,
) -> Result<bool> {
    let (mut held, mut weights) = (word.clone(), probe.weights.clone());
    let received = held.pairs[target].z.replace(Rational::new()).unwrap_or_default();
    weights.0[target] *= HOLDING_WEIGHT;
    let [own, heavy] = [&probe.weights, &weights].map(|weights| weights.0[target].to_rational().unwrap_or_default());
    let bound = probe.solve(&held, weights, accuracy)?.lower_bound + received.abs() * &own - (heavy + own) / 2u32;
    Ok(bound > free.objective)
}
