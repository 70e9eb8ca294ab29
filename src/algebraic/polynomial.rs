//! The decoder of Narayanan and Weidner (section 4), with `β = α`.
//!
//! For each symbol, the polynomial method names clean evaluations, the same method on the dual word names
//! clean coefficients, and interpolation on those gives the symbol, which is then peeled off.

use derive_setters::Setters;
use rand::RngCore;

use super::elimination::fill;
use super::state::{A, Fix, Half, State, Z};
use crate::error::{Result, refuse};
use crate::interrupt::checkpoint;
use crate::limits::require_at_most;
use crate::number::echelon::Echelon;
use crate::number::field::Field;
use crate::number::prime_field::PrimeField;
use crate::number::random::{SeededRng, stream, subset};

const LEAST_ALPHA: usize = 2;
const MAX_ALPHA: usize = 512;
const MAX_ATTEMPTS: usize = 10_000;

/// The parameters of the paper's decoder.
#[derive(Clone, Debug, PartialEq, Eq, Setters, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
#[setters(prefix = "with_", strip_option, generate_private = false)]
#[non_exhaustive]
pub struct PolynomialOptions {
    /// polynomial: coefficients of the locator; without it, sqrt(m) + 3 with m positions left.
    #[cfg_attr(feature = "cli", arg(long))]
    pub alpha: Option<usize>,
    /// polynomial: random attempts allowed for one symbol.
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value_t = PolynomialOptions::default().attempts))]
    pub attempts: usize,
    /// Picks the attempts.
    #[serde(skip)]
    #[cfg_attr(feature = "cli", arg(skip))]
    pub seed: u64,
}

impl Default for PolynomialOptions {
    fn default() -> Self {
        Self { alpha: None, attempts: 16, seed: 0 }
    }
}

impl PolynomialOptions {
    /// The `α − 1` checks must fit after the first `α` positions.
    fn alpha_for(&self, remaining: usize) -> usize {
        self.alpha.unwrap_or(remaining.isqrt() + 3).min(remaining.div_ceil(2))
    }
}

/// How the paper's decoder was run, beside what the paper prescribes.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct PolynomialReport {
    /// The `α` used for the first symbol.
    pub alpha: usize,
    /// The attempts allowed for one symbol.
    pub attempt_budget: usize,
    /// The attempts made for all symbols together.
    pub attempts: usize,
    /// The paper's `α(n)`, for `c = 1`.
    pub paper_alpha: usize,
    /// The paper's `ε(n)`, for `c = 1`, or 0 where its formula is negative.
    pub paper_epsilon: usize,
}

impl PolynomialReport {
    pub(super) fn new(n: usize, options: &PolynomialOptions) -> Result<Self> {
        if options.attempts == 0 || options.alpha.is_some_and(|alpha| alpha < LEAST_ALPHA) {
            refuse!("the polynomial decoder needs at least 1 attempt and an alpha of at least {LEAST_ALPHA}");
        }
        require_at_most("alpha", options.alpha.unwrap_or(0), MAX_ALPHA)?;
        require_at_most("the number of attempts", options.attempts, MAX_ATTEMPTS)?;
        let (length, logarithm, root_two) = (n as f64, (n.max(2) as f64).ln(), std::f64::consts::SQRT_2);
        Ok(Self {
            alpha: options.alpha_for(n),
            attempt_budget: options.attempts,
            attempts: 0,
            paper_alpha: ((2.0 + 2.0 * root_two) * (length * logarithm).sqrt()) as usize,
            paper_epsilon: ((length / logarithm).sqrt() / (25.0 + 16.0 * root_two) - 2.0) as usize,
        })
    }
}

