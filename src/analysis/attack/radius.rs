//! A number of errors that ℓ1 always corrects, by the condition of Juditsky and Nemirovski.
//!
//! Let `α_k` bound the share of a codeword's weighted mass that entry `k` can carry. Errors on a set with
//! `Σ α_k < 1/2` leave the sent message as the only minimiser. Each `α_k` comes from a checked dual vector.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use num_complex::{Complex, Complex64};

use super::probe::Probe;
use crate::code::word::Word;
use crate::error::Result;
use crate::parallel::{for_each_index, locked};
use crate::relaxation::weights::weight;

/// Covers the double arithmetic that follows the exact certificates.
const SAFETY: f64 = 1.0 + 1e-6;
const HOLD_BITS: u32 = 12;
const DIRECTIONS: [(i32, i32); 4] = [(1, 0), (0, 1), (1, 1), (1, -1)];

pub fn proved(probe: &Probe, budget_seconds: f64) -> Result<Option<usize>> {
    let half = probe.len() / 2;
    let is_affordable = |directions: usize| (half * (1 + directions)) as f64 * probe.seconds <= budget_seconds;
    let Some(directions) =
        (if probe.code.is_real() { [1, 1] } else { [4, 2] }).into_iter().find(|&count| is_affordable(count))
    else {
        return Ok(None);
    };
    let (shares, is_hopeless) = (Mutex::new(Vec::new()), AtomicBool::new(false));
    for_each_index(half, |k| {
        if !is_hopeless.load(Ordering::Relaxed) {
            probe.progress.report(format_args!("attack: proving a radius, position {k} of {half}"));
            let share =
                SAFETY * (symbol_share(probe, half - 1 - k)? + coefficient_share(probe, half - 1 - k, directions)?);
            is_hopeless.fetch_or(share.is_nan() || share >= 0.5, Ordering::Relaxed);
            locked(&shares).push(share);
        }
        Ok(())
    })?;
    if is_hopeless.into_inner() {
        return Ok(Some(0));
    }
    let mut shares = locked(&shares);
    shares.sort_by(|a, b| b.total_cmp(a));
    Ok(Some((1..=half).take_while(|&count| shares[..count].iter().sum::<f64>() < 0.5).count()))
}

/// The lower bound is one on the mass of all other entries, in any codeword with this symbol 1.
fn symbol_share(probe: &Probe, i: usize) -> Result<f64> {
    let (mut word, mut weights) = (Word::zero(probe.code)?, probe.weights.clone());
    word.pairs[i].z = Some(1.into());
    weights.0[i] <<= HOLD_BITS;
    Ok(1.0 / (1.0 + (weight(probe.solve(&word, weights)?.lower_bound) / &probe.weights.0[i]).to_f64()))
}

/// A feasible dual vector confines `a_j` to the slab `|Re(ȳ_j a_j)| ≤` the mass of the other entries.
/// The farthest corner of the polygon that a few slabs cut out bounds `|a_j|`.
fn coefficient_share(probe: &Probe, j: usize, directions: usize) -> Result<f64> {
    let (entry, mut normals) = (probe.len() + j, Vec::new());
    for (re, im) in DIRECTIONS.into_iter().take(directions) {
        let (mut word, mut weights) = (Word::zero(probe.code)?, probe.weights.clone());
        word.pairs[j].a = Some(Complex::new(re.into(), im.into()));
        weights.0[entry] <<= HOLD_BITS;
        let y = probe.solve(&word, weights)?.dual().swap_remove(j);
        let relative = |part| (weight(part) / &probe.weights.0[entry]).to_f64();
        normals.push(Complex64::new(relative(&y.re), relative(&y.im)));
    }
    let reach = if probe.code.is_real() { 1.0 / normals[0].re.abs() } else { farthest_corner(&normals) };
    Ok(1.0 / (1.0 + 1.0 / reach))
}

fn farthest_corner(normals: &[Complex64]) -> f64 {
    let sides: Vec<Complex64> = normals.iter().flat_map(|&normal| [normal, -normal]).collect();
    let corner = |(a, b): (&Complex64, &Complex64)| Complex64::i() * (a - b) / (a.conj() * b).im;
    let is_inside = |point: &Complex64| sides.iter().all(|side| (side.conj() * point).re <= 1.0 + 1e-4);
    let corners =
        sides.iter().flat_map(|a| sides.iter().map(move |b| (a, b))).map(corner).filter(|point| point.is_finite());
    corners.filter(is_inside).map(|point| point.norm()).reduce(f64::max).unwrap_or(f64::INFINITY)
}
