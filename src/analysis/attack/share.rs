//! Smoothed ascent on the share of a codeword's mass that its `k` heaviest positions hold.
//!
//! That share is not concave, so each search brings starts of its own. The ascent needs only products with the matrix.

use std::ops::Range;

use num_complex::Complex64;

use super::budget::TimeBudget;
use super::codeword::{Codeword, WINNING_SHARE};
use super::operator::Operator;
use super::options::Within;
use super::probe::Probe;
use super::sparse::heaviest_sparse;
use crate::error::Result;
use crate::interrupt::checkpoint;
use crate::number::descent::minimise;
use crate::number::fixed::Fixed;
use crate::number::simd::dot;
use crate::relaxation::options::Norm;

/// How long to ascend. Each modulus `|c|` is replaced by `√(|c|² + s²)`, for `s` at these shares of a position's
/// mean mass in turn. Each gets so many steps, or as many as gain this much.
#[derive(Clone, Copy)]
pub struct Schedule {
    smoothings: &'static [f64],
    steps: usize,
    least_gain: f64,
}

impl Schedule {
    /// Enough to rank starts.
    pub const BRIEF: Self = Self { smoothings: &[0.3], steps: 40, least_gain: 2e-6 };
    pub const ORDINARY: Self = Self { smoothings: &[0.3, 0.1, 0.02], steps: 120, least_gain: 2e-6 };
    pub const POLISH: Self = Self { smoothings: &[0.02, 0.004], steps: 100, least_gain: 1e-7 };
    /// On `chaos` at n = 4,096, this needs an eighth fewer positions than the ordinary one.
    pub const THOROUGH: Self = Self { smoothings: &[0.2, 0.04, 0.008], steps: 700, least_gain: 1e-8 };

    /// The most that it is estimated to take.
    pub fn seconds(self, operator: &Operator) -> f64 {
        (self.smoothings.len() * self.steps) as f64 * operator.seconds()
    }
}

/// A target may be far smaller than the codeword's largest symbol, and must still move by many units.
const LARGEST_SYMBOL: f64 = 64.0;

/// A position's symbol and coefficient, or what stands for them.
pub type PositionValues = (f64, Complex64);

/// Works on weighted symbols from the window's start on; earlier ones are zero. The heavy positions lie in the window.
pub struct ShareAscent<'a> {
    pub operator: Operator,
    pub window: Range<usize>,
    /// Empty, or the directions of far larger residuals, from the window's start on. Against such a residual, an entry
    /// costs only its signed part along it.
    pub directions: &'a [PositionValues],
    /// Whether the `k` heavy positions must be sparse before the end: at most `kℓ/n` among the last `ℓ`, for every `ℓ`.
    pub is_online: bool,
    norm: Norm,
    budget: &'a TimeBudget,
}

/// The smoothed norm of a symbol and a coefficient together, and its gradient.
fn cost((z, a): PositionValues, direction: PositionValues, smoothing: f64) -> (f64, PositionValues) {
    if direction != PositionValues::default() {
        return (-direction.0 * z - (direction.1.conj() * a).re, (-direction.0, -direction.1));
    }
    let size = (z * z + a.norm_sqr() + smoothing * smoothing).sqrt();
    (size, (z / size, a * (1.0 / size)))
}

impl<'a> ShareAscent<'a> {
    pub fn new(probe: &'a Probe, window: Range<usize>) -> Result<Self> {
        Ok(Self {
            operator: Operator::new(probe, window.start)?,
            window,
            directions: &[],
            is_online: false,
            norm: probe.norm,
            budget: &probe.budget,
        })
    }

    pub fn len(&self) -> usize {
        self.operator.len()
    }

    /// Each position's mass, and its gradients by the symbol and by the coefficient.
    fn smoothed_masses(&mut self, x: &[f64], smoothing: f64) -> (Vec<f64>, Vec<f64>, Vec<Complex64>) {
        checkpoint();
        self.budget.charge(self.operator.seconds());
        let (mut by_coefficient, mut by_symbol) = (self.operator.times(x), x.to_vec());
        let mass = |(j, (symbol, coefficient)): (usize, (&mut f64, &mut Complex64))| {
            let (direction, zero) = (self.directions.get(j).copied().unwrap_or_default(), Complex64::ZERO);
            let size;
            (size, (*symbol, *coefficient)) = match self.norm {
                Norm::Positions => cost((*symbol, *coefficient), direction, smoothing),
                Norm::Entries => {
                    let first = cost((*symbol, zero), (direction.0, zero), smoothing);
                    let second = cost((0.0, *coefficient), (0.0, direction.1), smoothing);
                    (first.0 + second.0, (first.1.0, second.1.1))
                }
            };
            size
        };
        let masses = by_symbol.iter_mut().zip(&mut by_coefficient).enumerate().map(mass).collect();
        (masses, by_symbol, by_coefficient)
    }

