//! A first-order solver in `O(n)` memory for matrices of the form diagonal × Toeplitz × diagonal.

mod certificate;
mod circulant;
mod iteration;

use num_complex::Complex64;

use self::certificate::Scout;
use self::circulant::Circulant;
use self::iteration::Iteration;
use super::interior::{dual_from_doubles, weighted_doubles};
use super::problem::{Point, Problem, Proposal};
use super::solve::{Origin, Watch};
use crate::error::{Result, refuse};
use crate::number::fixed::Fixed;

const STEPS_PER_LOOK: usize = 8;
/// The share of the allowed gap to reach in doubles before the checker is asked.
const GAP_MARGIN: f64 = 0.25;

/// The problem in doubles, as a shift from the origin and in units of the least weight.
struct Data {
    matrix: Circulant,
    z_weights: Vec<f64>,
    a_weights: Vec<f64>,
    z_targets: Vec<f64>,
    a_targets: Vec<Complex64>,
}

pub fn solve(problem: &Problem, origin: &Origin, max_steps: usize, watch: &mut Watch) -> Result<Proposal> {
    let Some(form) = problem.code().toeplitz_doubles()? else {
        refuse!("{} has no Toeplitz form in doubles", problem.code())
    };
    let n = problem.len();
    let (mut z_weights, _) = weighted_doubles(problem, origin);
    let mut targets = origin.residuals.to_doubles();
    targets
        .iter_mut()
        .zip(&z_weights)
        .filter(|(_, weight)| **weight == 0.0)
        .for_each(|(target, _)| *target = 0.0.into());
    let (a_weights, a_targets) = (z_weights.split_off(n), targets.split_off(n));
    let data = Data {
        matrix: Circulant::new(form),
        z_weights,
        a_weights,
        z_targets: targets.iter().map(|z| z.re).collect(),
        a_targets,
    };

    let message =
        |shift: &[f64], fraction| origin.message.plus(&Fixed::from_doubles(shift.iter().map(|&x| x.into()), fraction));
    let propose = |shift: &[f64], y: &[Complex64], iterations| {
        let directions = y.iter().zip(&data.a_weights).map(|(y, weight)| y / weight.max(1.0));
        Proposal {
            point: Point::at(message(shift, problem.residual_bits())),
            dual: dual_from_doubles(problem, directions),
            iterations,
        }
    };
    let allowed = problem.allowed_gap();
    let closes = |(objective, gap): (f64, f64)| gap <= GAP_MARGIN * allowed(objective);
    let (mut iteration, mut scout) = (Iteration::new(&data), Scout::new(&data));
    let (mut last_rounded, mut next_certificate, mut next_gap) = (Vec::new(), 0, 0);
    for step in (STEPS_PER_LOOK..=max_steps).step_by(STEPS_PER_LOOK) {
        if !iteration.advance(STEPS_PER_LOOK) {
            break;
        }
        let (x, y) = (iteration.x(), iteration.y());
        let rounded: Vec<f64> = x.iter().map(|x| x.round()).collect();
        if rounded == last_rounded && (watch.stops_at_message || step >= next_certificate) {
            let support = scout.support(&rounded, problem);
            if watch.stops_at_message
                && support.is_wholly_trusted(problem)
                && watch.accepts(message(&rounded, 0).rounded())
            {
                return Ok(propose(&rounded, y, step));
            }
            if step >= next_certificate {
                next_certificate = step + step / 4 + 4 * STEPS_PER_LOOK;
                if let Some(y) = scout.dual_for(&support, y).filter(|y| closes(scout.gap(&rounded, y))) {
                    return Ok(propose(&rounded, &y, step));
                }
            }
        }
        if step >= next_gap {
            next_gap = step + step / 32 + 4 * STEPS_PER_LOOK;
            let (objective, gap) = scout.gap(x, y);
            watch.progress.report(format_args!("l1: splitting step {step}, gap {gap:.1e}"));
            if closes((objective, gap)) {
                return Ok(propose(x, y, step));
            }
        }
        last_rounded = rounded;
    }
    Ok(propose(iteration.x(), iteration.y(), iteration.steps()))
}
