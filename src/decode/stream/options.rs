//! What can be asked of a stream's decoder.

use derive_setters::Setters;

use crate::code::encoder::DEFAULT_BITS;
use crate::decode::decoder::{Decoder, require_names};
use crate::error::{Result, refuse};
use crate::family::growing::Growing;
use crate::family::{Code, Shape};
use crate::limits::{MAX_BITS, require_at_most};
use crate::relaxation::options::Norm;
use crate::relaxation::suits_doubles;
use crate::relaxation::weights::Weights;

const USUAL_WINDOW: usize = 1024;
const MAX_WINDOW: usize = 16_384;

/// Whether a decoder can take the code's entries as they are at this length.
pub(super) fn suits(decoder: &Decoder, code: &Code) -> Result<bool> {
    decoder.for_streams().map_or(Ok(true), |method| (method.suits)(code))
}

/// How a [`StreamDecoder`](crate::StreamDecoder) works.
#[derive(Clone, Debug, Setters)]
#[setters(prefix = "with_", strip_option, generate_private = false)]
#[non_exhaustive]
pub struct StreamOptions {
    /// Symbol `i` is first given when position `i + delay` has come.
    pub delay: usize,
    /// The most positions that are solved for at once, and so the farthest that a revision reaches back.
    /// The default, 1,024, grows up to 16,384 while nothing fits.
    pub window: usize,
    pub(crate) is_window_fixed: bool,
    /// The fractional bits to which `a` is right, in a position that was made from a pair.
    pub bits: u32,
    /// Whether the positions carry the exact image that a [`StreamEncoder`](crate::StreamEncoder) gives them.
    pub has_image: bool,
    /// If empty: those of ℓ1, log-sum, the lattice decoder and the window decoder that apply. Any other gets the open
    /// positions as a word of their own.
    pub decoders: Vec<Decoder>,
    /// Balanced or unit.
    pub weights: Weights,
    /// What ℓ1 sums.
    pub norm: Norm,
}

impl StreamOptions {
    /// The defaults, for a stream without an exact image.
    pub fn new(delay: usize) -> Self {
        Self {
            delay,
            window: USUAL_WINDOW,
            is_window_fixed: false,
            bits: DEFAULT_BITS,
            has_image: false,
            decoders: Vec::new(),
            weights: Weights::Balanced,
            norm: Norm::Entries,
        }
    }

    pub(super) fn longest_window(&self) -> usize {
        if self.is_window_fixed || self.window != USUAL_WINDOW { self.window } else { MAX_WINDOW }
    }

    /// Those that are wanted and can serve the code at its present length.
    pub(crate) fn decoders_for(&self, Growing { code, whole, .. }: &Growing) -> Result<Vec<Decoder>> {
        self.validate()?;
        let has_image = self.has_image || whole.is_integral();
        // The values of a dense or ill-conditioned code are dear, so beside an image they are kept only on request.
        let keeps_values = !has_image || (code.construction().shape() == Shape::Toeplitz && suits_doubles(code)?);
        let is_usual = |decoder: &Decoder| decoder.for_streams().is_some() && (keeps_values || decoder.needs_image());
        let mut wanted = match self.decoders.is_empty() {
            true => Vec::from_iter(Decoder::ours().filter(is_usual)),
            false => self.decoders.clone(),
        };
        wanted.sort_by_key(|decoder| (!decoder.needs_image(), Decoder::ours().position(|ours| ours == *decoder)));
        let mut serving = Vec::new();
        let mut causes = Vec::new();
        for decoder in wanted {
            if suits(&decoder, code)? && (has_image || !decoder.needs_image()) {
                serving.push(decoder);
            } else {
                causes.extend(decoder.for_streams().map(|method| format!("{} needs {}", decoder.name(), method.needs)));
            }
        }
        if serving.is_empty() {
            refuse!("this stream ({code}) has no decoder: {}; decode it as a whole word", causes.join(", and "));
        }
        Ok(serving)
    }

    fn validate(&self) -> Result<()> {
        if self.window == 0 {
            refuse!("the window must hold at least 1 position");
        }
        require_names(&self.decoders)?;
        let serves = |decoder: &Decoder| decoder.for_streams().is_some() || !decoder.needs_image();
        if let Some(other) = self.decoders.iter().find(|decoder| !serves(decoder)) {
            refuse!("a stream is decoded by {}, and not by {}", Decoder::names_where(serves), other.name());
        }
        if !matches!(self.weights, Weights::Balanced | Weights::Unit) {
            refuse!("a stream takes balanced or unit weights");
        }
        require_at_most("the number of bits", self.bits, MAX_BITS)?;
        require_at_most("the window", self.window, MAX_WINDOW)
    }
}
