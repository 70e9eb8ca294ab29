//! The normalised columns of one triangular matrix. Those of a Toeplitz form are made when they are asked for.

use std::borrow::Cow;

use num_complex::Complex64;

use crate::error::Result;
use crate::family::{Code, Side};
use crate::limits::require_memory;
use crate::number::ball::{Ball, Balls};
use crate::number::magnitude::{Magnitude, power_of_two};
use crate::number::reciprocal::long_reciprocal;
use crate::number::simd::{dot, vectorised};

/// An entry so many bits below its column's largest is taken as zero, which keeps slow subnormal numbers out of the products.
const FLUSHED_BITS: i64 = 330;
/// From this length on, the reciprocal of a kernel is not found term by term.
const LONG_KERNEL: usize = 300;

/// Numbers `(re + i·im) · 2^exponent`, so that a column is scaled before it is rounded to doubles.
#[derive(Clone, Default)]
pub struct Wide {
    re: Vec<f64>,
    im: Vec<f64>,
    exponents: Vec<i64>,
}

impl Wide {
    /// With entry `k` multiplied by the weight of its row.
    fn weighted(mut self, weights: &[(f64, i64)]) -> Self {
        for (k, &(mantissa, exponent)) in weights.iter().enumerate() {
            self.re[k] *= mantissa;
            self.im[k] *= mantissa;
            self.exponents[k] += exponent;
        }
        self
    }

    pub(super) fn top(&self) -> i64 {
        self.exponents.iter().copied().max().unwrap_or(0)
    }

    /// In units of `2^top`.
    pub(super) fn scaled(&self, top: i64) -> Vec<Complex64> {
        let scale = |exponent: i64| if exponent - top > -FLUSHED_BITS { power_of_two(exponent - top) } else { 0.0 };
        self.re
            .iter()
            .zip(&self.im)
            .zip(&self.exponents)
            .map(|((&re, &im), &exponent)| Complex64::new(re, im) * scale(exponent))
            .collect()
    }
}

impl Extend<(Complex64, i64)> for Wide {
    fn extend<I: IntoIterator<Item = (Complex64, i64)>>(&mut self, numbers: I) {
        for (mantissa, exponent) in numbers {
            self.re.push(mantissa.re);
            self.im.push(mantissa.im);
            self.exponents.push(exponent.max(i64::MIN / 4));
        }
    }
}

/// A vector from `first` rows below its diagonal; all other entries are zero.
#[derive(Clone)]
pub struct Column {
    first: usize,
    re: Vec<f64>,
    im: Vec<f64>,
    /// It makes the vector a unit one.
    scale: f64,
}

impl Column {
    /// Of the products of two lists, the first from `start` on.
    fn of_products(left: &Wide, start: usize, kernel: &Wide, is_real: bool) -> Self {
        let length = left.re.len() - start;
        let mut column = vectorised(
            #[inline(always)]
            || {
                let (own, others) = (&left.exponents[start..], &kernel.exponents[..length]);
                let top = own.iter().zip(others).fold(i64::MIN, |top, (a, b)| top.max(a + b));
                let is_kept = |k: &usize| own[*k] + others[*k] > top - FLUSHED_BITS;
                let first = (0..length).find(is_kept).unwrap_or(0);
                let kept = (0..length).rfind(is_kept).unwrap_or(0) + 1 - first;
                let [a, b] = [&left.re, &left.im].map(|part| &part[start + first..][..kept]);
                let [c, d] = [&kernel.re, &kernel.im].map(|part| &part[first..][..kept]);
                let (own, others) = (&own[first..][..kept], &others[first..][..kept]);
                let mut re = vec![0.0; kept];
                let mut im = vec![0.0; kept];
                for k in 0..kept {
                    let exponent = own[k] + others[k] - top;
                    let power =
                        f64::from_bits(if exponent > -FLUSHED_BITS { (exponent + 1023) as u64 } else { 0 } << 52);
                    re[k] = (a[k] * c[k] - b[k] * d[k]) * power;
                    im[k] = (a[k] * d[k] + b[k] * c[k]) * power;
                }
                Self { first, re, im: if is_real { Vec::new() } else { im }, scale: 1.0 }
            },
        );
        column.scale = 1.0 / (dot(&column.re, &column.re) + dot(&column.im, &column.im)).sqrt();
        column
    }

    /// `selfᴴ later`, whose diagonal is `offset` rows further down.
    pub fn inner_product(&self, later: &Self, offset: usize) -> Complex64 {
        let start = self.first.max(offset + later.first);
        let [re, im] = [&self.re, &self.im].map(|part| part.get(start - self.first..).unwrap_or_default());
        let [later_re, later_im] =
            [&later.re, &later.im].map(|part| part.get(start - offset - later.first..).unwrap_or_default());
        let product = |a: &[f64], b: &[f64]| if a.is_empty() || b.is_empty() { 0.0 } else { dot(a, b) };
        Complex64::new(product(re, later_re) + product(im, later_im), product(re, later_im) - product(im, later_re))
            * (self.scale * later.scale)
    }
}

