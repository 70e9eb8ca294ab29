//! Which levels a length gets, where they sit in a symbol, and the distance that they give.

use std::sync::Arc;

use rug::Rational;

use super::inner::Inner;
use super::level::{LANE_BITS, Level};
use crate::error::{Result, refuse};
use crate::family::Family;
use crate::limits::{MAX_BINARY_LENGTH, require_at_most};
use crate::number::magnitude::power_of_two;

/// With smaller blocks, rounding a pair up to whole symbols costs too much distance.
const SMALLEST_BLOCK: usize = 32;
/// Above this, two more tracks take fewer bits than carrying the input would.
const LARGEST_LOWEST_BLOCK: usize = 64;

/// The parameters of a binary tree code for inputs of a given length.
///
/// ```
/// let ladder = treecode::Ladder::for_length(4096)?;
/// assert_eq!((ladder.bits_per_symbol(), ladder.distance().to_string()), (59, "43/118".into()));
/// # Ok::<(), treecode::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ladder {
    pub(super) length: usize,
    /// The smallest first.
    pub(super) levels: Vec<Level>,
    pub(super) carried: usize,
    /// `None` for Newton's code.
    pub(super) rounded: Option<Arc<Rounded>>,
}

#[derive(Debug, PartialEq)]
pub struct Rounded {
    /// As it was given; each level fills in the defaults for its own window.
    pub family: Family,
    pub bits: u32,
    /// One for each level.
    pub inner: Vec<Inner>,
}

// A family's parameters are exact numbers.
impl Eq for Rounded {}

pub fn require_length(length: usize) -> Result<()> {
    if length == 0 {
        refuse!("a binary code needs at least one bit of input");
    }
    require_at_most("the number of input bits", length, MAX_BINARY_LENGTH)
}

/// The carried bits serve the lags up to two of the lowest blocks.
pub fn carried_for(lowest_block: usize) -> usize {
    (2 * lowest_block + 1) / 3
}

/// Windows of one level, end to end from `start`. Their symbols lie `shift` bits up in the output.
#[derive(Clone, Copy, Debug)]
pub struct Track {
    pub level: Level,
    pub start: usize,
    pub shift: usize,
}

impl Ladder {
    /// The ladder of Newton's code for `length` input bits. Its distance is at least 1/3.
    pub fn for_length(length: usize) -> Result<Self> {
        require_length(length)?;
        let spanning = |bits: usize| ((bits - 1).isqrt() + 1).next_power_of_two().max(SMALLEST_BLOCK);
        // Half a window of the level below must reach two blocks of this one.
        let below = |&block: &usize| (block > LARGEST_LOWEST_BLOCK).then(|| spanning(4 * block));
        let mut levels: Vec<_> =
            std::iter::successors(Some(spanning(length)), below).map(|block| Level::newton(block, block)).collect();
        levels.reverse();
        Ok(Self { length, carried: carried_for(levels[0].block), levels, rounded: None })
    }

    /// The most input bits that the code takes.
    pub fn length(&self) -> usize {
        self.length
    }

    /// For each level, from the smallest: the bits of an integer, and the integers of a window.
    pub fn levels(&self) -> Vec<(usize, usize)> {
        self.levels.iter().map(|level| (level.block, level.integers)).collect()
    }

    /// How many of the latest input bits each symbol repeats.
    pub fn carried_bits(&self) -> usize {
        self.carried
    }

    /// The width of an output symbol.
    pub fn bits_per_symbol(&self) -> usize {
        self.carried + LANE_BITS * self.tracks().len()
    }

    /// The family inside, with the fractional bits of its coefficients; `None` for Newton's exact code.
    pub fn rounding(&self) -> Option<(&Family, u32)> {
        self.rounded.as_ref().map(|rounded| (&rounded.family, rounded.bits))
    }

    /// False for a rounded code. Its two distances are then those of the design: they hold only if rounding
    /// makes no more pairs agree, and [`close_pair`](crate::close_pair) may refute them.
    pub fn is_distance_proved(&self) -> bool {
        self.rounded.is_none()
    }

