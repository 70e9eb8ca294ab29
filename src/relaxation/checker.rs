//! What a point and a dual vector prove, on the word as given and the true matrix.
//!
//! All sums are exact, and each product with the matrix has a proved error, which is charged to the gap.

use std::ops::Range;

use num_complex::Complex;
use rug::{Integer, Rational};

use super::dense::singular_values::singular_value_bounds;
use super::options::Norm;
use super::problem::{Point, Problem, Proposal, RELATIVE_GAP, SETTLED_GAP};
use crate::error::{Error, Result};
use crate::number::fixed::{Fixed, modulus_above, real, to_rational};
use crate::number::integers::Integers;
use crate::number::wide::UPWARD;

/// `lower_bound ≤ optimum ≤ objective`, both proved.
#[derive(Clone, Debug)]
pub struct Checked {
    pub objective: Rational,
    pub lower_bound: Rational,
    pub is_optimal: bool,
    pub point: Point,
    /// The proposed dual vector, scaled until it is feasible.
    pub dual: Fixed,
    pub residuals: Fixed,
}

fn exactly(value: f64) -> Rational {
    Rational::from_f64(value).unwrap_or_default()
}

/// `working_bits` is the precision at which to bound the minimiser, if symbols of weight zero make that
/// necessary. Without it only the objective is checked, and the lower bound is 0.
pub fn check(problem: &Problem, proposal: &Proposal, working_bits: Option<u32>) -> Result<Checked> {
    let point = feasible(problem, &proposal.point);
    let residuals = problem.residuals(&point, problem.residual_bits())?;
    let objective = problem.objective_above(&residuals);
    let proved = working_bits.map(|bits| dual_bound(problem, &point, &residuals, &objective, &proposal.dual, bits));
    let proved = proved.transpose()?.flatten().filter(|(bound, _)| bound.is_positive());
    let (lower_bound, dual) = proved.unwrap_or_else(|| (Rational::new(), Fixed::zeros(problem.len())));
    let is_optimal = is_closed(problem, &objective, &lower_bound);
    Ok(Checked { objective, lower_bound, is_optimal, point, dual, residuals })
}

/// Slightly inside the tolerance, which then also holds for the two bounds as printed.
pub fn is_closed(problem: &Problem, objective: &Rational, lower_bound: &Rational) -> bool {
    let gap = Rational::from(objective - lower_bound);
    gap <= exactly(0.999 * RELATIVE_GAP) * objective.clone().max(1.into())
        && gap <= exactly(SETTLED_GAP) * problem.weights.least().to_rational().unwrap_or_default()
}

/// An upper bound on the objective at an integer message, for which no lower bound is asked.
pub fn objective_at(problem: &Problem, message: &Integers) -> Result<Rational> {
    if let Some(objective) = machine_objective(problem, message)? {
        return Ok(objective);
    }
    Ok(problem.objective_above(&problem.residuals(&Point::at(message.to_fixed()), problem.residual_bits())?))
}

/// `None` unless the weights are 0 and 1, and everything fits.
fn machine_objective(problem: &Problem, message: &Integers) -> Result<Option<Rational>> {
    let Some(ones) = problem.weights.ones() else { return Ok(None) };
    let Some((z, a)) = problem.machine_residuals(message)? else { return Ok(None) };
    let (z_counts, a_counts) = ones.split_at(z.len());
    let cost = |j: usize| {
        let of_coefficient = a.values[j].norm_sqr().sqrt() + a.error;
        problem.norm.of(f64::from(z_counts[j]) * z[j].abs(), f64::from(a_counts[j]) * of_coefficient)
    };
    // Each term has a few roundings, and passes through at most 24 sums. Squares of a tiny `z` may underflow.
    Ok(Rational::from_f64(pairwise_sum(0..z.len(), &cost) * UPWARD + 1e-100))
}

fn pairwise_sum(terms: Range<usize>, term: &impl Fn(usize) -> f64) -> f64 {
    let middle = terms.start.midpoint(terms.end);
    if terms.len() == 1 {
        term(middle)
    } else {
        pairwise_sum(terms.start..middle, term) + pairwise_sum(middle..terms.end, term)
    }
}

