//! The lattice of one guess at which positions are clean.
//!
//! It has a vector for each unknown symbol `i`: `(e_i / σ; A[j][i] / η for each clean j)`, where `σ` is the spread of a
//! symbol and `η` that of the rounding. The right correction is the lattice point nearest to the residuals.

use super::block::{Block, MODULUS, Parts, UNIT, WRAPPING_SIZE, plus_multiple};
use crate::interrupt::checkpoint;
use crate::number::reduction::{Triangle, Vectors, dot};
use crate::number::simd;

/// An equation has more bits than doubles do, so its weight rises by this factor between reductions.
const FEED: f64 = (1 << 20) as f64;
/// The constants of the reduction while an equation is fed in, and at the end.
const DELTAS: [f64; 2] = [0.75, 0.99];
/// The last equation gets no more weight than leaves so many bits to spare, and one more for each unknown.
const AMPLE_BITS: f64 = 40.0;
const MOST_ROUNDS: usize = 5;
const NODES_PER_VECTOR: usize = 60;

/// A position whose coefficient is taken to be clean, counted from the start of the stretch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Clean {
    pub offset: usize,
    /// Whether its symbol is unknown all the same.
    pub is_open: bool,
}

#[derive(Clone, Default)]
struct Point {
    symbols: Vec<i64>,
    /// Their product with each equation, exactly.
    sums: Vec<i128>,
}

impl Point {
    #[inline]
    fn subtract(&mut self, multiple: i128, other: &Self) {
        self.symbols
            .iter_mut()
            .zip(&other.symbols)
            .for_each(|(own, other)| *own = own.wrapping_sub(other.wrapping_mul(multiple as i64)));
        self.sums
            .iter_mut()
            .zip(&other.sums)
            .for_each(|(own, other)| *own = own.wrapping_sub(other.wrapping_mul(multiple)));
    }
}

impl Vectors for Vec<Point> {
    #[inline]
    fn subtract(&mut self, target: usize, multiple: i64, source: usize) {
        let (earlier, rest) = self.split_at_mut(target);
        rest[0].subtract(multiple.into(), &earlier[source]);
    }

    fn swap_with_previous(&mut self, k: usize) {
        self.swap(k - 1, k);
    }
}

#[derive(Clone, Default)]
pub struct Knapsack {
    /// The offsets of the unknown symbols.
    pub unknowns: Vec<usize>,
    end: usize,
    spread: f64,
    /// Of each equation.
    weights: Vec<f64>,
    /// The bits by which those fall short of `1/η`.
    unused_bits: f64,
    basis: Vec<Point>,
    triangle: Triangle,
}

pub struct Solution {
    pub symbols: Vec<i64>,
    /// The offset of the first unknown that these equations leave open, as where the matrix has a zero.
    pub first_open: Option<usize>,
    /// The largest miss of an equation.
    pub miss: f64,
    /// The logarithm of the odds against so near a point being there by chance.
    pub surplus: f64,
}

/// The logarithm of the volume of a ball, by Stirling's formula.
fn log_volume(dimension: usize, squared_radius: f64) -> f64 {
    let dimension = dimension as f64;
    let pi = std::f64::consts::PI;
    dimension / 2.0 * (2.0 * pi * std::f64::consts::E * squared_radius / dimension).log2()
        - (pi * dimension).log2() / 2.0
}

impl Knapsack {
    pub fn empty(spread: f64) -> Self {
        Self { spread, ..Self::default() }
    }

    pub fn bytes(&self) -> usize {
        self.basis.len() * (100 + 12 * self.basis.len() + 16 * self.weights.len())
    }

    /// With one more clean position, for the stretch from `start` on. `rounding` is `η`.
    pub fn extended(&self, block: &Block, start: usize, clean: Clean, rounding: f64) -> Self {
        checkpoint();
        let mut next = Self { end: clean.offset + 1, ..self.clone() };
        next.unknowns.extend(self.end..clean.offset + usize::from(clean.is_open));
        let size = next.unknowns.len();
        let zero = Point { symbols: vec![0; size], sums: vec![0; self.weights.len()] };
        next.basis.iter_mut().for_each(|point| point.symbols.resize(size, 0));
        for k in self.unknowns.len()..size {
            next.basis.push(zero.clone());
            next.basis.last_mut().into_iter().for_each(|unit| unit.symbols[k] = 1);
        }
        next.add_equations(block, start, start + clean.offset);
        next.feed(block.parts, UNIT / rounding);
        next
    }

    fn add_equations(&mut self, block: &Block, start: usize, row: usize) {
        let entries = Vec::from_iter(self.unknowns.iter().map(|offset| block.exact(row, start + offset)));
        let norm = self.unknowns.iter().map(|offset| block.rough(row, start + offset).norm_sqr()).sum::<f64>().sqrt();
        let mut largest = self.spread;
        for point in &mut self.basis {
            let sum = point
                .symbols
                .iter()
                .zip(&entries)
                .fold([0; 2], |sum, (&symbol, &entry)| plus_multiple(sum, symbol, entry));
            point.sums.extend(&sum[..block.parts]);
            largest = point.symbols.iter().fold(largest, |largest, symbol| largest.max(symbol.unsigned_abs() as f64));
        }
        let first = self.weights.len();
        for part in (0..block.parts).filter(|_| largest * norm > WRAPPING_SIZE) {
            let sums = (0..first + block.parts).map(|k| if k == first + part { MODULUS } else { 0 }).collect();
            self.basis.push(Point { symbols: vec![0; self.unknowns.len()], sums });
        }
    }