    /// Whether measurements bear out that rounding makes no more pairs agree.
    pub(super) fn keeps_its_distance(&self) -> Result<bool> {
        for Inner { code, bits, .. } in self.rounded.iter().flat_map(|rounded| &rounded.inner) {
            if !code.keeps_distance(power_of_two(-i64::from(*bits)))? || code.hides_changes(Some(*bits as i32))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) fn inner(&self, level: Level) -> Option<&Inner> {
        self.rounded.as_ref()?.inner.get(self.levels.iter().position(|&own| own == level)?)
    }

    /// The block of the last level, at whose multiples the blocks of every track begin.
    pub(crate) fn largest_block(&self) -> usize {
        self.levels[self.levels.len() - 1].block
    }

    /// Two inputs differ in at least this many of the `lag` symbols from their first difference on,
    /// if [`Ladder::is_distance_proved`].
    pub fn distance_at(&self, lag: usize) -> usize {
        // With two tracks, some window has the split in its first half.
        let reach = |level: &Level| if self.has_one_window(level) { lag } else { level.window() / 2 + 1 };
        self.levels.iter().map(|level| level.distance(lag.min(reach(level)))).fold(lag.min(self.carried), usize::max)
    }

    /// The least of `distance_at(lag) / lag` over all lags up to the length.
    pub fn distance(&self) -> Rational {
        let ratios = (1..=self.length).map(|lag| (self.distance_at(lag) as u64, lag as u64));
        ratios.min_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1))).unwrap_or((1, 1)).into()
    }

    fn has_one_window(&self, level: &Level) -> bool {
        level.window() >= self.length
    }

    pub(super) fn tracks(&self) -> Vec<Track> {
        let starts = |&level: &Level| {
            [(level, 0), (level, level.window() / 2)].into_iter().take(if self.has_one_window(&level) { 1 } else { 2 })
        };
        let shifts = (self.carried..).step_by(LANE_BITS);
        self.levels
            .iter()
            .flat_map(starts)
            .zip(shifts)
            .map(|((level, start), shift)| Track { level, start, shift })
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::binary::word::BinaryWord;

    /// Every pair of inputs with `free` leading bits, at every lag.
    fn assert_distance(ladder: &Ladder, free: usize, least_share: Rational) {
        let bits = |input: u32| (0..ladder.length).map(move |k| k < free && input >> k & 1 == 1).collect::<Vec<_>>();
        let words: Vec<_> = (0..1 << free).map(|input| BinaryWord::encode(ladder, &bits(input)).unwrap()).collect();
        let proved: Vec<usize> = (1..=ladder.length).map(|lag| ladder.distance_at(lag)).collect();
        for (x, y) in (0..words.len()).flat_map(|x| (0..x).map(move |y| (x, y))) {
            let (split, mut differences) = ((x ^ y).trailing_zeros() as usize, 0);
            for (k, proved) in (split..ladder.length).zip(&proved) {
                differences += usize::from(words[x].symbols[k] != words[y].symbols[k]);
                assert!(differences >= *proved, "{ladder:?}: {x:b} and {y:b} up to {k}");
            }
        }
        assert!(ladder.distance() >= least_share, "{ladder:?} has {}", ladder.distance());
    }

    #[test]
    fn tiny_ladders_have_their_distance_on_every_pair_of_inputs() {
        let ladder = |length, carried, levels: &[(usize, usize)]| Ladder {
            length,
            carried,
            levels: levels.iter().map(|&(block, integers)| Level::newton(block, integers)).collect(),
            rounded: None,
        };
        for (tiny, free) in [
            (ladder(8, 1, &[(2, 4)]), 8),
            (ladder(12, 2, &[(3, 4)]), 12),
            (ladder(12, 1, &[(2, 6)]), 12),
            (ladder(12, 1, &[(2, 4), (3, 4)]), 12),
            (ladder(24, 4, &[(6, 6)]), 12),
        ] {
            assert_distance(&tiny, free, (1, 3).into());
        }
        // Without carried bits, the levels alone must meet their bound.
        assert_distance(&ladder(12, 0, &[(2, 4)]), 12, 0.into());
    }
}
