//! A long word, block by block. Each level subtracts its finished parts from the next by one fast product.

use super::block::Block;
use super::guesses::Position;
use super::search::{Context, Decoded, LONGEST_STRETCH, Search};
use crate::error::Result;
use crate::family::Code;
use crate::number::fixed::Fixed;
use crate::progress::Progress;

/// Within a block this short, corrections are subtracted one by one.
const SHORT: usize = 256;
const BRANCHING: usize = 6;

pub struct Peeling<'a> {
    pub code: &'a Code,
    pub context: Context<'a>,
    pub progress: &'a Progress,
}

impl Peeling<'_> {
    /// `residuals` allow for every correction before `start`.
    pub fn decode(
        &mut self,
        start: usize,
        positions: &[Position],
        residuals: Fixed,
        ends_the_word: bool,
    ) -> Result<Decoded> {
        let length = positions.len();
        let reading = self.context.reading;
        if length <= SHORT {
            self.progress.report(format_args!("lattice: from position {start} of {}", self.code.length()));
            let block = Block::new(self.code, start..start + length, reading)?;
            let residuals =
                residuals.entries.iter().map(|residual| reading.parts_of(residual, residuals.fraction)).collect();
            return Ok(Search::new(&mut self.context, &block, positions, residuals, ends_the_word).run());
        }
        let mut done = Decoded { corrections: Vec::new(), clean: Vec::new(), is_stuck: false };
        let enough = length - if ends_the_word { 0 } else { 2 * LONGEST_STRETCH };
        while done.corrections.len() < enough && !done.is_stuck {
            let first = done.corrections.len();
            let part = first..length.min(first + SHORT.max(length / BRANCHING));
            let mut left = residuals.part(part.clone());
            if done.corrections.iter().any(|&correction| correction != 0) {
                let corrections = Fixed::from_integers(done.corrections.iter().map(|&correction| correction.into()));
                left = left.minus(&self.code.block_times(
                    &corrections,
                    start,
                    start + part.start..start + part.end,
                    reading.residual_bits(),
                )?);
            }
            let found =
                self.decode(start + first, &positions[part.clone()], left, ends_the_word && part.end == length)?;
            done.corrections.extend(found.corrections);
            done.clean.extend(found.clean);
            done.is_stuck = found.is_stuck;
        }
        Ok(done)
    }
}
