//! How large a coefficient can be, which fixes the bits that a position takes.

use rug::Integer;

use super::code::Code;
use super::construction::Shape;
use crate::error::Result;
use crate::number::fixed::Fixed;

/// In a scaled Toeplitz form, rows are summed until so many entries are: those with the largest scale come first.
const SUMMED_DOUBLES: usize = 1 << 23;
const SUMMED_INTEGERS: usize = 1 << 16;

impl Code {
    /// The bits before the point that hold either part of any coefficient, if the symbols lie from 0 to `largest`.
    pub(crate) fn whole_bits(&self, largest: u64) -> Result<u32> {
        let reach = *self.tables().reach.get((), || self.reach())? + (largest as f64).log2();
        // A part that rounds up to a power of two needs the next bit.
        Ok((reach + 1e-9 + 1.0).floor().max(0.0) as u32)
    }

    /// `log2` of the largest sum of the parts of one sign in a row.
    fn reach(&self) -> Result<f64> {
        if self.construction().shape() == Shape::Differences {
            return Ok(self.length().saturating_sub(2) as f64);
        }
        if let Some(form) = self.toeplitz_doubles()? {
            let sums = |j: usize| {
                let add = |[a, b, c, d]: [f64; 4], i: usize| {
                    let entry = form.entry(j, i);
                    [a + entry.re.max(0.0), b - entry.re.min(0.0), c + entry.im.max(0.0), d - entry.im.min(0.0)]
                };
                (0..=j).fold([0.0; 4], add)
            };
            return Ok(self.widest_rows(SUMMED_DOUBLES)?.into_iter().flat_map(sums).fold(0.0, f64::max).log2());
        }
        let mut rows = self.widest_rows(SUMMED_INTEGERS)?.into_iter();
        rows.try_fold(f64::MIN, |most, j| Ok(most.max(reach_of(&self.entries(j, 0..j + 1, 32)?))))
    }

    fn widest_rows(&self, entries: usize) -> Result<Vec<usize>> {
        let n = self.length();
        if self.is_shift_invariant() {
            return Ok(vec![n - 1]);
        }
        let mut rows = Vec::from_iter(0..n);
        if let Some(form) = self.entry_sizes()?.toeplitz() {
            rows[..n - 1].sort_by(|&i, &j| form.left[j].total_cmp(&form.left[i]));
            rows.drain((entries / n).max(4).min(n - 1)..n - 1);
        }
        Ok(rows)
    }
}

fn reach_of(row: &Fixed) -> f64 {
    let mut sums: [Integer; 4] = Default::default();
    for (k, part) in row.entries.iter().flat_map(|entry| [(0, &entry.re), (2, &entry.im)]) {
        sums[k + usize::from(part.is_negative())] += &*part.as_abs();
    }
    let (mantissa, exponent) = sums.into_iter().max().unwrap_or_default().to_f64_exp();
    mantissa.log2() + f64::from(exponent) - f64::from(row.fraction)
}
