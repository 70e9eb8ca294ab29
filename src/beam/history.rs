//! The part of each coefficient that comes from the decided symbols.
//!
//! Symbol `i` is decided just before row `i + depth`. Within a block its terms are summed one by one. Whenever a block
//! ends, the longest aligned run of blocks that ends there is multiplied into as many later rows, so each pair of a
//! symbol and a row is met once, in `log n` levels of fast products.

use std::num::Wrapping;
use std::ops::Range;

use super::reading::{Value, wrapped};
use crate::error::Result;
use crate::family::Code;
use crate::number::fixed::{Fixed, rescale};

const BLOCK: usize = 2048;

pub struct History<'a> {
    code: &'a Code,
    fraction: u32,
    depth: usize,
    /// The end of the last row, if all rows end alike.
    kernel: Option<Vec<Value>>,
    /// What the finished blocks add to each row.
    sums: Vec<Value>,
    pub decided: Vec<u64>,
}

impl<'a> History<'a> {
    pub fn new(code: &'a Code, fraction: u32, depth: usize) -> Result<Self> {
        let n = code.length();
        let mut history =
            Self { code, fraction, depth, kernel: None, sums: vec![Value::default(); n], decided: Vec::new() };
        if code.is_shift_invariant() {
            history.kernel = Some(history.entries(n - 1, n.saturating_sub(BLOCK + depth)..n)?);
        }
        Ok(history)
    }

    fn values(&self, fixed: &Fixed) -> Vec<Value> {
        let part = |part| rescale(part, fixed.fraction, self.fraction);
        fixed.entries.iter().map(|entry| wrapped(&part(&entry.re), &part(&entry.im))).collect()
    }

    fn entries(&self, row: usize, columns: Range<usize>) -> Result<Vec<Value>> {
        Ok(self.values(&self.code.entries(row, columns, self.fraction)?))
    }

    pub fn decide(&mut self, symbol: u64) -> Result<()> {
        let count = self.decided.len();
        if count > 0 && count.is_multiple_of(BLOCK) {
            let run = BLOCK << (count / BLOCK).trailing_zeros();
            let rows = count + self.depth..self.sums.len().min(count + self.depth + run);
            let symbols = Fixed::from_integers(self.decided[count - run..].iter().map(|&symbol| symbol.into()));
            let terms = self.values(&self.code.block_times(&symbols, count - run, rows.clone(), self.fraction)?);
            self.sums[rows].iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        }
        self.decided.push(symbol);
        Ok(())
    }

    /// The decided symbols' part of coefficient `j`, and that row's entries for the others.
    pub fn row(&self, j: usize) -> Result<(Value, Vec<Value>)> {
        let start = self.decided.len().saturating_sub(1) / BLOCK * BLOCK;
        let computed;
        let entries = match &self.kernel {
            Some(kernel) => &kernel[kernel.len() - (j + 1 - start)..],
            None => {
                computed = self.entries(j, start..j + 1)?;
                &computed
            }
        };
        let (old, latest) = entries.split_at(self.decided.len() - start);
        let terms = old.iter().zip(&self.decided[start..]).map(|(entry, &symbol)| entry.scale(Wrapping(symbol as i64)));
        Ok((self.sums[j] + terms.sum::<Value>(), latest.into()))
    }
}
