//! Products with the inverse matrix `A`, to a proved accuracy.

use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex;
use rug::Integer;

use super::code::Code;
use super::construction::Shape;
use super::differences;
use super::forms::Product;
use super::triangular::Side;
use crate::error::Result;
use crate::number::bit_length;
use crate::number::convolution::convolve;
use crate::number::fixed::{ComplexInteger, Fixed, add_product};
use crate::parallel::locked;

impl Code {
    /// `A x`, each entry within `2^-bits`. `x` may be a prefix.
    pub(crate) fn inverse_times(&self, x: &Fixed, bits: u32) -> Result<Fixed> {
        match self.construction().shape() {
            Shape::Differences => Ok(on_parts(x, differences::inverse_times)),
            Shape::Toeplitz => self.toeplitz_times(x, bits, Side::Inverse),
            _ => self.dense_times(x, 0, 0..x.len(), bits),
        }
    }

    /// [`Code::inverse_times`] for a whole message. The last is kept, since the checker and the judge both want it.
    pub(crate) fn coefficients_of(&self, message: &[Integer], bits: u32) -> Result<Arc<Fixed>> {
        let last = &self.tables().last_product;
        if let Some(known) = locked(last).as_ref().filter(|known| known.bits == bits && known.message == message) {
            return Ok(known.coefficients.clone());
        }
        let coefficients = Arc::new(self.inverse_times(&Fixed::from_integers(message.iter().cloned()), bits)?);
        *locked(last) = Some(Product { message: message.to_vec(), bits, coefficients: coefficients.clone() });
        Ok(coefficients)
    }

    /// These rows of `A x`, each within `2^-bits`, for an `x` that is zero but for its entries from `start` on.
    /// No row may lie before `start`.
    pub(crate) fn block_times(&self, x: &Fixed, start: usize, rows: Range<usize>, bits: u32) -> Result<Fixed> {
        if self.construction().shape() != Shape::Toeplitz {
            return self.dense_times(x, start, rows, bits);
        }
        let fraction = self.toeplitz_fraction(x, bits, Side::Inverse)?;
        let is_scaled = self.construction().has_factorials();
        let form = self.fixed_toeplitz(fraction, Side::Inverse)?;
        let weighted =
            if is_scaled { form.right.part(start..start + x.len()).times_rescaled(x, fraction) } else { x.clone() };
        let sums = convolution_at(&form.kernel, fraction, weighted, rows.start - start..rows.end - start);
        Ok(if is_scaled { form.left.part(rows).times_rescaled(&sums, bits + 1) } else { sums.into_scale(bits + 1) })
    }

    /// Whether `A` is constant along each diagonal, with no scaling.
    pub(crate) fn is_shift_invariant(&self) -> bool {
        self.construction().shape() == Shape::Toeplitz && !self.construction().has_factorials()
    }

    /// These entries of one row of `A`, each within `2^-bits`. No column may lie past the diagonal.
    pub(crate) fn entries(&self, row: usize, columns: impl Iterator<Item = usize> + Clone, bits: u32) -> Result<Fixed> {
        let picked = |all: &Fixed, place: &dyn Fn(usize) -> usize| Fixed {
            entries: columns.clone().map(|column| all.entries[place(column)].clone()).collect(),
            fraction: all.fraction,
        };
        if self.construction().shape() != Shape::Toeplitz {
            return Ok(picked(&self.fixed_rows(Side::Inverse, bits)?[row], &|column| column));
        }
        let is_scaled = self.construction().has_factorials();
        let fraction = if is_scaled { self.toeplitz_fraction(&Fixed::default(), bits, Side::Inverse)? } else { bits };
        let form = self.fixed_toeplitz(fraction, Side::Inverse)?;
        let kernel = picked(&form.kernel, &|column| row - column);
        if !is_scaled {
            return Ok(kernel);
        }
        let left = picked(&form.left, &|_| row);
        let right = picked(&form.right, &|column| column);
        Ok(left.times_rescaled(&kernel.times_rescaled(&right, fraction), bits + 1))
    }

    /// `B x`, each entry within `2^-bits`.
    pub(crate) fn forward_times(&self, x: &Fixed, bits: u32) -> Result<Fixed> {
        if self.construction().shape() == Shape::Toeplitz {
            return self.toeplitz_times(x, bits, Side::Forward);
        }
        Ok(row_products(&self.fixed_rows(Side::Forward, dense_fraction(x, bits))?, 0, x).into_scale(bits + 1))
    }

    /// `Aᴴ y`, each entry within `2^-bits`.
    pub(crate) fn adjoint_times(&self, y: &Fixed, bits: u32) -> Result<Fixed> {
        match self.construction().shape() {
            Shape::Differences => Ok(on_parts(y, differences::adjoint_times)),
            Shape::Toeplitz => {
                let fraction = self.toeplitz_fraction(y, bits, Side::Inverse)?;
                let form = self.fixed_toeplitz(fraction, Side::Inverse)?;
                // Reversing and conjugating turns the adjoint of a convolution into a convolution.
                let weighted = mirrored(form.left.times(y, true).into_scale(fraction));
                let sums = mirrored(convolve(form.kernel.rescaled(fraction), weighted));
                Ok(form.right.times(&sums, true).into_scale(bits + 1))
            }
            _ => {
                let rows = self.fixed_rows(Side::Inverse, dense_fraction(y, bits))?;
                let mut sums = Fixed { fraction: rows[0].fraction + y.fraction, ..Fixed::zeros(y.len()) };
                for (row, factor) in rows.iter().zip(&y.entries) {
                    sums.entries
                        .iter_mut()
                        .zip(&row.entries)
                        .for_each(|(sum, entry)| add_product(sum, entry, factor, true));
                }
                Ok(sums.rescaled(bits + 1))
            }
        }
    }

