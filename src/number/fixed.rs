//! Vectors of complex fixed-point numbers, in which sums and products are exact.

use std::ops::Range;

use num_complex::{Complex, Complex64};
use rug::{Assign, Float, Integer, Rational};

use super::ExactComplex;
use super::magnitude::power_of_two;

pub type ComplexInteger = Complex<Integer>;

/// Entry `k` stands for `entries[k] / 2^fraction`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fixed {
    pub entries: Vec<ComplexInteger>,
    pub fraction: u32,
}

/// `value · 2^(to − from)`, rounded to nearest.
pub fn rescale(value: &Integer, from: u32, to: u32) -> Integer {
    if to >= from || value.is_zero() {
        return Integer::from(value << to.saturating_sub(from));
    }
    Integer::from(value >> (from - to)) + u32::from(value.get_bit(from - to - 1))
}

/// `value · 2^fraction`, rounded to nearest.
pub fn from_rational(value: &Rational, fraction: u32) -> Integer {
    let scaled = Integer::from(value.numer() << fraction);
    if value.is_integer() { scaled } else { scaled.div_rem_round(value.denom().clone()).0 }
}

/// `value · 2^fraction`, rounded to nearest; zero for a value that is not finite.
pub fn from_float(value: &Float, fraction: u32) -> Integer {
    (value.clone() << fraction).to_integer().unwrap_or_default()
}

pub fn to_rational(value: &Integer, fraction: u32) -> Rational {
    Rational::from(value) >> fraction
}

pub fn to_double(value: &Integer, fraction: u32) -> f64 {
    match value.to_f64_exp() {
        (0.0, _) => 0.0,
        (mantissa, exponent) => mantissa * power_of_two(i64::from(exponent) - i64::from(fraction)),
    }
}

pub fn real(value: Integer) -> ComplexInteger {
    Complex::new(value, Integer::new())
}

/// Adds `a·b` to `sum`, or `conj(a)·b`.
pub fn add_product(sum: &mut ComplexInteger, a: &ComplexInteger, b: &ComplexInteger, conjugate: bool) {
    sum.re += &a.re * &b.re;
    sum.im += &a.re * &b.im;
    if conjugate {
        sum.re += &a.im * &b.im;
        sum.im -= &a.im * &b.re;
    } else {
        sum.re -= &a.im * &b.im;
        sum.im += &a.im * &b.re;
    }
}

pub fn squared_modulus(value: &ComplexInteger) -> Integer {
    Integer::from(value.re.square_ref()) + value.im.square_ref()
}

/// An integer upper bound on the modulus, at most one too large.
pub fn modulus_above(value: &ComplexInteger) -> Integer {
    if value.im.is_zero() { value.re.clone().abs() } else { squared_modulus(value).sqrt() + 1u32 }
}

impl Fixed {
    pub fn zeros(n: usize) -> Self {
        Self { entries: vec![ComplexInteger::default(); n], fraction: 0 }
    }

    pub fn from_integers(values: impl IntoIterator<Item = Integer>) -> Self {
        Self { entries: values.into_iter().map(real).collect(), fraction: 0 }
    }

