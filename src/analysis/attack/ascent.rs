//! Smoothed ascent on the share of a codeword's mass that its `k` heaviest positions hold.
//!
//! That share is not concave, so the search starts often, in windows of several widths around the target.
//! It needs only products with the matrix.

use std::collections::BTreeMap;
use std::ops::Range;

use rand::RngCore;

use super::codeword::{Codeword, WINNING_SHARE};
use super::lead::Lead;
use super::operator::Operator;
use super::options::Within;
use super::probe::Probe;
use super::report::AttackMethod;
use crate::error::Result;
use crate::number::descent::minimise;
use crate::number::fixed::Fixed;
use crate::number::random::{Stream, below, stream, uniform};
use crate::number::simd::dot;
use crate::parallel::map_indices;

/// The search stops here, so it need not run once another has done as well.
pub const FEWEST: usize = 2;
/// Each modulus `|c|` is replaced by `√(|c|² + s²)`, for `s` at these shares of a position's mean mass in turn.
const SMOOTHINGS: [f64; 3] = [0.3, 0.1, 0.02];
const STEPS: usize = 120;
const LEAST_GAIN: f64 = 2e-6;
const WINDOW_HALVINGS: usize = 4;
const WIDENINGS: u32 = 3;
/// A target may be far smaller than the codeword's largest symbol, and must still move by many units.
const LARGEST_SYMBOL: f64 = 64.0;

pub fn leads(probe: &Probe, anchors: &[usize], starts: usize) -> Result<Vec<Lead>> {
    if !probe.is_tame {
        return Ok(Vec::new());
    }
    let windows = windows(probe, anchors);
    let found = map_indices(windows.len(), |k| {
        probe.progress.report(format_args!("attack: ascent in window {} of {}", k + 1, windows.len()));
        let (window, anchor) = &windows[k];
        let mut search = Search::new(probe, window)?;
        let Some(best) = search.best_of(starts) else { return Ok(None) };
        let codeword = Codeword::new(probe, search.message(&best, window.start))?;
        Ok(Some(codeword.lead(probe, AttackMethod::Ascent, *anchor, WIDENINGS)))
    })?;
    Ok(found.into_iter().flatten().collect())
}

/// Where the heavy positions may lie, each window once: from an anchor on, and around it within the first half.
fn windows(probe: &Probe, anchors: &[usize]) -> Vec<(Range<usize>, usize)> {
    let (half, mut all) = (probe.half(), BTreeMap::new());
    for &anchor in anchors {
        for width in (0..=WINDOW_HALVINGS).map(|halvings| half >> halvings).filter(|&width| width >= FEWEST) {
            let start = anchor.min(half - width);
            all.entry((start, start + width)).or_insert(anchor);
            if probe.within == Within::Any && anchor + width <= probe.len() {
                all.entry((anchor, anchor + width)).or_insert(anchor);
            }
        }
    }
    all.into_iter().map(|((start, end), anchor)| (start..end, anchor)).collect()
}

/// Works on weighted symbols from the window's start on; earlier ones are zero.
struct Search {
    operator: Operator,
    width: usize,
    rng: Stream,
}

impl Search {
    fn new(probe: &Probe, window: &Range<usize>) -> Result<Self> {
        let rng = stream(window.start as u64, "ascent", window.end as u64);
        Ok(Self { operator: Operator::new(probe, window.start)?, width: window.len(), rng })
    }

    /// From each start, asks for one position fewer than the record, for as long as that succeeds.
    fn best_of(&mut self, starts: usize) -> Option<Vec<f64>> {
        let mut record: Option<(usize, Vec<f64>)> = None;
        for number in 0..starts {
            let mut x = match &record {
                Some((_, best)) if number % 3 == 0 => self.shaken(best),
                _ => self.random_start(),
            };
            loop {
                let aim = record.as_ref().map_or(self.first_aim(), |(count, _)| count - 1);
                if aim < FEWEST {
                    return record.map(|(_, best)| best);
                }
                x = self.climb(x, aim);
                let Some(count) = self.majority(&x).filter(|&count| record.is_none() || count <= aim) else { break };
                record = Some((count, x.clone()));
            }
        }
        record.map(|(_, best)| best)
    }

    fn first_aim(&self) -> usize {
        (self.operator.len() / 7).clamp(FEWEST, self.width)
    }

