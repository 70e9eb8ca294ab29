//! The paths of the beam, best first.
//!
//! A path packs its latest symbols into a ring of bits. A coefficient is linear in those bits, so one table for each
//! byte of the ring gives it in a few additions, and a byte that all paths share needs none.

use std::num::Wrapping;

use super::reading::{Position, Value};
use crate::interrupt::checkpoint;

const WORDS: usize = 4;
const RING_BITS: usize = 64 * WORDS;

type Ring = [u64; WORDS];

#[derive(Clone, Copy, Default)]
struct Path {
    ring: Ring,
    score: u64,
}

pub struct Paths {
    alphabet: u64,
    /// Of a symbol in the ring; a power of two.
    bits: usize,
    paths: Vec<Path>,
    next: Vec<Path>,
    /// The children that agree with the position, as a parent and a symbol, in that order.
    agreeing: Vec<(u32, u32)>,
    /// For each byte in which the paths differ: its place, and the term of each of its values.
    tables: Vec<(usize, [Value; 256])>,
}

#[inline]
fn byte(ring: &Ring, place: usize) -> usize {
    usize::from((ring[place / 8 % WORDS] >> (8 * (place % 8))) as u8)
}

impl Paths {
    pub fn new(alphabet: u64) -> Self {
        let bits = ((alphabet - 1).ilog2() as usize + 1).next_power_of_two();
        Self {
            alphabet,
            bits,
            paths: vec![Path::default()],
            next: Vec::new(),
            agreeing: Vec::new(),
            tables: Vec::new(),
        }
    }

    /// The symbols that a path holds.
    pub fn depth(&self) -> usize {
        RING_BITS / self.bits
    }

    /// The word of the ring that holds a symbol, and the shift within it.
    fn slot(&self, position: usize) -> (usize, usize) {
        let bit = position * self.bits % RING_BITS;
        (bit / 64, bit % 64)
    }

    pub fn best_symbol(&self, position: usize) -> u64 {
        let (word, shift) = self.slot(position);
        self.paths[0].ring[word] >> shift & ((1 << self.bits) - 1)
    }

    /// Keeps the paths that share the best one's symbol there, and frees its slot.
    pub fn decide(&mut self, position: usize) -> u64 {
        let symbol = self.best_symbol(position);
        let (word, shift) = self.slot(position);
        let mask = ((1 << self.bits) - 1) << shift;
        self.paths.retain_mut(|path| {
            path.ring[word] ^= symbol << shift;
            path.ring[word] & mask == 0
        });
        symbol
    }

    /// `latest` has the entries of row `j` for the symbols in the ring, and last that of symbol `j`.
    pub fn extend(&mut self, j: usize, position: &Position, latest: &[Value], width: usize) {
        checkpoint();
        let common = self.build_tables(j, latest);
        self.find_agreeing(position, common, latest[latest.len() - 1], width);
        self.keep_best(j, position, width);
    }

    /// Returns the terms of the bytes that all paths share.
    fn build_tables(&mut self, j: usize, latest: &[Value]) -> Value {
        let mut of_bit = [Value::default(); RING_BITS];
        for (i, entry) in (j + 1 - latest.len()..).zip(latest) {
            let slot = &mut of_bit[i * self.bits % RING_BITS..][..self.bits];
            slot.iter_mut().enumerate().for_each(|(k, term)| *term = entry.scale(Wrapping(1 << k)));
        }
        let best = self.paths[0].ring;
        let mut differing: Ring = [0; WORDS];
        for path in &self.paths {
            for k in 0..WORDS {
                differing[k] |= path.ring[k] ^ best[k];
            }
        }
        let mut common = Value::default();
        self.tables.clear();
        for (place, terms) in of_bit.chunks(8).enumerate() {
            if byte(&differing, place) == 0 {
                common += (0..8).filter(|k| byte(&best, place) >> k & 1 == 1).map(|k| terms[k]).sum::<Value>();
                continue;
            }
            let mut table = [Value::default(); 256];
            for (k, term) in terms.iter().enumerate() {
                let (without, with) = table.split_at_mut(1 << k);
                with.iter_mut().zip(without).for_each(|(with, without)| *with = *without + term);
            }
            self.tables.push((place, table));
        }
        common
    }

    fn find_agreeing(&mut self, position: &Position, common: Value, diagonal: Value, width: usize) {
        let symbols = position.z.map_or(0..self.alphabet, |z| z..z + 1);
        self.agreeing.clear();
        for (parent, path) in self.paths.iter().enumerate() {
            let earlier = self.tables.iter().fold(common, |sum, (place, table)| sum + table[byte(&path.ring, *place)]);
            for symbol in symbols.clone() {
                if position.is_met_by(earlier + diagonal.scale(Wrapping(symbol as i64))) {
                    self.agreeing.push((parent as u32, symbol as u32));
                }
            }
            if self.agreeing.len() >= width {
                break;
            }
        }
    }

    /// The children that agree and those that do not are each in the order of their parents, so a merge sorts them.
    /// A parent's other children start from the received symbol.
    fn keep_best(&mut self, j: usize, position: &Position, width: usize) {
        let (word, shift) = self.slot(j);
        let Self { alphabet, paths, next, agreeing, .. } = self;
        // A mask in place of an index keeps the ring in registers.
        let in_word: Ring = std::array::from_fn(|k| if k == word { u64::MAX } else { 0 });
        let child = |parent: &Path, symbol: u64, gain: u64| {
            let mut ring = parent.ring;
            for k in 0..WORDS {
                ring[k] |= symbol << shift & in_word[k];
            }
            Path { ring, score: parent.score + gain }
        };
        let mut waiting =
            agreeing.iter().map(|&(parent, symbol)| child(&paths[parent as usize], symbol.into(), position.gain));
        let mut better = waiting.next();
        let mut later = &agreeing[..];
        let first = position.z.unwrap_or(0);
        next.clear();
        for (k, parent) in paths.iter().enumerate() {
            while let Some(path) = better.filter(|path| path.score >= parent.score) {
                next.push(path);
                better = waiting.next();
            }
            if next.len() >= width {
                break;
            }
            let mut own = 0;
            while later.get(own).is_some_and(|child| child.0 as usize == k) {
                own += 1;
            }
            let mut symbol = first;
            for _ in 0..*alphabet {
                if own == 0 || later[..own].binary_search(&(k as u32, symbol as u32)).is_err() {
                    next.push(child(parent, symbol, 0));
                }
                symbol = if symbol + 1 == *alphabet { 0 } else { symbol + 1 };
            }
            later = &later[own..];
        }
        next.truncate(width);
        std::mem::swap(paths, next);
    }
}