    /// With all three factors and the first product each within `2^-f`, a result is off by less than
    /// `8n · 2^spread · max(1, |x|) · 2^-f`. That and the last rounding must stay below `2^-bits`;
    /// one more bit pays for cutting the kernel down to this fraction.
    fn toeplitz_fraction(&self, x: &Fixed, bits: u32, side: Side) -> Result<u32> {
        Ok(bits + 6 + bit_length(self.length()) + self.fixed_toeplitz(0, side)?.spread + x.size_bits())
    }

    fn toeplitz_times(&self, x: &Fixed, bits: u32, side: Side) -> Result<Fixed> {
        let fraction = self.toeplitz_fraction(x, bits, side)?;
        let form = self.fixed_toeplitz(fraction, side)?;
        if !self.construction().has_factorials() {
            // The diagonal factors are 1.
            return Ok(convolve(form.kernel.rescaled(fraction), x.clone()).rescaled(bits + 1));
        }
        let sums = convolve(form.kernel.rescaled(fraction), form.right.times_rescaled(x, fraction));
        Ok(form.left.times_rescaled(&sums, bits + 1))
    }

    fn dense_times(&self, x: &Fixed, start: usize, rows: Range<usize>, bits: u32) -> Result<Fixed> {
        let table = self.fixed_rows(Side::Inverse, dense_fraction(x, bits))?;
        Ok(row_products(&table[rows], start, x).into_scale(bits + 1))
    }
}

fn row_products(rows: &[Fixed], start: usize, x: &Fixed) -> Fixed {
    let entries = rows.iter().map(|row| dot(row.entries[start..].iter().zip(&x.entries))).collect();
    Fixed { entries, fraction: rows[0].fraction + x.fraction }
}

/// Some entries of the convolution. For more than one, the kernel is first cut to `fraction`.
fn convolution_at(kernel: &Fixed, fraction: u32, mut x: Fixed, places: Range<usize>) -> Fixed {
    if places.len() == 1 {
        let sum = dot(kernel.entries[..places.end].iter().rev().zip(&x.entries));
        return Fixed { entries: vec![sum], fraction: kernel.fraction + x.fraction };
    }
    let nearest = (places.start + 1).saturating_sub(x.len());
    x.entries.resize(places.end - nearest, ComplexInteger::default());
    let mut sums = convolve(kernel.part(nearest..places.end).into_scale(fraction), x);
    sums.entries.drain(..places.start - nearest);
    sums
}

fn dense_fraction(x: &Fixed, bits: u32) -> u32 {
    bits + 2 + bit_length(x.len()) + x.size_bits()
}

fn dot<'a>(pairs: impl Iterator<Item = (&'a ComplexInteger, &'a ComplexInteger)>) -> ComplexInteger {
    let mut sum = ComplexInteger::default();
    pairs.for_each(|(a, b)| add_product(&mut sum, a, b, false));
    sum
}

fn mirrored(mut vector: Fixed) -> Fixed {
    vector.entries.reverse();
    vector.entries.iter_mut().for_each(|entry| entry.im = -std::mem::take(&mut entry.im));
    vector
}

fn on_parts(x: &Fixed, real_product: impl Fn(Vec<Integer>) -> Vec<Integer>) -> Fixed {
    let (re, im): (Vec<_>, Vec<_>) = x.entries.iter().map(|entry| (entry.re.clone(), entry.im.clone())).unzip();
    let im = if x.is_real() { im } else { real_product(im) };
    Fixed {
        entries: real_product(re).into_iter().zip(im).map(|(re, im)| Complex::new(re, im)).collect(),
        fraction: x.fraction,
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::family::Family;
    use crate::number::fixed::modulus_above;
    use crate::number::random::stream;

    /// The fast products against sums over rows from the recurrence, at a far higher precision.
    #[test]
    fn products_keep_their_promised_accuracy() {
        let (n, bits) = (40, 70);
        let mut rng = stream(1, "products", 0);
        let plain = ["newton", "sunflower", "cyclotomic", "weyl", "gaussian"].map(|name| Family::named(name, &[]));
        for family in plain.into_iter().chain(["3/2", "0.3+0.4i"].map(|q| Family::named("q-binomial", &[("q", q)]))) {
            let code = Code::new(family.unwrap(), n).unwrap();
            let mut part = || Integer::from(rng.random::<i128>());
            let x = Fixed { entries: (0..n).map(|_| Complex::new(part(), part())).collect(), fraction: 30 };
            let rows = code.fixed_rows(Side::Inverse, 512).unwrap();
            let mut product = Fixed { fraction: 512 + x.fraction, ..Fixed::zeros(n) };
            let mut adjoint = product.clone();
            for (j, row) in rows.iter().enumerate() {
                for (i, entry) in row.entries.iter().enumerate() {
                    add_product(&mut product.entries[j], entry, &x.entries[i], false);
                    add_product(&mut adjoint.entries[i], entry, &x.entries[j], true);
                }
            }
            for (found, expected) in [(code.inverse_times(&x, bits), product), (code.adjoint_times(&x, bits), adjoint)]
            {
                let error = found.unwrap().minus(&expected);
                assert!(
                    error.entries.iter().all(|e| modulus_above(e).significant_bits() <= error.fraction - bits),
                    "{code}"
                );
            }
        }
    }
}