fn feasible(problem: &Problem, point: &Point) -> Point {
    let mut x = point.x.clone();
    if !problem.complex {
        x.entries.iter_mut().for_each(|entry| entry.im = Integer::new());
    }
    let shrunk =
        |(slack, radius): (&Fixed, f64)| scaled(slack, &rounded_down(exactly(radius) / slack.norm_above(), 64), 64);
    Point { x, slack: point.slack.as_ref().zip(problem.noise).map(shrunk) }
}

/// `min(1, ratio)` in units of `2^-bits`.
fn rounded_down(ratio: Rational, bits: u32) -> Integer {
    (ratio.min(1.into()) << bits).floor().into_numer_denom().0
}

fn scaled(vector: &Fixed, factor: &Integer, bits: u32) -> Fixed {
    vector.map_parts(vector.fraction + bits, |part| Integer::from(part * factor))
}

fn sum_of_moduli(vector: &Fixed) -> Rational {
    to_rational(&vector.entries.iter().map(modulus_above).sum(), vector.fraction)
}

/// Weak duality. With `g = Aᴴy`, `|y_j| ≤ w'_j` and `|g_i| ≤ w_i`, every point costs at least
/// `Re yᴴ(â − Aẑ) − η‖g‖`, which is evaluated through the residuals at `point`. The position norm asks
/// more of `y`: `|g_j / w_j|² + |y_j / w'_j|² ≤ 1`.
fn dual_bound(
    problem: &Problem,
    point: &Point,
    residuals: &Fixed,
    objective: &Rational,
    proposed: &Fixed,
    working_bits: u32,
) -> Result<Option<(Rational, Fixed)>> {
    let n = problem.len();
    let weights = problem.weights.to_fixed();
    let is_weighted = |k: usize| !weights.entries[k].re.is_zero();
    let objective_bits = Integer::from(objective.ceil_ref()).significant_bits();
    let bits = 48 + objective_bits + 2 * problem.weights.range_bits();
    let bits = if problem.has_unweighted_symbols() { bits + working_bits } else { bits };

    let mut y = proposed.rescaled(proposed.fraction.max(bits));
    (0..n).filter(|j| !is_weighted(n + j)).for_each(|j| y.entries[j] = Default::default());
    let g = problem.code().adjoint_times(&y, bits)?.rescaled(bits + 2);
    // In units of the last place of `g`, for the product and its rounding.
    let g_error = 5u32;
    let g_size =
        |i: usize| if problem.complex { modulus_above(&g.entries[i]) } else { g.entries[i].re.clone().abs() } + g_error;

    // The share of its bound that an entry of the dual vector takes, rounded up, in units of `2^-bits`.
    let load = |k: usize| {
        let (size, fraction) =
            if k < n { (g_size(k), g.fraction) } else { (modulus_above(&y.entries[k - n]) + 1u32, y.fraction) };
        let weight = Integer::from(&weights.entries[k].re << fraction);
        if is_weighted(k) { (size << (bits + weights.fraction)) / weight + 1u32 } else { Integer::new() }
    };
    let of_position = |j: usize| match problem.norm {
        Norm::Entries => load(j).max(load(n + j)),
        Norm::Positions => modulus_above(&Complex::new(load(j), load(n + j))),
    };
    let factor = (Integer::from(1) << (2 * bits)) / (0..n).map(of_position).fold(Integer::from(1) << bits, Ord::max);

    let (mut z_errors, mut a_errors) = (residuals.clone(), Fixed::zeros(0));
    (a_errors.entries, a_errors.fraction) = (z_errors.entries.split_off(n), residuals.fraction);
    (0..n).filter(|&i| !is_weighted(i)).for_each(|i| z_errors.entries[i] = Default::default());
    let moved = point.slack.as_ref().map_or(z_errors.clone(), |slack| z_errors.plus(slack));
    let residual_error = to_rational(&4.into(), residuals.fraction);
    let g_error = to_rational(&g_error.into(), g.fraction);
    let mut bound = y.inner_product(&a_errors) - g.inner_product(&moved);
    let g_total = to_rational(&(0..n).map(g_size).sum(), g.fraction);
    bound -= (sum_of_moduli(&y) + g_total) * residual_error + sum_of_moduli(&moved) * &g_error;

    let radius = exactly(problem.noise.unwrap_or(0.0));
    bound -= (g.norm_above() + g_error * n) * &radius;
    if problem.has_unweighted_symbols() {
        // There `g_i` should vanish and only nearly does: charge it over the distance to a minimiser.
        let singular_value_bounds = match singular_value_bounds(problem, working_bits) {
            Ok(Some(singular_value_bounds)) => singular_value_bounds,
            // The point is worth keeping even where the dense step that would bound it does not fit.
            Ok(None) | Err(Error::Limit(_)) => return Ok(None),
            Err(other) => return Err(other),
        };
        let leak = Fixed {
            entries: (0..n).filter(|&i| !is_weighted(i)).map(|i| real(g_size(i))).collect(),
            fraction: g.fraction,
        };
        let distance =
            (radius * singular_value_bounds.norm_above + objective) * 2u32 / singular_value_bounds.least_below;
        bound -= leak.norm_above() * distance;
    }
    Ok(Some((bound * to_rational(&factor, bits), scaled(&y, &factor, bits))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::relaxation::{Workspace, solve};
    use crate::{Amount, Channel, Code, Family, L1Options, Stop, Trials};

    #[test]
    fn rejects_a_perturbed_minimiser_and_a_perturbed_dual_vector() {
        for (family, erase) in
            [(Family::Newton, false), (Family::named("sunflower", &[]).unwrap(), false), (Family::Newton, true)]
        {
            let mut word =
                Trials::new(&Code::new(family, 32).unwrap(), Channel::new(Amount::Count(4)), 1).word(0).unwrap().1;
            word.erase(6, erase, erase);
            let options = L1Options { stop: Stop::Optimum, ..L1Options::default() };
            let problem = Problem::new(&word, &options).unwrap();
            let solved = solve(problem.clone(), &options, &Workspace::default(), None).unwrap().relaxation;
            let checked = |x: Fixed, dual: Fixed| {
                check(&problem, &Proposal { point: Point::at(x), dual, iterations: 0 }, Some(192)).unwrap()
            };
            assert!(checked(solved.minimiser.clone(), solved.dual.clone()).is_optimal);
            for (k, size) in [(24, 0.01), (31, -0.01)] {
                let nudge = Fixed::from_doubles((0..32).map(|i| if i == k { size } else { 0.0 }.into()), 60);
                assert!(!checked(solved.minimiser.plus(&nudge), solved.dual.clone()).is_optimal);
                let with_bad_dual = checked(solved.minimiser.clone(), solved.dual.plus(&nudge));
                assert!(!with_bad_dual.is_optimal && with_bad_dual.lower_bound <= solved.objective);
            }
        }
    }

    #[test]
    fn an_objective_beyond_the_range_of_doubles_is_not_lost() {
        let error = Integer::from(1) << 1100;
        let mut word = crate::Word::zero(&Code::new(Family::named("sunflower", &[]).unwrap(), 8).unwrap()).unwrap();
        word.shift(3, &error, &Default::default());
        let problem = Problem::new(&word, &L1Options::default()).unwrap();
        assert_eq!(objective_at(&problem, &Integers::Short(vec![0; 8])).unwrap().round(), error);
    }

    /// One position with the errors 3 and −4 from a code of length 1: the optima are 7 by entries and 7/√2 by
    /// positions. `y = −1` is feasible entry by entry, and would prove 7.
    #[test]
    fn a_dual_vector_that_is_feasible_only_entry_by_entry_is_scaled_down() {
        let pair = crate::Pair { z: Some(3.into()), a: Some(crate::number::exact_real(-4)) };
        let word = crate::Word::new(&Code::new(Family::Newton, 1).unwrap(), vec![pair], 0).unwrap();
        for (norm, optimum) in [(Norm::Entries, 7.0), (Norm::Positions, 7.0 / 2f64.sqrt())] {
            let problem = Problem::new(&word, &L1Options { norm, ..L1Options::default() }).unwrap();
            let proposal = Proposal {
                point: Point::at(Fixed::zeros(1)),
                dual: Fixed::from_integers([(-1).into()]),
                iterations: 0,
            };
            let checked = check(&problem, &proposal, Some(64)).unwrap();
            assert!((optimum - 1e-9..=optimum).contains(&checked.lower_bound.to_f64()), "{norm:?}");
            assert_eq!(checked.is_optimal, norm == Norm::Entries);
        }
    }
}
