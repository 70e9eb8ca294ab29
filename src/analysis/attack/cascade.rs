//! Cascades: huge errors at the end of the word, which the minimiser carries back, shrinking, to its start.
//!
//! One solve with moderate errors shows whether they travel, and how fast they shrink. That gives the size at
//! which they would reach the first symbol.

use rug::Integer;

use super::lead::{Hit, Lead};
use super::options::Within;
use super::probe::{Accuracy, Probe};
use super::report::AttackMethod;
use crate::error::Result;
use crate::number::random::{below, stream};
use crate::parallel::map_indices;

/// The trial errors have this many bits, which doubles still resolve.
const TRIAL_BITS: u32 = 23;
/// The disturbance is followed down from the first of these sizes to the second.
const LEVELS: (f64, f64) = (1e3, 0.1);
const LEAST_TRAVEL: usize = 2;
const SPARE_BITS: f64 = 32.0;
const MOST_BITS: f64 = 1000.0;
const DRAWS: usize = 2;
const LEADS_OF_ONE_COUNT: usize = 4;

/// Sets of positions, counted back from the end.
fn tails() -> Vec<Vec<usize>> {
    let singles = (1..=4).map(|k| vec![k]);
    let pairs = (1..=4).flat_map(|k| (k + 1..=4).map(move |l| vec![k, l]));
    let runs = [3, 4, 5, 6, 8, 12, 16, 24].map(|length| (1..=length).collect());
    singles.chain(pairs).chain([vec![1, 3, 5]]).chain(runs).collect()
}

pub fn leads(probe: &Probe) -> Result<Vec<Lead>> {
    if probe.within == Within::Head || !probe.is_dense(Accuracy::Cascading) {
        return Ok(Vec::new());
    }
    let tails: Vec<_> = tails().into_iter().filter(|tail| tail.iter().all(|&back| back <= probe.len())).collect();
    let trials = map_indices(tails.len() * probe.scaled(DRAWS), |number| {
        let trial = random_errors(probe, &tails[number % tails.len()], number);
        probe.progress.report(format_args!("attack: looking for a cascade from {} positions", trial.count));
        Ok(bits_to_reach_the_start(probe, &trial)?.map(|bits| (bits, trial)))
    })?;
    let mut travelling: Vec<_> = trials.into_iter().flatten().collect();
    travelling.sort_by_key(|(bits, trial)| (trial.count, *bits));
    let fastest = travelling
        .chunk_by(|a, b| a.1.count == b.1.count)
        .flat_map(|same| same.iter().take(probe.scaled(LEADS_OF_ONE_COUNT)));
    Ok(fastest.map(|(bits, trial)| enlarged(trial, bits - TRIAL_BITS)).collect())
}

fn random_errors(probe: &Probe, tail: &[usize], number: usize) -> Lead {
    let mut rng = stream(0, "cascade", number as u64);
    let mut part = |is_zero: bool| {
        Integer::from(if is_zero { 0 } else { below(&mut rng, 2 << TRIAL_BITS) as i64 - (1 << TRIAL_BITS) })
    };
    let hit =
        |back: &usize| Hit { position: probe.len() - back, parts: [false, false, probe.code.is_real()].map(&mut part) };
    let hits = tail.iter().map(hit).collect();
    Lead { method: AttackMethod::Cascade, anchor: 0, hits, count: tail.len(), widenings: 0, most_widenings: 0 }
}

/// `None` if the disturbance ends abruptly, as it does in a code without cascades.
fn bits_to_reach_the_start(probe: &Probe, trial: &Lead) -> Result<Option<u32>> {
    let moved = probe.solve(&trial.word(probe.code)?, probe.weights.clone(), Accuracy::Fine)?.minimiser.to_doubles();
    let first_above = |level: f64| moved.iter().position(|symbol| symbol.re.abs() > level).unwrap_or(moved.len());
    let (large, small) = (first_above(LEVELS.0), first_above(LEVELS.1));
    if small > 0 && large - small < LEAST_TRAVEL {
        return Ok(None);
    }
    let bits_per_position = (LEVELS.0 / LEVELS.1).log2() / (large - small).max(1) as f64;
    Ok(Some(TRIAL_BITS + (SPARE_BITS + bits_per_position * small as f64).min(MOST_BITS) as u32))
}

fn enlarged(trial: &Lead, bits: u32) -> Lead {
    let larger = |hit: &Hit| Hit { position: hit.position, parts: hit.parts.clone().map(|part| part << bits) };
    Lead { hits: trial.hits.iter().map(larger).collect(), ..trial.clone() }
}
