//! Restricted isometry constants of `[I | −B]` or of `[A | −I]`, with normalised columns.
//!
//! Column `2i` belongs to `z_i`, and column `2i + 1` to `a_i`.

mod class;
mod columns;
mod examined;
mod gram;
mod rounding;
mod sample;
mod search;
pub mod summary;

use std::sync::atomic::{AtomicU64, Ordering};

use derive_setters::Setters;

use self::class::Class;
use self::examined::Examined;
use self::gram::Gram;
use super::Support;
use crate::error::{Error, Result, refuse};
use crate::family::Code;
use crate::limits::{memory_budget, require_at_most, require_memory};
use crate::relaxation::weights::Weights;

pub use self::class::Supports;
pub use self::gram::RipSystem;
pub use self::sample::{Histogram, Quantile};

const MAX_SIZE: usize = 1024;
const SAMPLES: usize = 10_000;
const MAX_TRIALS: usize = 10_000_000;
/// About ten minutes of eigenvalues at size 4.
const MAX_ENUMERATED: f64 = 2e8;

/// Up to this length the whole Gram matrix takes a fraction of a second.
const SHORT: usize = 1024;

/// How supports are examined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RipMethod {
    /// Uniformly random supports: a lower bound, and typical values
    #[default]
    Sample,
    /// Greedy growth and swaps toward the worst support: a better lower bound
    Search,
    /// Every support: the constant itself
    Exhaustive,
}

/// Which constant to estimate, and how.
#[derive(Clone, Debug, Default, Setters)]
#[setters(prefix = "with_", strip_option, generate_private = false)]
#[non_exhaustive]
pub struct RipOptions {
    /// The class of supports.
    pub supports: Supports,
    /// The method.
    pub method: RipMethod,
    /// Supports to sample (10,000 if `None`), or starts of the search (48).
    pub trials: Option<usize>,
    /// Picks them.
    pub seed: u64,
    /// Whether the estimate lists every sampled support.
    pub keeps_samples: bool,
}

/// The extreme eigenvalues of `Φ_Tᴴ Φ_T` for one support `T`.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Spectrum {
    /// `T`.
    pub witness: Support,
    /// `max(λ_max − 1, 1 − λ_min)`.
    pub delta: f64,
    /// `None` when it is below the rounding noise.
    pub lambda_min: Option<f64>,
    /// The largest.
    pub lambda_max: f64,
}

impl Spectrum {
    fn of(found: &Examined, noise: f64) -> Self {
        let half = |parity: usize| {
            found.columns.iter().filter(|&column| column % 2 == parity).map(|column| column / 2).collect()
        };
        let lambda_min = (found.least > noise).then_some(found.least);
        Self {
            witness: Support { z: half(0), a: half(1) },
            delta: found.delta(),
            lambda_min,
            lambda_max: found.largest,
        }
    }
}

/// An interval that contains the constant `δ_S`.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct RipEstimate {
    /// `S`.
    pub size: usize,
    /// The worst `δ` found, less the rounding noise.
    pub lower_bound: f64,
    /// By Gershgorin's theorem, or by enumeration.
    pub upper_bound: f64,
    /// Whether every support was examined, so that the bounds differ only by the rounding noise.
    pub exact: bool,
    /// A proved bound on the error of the worst support's eigenvalues, by which the interval is widened.
    pub rounding_noise: f64,
    /// The worst support found.
    #[serde(flatten)]
    pub worst: Spectrum,
    /// Over the first 10,000 supports at most; empty unless the method is sampling.
    pub quantiles: Vec<Quantile>,
    /// Over the same supports.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub histogram: Option<Histogram>,
    /// Every sampled support, if they were asked for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub samples: Vec<Spectrum>,
    /// Why the upper bound is only the trivial one, `S − 1`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
}

#[derive(Clone, Copy)]
enum Upper {
    /// With the largest outward error among all supports.
    Enumerated(f64),
    Gershgorin,
    Trivial,
}

/// The normalised columns of a code, ready for any number of questions.
///
/// ```
/// use treecode::{Code, Family, Isometry, RipMethod, RipOptions};
///
/// let mut options = RipOptions::default();
/// options.method = RipMethod::Exhaustive;
/// let estimate = Isometry::new(&Code::new(Family::named("sunflower", &[])?, 10)?)?.estimate(2, &options)?;
/// assert!(estimate.exact && (estimate.lower_bound - 0.7237).abs() < 1e-4);
/// # Ok::<(), treecode::Error>(())
/// ```
pub struct Isometry {
    n: usize,
    gram: Gram,
}

fn gram_bytes(n: f64) -> f64 {
    56.0 * n * n
}

impl RipOptions {
    /// The whole Gram matrix has about `n²/6` products of two dense columns' length, and a support `size²/8` and its columns.
    fn tabulates(&self, n: usize, size: usize) -> bool {
        let of_samples = self.trials.unwrap_or(SAMPLES) as f64 * (size + size * size / 8) as f64;
        let is_cheaper = (n * n / 6) as f64 <= of_samples && gram_bytes(n as f64) <= memory_budget();
        self.method != RipMethod::Sample || n <= SHORT || is_cheaper
    }

