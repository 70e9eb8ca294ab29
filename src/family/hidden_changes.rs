//! A search by lattice reduction for changes of the message that the coefficients do not show.
//!
//! Any `w` symbols can cancel each other in `w − 1` coefficients. A change that hides in more of them than that, and than
//! luck explains, shows a structure in the matrix. The counting rule does not hold on such a code.
//!
//! The lattice has a vector `(e_i; 2^bits A[j][i] for each chosen row j)` for each of a few dozen columns `i`. Rows are
//! added one by one. After each, the shortest vectors are tried on other rows too, so a change need not hide in all.

use num_complex::Complex64;
use rug::Integer;

use super::code::Code;
use super::construction::Shape;
use super::least_changes::strides;
use crate::error::Result;
use crate::interrupt::checkpoint;
use crate::number::fixed::{Fixed, to_double};
use crate::number::magnitude::power_of_two;
use crate::number::reduction::{Triangle, Vectors};
use crate::parallel::{locked, map_each};

/// The numbers of consecutive symbols that may change, each with the bits of the longest change that is sought.
const WIDTHS: [(usize, i32); 6] = [(2, 24), (3, 24), (4, 24), (6, 16), (12, 10), (WIDEST, 6)];
const WIDEST: usize = 32;
/// The rows that are examined right after the columns, halfway to the end, and at the end.
const ROWS_A_BAND: usize = 24;
/// Where the columns differ only by a scaling, so many places are examined.
const SAMPLED_STARTS: usize = 12;
const SHORTEST_TRIED: usize = 3;
/// A row has more bits than doubles do, so its weight rises by so many between reductions.
const FEED_BITS: i32 = 16;
/// What is smaller than this is taken for an exact zero.
const EXACT_BITS: i32 = 96;
/// The table is finer than the word by the size of the longest change, and some more.
const GUARD_BITS: i32 = 40;
/// Integers that are free to move can cancel weak coefficients by luck. The judge allows a rival so many bits of it, and so
/// many more for each move. The numbers are our choice, and `make soundness` tries to refute them.
pub const LUCK_BITS: f32 = 16.0;
pub const LUCK_BITS_PER_MOVE: f32 = 2.0;

impl Code {
    /// Whether the search finds such a change, where coefficients have so many fractional bits or are exact.
    pub(crate) fn hides_changes(&self, bits: Option<i32>) -> Result<bool> {
        if let Some(&known) = locked(&self.tables().hides_changes).get(&bits) {
            return Ok(known);
        }
        let mut is_found = false;
        for places in self.places()?.chunks(rayon::current_num_threads()) {
            let minors = Vec::from_iter(places.iter().map(|columns| Minor::new(self, columns, bits)));
            let minors: Vec<Minor> = minors.into_iter().collect::<Result<_>>()?;
            is_found = map_each(minors.len(), |k| minors[k].hides_a_change()).contains(&true);
            if is_found {
                break;
            }
        }
        locked(&self.tables().hides_changes).insert(bits, is_found);
        Ok(is_found)
    }

    /// The sets of columns that are examined: neighbours, and those a period of the kernel apart.
    fn places(&self) -> Result<Vec<Vec<usize>>> {
        let n = self.length();
        let mut starts = match self.construction().shape() {
            _ if self.is_shift_invariant() => vec![0],
            Shape::Dense => Vec::from_iter((1..4).chain((0..n).step_by(WIDEST / 2))),
            _ => Vec::from_iter((0..SAMPLED_STARTS).map(|k| k + k * k * n / SAMPLED_STARTS.pow(2))),
        };
        starts.retain(|&start| start < n);
        let periods = self.toeplitz_doubles()?.map_or(Vec::new(), |form| strides(&form.kernel).split_off(1));
        let places = starts.into_iter().map(|start| (start, 1)).chain(periods.into_iter().map(|period| (0, period)));
        Ok(places.map(|(start, stride)| (start..n).step_by(stride).take(WIDEST).collect()).collect())
    }
}

