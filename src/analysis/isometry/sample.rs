//! Random supports: quantiles from the first of them, and the worst of all.

use rayon::prelude::*;

use super::class::Class;
use super::examined::Examined;
use super::gram::Gram;
use crate::number::random::stream;

const QUANTILES: [f64; 7] = [0.0, 0.05, 0.25, 0.5, 0.75, 0.95, 1.0];
/// Later supports get their eigenvalues only if they may be the worst.
pub const QUANTILE_SAMPLES: usize = 10_000;

/// One quantile over the sampled supports, taken for each quantity apart.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Quantile {
    /// The share of samples at or below these values.
    pub share: f64,
    /// Of `δ`.
    pub delta: f64,
    /// Of `λ_min`; `None` when below the rounding noise.
    pub lambda_min: Option<f64>,
    /// Of `λ_max`.
    pub lambda_max: f64,
    /// Of the columns' condition number, `√(λ_max / λ_min)`; `None` where `λ_min` is below the rounding noise.
    #[serde(default)]
    pub condition: Option<f64>,
}

/// The sampled values of `δ`. The width of a bin is a power of two, so that histograms can be merged to a common one.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Histogram {
    pub width: f64,
    /// The first bin starts at so many widths.
    pub first: usize,
    pub counts: Vec<usize>,
}

impl Histogram {
    const BINS: f64 = 64.0;
    const LEAST_WIDTH: f64 = 1.0 / 4096.0;

    /// That of at most so many bins over a range.
    pub fn width_for(range: f64) -> f64 {
        (range / Self::BINS).max(Self::LEAST_WIDTH).log2().ceil().exp2()
    }

    pub fn of(supports: &[Examined]) -> Self {
        let deltas = || supports.iter().map(Examined::delta);
        let (least, most) = (deltas().fold(f64::MAX, f64::min), deltas().fold(0.0, f64::max));
        let width = Self::width_for(most - least);
        let first = (least / width) as usize;
        let mut counts = vec![0; (most / width) as usize + 1 - first];
        deltas().for_each(|delta| counts[(delta / width) as usize - first] += 1);
        Self { width, first, counts }
    }
}

/// The worst support, and the first of them with their spectra: `kept` at most.
pub fn worst_and_first(gram: &Gram, class: &Class, trials: usize, kept: usize, seed: u64) -> (Examined, Vec<Examined>) {
    let sampler = class.sampler();
    let draw = |number: usize| sampler.draw(&mut stream(seed, "support", number as u64));
    let first: Vec<_> = (0..trials.min(kept)).into_par_iter().map(|k| gram.examine(draw(k))).collect();
    let mut worst = first[1..].iter().cloned().fold(first[0].clone(), Examined::worse);
    // The bar rises only between batches, so the threads cannot change what is examined.
    for start in (kept..trials).step_by(QUANTILE_SAMPLES) {
        let batch = (start..trials.min(start + QUANTILE_SAMPLES)).into_par_iter().map(draw);
        let rivals = batch.filter(|columns| !gram.is_within(columns, worst.delta()));
        let rivals: Vec<_> = rivals.map(|columns| gram.examine(columns)).collect();
        worst = rivals.into_iter().fold(worst, Examined::worse);
    }
    (worst, first)
}

pub fn quantiles(supports: &[Examined], noise: f64) -> Vec<Quantile> {
    let condition =
        |found: &Examined| if found.least > noise { (found.largest / found.least).sqrt() } else { f64::INFINITY };
    let quantities: [&dyn Fn(&Examined) -> f64; 4] =
        [&Examined::delta, &|found| found.least, &|found| found.largest, &condition];
    let [delta, least, largest, condition] = quantities.map(|value| {
        let mut sorted: Vec<f64> = supports.iter().map(value).collect();
        sorted.sort_by(f64::total_cmp);
        QUANTILES.map(|share| sorted[(share * (sorted.len() - 1) as f64).round() as usize])
    });
    let quantile = |k: usize| Quantile {
        share: QUANTILES[k],
        delta: delta[k],
        lambda_min: (least[k] > noise).then_some(least[k]),
        lambda_max: largest[k],
        condition: Some(condition[k]).filter(|value| value.is_finite()),
    };
    (0..QUANTILES.len()).map(quantile).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Code, Family, Supports};

    #[test]
    fn ruling_supports_out_never_loses_the_worst() {
        for (family, size) in
            [(Family::named("sunflower", &[]).unwrap(), 6), (Family::named("gaussian", &[]).unwrap(), 3)]
        {
            let gram = Gram::new(&Code::new(family, 200).unwrap(), Default::default(), &Default::default()).unwrap();
            gram.tabulate();
            let class = Class::new(Supports::Head, 200, size).unwrap();
            let sampler = class.sampler();
            let all: Vec<_> = (0..45_000).map(|k| gram.examine(sampler.draw(&mut stream(1, "support", k)))).collect();
            for found in &all[..500] {
                let is_within = |factor: f64| gram.is_within(&found.columns, factor * found.delta() + (factor - 1.0));
                assert!(is_within(1.000_001) && !is_within(0.999_999));
            }
            let worst = all.iter().map(Examined::delta).fold(0.0, f64::max);
            assert_eq!(worst_and_first(&gram, &class, all.len(), QUANTILE_SAMPLES, 1).0.delta(), worst);
        }
    }
}
