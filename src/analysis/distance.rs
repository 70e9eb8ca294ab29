//! The distance of a short code, and its smallest admissible minor, by enumeration.

use rayon::prelude::*;
use rug::{Float, Integer, Rational};

use super::Support;
use crate::error::{Error, Result};
use crate::family::Image;
use crate::family::triangular::Triangular;
use crate::family::{Code, Side};
use crate::interrupt::checkpoint;
use crate::number::ball::Ball;
use crate::number::field::Field;
use crate::number::prime_field::PrimeField;

const MAX_LENGTH: usize = 13;
const SECOND_PRIME: u64 = 0x9e37_79b9_7f4a_7c15;

/// A square submatrix of `B` whose `k`-th row is at or below its `k`-th column.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Minor {
    /// Its rows, ascending.
    pub rows: Vec<usize>,
    /// Its columns, ascending.
    pub columns: Vec<usize>,
    /// The modulus of its determinant, to 15 digits.
    pub modulus: Rational,
}

/// What enumeration finds. Codewords range over complex messages, so integer ones are at least as far apart.
///
/// A determinant that is not zero is proved so. One that is reported as zero vanishes modulo a 62-bit prime, after
/// another prime has also shown a vanishing minor; that is no proof. The distances are proved lower bounds, and are attained unless a minor vanishes by accident.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Distance {
    /// The fewest nonzero entries in a codeword with `z_0 ≠ 0`; `n + 1` when all minors are nonzero.
    pub entries: usize,
    /// The support of such a codeword.
    pub witness: Support,
    /// The distance as a tree code: the least share of differing positions, over all stretches from a split.
    pub relative: Rational,
    /// A stretch that attains it.
    pub weakest_stretch: std::ops::Range<usize>,
    /// The admissible minor of least modulus.
    pub smallest_minor: Minor,
}

/// Enumerates a code of length at most 13.
pub fn distance(code: &Code) -> Result<Distance> {
    let n = code.length();
    if n > MAX_LENGTH {
        let count = Integer::from(2 * n.min(1000) + 2).binomial(n.min(1000) as u32 + 1) / (n.min(1000) + 2) - 1u32;
        let count = Float::with_val(53, count);
        return Err(Error::Limit(format!(
            "n = {n} has at least {count:.3e} admissible minors, past the limit; n = {MAX_LENGTH} would fit"
        )));
    }
    let (mut image, mut vanishing) = vanishing_minor(code, code.standard_image()?)?;
    if vanishing.is_some() {
        // A user's matrix may be aimed at the standard prime, so a second one has the last word.
        (image, vanishing) = vanishing_minor(code, code.salted_image(SECOND_PRIME)?)?;
    }
    let lightest = Lightest { field: image.field, inverse: &*code.image_matrix(&image, Side::Inverse)? };
    let (entries, witness) = lightest.codeword(0..n, false);
    let stretches = (0..n).flat_map(|start| (start + 1..=n).map(move |end| start..end));
    let shares =
        stretches.map(|stretch| (Rational::from((lightest.codeword(stretch.clone(), true).0, stretch.len())), stretch));
    let (relative, weakest_stretch) = shares.min_by(|a, b| a.0.cmp(&b.0)).unwrap_or_default();

    let smallest_minor = match vanishing {
        Some(Found { rows, columns, .. }) => Minor { rows, columns, modulus: Rational::new() },
        None => code.with_rising_precision(128, 64, |balls, q| {
            let size = |ball: &Ball| (ball.radius.times_two_to(64) < ball.size()).then(|| ball.size().log2());
            let found = Triangular::new(code.construction(), balls, q, n, Side::Forward)
                .and_then(|matrix| least_minor(balls, &matrix, n, size));
            Ok(found.filter(|found| found.size.is_finite()).and_then(|Found { rows, columns, determinant, .. }| {
                Some(Minor {
                    rows,
                    columns,
                    modulus: Float::with_val(64, determinant.re.hypot_ref(&determinant.im)).to_rational()?,
                })
            }))
        })?,
    };
    Ok(Distance { entries, witness, relative, weakest_stretch, smallest_minor })
}

fn vanishing_minor(code: &Code, image: Image) -> Result<(Image, Option<Found<u64>>)> {
    let least = least_minor(&image.field, &*code.image_matrix(&image, Side::Forward)?, code.length(), |_| Some(1.0));
    Ok((image, least.filter(|found| found.size == f64::NEG_INFINITY)))
}

struct Found<E> {
    /// `log2` of the modulus, or −∞ where the determinant cannot be told from zero.
    size: f64,
    determinant: E,
    rows: Vec<usize>,
    columns: Vec<usize>,
}

fn least_minor<F: Field>(
    field: &F,
    matrix: &Triangular<F::Element>,
    n: usize,
    size: impl Fn(&F::Element) -> Option<f64> + Sync,
) -> Option<Found<F::Element>> {
    let block: Vec<Vec<_>> = (0..n).map(|i| (0..=i).map(|j| matrix.entry(field, i, j)).collect()).collect();
    least_extension(field, &block, (0, 0), &field.one(), &size)
}