/// One row of a minor, up to the diagonal.
struct Row {
    index: usize,
    exact: Fixed,
    /// In units of `2^scale`, so that doubles hold the largest.
    rough: Vec<Complex64>,
    scale: i32,
}

struct Minor<'a> {
    columns: &'a [usize],
    rows: Vec<Row>,
    bits: Option<i32>,
    /// The real equations in one coefficient.
    parts: usize,
}

impl Row {
    fn new(index: usize, exact: Fixed) -> Self {
        let parts = exact.entries.iter().flat_map(|entry| [&entry.re, &entry.im]);
        let width = parts.map(Integer::significant_bits).max().unwrap_or(0);
        let rough =
            exact.entries.iter().map(|entry| Complex64::new(to_double(&entry.re, width), to_double(&entry.im, width)));
        Self { index, rough: rough.collect(), scale: width as i32 - exact.fraction as i32, exact }
    }

    /// Each part of the coefficient's change, as a mantissa and an exponent.
    fn times(&self, change: &[i64]) -> [(f64, i32); 2] {
        let mut sums = [Integer::new(), Integer::new()];
        for (entry, &symbol) in self.exact.entries.iter().zip(change).filter(|(_, symbol)| **symbol != 0) {
            sums[0] += &entry.re * symbol;
            sums[1] += &entry.im * symbol;
        }
        sums.map(|sum| sum.to_f64_exp()).map(|(mantissa, width)| (mantissa, width as i32 - self.exact.fraction as i32))
    }

    /// Two coefficients within one margin of the word may be two margins apart.
    fn hides(&self, change: &[i64], bits: i32) -> bool {
        let rough: Complex64 = self.rough.iter().zip(change).map(|(entry, &symbol)| entry * symbol as f64).sum();
        let noise = 1e-14 * change.iter().map(|symbol| symbol.unsigned_abs() as f64).sum::<f64>();
        let is_plainly_seen = rough.re.abs().max(rough.im.abs()) > noise + power_of_two((1 - bits - self.scale).into());
        !is_plainly_seen && self.times(change).iter().all(|&(_, exponent)| exponent <= 1 - bits)
    }
}

impl<'a> Minor<'a> {
    fn new(code: &Code, columns: &'a [usize], bits: Option<i32>) -> Result<Self> {
        let n = code.length();
        let last = columns[columns.len() - 1];
        let bands = [last, last.midpoint(n), n.saturating_sub(ROWS_A_BAND).max(last)];
        let mut indices = Vec::from_iter(bands.into_iter().flat_map(|first| first..n.min(first + ROWS_A_BAND)));
        indices.extend(columns);
        indices.sort_unstable();
        indices.dedup();
        let fraction = (bits.unwrap_or(EXACT_BITS).max(0) + GUARD_BITS) as u32;
        let row = |j: usize| Ok(Row::new(j, code.entries(j, columns.iter().copied().filter(|&i| i <= j), fraction)?));
        let rows = indices.into_iter().map(row).collect::<Result<_>>()?;
        Ok(Self { columns, rows, bits, parts: if code.is_real() { 1 } else { 2 } })
    }

    fn margin_bits(&self) -> i32 {
        self.bits.unwrap_or(EXACT_BITS)
    }

    fn hides_a_change(&self) -> bool {
        let count = self.columns.len();
        let in_band = |(width, longest): (usize, i32)| {
            let width = width.min(count);
            let nearest = self.rows.partition_point(|row| row.index < self.columns[width - 1]);
            let later = [1, 2].map(|bands| self.rows.len().saturating_sub(bands * ROWS_A_BAND));
            let firsts = std::iter::once(nearest).chain(later.into_iter().filter(|&first| first > nearest));
            firsts.into_iter().any(|first| self.reduces_to_one(width, longest, &self.rows[first..]))
        };
        let useful = WIDTHS.partition_point(|&(width, _)| width < count) + 1;
        unit_changes(count).iter().any(|change| self.is_structural(change))
            || WIDTHS.into_iter().take(useful).any(in_band)
    }

