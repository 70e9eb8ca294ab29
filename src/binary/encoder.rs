//! The streaming encoder.

use rug::Integer;

use super::ladder::{Ladder, Track};
use super::reed_solomon::ReedSolomon;
use crate::error::{Result, refuse};
use crate::family::differences::Differences;

#[derive(Clone, Debug)]
struct Lane {
    track: Track,
    block_code: ReedSolomon,
    differences: Differences,
    /// The bits of the current block so far, the first as the highest.
    integer: Integer,
    sending: Vec<u16>,
}

impl Lane {
    fn push(&mut self, position: usize, bit: bool) -> u16 {
        let level = self.track.level;
        let Some(offset) = position.checked_sub(self.track.start) else { return 0 };
        let place = offset % level.block;
        if place == 0 {
            let z = std::mem::take(&mut self.integer);
            if offset.is_multiple_of(level.window()) {
                (self.differences, self.sending) = (Differences::default(), vec![0; level.block]);
            } else {
                self.sending = self.block_code.encode(&level.pack(&z, self.differences.push(z.clone())));
            }
        }
        self.integer.set_bit((level.block - 1 - place) as u32, bit);
        self.sending[place]
    }
}

/// An online binary encoder: one symbol for each bit, which depends on no later bit.
///
/// ```
/// use treecode::{BinaryEncoder, Ladder};
///
/// let mut encoder = BinaryEncoder::new(&Ladder::for_length(1024)?);
/// assert_eq!((encoder.push(true)?, encoder.push(false)?), (0b1, 0b10));
/// # Ok::<(), treecode::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BinaryEncoder {
    ladder: Ladder,
    lanes: Vec<Lane>,
    position: usize,
    latest: u128,
}

impl BinaryEncoder {
    /// An encoder for up to `ladder.length()` bits.
    pub fn new(ladder: &Ladder) -> Self {
        let lane = |track: Track| Lane {
            track,
            block_code: track.level.block_code(),
            differences: Differences::default(),
            integer: Integer::new(),
            sending: Vec::new(),
        };
        Self { ladder: ladder.clone(), lanes: ladder.tracks().into_iter().map(lane).collect(), position: 0, latest: 0 }
    }

    /// Appends a bit and returns its symbol, in the low [`Ladder::bits_per_symbol`] bits.
    pub fn push(&mut self, bit: bool) -> Result<u128> {
        let position = self.position;
        if position == self.ladder.length {
            refuse!("the code ends after {position} bits");
        }
        self.position += 1;
        self.latest = (self.latest << 1 | u128::from(bit)) & ((1 << self.ladder.carried) - 1);
        let part = |lane: &mut Lane| u128::from(lane.push(position, bit)) << lane.track.shift;
        Ok(self.lanes.iter_mut().map(part).fold(self.latest, |symbol, part| symbol | part))
    }
}