    pub fn masses(&mut self, x: &[f64]) -> Vec<f64> {
        self.smoothed_masses(x, 0.0).0
    }

    /// The share of the `count` heaviest positions of the window, and the mass of the lightest among them.
    pub fn heaviest(&self, masses: &[f64], count: usize) -> (f64, f64) {
        let mut ranked = masses[..self.window.len()].to_vec();
        let least = *ranked.select_nth_unstable_by(count - 1, |a, b| b.total_cmp(a)).1;
        (ranked[..count].iter().sum::<f64>() / masses.iter().sum::<f64>(), least)
    }

    pub fn share(&mut self, x: &[f64], count: usize) -> f64 {
        let masses = self.masses(x);
        self.heavy_set(&masses, count).0
    }

    /// The most share that so many positions may hold, and which those are.
    fn heavy_set(&self, masses: &[f64], count: usize) -> (f64, Vec<bool>) {
        if !self.is_online {
            let (held, least) = self.heaviest(masses, count);
            return (
                held,
                masses.iter().enumerate().map(|(j, &mass)| j < self.window.len() && mass >= least).collect(),
            );
        }
        let (mut held, mut is_heavy) = (0.0, vec![false; masses.len()]);
        for j in heaviest_sparse(masses, count) {
            held += masses[j];
            is_heavy[j] = true;
        }
        (held / masses.iter().sum::<f64>(), is_heavy)
    }

    /// The fewest positions of the window that hold a winning share.
    pub fn majority(&mut self, x: &[f64]) -> Option<usize> {
        let mut masses = self.masses(x);
        let mut lacking = WINNING_SHARE * masses.iter().sum::<f64>();
        masses.truncate(self.window.len());
        masses.sort_unstable_by(|a, b| b.total_cmp(a));
        let is_enough = |mass: &f64| {
            lacking -= mass;
            lacking < 0.0
        };
        masses.iter().position(is_enough).map(|last| last + 1)
    }

    pub fn ascend(&mut self, x: Vec<f64>, count: usize, ascend: Schedule) -> Vec<f64> {
        ascend.smoothings.iter().fold(x, |x, &share| self.ascend_smoothed(x, count, share, ascend))
    }

    fn ascend_smoothed(&mut self, x: Vec<f64>, count: usize, share: f64, ascend: Schedule) -> Vec<f64> {
        let mean_mass = self.masses(&x).iter().sum::<f64>() / x.len() as f64;
        // Tied to the norm of `x`, so that shrinking `x` cannot stand in for smoothing.
        let smoothing = share * mean_mass / dot(&x, &x).sqrt();
        minimise(x, ascend.steps, ascend.least_gain, |x| self.lost_share(x, count, smoothing * dot(x, x).sqrt()))
    }

    /// The smoothed share outside the `count` heaviest positions of the window, and its gradient.
    fn lost_share(&mut self, x: &[f64], count: usize, smoothing: f64) -> (f64, Vec<f64>) {
        let (masses, by_symbol, mut by_coefficient) = self.smoothed_masses(x, smoothing);
        let (held, is_heavy) = self.heavy_set(&masses, count);
        let total = masses.iter().sum::<f64>();
        let slopes = [held / total, (held - 1.0) / total];
        let slope = |j: usize| slopes[usize::from(is_heavy[j])];
        by_coefficient.iter_mut().enumerate().for_each(|(j, value)| *value *= slope(j));
        let mut gradient = self.operator.adjoint_times(&by_coefficient);
        gradient.iter_mut().enumerate().for_each(|(j, entry)| *entry += slope(j) * by_symbol[j]);
        // The share does not change with the scale of `x`.
        let radial = dot(&gradient, x) / dot(x, x);
        gradient.iter_mut().zip(x).for_each(|(entry, symbol)| *entry -= radial * symbol);
        (1.0 - held, gradient)
    }

    /// The codeword of the whole code that `x` stands for.
    pub fn codeword(&self, probe: &Probe, x: &[f64], within: Within) -> Result<Codeword> {
        let symbols: Vec<f64> =
            x.iter().zip(&self.operator.symbol_weights).map(|(symbol, weight)| symbol / weight).collect();
        let scale = LARGEST_SYMBOL / largest(&symbols);
        let all = std::iter::repeat_n(0.0, self.window.start).chain(symbols.iter().map(|symbol| symbol * scale));
        Codeword::new(probe, Fixed::from_doubles(all.map(Into::into), 64), within)
    }
}

pub fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| most.max(value.abs()))
}

/// The first index whose value is at least this share of the largest.
pub fn onset(values: &[f64], share: f64) -> usize {
    let least = share * largest(values);
    values.iter().position(|value| value.abs() >= least).unwrap_or(0)
}