    pub fn from_doubles(values: impl IntoIterator<Item = Complex64>, fraction: u32) -> Self {
        let part = |part: f64| match part * power_of_two(fraction.into()) {
            scaled if scaled.is_finite() => Integer::from_f64(scaled.round_ties_even()).unwrap_or_default(),
            _ => from_float(&Float::with_val(53, part), fraction),
        };
        Self {
            entries: values.into_iter().map(|value| Complex::new(part(value.re), part(value.im))).collect(),
            fraction,
        }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn part(&self, range: Range<usize>) -> Self {
        Self { entries: self.entries[range].to_vec(), fraction: self.fraction }
    }

    pub fn is_real(&self) -> bool {
        self.entries.iter().all(|entry| entry.im.is_zero())
    }

    pub fn map_parts(&self, fraction: u32, part: impl Fn(&Integer) -> Integer) -> Self {
        Self { entries: self.entries.iter().map(|e| Complex::new(part(&e.re), part(&e.im))).collect(), fraction }
    }

    /// Each part moves by at most half a unit of the new scale.
    pub fn rescaled(&self, fraction: u32) -> Self {
        self.map_parts(fraction, |part| rescale(part, self.fraction, fraction))
    }

    /// As [`Fixed::rescaled`], in place.
    pub fn into_scale(mut self, fraction: u32) -> Self {
        for part in self.entries.iter_mut().flat_map(|entry| [&mut entry.re, &mut entry.im]) {
            match self.fraction.checked_sub(fraction) {
                None => *part <<= fraction - self.fraction,
                Some(0) => {}
                Some(dropped) => {
                    let half = u32::from(part.get_bit(dropped - 1));
                    *part >>= dropped;
                    *part += half;
                }
            }
        }
        Self { fraction, ..self }
    }

    pub fn negated(&self) -> Self {
        self.map_parts(self.fraction, |part| Integer::from(-part))
    }

    pub fn plus(&self, other: &Self) -> Self {
        let fraction = self.fraction.max(other.fraction);
        let mut sum = self.rescaled(fraction);
        for (sum, term) in sum.entries.iter_mut().zip(other.rescaled(fraction).entries) {
            sum.re += term.re;
            sum.im += term.im;
        }
        sum
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    /// The exact entrywise product, with `self` conjugated on request.
    pub fn times(&self, other: &Self, conjugate: bool) -> Self {
        let mut entries = vec![ComplexInteger::default(); self.len().min(other.len())];
        for (product, (a, b)) in entries.iter_mut().zip(self.entries.iter().zip(&other.entries)) {
            add_product(product, a, b, conjugate);
        }
        Self { entries, fraction: self.fraction + other.fraction }
    }

    /// The entrywise product rounded to `fraction`, without ever holding it in full.
    pub fn times_rescaled(&self, other: &Self, fraction: u32) -> Self {
        let (mut product, exact) = (ComplexInteger::default(), self.fraction + other.fraction);
        let rounded = |(a, b): (&ComplexInteger, &ComplexInteger)| {
            product.re.assign(0);
            product.im.assign(0);
            add_product(&mut product, a, b, false);
            Complex::new(rescale(&product.re, exact, fraction), rescale(&product.im, exact, fraction))
        };
        Self { entries: self.entries.iter().zip(&other.entries).map(rounded).collect(), fraction }
    }

    /// `Re(selfᴴ other)`, exactly.
    pub fn inner_product(&self, other: &Self) -> Rational {
        let mut sum = Integer::new();
        for (a, b) in self.entries.iter().zip(&other.entries) {
            sum += &a.re * &b.re;
            sum += &a.im * &b.im;
        }
        to_rational(&sum, self.fraction + other.fraction)
    }

    /// An upper bound on the ℓ2 norm.
    pub fn norm_above(&self) -> Rational {
        let square: Integer = self.entries.iter().map(squared_modulus).sum();
        to_rational(&(square.sqrt() + 1u32), self.fraction)
    }

    /// The length in bits of the longest part.
    pub fn width(&self) -> u32 {
        self.entries.iter().map(|e| e.re.significant_bits().max(e.im.significant_bits())).max().unwrap_or(0)
    }

    /// A `k ≥ 0` such that every modulus is below `2^k`.
    pub fn size_bits(&self) -> u32 {
        (self.width() + 1).saturating_sub(self.fraction)
    }

    pub fn to_doubles(&self) -> Vec<Complex64> {
        let part = |part| to_double(part, self.fraction);
        self.entries.iter().map(|entry| Complex64::new(part(&entry.re), part(&entry.im))).collect()
    }

    pub fn to_exact(&self) -> Vec<ExactComplex> {
        let part = |part| to_rational(part, self.fraction);
        self.entries.iter().map(|entry| Complex::new(part(&entry.re), part(&entry.im))).collect()
    }

    /// The integers nearest to the real parts.
    pub fn rounded(&self) -> Vec<Integer> {
        self.entries.iter().map(|entry| rescale(&entry.re, self.fraction, 0)).collect()
    }
}
