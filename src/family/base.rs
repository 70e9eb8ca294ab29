//! The number `q` of which the nodes are powers.

use rug::Integer;

use crate::number::ExactComplex;
use crate::number::ball::{Ball, Balls};
use crate::number::field::Field;
use crate::number::surd::Theta;

#[derive(Clone, Debug)]
pub enum Base {
    /// `exp(2πiθ)`.
    Angle(Theta),
    Number(ExactComplex),
}

impl Base {
    pub fn ball(&self, balls: &Balls) -> Option<Ball> {
        match self {
            Self::Angle(theta) => Some(balls.on_circle(&theta.turns(balls.precision + 8))),
            Self::Number(q) => balls.exact(q),
        }
    }

    pub fn is_real(&self) -> bool {
        matches!(self, Self::Number(q) if q.im.is_zero())
    }

    /// The order of `q`, if it is a root of unity. The only complex rational ones are ±1 and ±i.
    pub fn order(&self) -> Option<Integer> {
        match self {
            Self::Angle(theta) => theta.order().cloned(),
            Self::Number(q) => [(1, 0, 1), (-1, 0, 2), (0, 1, 4), (0, -1, 4)]
                .into_iter()
                .find_map(|(re, im, order)| (q.re == re && q.im == im).then(|| order.into())),
        }
    }

    /// Two indices below `n` whose nodes `q^exponent(k)` coincide.
    pub fn coincidence(&self, n: usize, exponent: impl Fn(u64) -> u64) -> Option<(u64, u64)> {
        let order = self.order()?.to_u64()?;
        let mut seen = std::collections::HashMap::new();
        (0..n as u64).find_map(|k| seen.insert(exponent(k) % order, k).map(|earlier| (earlier, k)))
    }

    /// `log2 |q|`, or 0 inside the unit circle.
    pub fn growth(&self) -> f64 {
        match self {
            Self::Angle(_) => 0.0,
            Self::Number(q) => Balls { precision: 64 }.exact(q).map_or(0.0, |q| q.size().log2().max(0.0)),
        }
    }
}
