//! The number of chosen errors that are proved to spare the first half of the input. docs/binary.md has the proof.

use super::ladder::Ladder;
use super::level::Level;
use crate::algebraic::guaranteed_errors;

impl Ladder {
    /// The level whose one window covers the input, if its inner code is Newton's.
    pub(super) fn covering_level(&self) -> Option<Level> {
        self.levels.last().copied().filter(|level| self.is_distance_proved() && level.window() >= self.length)
    }

    /// So many whole blocks of that level may be spoilt, among `received` symbols.
    pub(super) fn blocks_to_spare(&self, received: usize) -> Option<usize> {
        let block = self.covering_level()?.block;
        let first_half = (received / 2).max(1).div_ceil(block);
        let later_pairs = (received / block).checked_sub(first_half).filter(|&pairs| pairs > 0)?;
        match received % block {
            0 => Some(guaranteed_errors(later_pairs)),
            // A block that is cut short may be misread with no error at all.
            _ => {
                guaranteed_errors(later_pairs + 1).checked_sub(1).map(|spare| spare.min(guaranteed_errors(later_pairs)))
            }
        }
    }

    /// With at most so many symbols wrong or erased, anywhere, the decoder `window` gets the first half of the input
    /// right. `None` where nothing is proved.
    pub fn guaranteed_errors(&self) -> Option<usize> {
        let to_spoil_a_block = self.covering_level()?.block_distance().div_ceil(2);
        let by_blocks = (self.blocks_to_spare(self.length)? + 1) * to_spoil_a_block - 1;
        Some(by_blocks.min((self.distance_at(self.length + 1 - (self.length / 2).max(1)) - 1) / 2))
    }
}
