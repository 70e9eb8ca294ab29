//! Complex discs: every result encloses the true value.

use num_complex::{Complex, Complex64};
use rug::float::Constant;
use rug::{Float, Integer};

use super::ExactComplex;
use super::field::Field;
use super::magnitude::{Magnitude, power_of_two};

#[derive(Clone, Debug)]
pub struct Ball {
    pub re: Float,
    pub im: Float,
    pub radius: Magnitude,
}

impl Ball {
    /// An upper bound on the modulus of the centre.
    pub fn size(&self) -> Magnitude {
        Magnitude::of(&self.re, &self.im)
    }

    pub fn widened(mut self, extra: Magnitude) -> Self {
        self.radius = self.radius + extra;
        self
    }

    /// The centre in units of `2^-fraction`, if that is then within one unit of the true value.
    pub fn to_fixed(&self, fraction: u32) -> Option<Complex<Integer>> {
        let scaled = |part: &Float| (part.clone() << fraction).to_integer();
        let is_tight = self.radius.bits() <= -i64::from(fraction) - 2;
        is_tight.then(|| Some(Complex::new(scaled(&self.re)?, scaled(&self.im)?)))?
    }

    /// The centre as `mantissa · 2^exponent`, which cannot overflow.
    pub fn to_wide(&self) -> (Complex64, i64) {
        let top = self.size().bits();
        let part = |part: &Float| match part.to_f64_exp() {
            (0.0, _) => 0.0,
            (mantissa, exponent) => mantissa * power_of_two(i64::from(exponent) - top),
        };
        (Complex64::new(part(&self.re), part(&self.im)), top)
    }
}

/// Ball arithmetic with centres of a fixed precision.
#[derive(Clone, Copy, Debug)]
pub struct Balls {
    pub precision: u32,
}

impl Balls {
    fn float<T>(&self, value: T) -> Float
    where
        Float: rug::Assign<T>,
    {
        Float::with_val(self.precision, value)
    }

    /// A ball around parts that have each been rounded at most twice.
    fn rounded(&self, re: Float, im: Float, radius: Magnitude) -> Ball {
        let rounding = Magnitude::of(&re, &im).times_two_to(2 - i64::from(self.precision));
        Ball { re, im, radius: radius + rounding }
    }

    fn combined(&self, a: &Ball, b: &Ball, part: impl Fn(&Float, &Float) -> Float) -> Ball {
        let im = if a.im.is_zero() && b.im.is_zero() { no_part() } else { part(&a.im, &b.im) };
        self.rounded(part(&a.re, &b.re), im, a.radius + b.radius)
    }

    /// `exp(2πi·turns)`, for `turns` in `[0, 1]` known to `precision + 8` fractional bits.
    pub fn on_circle(&self, turns: &Float) -> Ball {
        let wide = self.precision + 16;
        let angle = Float::with_val(wide, Constant::Pi) * 2u32 * turns;
        let (sine, cosine) = angle.sin_cos(Float::new(wide));
        let inherited = Magnitude::two_to(-i64::from(self.precision));
        self.rounded(self.float(cosine), self.float(sine), inherited)
    }
}

/// A zero of the least precision, so that real balls stay small.
fn no_part() -> Float {
    Float::new(1)
}

impl Field for Balls {
    type Element = Ball;

    fn zero(&self) -> Ball {
        Ball { re: no_part(), im: no_part(), radius: Magnitude::ZERO }
    }

    fn one(&self) -> Ball {
        Ball { re: Float::with_val(1, 1), ..self.zero() }
    }

    fn integer(&self, value: &Integer) -> Ball {
        Ball { re: Float::with_val(value.significant_bits().max(1), value), ..self.zero() }
    }

    fn exact(&self, value: &ExactComplex) -> Option<Ball> {
        let im = if value.im.is_zero() { no_part() } else { self.float(&value.im) };
        Some(self.rounded(self.float(&value.re), im, Magnitude::ZERO))
    }

    fn add(&self, a: &Ball, b: &Ball) -> Ball {
        self.combined(a, b, |a, b| self.float(a + b))
    }

    fn sub(&self, a: &Ball, b: &Ball) -> Ball {
        self.combined(a, b, |a, b| self.float(a - b))
    }

    fn mul(&self, a: &Ball, b: &Ball) -> Ball {
        let radius = a.size() * b.radius + (b.size() + b.radius) * a.radius;
        if a.im.is_zero() && b.im.is_zero() {
            return self.rounded(self.float(&a.re * &b.re), no_part(), radius);
        }
        let re = self.float(a.re.mul_sub_mul_ref(&b.re, &a.im, &b.im));
        let im = self.float(a.re.mul_add_mul_ref(&b.im, &a.im, &b.re));
        self.rounded(re, im, radius)
    }

    fn inverse(&self, a: &Ball) -> Option<Ball> {
        if self.is_zero(a) {
            return None;
        }
        let square = self.float(a.re.mul_add_mul_ref(&a.re, &a.im, &a.im));
        // With radius ≤ |centre| / 2, the inverse moves by at most 2·radius / |centre|².
        let scale = a.size().reciprocal();
        let radius = (a.radius * scale * scale).times_two_to(2);
        Some(self.rounded(self.float(&a.re / &square), -self.float(&a.im / &square), radius))
    }

    fn is_zero(&self, a: &Ball) -> bool {
        a.size() <= a.radius + a.radius.times_two_to(1)
    }

    fn pivot(&self, entries: &[Ball]) -> Option<usize> {
        let usable = entries.iter().enumerate().filter(|(_, entry)| !self.is_zero(entry));
        usable.map(|(k, entry)| (k, entry.size().log2())).max_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0)
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use rug::Rational;

    use super::*;
    use crate::number::random::stream;

    fn encloses(ball: &Ball, value: &ExactComplex) -> bool {
        let offset = |part: &Float, exact: &Rational| Float::with_val(200, part - exact);
        Magnitude::of(&offset(&ball.re, &value.re), &offset(&ball.im, &value.im)) <= ball.radius
    }

    #[test]
    fn a_chain_of_operations_encloses_the_rational_result() {
        let mut rng = stream(1, "balls", 0);
        for precision in [24, 53, 100] {
            let balls = Balls { precision };
            let mut part = || Rational::from((rng.random_range(-999..999), rng.random_range(1..999)));
            let mut exact = Complex::new(part(), part());
            let mut ball = balls.exact(&exact).unwrap();
            for _ in 0..6 {
                // x ← 1 / (x·c − c)
                let c = Complex::new(part(), part());
                let factor = balls.exact(&c).unwrap();
                ball = balls.inverse(&balls.sub(&balls.mul(&ball, &factor), &factor)).unwrap();
                let re = exact.re.clone() * &c.re - exact.im.clone() * &c.im - &c.re;
                let im = exact.re * &c.im + exact.im * &c.re - &c.im;
                let square = re.clone() * &re + im.clone() * &im;
                exact = Complex::new(re / &square, -im / &square);
                assert!(encloses(&ball, &exact));
            }
        }
    }
}
