//! The least that a short change of the message moves each coefficient.
//!
//! The distance says that a change moves most later coefficients, and not by how much. A rounded word shows only the
//! moves that exceed its rounding. This is the one measure of those, for every code. docs/guarantees.md has its use.
//!
//! Up to 16 following symbols may cancel the change in as many coefficients next to `a_j`. What is then left of it is a
//! ratio of two minors of `A`. If a kernel nearly repeats, symbols a period apart are tried too.

use std::sync::Arc;

use num_complex::Complex64;

use super::circulant::autocorrelation;
use super::code::Code;
use super::condensation::{Doubles, Packing, losses};
use super::forms::Sizes;
use super::triangular::{Side, Toeplitz};
use crate::error::Result;
use crate::limits::require_memory;
use crate::number::ball::{Ball, Balls};
use crate::number::field::Field;
use crate::number::fixed::Fixed;

/// Doubles hold the minors of entries that are typically within so many bits of 1.
const DOUBLES_RANGE_BITS: f32 = 22.0;
/// So deep a cancellation among entries of like size is no luck, and more symbols would carry it further.
const STRUCTURAL_LOSS_BITS: f32 = 16.0;
/// The balls of the minors of binomials stay tight at this precision.
const BALL_BITS: u32 = 512;
/// A dense table has 128 fractional bits, so a change that is smaller than this may be its error.
const LEAST_DENSE_BITS: f32 = -100.0;
/// A kernel's period is sought in its leading entries: so many at first, and up to so many.
const PERIOD_SEARCH: (usize, usize) = (32, 1 << 16);
/// Delays are examined by doublings, from the first to the last of these. A shorter code is cheap to solve to its optimum.
const EXAMINED_DELAYS: (usize, usize) = (16, 1024);

impl Code {
    /// At `(j, s)`, `log2` of the least that coefficient `j` moves when symbol `s` changes by 1, and a few later ones
    /// cancel that in the neighbouring coefficients.
    pub(crate) fn least_changes(&self) -> Result<Arc<Sizes>> {
        self.tables().least_changes.get((), || {
            let sizes = self.entry_sizes()?;
            let mut losses = self.losses(&sizes)?.into_iter();
            let mut less = |own: &f32| own - losses.next().unwrap_or_default();
            Ok(match &*sizes {
                Sizes::Toeplitz(Toeplitz { left, kernel, right }) => Sizes::Toeplitz(Toeplitz {
                    left: left.clone(),
                    kernel: kernel.iter().map(less).collect(),
                    right: right.clone(),
                }),
                Sizes::Dense(rows) => {
                    let believed = |size: f32| if size > LEAST_DENSE_BITS { size } else { f32::NEG_INFINITY };
                    Sizes::Dense(rows.iter().map(|row| row.iter().map(&mut less).map(believed).collect()).collect())
                }
            })
        })
    }

    /// Whether a short change moves three quarters of the coefficients by more than two margins, up to each doubling of
    /// the delay. The word and the message's own coefficient may each be a margin off.
    pub(crate) fn keeps_distance(&self, margin: f64) -> Result<bool> {
        let changes = self.least_changes()?;
        let needed = (2.0 * margin).log2() as f32;
        let columns = if self.is_shift_invariant() { 1 } else { self.length() };
        let keeps_it = |column: usize| {
            let delays = (self.length() - column).min(EXAMINED_DELAYS.1);
            let mut hidden = 0;
            (1..=delays).all(|count| {
                hidden += usize::from(changes.at(column + count - 1, column) <= needed);
                count < EXAMINED_DELAYS.0 || !(count.is_power_of_two() || count == delays) || 4 * hidden <= count
            })
        };
        Ok((0..columns).all(keeps_it))
    }

    /// Whether a message that passes the counting rule may end a search. This chooses how long to work, and proves nothing.
    ///
    /// A coefficient agrees when it is within `margin`, which is 0 if exact values or images are compared.
    pub(crate) fn supports_counting(&self, margin: f64) -> Result<bool> {
        if self.distance_warning().is_none() {
            return Ok(true);
        }
        let is_worth_measuring = self.length() >= EXAMINED_DELAYS.1 && self.growth_bits()? as f32 <= DOUBLES_RANGE_BITS;
        Ok(is_worth_measuring && self.keeps_distance(margin)?)
    }