/// A pair that fits is taken as it is. Errors can imitate one, so after a failure the last `α` symbols
/// are decoded again without that shortcut.
pub fn decode(state: &mut State<PrimeField>, options: &PolynomialOptions, report: &mut PolynomialReport) {
    let (n, mut rng) = (state.len(), stream(options.seed, "polynomial", 0));
    let mut retried: Option<State<PrimeField>> = None;
    while state.frontier < n {
        let s = state.frontier;
        let is_retrying = retried.as_ref().is_some_and(|stuck| s <= stuck.frontier);
        if state.fits_at_frontier() && !is_retrying {
            state.frontier += 1;
            continue;
        }
        let alpha = options.alpha_for(n - s);
        let erasures_alone = state.has_erasure(s).then(|| fill(state, s, n, |_, _| false)).flatten();
        let attempts = if alpha < LEAST_ALPHA { 0 } else { options.attempts };
        match erasures_alone.or_else(|| {
            (0..attempts).inspect(|_| report.attempts += 1).find_map(|_| first_symbol(state, alpha, &mut rng))
        }) {
            Some(fix) => state.apply(fix),
            None if state.fits_at_frontier() => state.frontier += 1,
            None if is_retrying => {
                *state = retried.unwrap_or_else(|| state.clone());
                return;
            }
            None => {
                retried = Some(state.clone());
                state.reopen(s.saturating_sub(alpha));
            }
        }
    }
}

/// One attempt. The two sets of non-errors grow together until the interpolation has an equation to spare;
/// that equation is the Las Vegas check.
fn first_symbol(state: &State<PrimeField>, alpha: usize, rng: &mut SeededRng) -> Option<Fix<u64>> {
    checkpoint();
    let s = state.frontier;
    let mut clean = [Vec::new(), Vec::new()];
    for _ in 0..alpha / 2 + 1 {
        for half in [Z, A] {
            let found = non_error(state, half, alpha, &clean[half], rng)?;
            clean[half].push(found);
        }
        if let Some(mut fix) = fill(state, s, s + alpha, |half, j| !clean[half].contains(&j)) {
            fix.changes.retain(|change| change.0 == s);
            return Some(Fix { end: s + 1, ..fix });
        }
    }
    None
}

/// The polynomial method. It seeks `c` of degree below `α`, zero on `known`, such that `c·y` has Newton
/// coefficient zero at `α − 1` random indices, up to free values on `known`. The first position
/// where `c` is not zero is then likely to be clean.
fn non_error(
    state: &State<PrimeField>,
    half: Half,
    alpha: usize,
    known: &[usize],
    rng: &mut SeededRng,
) -> Option<usize> {
    let (field, s, frame) = (&state.field, state.frontier, state.frames.get(half)?);
    let nodes = frame.nodes.as_deref()?;
    let mut equations = Echelon::new(field);
    for j in subset(rng, state.len() - s - alpha, alpha - 1).into_iter().map(|offset| s + alpha + offset) {
        let mut band: Vec<u64> =
            (j + 1 - alpha..=j).rev().map(|i| field.mul(&frame.residuals[i], &nodes.scales[i])).collect();
        let mut row = Vec::with_capacity(alpha + known.len());
        for k in 0..alpha {
            row.push(band[0]);
            // The divided differences of the product with x − x_(s+k).
            (0..alpha - 1 - k).for_each(|back| {
                band[back] =
                    field.sub_product(&band[back + 1], &field.sub(&nodes.x[s + k], &nodes.x[j - back]), &band[back])
            });
        }
        row.extend(known.iter().map(|&h| field.mul(&state.entry(half, j, h), &nodes.scales[j])));
        equations.add(row, 0);
    }
    for &h in known {
        let mut row = field
            .running_products(&nodes.x[s..s + alpha - 1].iter().map(|x| field.sub(&nodes.x[h], x)).collect::<Vec<_>>());
        row.resize(alpha + known.len(), 0);
        equations.add(row, 0);
    }
    let c = equations.solve((0..alpha + known.len()).map(|_| field.element(rng.next_u64())).collect());
    c[..alpha].iter().position(|&coefficient| coefficient != 0).map(|k| s + k)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_papers_epsilon_first_reaches_one_at_254077() {
        let epsilon = |n| PolynomialReport::new(n, &PolynomialOptions::default()).unwrap().paper_epsilon;
        assert_eq!((epsilon(256), epsilon(254_076), epsilon(254_077)), (0, 0, 1));
    }
}