    /// Refuses a question before any matrix is built.
    pub(crate) fn validate(&self, n: usize, size: usize) -> Result<()> {
        require_at_most("the size", size, MAX_SIZE)?;
        require_at_most("the number of trials", self.trials.unwrap_or(0), MAX_TRIALS)?;
        match self.method {
            RipMethod::Sample => require_memory("sampling supports of this size", n, |n| 32.0 * n * size as f64)?,
            _ => require_memory("the Gram matrix, which only --method sample does without,", n, gram_bytes)?,
        }
        if self.keeps_samples {
            require_at_most(
                "the number of columns in all kept samples",
                self.trials.unwrap_or(SAMPLES) * (size + 8),
                MAX_TRIALS,
            )?;
        }
        if self.trials == Some(0) {
            refuse!("the number of trials must be at least 1");
        }
        let class = Class::new(self.supports, n, size)?;
        let affordable = MAX_ENUMERATED / (size as f64 / 4.0).max(1.0).powi(2);
        match (self.method == RipMethod::Exhaustive).then(|| class.count()).filter(|count| *count > affordable) {
            Some(count) => Err(Error::Limit(format!(
                "there are {count} supports of size {size} at n = {n}, past the limit; {affordable:.0} would fit, and --method search gives a lower bound"
            ))),
            None => Ok(()),
        }
    }
}

impl Isometry {
    /// The `gaussian` ensemble is measured on `[C | D]`.
    pub fn new(code: &Code) -> Result<Self> {
        Self::of_system(code, RipSystem::Paper, &Weights::Unit)
    }

    /// As [`Isometry::new`], for either matrix, with its rows scaled by the weights of `a`.
    pub fn of_system(code: &Code, system: RipSystem, weights: &Weights) -> Result<Self> {
        Ok(Self { n: code.length(), gram: Gram::new(code, system, weights)? })
    }

    /// Bounds the constant for supports of `size` columns.
    pub fn estimate(&self, size: usize, options: &RipOptions) -> Result<RipEstimate> {
        options.validate(self.n, size)?;
        let class = Class::new(options.supports, self.n, size)?;
        let tabulates = options.tabulates(self.n, size);
        if tabulates {
            self.gram.tabulate();
        }
        let kept = if options.keeps_samples { usize::MAX } else { sample::QUANTILE_SAMPLES };
        let (worst, samples) = match options.method {
            RipMethod::Sample => {
                sample::worst_and_first(&self.gram, &class, options.trials.unwrap_or(SAMPLES), kept, options.seed)
            }
            RipMethod::Search => {
                (search::worst(&self.gram, &class, options.trials.unwrap_or(48), options.seed), Vec::new())
            }
            RipMethod::Exhaustive => return Ok(self.enumerate(&class)),
        };
        let mut estimate = self.interval(&class, worst, if tabulates { Upper::Gershgorin } else { Upper::Trivial });
        if options.method == RipMethod::Sample {
            let (first, noise) = (&samples[..samples.len().min(sample::QUANTILE_SAMPLES)], self.gram.noise(size));
            estimate.quantiles = sample::quantiles(first, noise);
            estimate.histogram = Some(Histogram::of(first));
            estimate
                .samples
                .extend(samples.iter().filter(|_| options.keeps_samples).map(|one| Spectrum::of(one, noise)));
        }
        Ok(estimate)
    }

    fn enumerate(&self, class: &Class) -> RipEstimate {
        // Positive doubles are ordered as their bits are.
        let largest_error = AtomicU64::new(0);
        let worst = class.worst(|columns| {
            let found = self.gram.examine(columns.to_vec());
            let error = self.gram.outward_error(&found).to_bits();
            if error > largest_error.load(Ordering::Relaxed) {
                largest_error.fetch_max(error, Ordering::Relaxed);
            }
            found
        });
        self.interval(class, worst, Upper::Enumerated(f64::from_bits(largest_error.into_inner())))
    }

    /// The interval that one support gives. It must belong to the class.
    pub fn evaluate(&self, support: &Support, supports: Supports) -> Result<RipEstimate> {
        if let Some(position) = support.z.iter().chain(&support.a).find(|&&position| position >= self.n) {
            refuse!("position {position} is outside the matrix, whose positions are 0 to {}", self.n - 1);
        }
        let mut columns: Vec<usize> =
            support.z.iter().map(|i| 2 * i).chain(support.a.iter().map(|j| 2 * j + 1)).collect();
        columns.sort_unstable();
        require_at_most("the size", columns.len(), MAX_SIZE)?;
        if columns.windows(2).any(|pair| pair[0] == pair[1]) {
            refuse!("a column is given twice in {support}");
        }
        let class = Class::new(supports, self.n, columns.len())?;
        if !class.allows(&columns) {
            refuse!("{support} is not in this class of supports; --supports any takes it");
        }
        if self.n > SHORT {
            return Ok(self.interval(&class, self.gram.examine(columns), Upper::Trivial));
        }
        self.gram.tabulate();
        Ok(self.interval(&class, self.gram.examine(columns), Upper::Gershgorin))
    }

    fn interval(&self, class: &Class, worst: Examined, source: Upper) -> RipEstimate {
        let size = class.size();
        let delta = worst.delta();
        let outward = if let Upper::Enumerated(error) = source { error } else { self.gram.outward_error(&worst) };
        let noise = self.gram.noise(size).max(outward).max(self.gram.inward_error(&worst));
        let upper = match source {
            Upper::Enumerated(_) => delta,
            Upper::Gershgorin => self.gram.gershgorin_radii(class).into_iter().fold(delta, f64::max),
            Upper::Trivial => delta.max((size - 1) as f64),
        };
        let note = "the upper bound is only the trivial one, since Gershgorin's would cost more than the samples; --method search gives it";
        RipEstimate {
            size,
            lower_bound: (delta - noise).max(0.0),
            upper_bound: upper + noise,
            exact: matches!(source, Upper::Enumerated(_)),
            note: matches!(source, Upper::Trivial).then(|| note.into()),
            rounding_noise: noise,
            worst: Spectrum::of(&worst, noise),
            quantiles: Vec::new(),
            histogram: None,
            samples: Vec::new(),
        }
    }
}