/// `block` is the Schur complement of the minor chosen so far, from `corner` on, cut off at the diagonal.
/// Each of its entries is the ratio of one extension's determinant to the present one.
fn least_extension<F: Field>(
    field: &F,
    block: &[Vec<F::Element>],
    corner: (usize, usize),
    determinant: &F::Element,
    size: &(impl Fn(&F::Element) -> Option<f64> + Sync),
) -> Option<Found<F::Element>> {
    checkpoint();
    let through = |(i, j): (usize, usize)| {
        let (row, column, determinant) = (corner.0 + i, corner.1 + j, field.mul(determinant, &block[i][j]));
        let measured = size(&determinant).filter(|_| !field.is_zero(&determinant));
        let inverse = measured.filter(|_| i + 1 < block.len()).and_then(|_| field.inverse(&block[i][j]));
        let deeper = inverse.and_then(|inverse| {
            let reduced = |below: &Vec<F::Element>| {
                let factor = field.mul(&below[j], &inverse);
                let entry = |k: usize| {
                    block[i].get(k).map_or_else(|| below[k].clone(), |term| field.sub_product(&below[k], &factor, term))
                };
                (j + 1..below.len()).map(entry).collect()
            };
            least_extension(
                field,
                &block[i + 1..].iter().map(reduced).collect::<Vec<_>>(),
                (row + 1, column + 1),
                &determinant,
                size,
            )
        });
        let here =
            Found { size: measured.unwrap_or(f64::NEG_INFINITY), determinant, rows: Vec::new(), columns: Vec::new() };
        let mut least = deeper.filter(|deeper| deeper.size < here.size - 1e-13).unwrap_or(here);
        least.rows.insert(0, row);
        least.columns.insert(0, column);
        least
    };
    let places = block.iter().enumerate().flat_map(|(i, row)| (0..row.len()).map(move |j| (i, j)));
    let by_size = |a: &Found<F::Element>, b: &Found<F::Element>| a.size.total_cmp(&b.size);
    if block.len() > 8 {
        return places.collect::<Vec<_>>().into_par_iter().map(through).collect::<Vec<_>>().into_iter().min_by(by_size);
    }
    places.map(through).min_by(by_size)
}

/// Branch and bound over which entries of a codeword are zero.
struct Lightest<'a> {
    field: PrimeField,
    inverse: &'a Triangular<u64>,
}

type Column = [u64; MAX_LENGTH];

#[derive(Clone)]
struct Partial {
    /// The coefficients of the codeword, and the directions in which the free symbols still move them.
    offset: Column,
    directions: Vec<Column>,
    support: Support,
    weight: usize,
}

impl Lightest<'_> {
    fn column(&self, i: usize, end: usize) -> Column {
        std::array::from_fn(|j| if j < end { self.inverse.entry(&self.field, j, i) } else { 0 })
    }

    /// The lightest codeword that starts with the stretch, weighed on it by entries or by positions.
    fn codeword(&self, stretch: std::ops::Range<usize>, by_positions: bool) -> (usize, Support) {
        let support = Support { z: vec![stretch.start], a: vec![stretch.start] };
        let first = Partial {
            offset: self.column(stretch.start, stretch.end),
            directions: Vec::new(),
            support,
            weight: 2 - usize::from(by_positions),
        };
        let mut best = (usize::MAX, Support::default());
        self.extend(first, stretch.start + 1..stretch.end, by_positions, &mut best);
        best
    }

    fn extend(&self, partial: Partial, rest: std::ops::Range<usize>, by_positions: bool, best: &mut (usize, Support)) {
        checkpoint();
        let j = rest.start;
        if partial.weight >= best.0 {
            return;
        }
        if rest.is_empty() {
            *best = (partial.weight, partial.support);
            return;
        }
        for (has_z, has_a) in [(false, false), (true, false), (false, true), (true, true)]
            .into_iter()
            .filter(|(z, a)| !by_positions || z == a)
        {
            let mut next = partial.clone();
            next.weight += usize::from(has_z) + usize::from(has_a && !by_positions);
            if has_z {
                next.directions.push(self.column(j, rest.end));
                next.support.z.push(j);
            }
            next.support.a.extend(has_a.then_some(j));
            if has_a || self.make_zero(&mut next, j) {
                self.extend(next, j + 1..rest.end, by_positions, best);
            }
        }
    }

    fn make_zero(&self, partial: &mut Partial, j: usize) -> bool {
        let Some(k) = partial.directions.iter().position(|direction| direction[j] != 0) else {
            return partial.offset[j] == 0;
        };
        let (field, pivot) = (&self.field, partial.directions.swap_remove(k));
        for vector in partial.directions.iter_mut().chain([&mut partial.offset]) {
            (j + 1..MAX_LENGTH).for_each(|row| {
                vector[row] = field.sub_product(&field.mul(&vector[row], &pivot[j]), &pivot[row], &vector[j])
            });
        }
        true
    }
}
