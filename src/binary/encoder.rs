//! The streaming encoder.

use std::collections::VecDeque;

use rug::Integer;
use rug::integer::Order;

use super::inner::Inner;
use super::ladder::{Ladder, Track};
use super::reed_solomon::ReedSolomon;
use crate::error::{Result, refuse};
use crate::family::differences::Differences;
use crate::family::online::{OnlineProduct, Values};

/// Where a track gets the coefficient of each integer.
#[derive(Clone, Debug)]
enum Coefficients {
    Newton(Differences),
    Rounded(Inner, Vec<Integer>, OnlineProduct<Values>),
    /// Those of a known input, computed a window at a time.
    Ahead(VecDeque<Integer>),
}

impl Coefficients {
    fn start_window(&mut self) {
        match self {
            Self::Newton(differences) => *differences = Differences::default(),
            Self::Rounded(inner, integers, product) => (*integers, *product) = (Vec::new(), inner.online_product()),
            Self::Ahead(_) => {}
        }
    }

    fn next(&mut self, z: &Integer) -> Result<Integer> {
        match self {
            Self::Newton(differences) => Ok(differences.push(z.clone())),
            Self::Rounded(inner, integers, product) => {
                integers.push(z.clone());
                inner.newest(product, integers)
            }
            Self::Ahead(known) => Ok(known.pop_front().unwrap_or_default()),
        }
    }
}

#[derive(Clone, Debug)]
struct Lane {
    track: Track,
    block_code: ReedSolomon,
    coefficients: Coefficients,
    /// The bits of the current block so far, the first as the highest.
    integer: Integer,
    sending: Vec<u16>,
}

impl Lane {
    fn push(&mut self, position: usize, bit: bool) -> Result<u16> {
        let level = self.track.level;
        let Some(offset) = position.checked_sub(self.track.start) else { return Ok(0) };
        let place = offset % level.block;
        if place == 0 {
            let z = std::mem::take(&mut self.integer);
            if offset.is_multiple_of(level.window()) {
                self.coefficients.start_window();
                self.sending = vec![0; level.block];
            } else {
                self.sending = self.block_code.encode(&level.pack(&z, self.coefficients.next(&z)?));
            }
        }
        self.integer.set_bit((level.block - 1 - place) as u32, bit);
        Ok(self.sending[place])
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
            coefficients: match ladder.inner(track.level) {
                Some(inner) => Coefficients::Rounded(inner.clone(), Vec::new(), inner.online_product()),
                None => Coefficients::Newton(Differences::default()),
            },
            integer: Integer::new(),
            sending: Vec::new(),
        };
        Self { ladder: ladder.clone(), lanes: ladder.tracks().into_iter().map(lane).collect(), position: 0, latest: 0 }
    }

    /// The symbols of an input that is known in full, with one product for each window of a rounded code.
    pub(super) fn symbols<'a>(
        ladder: &Ladder,
        bits: &'a [bool],
    ) -> Result<impl Iterator<Item = Result<u128>> + use<'a>> {
        let mut encoder = Self::new(ladder);
        for Lane { track: Track { level, start, .. }, coefficients, .. } in &mut encoder.lanes {
            let Some(inner) = ladder.inner(*level) else { continue };
            let mut known = VecDeque::new();
            for window in bits.get(*start..).unwrap_or_default().chunks(level.window()) {
                // A pair is sent only if another block of its window begins.
                let sent: Vec<Integer> = window[..window.len() - 1].chunks_exact(level.block).map(integer_of).collect();
                known.extend(if sent.is_empty() { Vec::new() } else { inner.coefficients(sent)? });
            }
            *coefficients = Coefficients::Ahead(known);
        }
        Ok(bits.iter().map(move |&bit| encoder.push(bit)))
    }

    /// Appends a bit and returns its symbol, in the low [`Ladder::bits_per_symbol`] bits.
    pub fn push(&mut self, bit: bool) -> Result<u128> {
        let position = self.position;
        if position == self.ladder.length {
            refuse!("the code ends after {position} bits");
        }
        self.position += 1;
        self.latest = (self.latest << 1 | u128::from(bit)) & ((1 << self.ladder.carried) - 1);
        self.lanes.iter_mut().try_fold(self.latest, |symbol, lane| {
            Ok(symbol | u128::from(lane.push(position, bit)?) << lane.track.shift)
        })
    }
}

/// The first bit is the highest.
fn integer_of(block: &[bool]) -> Integer {
    Integer::from_digits(block, Order::Msf)
}