    /// Raises the weight of the newest equations toward `full`, and reduces the basis on the way.
    fn feed(&mut self, parts: usize, full: f64) {
        let first = self.weights.len();
        let largest =
            self.basis.iter().flat_map(|point| &point.sums[first..]).map(|sum| sum.unsigned_abs()).max().unwrap_or(0);
        let mut weight = 1.0 / (largest as f64 + 1.0);
        let dimension = self.basis.len();
        let ample = log_volume(dimension, (self.unknowns.len() + first + parts) as f64) + AMPLE_BITS + dimension as f64;
        while weight < full && (self.weights.len() == first || self.triangle.log_determinant() < ample) {
            weight = full.min(FEED * weight);
            self.weights.truncate(first);
            self.weights.resize(first + parts, weight);
            self.reduce(DELTAS[0]);
        }
        self.weights.resize(first + parts, full);
        self.reduce(DELTAS[1]);
        self.unused_bits += parts as f64 * (full / self.weights[first]).log2();
    }

    fn reduce(&mut self, delta: f64) {
        self.triangle = Triangle::of(self.basis.iter().map(|point| self.embedded(point)).collect());
        self.triangle.reduce(delta, &mut self.basis);
    }

    fn embedded(&self, point: &Point) -> Vec<f64> {
        let scale = 1.0 / self.spread;
        let symbols = point.symbols.iter().map(|&symbol| symbol as f64 * scale);
        symbols.chain(point.sums.iter().zip(&self.weights).map(|(&sum, weight)| sum as f64 * weight)).collect()
    }

    /// The short integer vector that explains these residuals, one for each clean position. Its entries are expected to
    /// have this spread.
    pub fn solve(&self, residuals: &[Parts], parts: usize, spread: f64) -> Option<Solution> {
        let sums = residuals.iter().flat_map(|residual| &residual[..parts]).map(|part| -part).collect();
        let mut point = Point { symbols: vec![0; self.unknowns.len()], sums };
        let count = self.unknowns.len() as f64;
        let radius = (count + 3.0 * (2.0 * count).sqrt()) * (spread / self.spread).powi(2)
            + 2.0 * self.weights.len() as f64
            + 3.0;
        let basis = Vec::from_iter(self.basis.iter().map(|point| self.embedded(point)));
        // Each round of the nearest plane gains what doubles hold, until the point is near enough to search around.
        for _ in 0..MOST_ROUNDS {
            let target = self.embedded(&point);
            let coordinates = self.triangle.coordinates(basis.iter().map(|vector| simd::dot(vector, &target)));
            let distance = dot(&target, &target);
            let outside = (distance - dot(&coordinates, &coordinates)).max(0.0);
            if outside > 1e-6 * distance + 100.0 * radius {
                return None;
            }
            let multiples = self.triangle.nearest_plane(coordinates.clone());
            if multiples.iter().any(|multiple| multiple.abs() > FEED) {
                self.move_by(&mut point, &multiples);
                continue;
            }
            let nearer = self.triangle.enumerate(
                &coordinates,
                radius - outside.min(radius / 2.0),
                NODES_PER_VECTOR * basis.len(),
            );
            self.move_by(&mut point, &nearer.unwrap_or(multiples));
            return self.judged(point);
        }
        None
    }

    fn move_by(&self, point: &mut Point, multiples: &[f64]) {
        let moves = self.basis.iter().zip(multiples).filter(|(_, multiple)| **multiple != 0.0);
        moves.for_each(|(vector, &multiple)| point.subtract(multiple as i128, vector));
    }

    /// A symbol is open if a vector that changes it is so short that the neighbour would do as well. `None` if the first is.
    fn judged(&self, point: Point) -> Option<Solution> {
        let embedded = self.embedded(&point);
        let distance = dot(&embedded, &embedded).max(self.basis.len() as f64 / (2.0 * self.spread).powi(2));
        let surplus = self.triangle.log_determinant() + self.unused_bits - log_volume(self.basis.len(), distance);
        let miss = point.sums.iter().map(|sum| sum.unsigned_abs()).max().unwrap_or(0) as f64 * UNIT;
        let short = self.triangle.0.iter().zip(&self.basis).filter(|(column, _)| 3.0 * dot(column, column) <= distance);
        let changed = short.filter_map(|(_, vector)| vector.symbols.iter().position(|&symbol| symbol != 0));
        let first_open = changed.min();
        (first_open != Some(0)).then(|| Solution {
            symbols: point.symbols,
            first_open: first_open.map(|k| self.unknowns[k]),
            miss,
            surplus,
        })
    }
}