    /// In the order in which `sizes` has its entries.
    fn losses(&self, sizes: &Sizes) -> Result<Vec<f32>> {
        let packing = Packing { length: self.length(), is_toeplitz: sizes.toeplitz().is_some() };
        let Some(entries) = self.entries_in_doubles(sizes)? else {
            return Ok(losses(&Balls { precision: BALL_BITS }, &self.entries_in_balls()?, packing, &[1]));
        };
        let strides = if packing.is_toeplitz { strides(&entries) } else { vec![1] };
        let in_full = |loss: f32| if loss < STRUCTURAL_LOSS_BITS { loss } else { f32::INFINITY };
        Ok(losses(&Doubles, &entries, packing, &strides).into_iter().map(in_full).collect())
    }

    /// The kernel, or else the rows one after another; `None` if their minors would leave the range of doubles.
    fn entries_in_doubles(&self, sizes: &Sizes) -> Result<Option<Vec<Complex64>>> {
        let column: Vec<f32> = (0..self.length()).map(|row| sizes.at(row, 0)).filter(|size| size.is_finite()).collect();
        let tiny = column.iter().filter(|&&size| size < -DOUBLES_RANGE_BITS).count();
        if 2 * tiny > column.len() || self.growth_bits()? as f32 > DOUBLES_RANGE_BITS {
            return Ok(None);
        }
        if sizes.toeplitz().is_some() {
            return Ok(self.toeplitz_doubles()?.map(|form| form.kernel.clone()));
        }
        require_memory("the minors of this matrix", self.length(), |n| 40.0 * n * n)?;
        Ok(Some(self.inverse_doubles()?.concat()))
    }

    fn entries_in_balls(&self) -> Result<Vec<Ball>> {
        let n = self.length();
        let bytes_a_minor = f64::from(BALL_BITS) + 400.0;
        if self.construction().is_toeplitz() {
            require_memory("the minors of this matrix", n, |n| bytes_a_minor * n)?;
            return self.with_rising_precision(BALL_BITS, 64, |balls, q| {
                Ok(self.construction().toeplitz(balls, q, n, Side::Inverse).map(|form| form.kernel))
            });
        }
        require_memory("the minors of this matrix", n, |n| bytes_a_minor * n * n / 2.0)?;
        let balls = Balls { precision: BALL_BITS };
        let rows = self.fixed_rows(Side::Inverse, 0)?;
        Ok(rows.iter().flat_map(Fixed::to_exact).map(|entry| balls.exact(&entry).unwrap_or(balls.zero())).collect())
    }
}

/// 1, and each period with which some leading part of the kernel nearly repeats its phases. Two symbols that lie a period
/// apart then cancel as neighbours do in a smooth kernel.
pub(super) fn strides(kernel: &[Complex64]) -> Vec<usize> {
    let searched = kernel.len().min(PERIOD_SEARCH.1);
    let phase = |entry: &Complex64| if *entry == Complex64::ZERO { *entry } else { entry / entry.norm_sqr().sqrt() };
    let phases: Vec<Complex64> = kernel[..searched].iter().map(phase).collect();
    let mut strides = vec![1];
    let lengths = std::iter::successors(Some(searched), |length| Some(length / 4));
    for length in lengths.take_while(|&length| length >= PERIOD_SEARCH.0) {
        let sums = autocorrelation(&phases[..length]);
        let likeness = |lag: usize| sums[lag].norm_sqr().sqrt() / (length - lag) as f64;
        let best = (1..=length / 2).map(likeness).fold(0.0, f64::max);
        let period = (1..=length / 2).find(|&lag| best > 0.75 && likeness(lag) > 0.95 * best);
        strides.extend(period.filter(|period| !strides.contains(period)));
    }
    strides
}
