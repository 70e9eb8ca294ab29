//! The rounding errors that a computed triangular matrix has above its diagonal.

use crate::format::array::saved::nearest_doubles;
use crate::number::{ExactComplex, Rows, is_exact_zero};

/// Dust is at most this share of the largest entry,
const SHARE_OF_LARGEST: f64 = 1e-11;
/// and this share of the least on the diagonal, so that huge entries elsewhere do not excuse a real one.
const SHARE_OF_DIAGONAL: f64 = 1e-6;

/// Clears the entries above the diagonal if all of them are dust, and returns a warning.
pub fn sweep(rows: &mut Rows) -> Option<String> {
    let size = |entry: &ExactComplex| nearest_doubles(entry).norm();
    let above =
        rows.iter().enumerate().flat_map(|(i, row)| row.iter().skip(i + 1)).filter(|entry| !is_exact_zero(entry));
    let (count, dust) = (above.clone().count(), above.map(size).reduce(f64::max)?);
    let largest = rows.iter().flatten().map(size).fold(0.0, f64::max);
    let least_diagonal = rows.iter().enumerate().map(|(i, row)| row.get(i).map_or(0.0, size)).fold(f64::MAX, f64::min);
    if dust > (SHARE_OF_LARGEST * largest).min(SHARE_OF_DIAGONAL * least_diagonal) {
        return None;
    }
    rows.iter_mut()
        .enumerate()
        .for_each(|(i, row)| row.iter_mut().skip(i + 1).for_each(|entry| *entry = ExactComplex::default()));
    Some(format!(
        "{count} entries above the diagonal, of size at most {dust:.1e}, were taken for rounding errors and set to 0"
    ))
}
