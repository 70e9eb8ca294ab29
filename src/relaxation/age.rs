//! Weights that grow with a position's age `d`, its distance from the end of the word.
//!
//! Row `j` gets `r_j d^(1/4)`, and symbol `i` gets `0.4 d^(1/4)` times the length of its column under the weights `r`.
//! Those undo the diagonal scaling of a Toeplitz form, and are otherwise 1.

use std::ops::Range;

use rug::Float;

use crate::error::Result;
use crate::family::{Code, Side, ToeplitzDoubles};
use crate::number::DOUBLE_BITS;
use crate::number::fixed::squared_modulus;

/// Tuned with the exponent against the null-space density of `weyl-cube`, under both norms; see docs/prefixes.md.
const OF_SYMBOLS: f64 = 0.4;

/// Square roots are rounded alike on every machine.
fn of_age(age: usize) -> f64 {
    (age as f64).sqrt().sqrt()
}

/// Those of the symbols and those of the coefficients, for a word that ends with this block.
pub fn of_block(form: &ToeplitzDoubles, block: Range<usize>) -> [Vec<f64>; 2] {
    let ages = || block.clone().map(|i| (block.end - i, form.right[i].norm_sqr().sqrt()));
    let squares = Vec::from_iter(form.kernel[..block.len()].iter().scan(0.0, |sum, entry| {
        *sum += entry.norm_sqr();
        Some(*sum)
    }));
    [
        ages().map(|(age, scale)| OF_SYMBOLS * of_age(age) * scale * squares[age - 1].sqrt()).collect(),
        ages().map(|(age, scale)| of_age(age) * scale).collect(),
    ]
}

/// Those of all symbols, and then those of all coefficients. `form` is the code's, if it is well conditioned.
pub fn of_code(code: &Code, form: Option<&ToeplitzDoubles>) -> Result<Vec<Float>> {
    let n = code.length();
    let float = |value: f64| Float::with_val(DOUBLE_BITS, value);
    if let Some(form) = form {
        return Ok(of_block(form, 0..n).into_iter().flatten().map(float).collect());
    }
    let rows = code.fixed_rows(Side::Inverse, 0)?;
    let square =
        |i: usize| rows[i..].iter().map(|row| squared_modulus(&row.entries[i])).sum::<rug::Integer>().max(1.into());
    let length = |i: usize| Float::with_val(DOUBLE_BITS, square(i)).sqrt() >> rows[0].fraction;
    let of_symbols = (0..n).map(|i| length(i) * (OF_SYMBOLS * of_age(n - i)));
    Ok(of_symbols.chain((0..n).map(|j| float(of_age(n - j)))).collect())
}