    /// A short random burst somewhere in the window.
    fn random_start(&mut self) -> Vec<f64> {
        let length = (1 << below(&mut self.rng, 6)).min(self.width);
        let (first, mut x) = (below(&mut self.rng, self.width - length + 1), vec![0.0; self.operator.len()]);
        let sign = |rng: &mut Stream| if rng.next_u32().is_multiple_of(2) { 1.0 } else { -1.0 };
        x[first..first + length].fill_with(|| sign(&mut self.rng) * (0.1 + uniform(&mut self.rng)));
        x
    }

    /// Moved by up to two positions, with each symbol rescaled.
    fn shaken(&mut self, x: &[f64]) -> Vec<f64> {
        let mut shaken: Vec<f64> = x.iter().map(|symbol| symbol * (0.5 + uniform(&mut self.rng))).collect();
        shaken.rotate_right((2 * x.len() + below(&mut self.rng, 5) - 2) % x.len());
        shaken
    }

    fn masses(&mut self, x: &[f64]) -> Vec<f64> {
        x.iter()
            .zip(self.operator.times(x))
            .map(|(symbol, coefficient)| symbol.abs() + coefficient.norm_sqr().sqrt())
            .collect()
    }

    /// The fewest positions of the window that hold a winning share.
    fn majority(&mut self, x: &[f64]) -> Option<usize> {
        let mut masses = self.masses(x);
        let mut lacking = WINNING_SHARE * masses.iter().sum::<f64>();
        masses.truncate(self.width);
        masses.sort_by(|a, b| b.total_cmp(a));
        let is_enough = |mass: &f64| {
            lacking -= mass;
            lacking < 0.0
        };
        masses.iter().position(is_enough).map(|last| (last + 1).max(FEWEST))
    }

    fn climb(&mut self, mut x: Vec<f64>, count: usize) -> Vec<f64> {
        for share in SMOOTHINGS {
            let mean_mass = self.masses(&x).iter().sum::<f64>() / x.len() as f64;
            // Tied to the norm of `x`, so that shrinking `x` cannot stand in for smoothing.
            let smoothing = share * mean_mass / dot(&x, &x).sqrt();
            x = minimise(x, STEPS, LEAST_GAIN, |x| self.lost_share(x, count, smoothing * dot(x, x).sqrt()));
        }
        x
    }

    /// The smoothed share outside the `count` heaviest positions of the window, and its gradient.
    fn lost_share(&mut self, x: &[f64], count: usize, smoothing: f64) -> (f64, Vec<f64>) {
        let (mut coefficients, floor) = (self.operator.times(x), smoothing * smoothing);
        let symbol_sizes: Vec<f64> = x.iter().map(|symbol| (symbol * symbol + floor).sqrt()).collect();
        let coefficient_sizes: Vec<f64> = coefficients.iter().map(|value| (value.norm_sqr() + floor).sqrt()).collect();
        let masses: Vec<f64> = symbol_sizes.iter().zip(&coefficient_sizes).map(|(a, b)| a + b).collect();

        let mut ranked = masses[..self.width].to_vec();
        let least_heavy = *ranked.select_nth_unstable_by(count - 1, |a, b| b.total_cmp(a)).1;
        let total: f64 = masses.iter().sum();
        let held = ranked[..count].iter().sum::<f64>() / total;

        let slope = |j: usize| (held - f64::from(u8::from(j < self.width && masses[j] >= least_heavy))) / total;
        coefficients.iter_mut().enumerate().for_each(|(j, value)| *value *= slope(j) / coefficient_sizes[j]);
        let mut gradient = self.operator.adjoint_times(&coefficients);
        gradient.iter_mut().enumerate().for_each(|(j, entry)| *entry += slope(j) * x[j] / symbol_sizes[j]);
        // The share does not change with the scale of `x`.
        let radial = dot(&gradient, x) / dot(x, x);
        gradient.iter_mut().zip(x).for_each(|(entry, symbol)| *entry -= radial * symbol);
        (1.0 - held, gradient)
    }

    fn message(&self, x: &[f64], start: usize) -> Fixed {
        let symbols: Vec<f64> =
            x.iter().zip(&self.operator.symbol_weights).map(|(symbol, weight)| symbol / weight).collect();
        let scale = LARGEST_SYMBOL / symbols.iter().fold(0.0f64, |most, symbol| most.max(symbol.abs()));
        let all = std::iter::repeat_n(0.0, start).chain(symbols.iter().map(|symbol| symbol * scale));
        Fixed::from_doubles(all.map(Into::into), 64)
    }
}
