//! The weight of each entry in the objective.

use std::ops::{Deref, DerefMut};
use std::sync::{LazyLock, OnceLock};

use rug::Float;
use rug::ops::Pow;

use super::age;
use crate::error::{Result, refuse};
use crate::family::{Code, Shape, Side};
use crate::limits::{MAX_BITS, require_at_most};
use crate::number::DOUBLE_BITS;
use crate::number::ball::Ball;
use crate::number::field::Field;
use crate::number::fixed::{Fixed, from_float, real, squared_modulus};
use crate::number::random::fingerprint;

/// With larger entries than this, the scaling of a Toeplitz form is too wild to serve as weights.
const TAME_FORM_BITS: u32 = 24;

/// A choice of weights `w` on the entries `z` and `w'` on the entries `a`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Weights {
    /// All 1, as in the paper.
    #[default]
    Unit,
    /// `w_i = w'_i = 1 / |p_i|`, which undoes the diagonal scaling of a q-binomial matrix.
    Balanced,
    /// The ℓ2 norms of the columns of `[I | −B]`.
    Column,
    /// Growing with the distance from the end of the word, and for a symbol with the length of its column of `A`.
    Age,
    /// `w_i = w'_i = R^i`.
    Geometric(f64),
    /// One finite weight that is not negative for each entry.
    Given {
        /// `w`.
        z: Vec<f64>,
        /// `w'`.
        a: Vec<f64>,
    },
}

/// The weights of all `z`, then of all `a`: exact numbers of 53 bits and any exponent.
#[derive(Clone, Debug)]
pub struct EntryWeights {
    /// While every weight is 0 or 1: which are 1. Then the list is made only if it is read.
    ones: Option<Vec<bool>>,
    listed: OnceLock<Vec<Float>>,
}

impl From<Vec<Float>> for EntryWeights {
    fn from(weights: Vec<Float>) -> Self {
        Self { ones: None, listed: weights.into() }
    }
}

impl Deref for EntryWeights {
    type Target = [Float];

    fn deref(&self) -> &[Float] {
        self.listed.get_or_init(|| self.ones.iter().flatten().map(|&is_one| weight(u8::from(is_one))).collect())
    }
}

impl DerefMut for EntryWeights {
    fn deref_mut(&mut self) -> &mut [Float] {
        if self.ones.is_some() {
            *self = self.to_vec().into();
        }
        self.listed.get_mut().map_or(&mut [], Vec::as_mut_slice)
    }
}

impl PartialEq for EntryWeights {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

pub fn weight<T>(value: T) -> Float
where
    Float: rug::Assign<T>,
{
    Float::with_val(DOUBLE_BITS, value)
}

impl Weights {
    /// Given weights are named by their values, so that an edited file makes a new task.
    pub(crate) fn label(&self) -> String {
        match self {
            Self::Given { z, a } => {
                format!("file {:016x}", fingerprint(z.iter().chain(a).flat_map(|weight| weight.to_le_bytes())))
            }
            Self::Geometric(ratio) => format!("geometric:{ratio}"),
            named => format!("{named:?}").to_lowercase(),
        }
    }

