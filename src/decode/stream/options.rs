//! What can be asked of a stream's decoder.

use crate::code::encoder::DEFAULT_BITS;
use crate::decode::decoders::Decoder;
use crate::error::{Result, refuse};
use crate::family::Code;
use crate::limits::{MAX_BITS, require_at_most};
use crate::relaxation::suits_splitting;
use crate::relaxation::weights::Weights;

const MAX_WINDOW: usize = 16_384;

/// How a [`StreamDecoder`](crate::StreamDecoder) works.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StreamOptions {
    /// Symbol `i` is first given when position `i + delay` has come.
    pub delay: usize,
    /// The most positions that are solved for at once, and so the farthest that a revision reaches back.
    pub window: usize,
    /// The fractional bits to which `a` is right, in a position that was made from a pair.
    pub bits: u32,
    /// Whether the positions carry the exact image that a [`StreamEncoder`](crate::StreamEncoder) gives them.
    pub has_image: bool,
    /// ℓ1, the window decoder or both. If empty: those that apply.
    pub decoders: Vec<Decoder>,
    /// Balanced or unit.
    pub weights: Weights,
}

impl StreamOptions {
    /// The defaults, for a stream without an exact image.
    pub fn new(delay: usize) -> Self {
        Self {
            delay,
            window: 1024,
            bits: DEFAULT_BITS,
            has_image: false,
            decoders: Vec::new(),
            weights: Weights::Balanced,
        }
    }

    /// Whether ℓ1 is to run, and whether the exact decoder is.
    pub(super) fn decoders_for(&self, code: &Code) -> Result<(bool, bool)> {
        self.validate()?;
        let is_asked = |decoder| self.decoders.contains(&decoder);
        let is_wanted = |decoder| self.decoders.is_empty() || is_asked(decoder);
        let l1 = is_wanted(Decoder::L1) && suits_splitting(code)?;
        let exact = is_wanted(Decoder::Window) && (self.has_image || code.is_integral());
        if !l1 && !exact {
            let name = code.family().name();
            let causes = [
                (
                    Decoder::L1,
                    format!(
                        "l1 needs a well-conditioned Toeplitz form, as sunflower and chaos have and this {name} code has not"
                    ),
                ),
                (Decoder::Window, "the exact decoder needs the column `a_mod`".into()),
            ];
            let causes: Vec<_> = causes.into_iter().filter(|cause| is_wanted(cause.0)).map(|cause| cause.1).collect();
            refuse!("this stream has no decoder: {}; decode it as a whole word", causes.join(", and "));
        }
        Ok((l1, exact))
    }

    fn validate(&self) -> Result<()> {
        if self.window == 0 {
            refuse!("the window must hold at least 1 position");
        }
        if let Some(other) = self.decoders.iter().find(|decoder| ![Decoder::L1, Decoder::Window].contains(decoder)) {
            refuse!("a stream is decoded by l1 or window, and not by {}", other.name());
        }
        if !matches!(self.weights, Weights::Balanced | Weights::Unit) {
            refuse!("a stream takes balanced or unit weights");
        }
        require_at_most("the number of bits", self.bits, MAX_BITS)?;
        require_at_most("the window", self.window, MAX_WINDOW)
    }
}
