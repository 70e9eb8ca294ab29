//! The decoder on some consecutive positions.

use rug::Integer;

use super::bases::Lattices;
use super::block::{Block, Reading};
use super::guesses::Position;
use super::peeling::Peeling;
use super::prior::Learner;
use super::search::{Context, Decoded, Effort, Purpose, Search};
use crate::cost::TimeLimit;
use crate::error::{Result, refuse};
use crate::family::Code;
use crate::number::fixed::{ComplexInteger, Fixed};
use crate::progress::Progress;

pub struct Decoder<'a> {
    pub code: &'a Code,
    /// The fractional bits to which a clean coefficient is right.
    pub bits: i32,
    pub alphabet: Option<u64>,
    pub effort: Effort,
    pub lattices: &'a Lattices,
    pub progress: &'a Progress,
    pub limit: &'a TimeLimit,
}

/// Some consecutive positions, measured from a guess.
pub struct Window<'a> {
    pub start: usize,
    /// The guess, with `None` for a symbol of which nothing is known. That one is taken as zero.
    pub symbols: &'a [Option<Integer>],
    /// What the guess leaves of each coefficient; `None` for one that is erased.
    pub residuals: &'a [Option<ComplexInteger>],
    pub fraction: u32,
    /// Earlier symbols as they were received, with their corrections.
    pub history: &'a [(f64, f64)],
}

pub fn require_rounded(code: &Code) -> Result<()> {
    if code.is_integral() {
        refuse!(
            "the decoder lattice reads the fractional digits of `a`, and the integer code {} has none",
            code.family().name()
        );
    }
    Ok(())
}

/// Of so many fractional bits, those that the decoder may read.
pub fn bits_read(code: &Code, bits: i32) -> Result<i32> {
    Ok(Reading::new(code, bits, 1.0)?.bits_of_the_word())
}

impl Window<'_> {
    fn positions(&self) -> Vec<Position> {
        let position = |(symbol, residual): (&Option<Integer>, &Option<_>)| Position {
            received: symbol.as_ref().map_or(0.0, Integer::to_f64),
            is_erased: symbol.is_none(),
            has_coefficient: residual.is_some(),
        };
        self.symbols.iter().zip(self.residuals).map(position).collect()
    }

    fn residuals_or_zero(&self) -> Fixed {
        Fixed {
            entries: self.residuals.iter().cloned().map(Option::unwrap_or_default).collect(),
            fraction: self.fraction,
        }
    }
}

impl Decoder<'_> {
    /// The sure corrections of the leading symbols of a stream's window.
    pub fn corrections(&self, window: &Window) -> Result<Vec<i64>> {
        Ok(self.decoded(window, Purpose::Stream)?.corrections)
    }

    /// The accuracy that residuals need.
    pub(super) fn residual_bits(&self) -> Result<u32> {
        Ok(Reading::new(self.code, self.bits, 1.0)?.residual_bits())
    }

    pub(super) fn decoded(&self, window: &Window, purpose: Purpose) -> Result<Decoded> {
        let positions = window.positions();
        let context = self.context(window, &positions, purpose)?;
        let mut peeling = Peeling { code: self.code, context, progress: self.progress };
        peeling.decode(window.start, &positions, window.residuals_or_zero(), true)
    }

    /// The sure corrections of the window's first stretch, if it has any.
    pub(super) fn first_stretch(&self, window: &Window) -> Result<Option<Vec<i64>>> {
        let positions = window.positions();
        let mut context = self.context(window, &positions, Purpose::Rival)?;
        let block = Block::new(self.code, window.start..window.start + positions.len(), context.reading)?;
        let Fixed { entries, fraction } = window.residuals_or_zero();
        let residuals = entries.iter().map(|residual| context.reading.parts_of(residual, fraction)).collect();
        Ok(Search::new(&mut context, &block, &positions, residuals, true).first_stretch())
    }

    fn context(&self, window: &Window, positions: &[Position], purpose: Purpose) -> Result<Context<'_>> {
        let Self { alphabet, effort, limit, .. } = *self;
        let received = positions.iter().filter(|position| !position.is_erased).map(|position| position.received);
        let mut learner = Learner::new(received.chain(window.history.iter().map(|pair| pair.0)), alphabet);
        window.history.iter().for_each(|&(received, correction)| learner.note(received, correction));
        let reading = Reading::new(self.code, self.bits, learner.largest_spread)?;
        let bases = self.code.is_shift_invariant().then(|| self.lattices.of(self.code.family(), reading));
        Ok(Context { bases, reading, alphabet, effort, learner, limit, purpose })
    }
}