    pub(crate) fn of_entries(&self, code: &Code) -> Result<EntryWeights> {
        let n = code.length();
        let twice = |half: Vec<Float>| [half.clone(), half].concat();
        let weights = EntryWeights::from(match self {
            Self::Unit => return Ok(EntryWeights { ones: Some(vec![true; 2 * n]), listed: OnceLock::new() }),
            Self::Balanced => twice(balanced(code)?),
            Self::Age => {
                let form =
                    code.toeplitz_doubles()?.filter(|_| code.growth_bits().is_ok_and(|bits| bits <= TAME_FORM_BITS));
                age::of_code(code, form.as_deref())?
            }
            Self::Column => [vec![weight(1); n], column_norms(code)?].concat(),
            Self::Geometric(ratio) if ratio.is_finite() && *ratio > 0.0 => {
                twice((0..n as u32).map(|i| weight(*ratio).pow(i)).collect())
            }
            Self::Geometric(ratio) => refuse!("the geometric ratio {ratio} is not a positive number"),
            Self::Given { z, a } => {
                if z.len() != n || a.len() != n {
                    refuse!(
                        "there are {} weights for z and {} for a, but the word has {n} positions",
                        z.len(),
                        a.len()
                    );
                }
                if let Some(k) = z.iter().chain(a).position(|weight| !(weight.is_finite() && *weight >= 0.0)) {
                    refuse!("the weight at position {} is negative or not finite", k % n);
                }
                if z.iter().chain(a).all(|&weight| weight == 0.0) {
                    refuse!("all weights are zero");
                }
                z.iter().chain(a).map(|&value| weight(value)).collect()
            }
        });
        require_at_most("the range of the weights, in bits,", weights.spread_bits(), MAX_BITS / 4)?;
        Ok(weights)
    }
}

fn balanced(code: &Code) -> Result<Vec<Float>> {
    if code.construction().shape() != Shape::Toeplitz {
        refuse!(
            "balanced weights need a Toeplitz form, as sunflower, cyclotomic, q-binomial and chaos have, and this is {code}"
        );
    }
    if !code.construction().has_factorials() {
        return Ok(vec![weight(1); code.length()]);
    }
    code.with_rising_precision(128, 64, |balls, q| {
        let factors = code.construction().factorial_factors(balls, q, code.length()).unwrap_or_default();
        let inverse_size =
            |p: &Ball| (p.radius.times_two_to(64) < p.size()).then(|| weight(p.re.clone().hypot(&p.im).recip_ref()));
        Ok(balls.running_products(&factors).iter().map(inverse_size).collect())
    })
}

fn column_norms(code: &Code) -> Result<Vec<Float>> {
    let n = code.length();
    // In the q-binomial families the entries of B have the moduli of its inverse's, when |q| = 1.
    if let Some(form) = code
        .toeplitz_doubles()?
        .filter(|_| code.construction().has_factorials())
        .filter(|form| form.kernel.iter().zip(&form.right).all(|(k, r)| (k.norm() / r.norm() - 1.0).abs() < 1e-12))
    {
        let squares = |part: &[num_complex::Complex64]| part.iter().map(|entry| entry.norm_sqr()).collect::<Vec<_>>();
        let (left, right) = (squares(&form.left), squares(&form.right));
        let norm = |j: usize| (left[j..].iter().zip(&right).map(|(a, b)| a * b).sum::<f64>() * right[j]).sqrt();
        return Ok((0..n).map(|j| weight(norm(j))).collect());
    }
    let rows = code.fixed_rows(Side::Forward, 0)?;
    let square = |j: usize| rows[j..].iter().map(|row| squared_modulus(&row.entries[j])).sum::<rug::Integer>();
    Ok((0..n).map(|j| weight(Float::with_val(128, square(j)).sqrt_ref()) >> rows[0].fraction).collect())
}

impl EntryWeights {
    /// The positive weights, or a single 1 for all the ones.
    fn positive(&self) -> impl Iterator<Item = &Float> {
        static ONE: LazyLock<[Float; 1]> = LazyLock::new(|| [weight(1)]);
        let weights: &[Float] = if self.ones.is_some() { &*ONE } else { self };
        weights.iter().filter(|weight| !weight.is_zero())
    }

    /// Which weights are 1, if all the others are 0.
    pub fn ones(&self) -> Option<&[bool]> {
        self.ones.as_deref()
    }

    pub fn is_positive(&self, entry: usize) -> bool {
        self.ones().map_or_else(|| !self[entry].is_zero(), |ones| ones[entry])
    }

    /// Gives these entries the least positive weight, or none.
    pub fn set_counted(&mut self, entries: impl IntoIterator<Item = usize>, is_counted: bool) {
        if let Some(ones) = &mut self.ones {
            self.listed.take();
            return entries.into_iter().for_each(|entry| ones[entry] = is_counted);
        }
        let value = if is_counted { self.least() } else { weight(0) };
        entries.into_iter().for_each(|entry| self[entry] = value.clone());
    }

    /// The least positive weight.
    pub fn least(&self) -> Float {
        self.positive().min_by(|a, b| a.total_cmp(b)).cloned().unwrap_or(weight(1))
    }

    /// The weights in units of the least positive one.
    pub fn relative(&self) -> Vec<f64> {
        if let Some(ones) = self.ones() {
            return ones.iter().map(|&is_one| is_one.into()).collect();
        }
        let least = self.least();
        self.iter().map(|entry| if *entry == least { 1.0 } else { weight(entry / &least).to_f64() }).collect()
    }

    /// About `log2` of the ratio between the largest weight and the least positive one.
    pub fn spread_bits(&self) -> u32 {
        let exponents = || self.positive().filter_map(Float::get_exp);
        exponents().max().unwrap_or(0).abs_diff(exponents().min().unwrap_or(0))
    }

    /// Bits enough to cover the weights' distance from 1 and from each other.
    pub fn range_bits(&self) -> u32 {
        self.spread_bits() + self.least().get_exp().unwrap_or(1).abs_diff(1)
    }

    /// The weights, exactly.
    pub fn to_fixed(&self) -> Fixed {
        let fraction = (DOUBLE_BITS as i32 - self.least().get_exp().unwrap_or(0)).max(0) as u32;
        Fixed { entries: self.iter().map(|weight| real(from_float(weight, fraction))).collect(), fraction }
    }
}
