//! The product `A z`, one entry as each symbol arrives, for a logarithm of work an entry.
//!
//! Rows come in blocks of each size `2^k`. A block of rows takes, in one convolution, the columns that lie at least
//! its own size before it and that no larger block has taken. So the newest symbols are in small blocks only, and
//! revising one is cheap.

use std::ops::Range;

use rug::{Integer, Rational};

use super::code::Code;
use super::custom::CustomMatrix;
use super::forms::Image;
use super::naming::Family;
use super::triangular::Side;
use crate::error::Result;
use crate::number::ExactComplex;
use crate::number::field::Field;
use crate::number::fixed::{ComplexInteger, Fixed};

/// Nearer columns are summed term by term.
const SMALLEST_BLOCK: usize = 32;
/// Pays for adding up one term from each size of block.
const SUMMING_BITS: u32 = 5;

/// A number system in which coefficients are summed.
pub trait Sums {
    type Sum: Clone;

    /// What the symbols from `start` on add to these rows.
    fn block(&self, code: &Code, symbols: &[Integer], start: usize, rows: Range<usize>) -> Result<Vec<Self::Sum>>;
    fn add(&self, sum: &mut Self::Sum, term: &Self::Sum);
    fn subtract(&self, sum: &mut Self::Sum, term: &Self::Sum);
}

/// Fixed point, in which an entry of the product is within `2^-bits`.
#[derive(Clone, Copy, Debug)]
pub struct Values {
    pub bits: u32,
}

impl Values {
    pub fn fraction(self) -> u32 {
        self.bits + SUMMING_BITS + 1
    }

    /// An integer code's sums are whole.
    pub fn exact(self, code: &Code, sum: ComplexInteger) -> ExactComplex {
        let part = |part: Integer| Rational::from(part) >> self.fraction();
        let value = ExactComplex::new(part(sum.re), part(sum.im));
        if code.is_integral() { ExactComplex::new(value.re.round(), value.im.round()) } else { value }
    }

    /// The code whose `A` is the block of these positions.
    pub fn block_code(self, code: &Code, positions: Range<usize>) -> Result<Code> {
        if positions.start == 0 || code.is_shift_invariant() {
            return Code::new(code.family().clone(), positions.len());
        }
        let mut rows = vec![Vec::new(); positions.len()];
        for i in positions.clone() {
            let column = self.block(code, &[1.into()], i, i..positions.end)?;
            rows[i - positions.start..]
                .iter_mut()
                .zip(column)
                .for_each(|(row, entry)| row.push(self.exact(code, entry)));
        }
        Code::new(Family::generator(CustomMatrix::from_rows(rows)?), positions.len())
    }
}

impl Sums for Values {
    type Sum = ComplexInteger;

    fn block(&self, code: &Code, symbols: &[Integer], start: usize, rows: Range<usize>) -> Result<Vec<ComplexInteger>> {
        let symbols = Fixed::from_integers(symbols.iter().cloned());
        Ok(code.block_times(&symbols, start, rows, self.bits + SUMMING_BITS)?.entries)
    }

    fn add(&self, sum: &mut ComplexInteger, term: &ComplexInteger) {
        sum.re += &term.re;
        sum.im += &term.im;
    }

    fn subtract(&self, sum: &mut ComplexInteger, term: &ComplexInteger) {
        sum.re -= &term.re;
        sum.im -= &term.im;
    }
}

impl Sums for Image {
    type Sum = u64;

    fn block(&self, code: &Code, symbols: &[Integer], start: usize, rows: Range<usize>) -> Result<Vec<u64>> {
        let residues: Vec<u64> = symbols.iter().map(|symbol| self.field.integer(symbol)).collect();
        Ok(code.image_matrix(self, Side::Inverse)?.block_times(&self.field, &residues, start, rows))
    }

    fn add(&self, sum: &mut u64, term: &u64) {
        *sum = self.field.add(sum, term);
    }

    fn subtract(&self, sum: &mut u64, term: &u64) {
        *sum = self.field.sub(sum, term);
    }
}

#[derive(Clone, Debug)]
struct Block<T> {
    columns: Range<usize>,
    first_row: usize,
    sums: Vec<T>,
}

#[derive(Clone, Debug)]
pub struct OnlineProduct<S: Sums> {
    pub sums: S,
    blocks: Vec<Block<S::Sum>>,
}

/// Blocks of `size` rows, and larger ones, cover the columns before this.
fn covered(row: usize, size: usize) -> usize {
    (row / size).saturating_sub(1) * size
}

impl<S: Sums> OnlineProduct<S> {
    pub fn new(sums: S) -> Self {
        Self { sums, blocks: Vec::new() }
    }

    /// The entry at the message's last position, which may lie before that of the last call.
    pub fn newest(&mut self, code: &Code, message: &[Integer]) -> Result<S::Sum> {
        let row = message.len() - 1;
        let near = covered(row, SMALLEST_BLOCK);
        let mut total = self.sums.block(code, &message[near..], near, row..row + 1)?.swap_remove(0);
        self.blocks.retain(|block| (block.first_row..block.first_row + block.sums.len()).contains(&row));
        for size in
            std::iter::successors(Some(SMALLEST_BLOCK), |size| Some(2 * size)).take_while(|size| 2 * size <= row)
        {
            let columns = covered(row, 2 * size)..covered(row, size);
            if !self.blocks.iter().any(|block| block.columns == columns) {
                let rows = row..(row + 1).next_multiple_of(size).min(code.length());
                let sums = self.sums.block(code, &message[columns.clone()], columns.start, rows)?;
                self.blocks.push(Block { columns, first_row: row, sums });
            }
        }
        self.blocks.iter().for_each(|block| self.sums.add(&mut total, &block.sums[row - block.first_row]));
        Ok(total)
    }

    /// Drops what depends on a symbol from `position` on.
    pub fn forget_from(&mut self, position: usize) {
        self.blocks.retain(|block| block.columns.end <= position);
    }
}
