//! GF(2¹⁶), by tables of logarithms to the base `x`.

use std::sync::LazyLock;

/// `x¹⁶ + x¹² + x³ + x + 1`, which is primitive.
const MODULUS: u32 = 0x1_100b;
/// The order of `x`.
pub const ORDER: usize = 65_535;

pub struct Galois {
    powers: Vec<u16>,
    logarithms: Vec<u16>,
}

pub static FIELD: LazyLock<Galois> = LazyLock::new(|| {
    let times_x = |power: &u32| Some((power << 1) ^ if power >> 15 == 1 { MODULUS } else { 0 });
    // Two periods, so that a sum of logarithms needs no reduction.
    let powers: Vec<u16> = std::iter::successors(Some(1), times_x).take(2 * ORDER).map(|power| power as u16).collect();
    let mut logarithms = vec![0; ORDER + 1];
    (0..ORDER).for_each(|k| logarithms[usize::from(powers[k])] = k as u16);
    Galois { powers, logarithms }
});

impl Galois {
    /// `x^exponent`, for an exponent below twice the order.
    pub fn power(&self, exponent: usize) -> u16 {
        self.powers[exponent]
    }

    pub fn log(&self, value: u16) -> Option<usize> {
        (value != 0).then(|| self.logarithms[usize::from(value)].into())
    }

    /// `value · x^exponent`.
    pub fn shifted(&self, value: u16, exponent: usize) -> u16 {
        self.log(value).map_or(0, |log| self.power(log + exponent))
    }

    pub fn mul(&self, a: u16, b: u16) -> u16 {
        self.log(b).map_or(0, |log| self.shifted(a, log))
    }

    pub fn div(&self, a: u16, b: u16) -> Option<u16> {
        self.log(b).map(|log| self.shifted(a, ORDER - log))
    }

    /// Adds `value · x^(k · step)` to `sums[k]`.
    pub fn add_geometric(&self, sums: &mut [u16], value: u16, step: usize) {
        let Some(mut exponent) = self.log(value) else { return };
        for sum in sums {
            *sum ^= self.power(exponent);
            exponent += step;
            exponent -= if exponent >= ORDER { ORDER } else { 0 };
        }
    }

    /// The polynomial, with its constant term first, at `x^(−k)` for each `k < count`.
    pub fn at_inverse_powers(&self, polynomial: &[u16], count: usize) -> Vec<u16> {
        let mut values = vec![0; count];
        (0..polynomial.len()).for_each(|degree| self.add_geometric(&mut values, polynomial[degree], ORDER - degree));
        values
    }

    /// `∏ (1 + x^k T)` over the exponents, with its constant term first.
    pub fn locator(&self, exponents: impl IntoIterator<Item = usize>) -> Vec<u16> {
        exponents.into_iter().fold(vec![1], |mut product, exponent| {
            product.push(0);
            (1..product.len()).rev().for_each(|k| product[k] ^= self.shifted(product[k - 1], exponent));
            product
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn schoolbook(a: u16, b: u16) -> u16 {
        let wide = (0..16).filter(|k| b >> k & 1 == 1).fold(0u32, |sum, k| sum ^ u32::from(a) << k);
        (16..32).rev().fold(wide, |rest, k| if rest >> k & 1 == 1 { rest ^ MODULUS << (k - 16) } else { rest }) as u16
    }

    #[test]
    fn the_tables_multiply_every_element_as_polynomials_do() {
        for a in 0..=u16::MAX {
            let b = a.wrapping_mul(40_503) | 1;
            assert_eq!((FIELD.mul(a, b), FIELD.div(schoolbook(a, b), b)), (schoolbook(a, b), Some(a)));
        }
    }
}