pub enum Columns {
    Identity,
    Stored(Vec<Column>),
    /// The diagonal factor on the right only turns a column's phase, and so changes no eigenvalue.
    Toeplitz {
        left: Wide,
        kernel: Wide,
        is_real: bool,
    },
}

fn ones(n: usize) -> Wide {
    Wide { re: vec![1.0; n], im: vec![0.0; n], exponents: vec![0; n] }
}

/// `None` unless the ball is tight against itself or against `scale`.
fn tight(ball: &Ball, scale: Magnitude) -> Option<(Complex64, i64)> {
    (ball.radius.times_two_to(60) < ball.size() + scale).then(|| ball.to_wide())
}

fn listed(numbers: impl Iterator<Item = Option<(Complex64, i64)>>) -> Option<Wide> {
    let mut list = Wide::default();
    numbers.into_iter().try_for_each(|number| number.map(|number| list.extend([number]))).map(|()| list)
}

impl Columns {
    /// Those of `B` or of `A`. Each entry is accurate relative to itself or to one above it.
    /// `rows` are the rows' weights, as mantissas and exponents, if they have any.
    pub fn of(code: &Code, side: Side, rows: &[(f64, i64)]) -> Result<Self> {
        if code.construction().is_toeplitz() {
            return code.with_rising_precision(64, 64, |balls, q| Ok(Self::of_form(code, side, rows, balls, q)));
        }
        Ok(Self::stored(Self::entries(code, side)?, rows, code.is_real()))
    }

    /// Each column from its diagonal down.
    pub(super) fn entries(code: &Code, side: Side) -> Result<Vec<Wide>> {
        let n = code.length();
        require_memory("the columns of a dense matrix", n, |n| 20.0 * n * n)?;
        code.with_rising_precision(64, code.construction().lost_bits(n), |balls, q| {
            let mut columns = vec![Wide::default(); n];
            let mut diagonal = Vec::new();
            let done = code.construction().rows(balls, q, n, side, &mut |row| {
                diagonal.extend(row.last().map(Ball::size));
                let mut entries = row.iter().zip(&diagonal).zip(&mut columns);
                entries.try_for_each(|((ball, &scale), column)| tight(ball, scale).map(|entry| column.extend([entry])))
            });
            Ok(done.map(|()| columns))
        })
    }

    fn of_form(code: &Code, side: Side, rows: &[(f64, i64)], balls: &Balls, q: &Ball) -> Option<Self> {
        let n = code.length();
        let is_real = code.is_real();
        let form = |side| code.construction().toeplitz(balls, q, n, side);
        if code.construction().has_factorials() {
            let form = form(side)?;
            let [left, kernel] =
                [form.left, form.kernel].map(|part| listed(part.iter().map(|ball| tight(ball, Magnitude::ZERO))));
            return Some(Self::Toeplitz { left: left?.weighted(rows), kernel: kernel?, is_real });
        }
        let is_long = side == Side::Forward && n >= LONG_KERNEL;
        let kernel = if is_long { long_reciprocal(balls, &form(Side::Inverse)?.kernel)? } else { form(side)?.kernel };
        // Without diagonal factors, a column that holds an entry holds all earlier ones.
        let mut largest = Magnitude::ZERO;
        let entry = |ball: &Ball| {
            let found = tight(ball, largest);
            largest = if ball.size() > largest { ball.size() } else { largest };
            found
        };
        Some(Self::Toeplitz { left: ones(n).weighted(rows), kernel: listed(kernel.iter().map(entry))?, is_real })
    }

    pub fn of_integers(rows: &[Vec<i64>], weights: &[(f64, i64)]) -> Self {
        let column =
            |j: usize| listed(rows[j..].iter().map(|row| Some(((row[j] as f64).into(), 0)))).unwrap_or_default();
        Self::stored((0..rows.len()).map(column).collect(), weights, true)
    }

    pub(super) fn stored(columns: Vec<Wide>, rows: &[(f64, i64)], is_real: bool) -> Self {
        let ones = ones(columns.len());
        let weighted =
            columns.into_iter().enumerate().map(|(j, column)| column.weighted(rows.get(j..).unwrap_or_default()));
        Self::Stored(weighted.map(|column| Column::of_products(&column, 0, &ones, is_real)).collect())
    }

    pub fn at(&self, j: usize) -> Cow<'_, Column> {
        match self {
            Self::Identity => Cow::Owned(Column { first: 0, re: vec![1.0], im: Vec::new(), scale: 1.0 }),
            Self::Stored(columns) => Cow::Borrowed(&columns[j]),
            Self::Toeplitz { left, kernel, is_real } => Cow::Owned(Column::of_products(left, j, kernel, *is_real)),
        }
    }
}
