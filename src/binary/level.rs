//! One level: windows of integers under an inner code, each pair in a Reed-Solomon block.

use rug::Integer;
use rug::integer::Order;

use super::reed_solomon::ReedSolomon;

/// The bits of a Reed-Solomon symbol, and so of a track's part of an output symbol.
pub const LANE_BITS: usize = 16;

/// Windows of `integers` integers with `block` bits each. The pair of one block is sent during the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level {
    pub block: usize,
    pub integers: usize,
    /// Of a packed coefficient.
    pub coefficient_bits: u32,
}

impl Level {
    /// `|a_j| < 2^(block + j − 1)`, which gives the bits that hold `a` with its sign.
    pub fn newton(block: usize, integers: usize) -> Self {
        Self { block, integers, coefficient_bits: (block + integers - 1) as u32 }
    }

    pub fn window(self) -> usize {
        self.block * self.integers
    }

    fn dimension(self) -> usize {
        (self.block + self.coefficient_bits as usize).div_ceil(LANE_BITS)
    }

    pub fn block_distance(self) -> usize {
        self.block + 1 - self.dimension()
    }

    pub fn block_code(self) -> ReedSolomon {
        ReedSolomon::new(self.block, self.dimension())
    }

    /// Within one window, two inputs differ in at least this many of the `lag` symbols from their split.
    ///
    /// The first of the pairs from the split differs, and so do more than half of any number of them,
    /// if the inner code has its distance.
    pub fn distance(self, lag: usize) -> usize {
        let (blocks, rest, distance) = (lag / self.block, lag % self.block, self.block_distance());
        let partial = rest.saturating_sub(self.block - distance);
        match blocks {
            0 => 0,
            1 => partial,
            _ => distance * blocks.div_ceil(2) + if blocks.is_multiple_of(2) { partial } else { 0 },
        }
    }

    /// `z` in the low bits, and `a` above it in two's complement.
    pub fn pack(self, z: &Integer, a: Integer) -> Vec<u16> {
        let mut data = vec![0; self.dimension()];
        ((a.keep_bits(self.coefficient_bits) << self.block as u32) + z).write_digits(&mut data, Order::Lsf);
        data
    }

    pub fn unpack(self, data: &[u16]) -> (Integer, Integer) {
        let (packed, block) = (Integer::from_digits(data, Order::Lsf), self.block as u32);
        (packed.clone().keep_bits(block), (packed >> block).keep_signed_bits(self.coefficient_bits))
    }
}