    /// Whether a change of the first `width` symbols that hides in the leading rows is structural.
    fn reduces_to_one(&self, width: usize, longest: i32, rows: &[Row]) -> bool {
        let mut basis = unit_changes(width);
        for fed in 1..=rows.len().min(ROWS_A_BAND) {
            checkpoint();
            self.feed(&mut basis, &rows[..fed], longest);
            if basis.iter().take(SHORTEST_TRIED).any(|change| self.is_structural(change)) {
                return true;
            }
        }
        false
    }

    /// Raises the weight of the last row to that of the others, and reduces the basis on the way. A last vector that is
    /// far from the span of the others is part of no short change, and is dropped.
    fn feed(&self, basis: &mut Vec<Vec<i64>>, rows: &[Row], longest: i32) {
        let full = self.margin_bits();
        let newest = &rows[rows.len() - 1];
        let mut weight = i32::MIN;
        while weight < full && !basis.is_empty() {
            let largest = basis.iter().flat_map(|change| newest.times(change)).map(|part| part.1).max().unwrap_or(0);
            weight = full.min(weight.max(-largest) + FEED_BITS);
            let embedded = |change: &Vec<i64>| {
                let weighted = |row: &Row| {
                    let weight = if row.index == newest.index { weight } else { full };
                    let parts = row.times(change).into_iter().take(self.parts);
                    parts.map(move |(mantissa, exponent)| mantissa * power_of_two((exponent + weight).into()))
                };
                change.iter().map(|&symbol| symbol as f64).chain(rows.iter().flat_map(weighted)).collect()
            };
            let mut triangle = Triangle::of(basis.iter().map(embedded).collect());
            triangle.reduce(0.75, basis);
            let is_near = |k: &usize| triangle.0[*k][*k].abs() <= power_of_two(longest.into());
            basis.truncate((0..basis.len()).rfind(is_near).map_or(0, |last| last + 1));
        }
    }

    /// Whether, on some leading rows, the change hides beyond what its further symbols and luck can buy.
    fn is_structural(&self, change: &[i64]) -> bool {
        let Some(split) = change.iter().position(|&symbol| symbol != 0) else { return false };
        let moves = change.iter().filter(|&&symbol| symbol != 0).count() - 1;
        let rows = self.rows.iter().filter(|row| row.index >= self.columns[split]);
        let hidden = rows.zip(1..).filter(|(row, _)| row.hides(change, self.margin_bits()));
        let Some(bits) = self.bits else { return hidden.count() > moves };
        let mut strengths = Vec::new();
        hidden.into_iter().any(|(row, examined)| {
            let size = row.rough[split].norm().log2() as f32 + row.scale as f32;
            strengths.extend(Some(self.parts as f32 * (size + bits as f32 - 1.5)).filter(|&strength| strength > 0.0));
            strengths.sort_by(f32::total_cmp);
            let spare = &strengths[..strengths.len().saturating_sub(moves)];
            let choice = log_binomial(examined - moves.min(examined), spare.len());
            spare.iter().sum::<f32>() - choice > LUCK_BITS + LUCK_BITS_PER_MOVE * moves as f32
        })
    }
}

fn unit_changes(width: usize) -> Vec<Vec<i64>> {
    (0..width).map(|k| (0..width).map(|i| i64::from(i == k)).collect()).collect()
}

fn log_binomial(all: usize, chosen: usize) -> f32 {
    (0..chosen).map(|k| ((all - k) as f32 / (k + 1) as f32).log2()).sum()
}

impl Vectors for Vec<Vec<i64>> {
    fn subtract(&mut self, target: usize, multiple: i64, source: usize) {
        let (earlier, rest) = self.split_at_mut(target);
        for (own, other) in rest[0].iter_mut().zip(&earlier[source]) {
            *own = own.wrapping_sub(other.wrapping_mul(multiple));
        }
    }

    fn swap_with_previous(&mut self, k: usize) {
        self.swap(k - 1, k);
    }
}
