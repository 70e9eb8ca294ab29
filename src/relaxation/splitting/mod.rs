//! The solver on FFT products, in `O(n)` memory, for matrices of the form diagonal × Toeplitz × diagonal.
//!
//! | aim | method | files |
//! |---|---|---|
//! | a message | window by window, in singles | `peeling`, `over_relaxed`, `projection`; for a stream, `window` |
//! | an optimum | Halpern's iteration, in doubles | `iteration`, `prox` (with `position` and `slack`), `restart` |
//! | the same, where that is slow | interior-point steps | `interior_point` |
//! | knowing when to stop | rounded iterates, and bounds in doubles | `rounding`, `certificate`, `best_bounds` |

mod best_bounds;
mod certificate;
mod data;
mod interior_point;
mod iteration;
mod over_relaxed;
mod peeling;
mod position;
mod projection;
mod prox;
mod restart;
mod rounding;
mod slack;
mod vectors;
mod window;

pub use self::data::Data;

use self::best_bounds::{BestBounds, Primal};
use self::certificate::Evaluator;
use self::interior_point::InteriorPoint;
pub use self::peeling::{peel_weighing, peel_with, solve_whole};
use self::rounding::{RoundedIteration, STEPS_PER_LOOK};
pub use self::window::fit_window;
use super::callback::Callback;
use super::doubles::dual_from_doubles;
use super::origin::Origin;
use super::problem::{Point, Problem, Proposal};
use super::targets::SHIFT_BITS;
use crate::cost;
use crate::error::Result;
use crate::number::fixed::Fixed;

/// The share of the allowed gap to reach in doubles before the checker is asked.
const GAP_MARGIN: f64 = 0.5;
/// Doubles may never reach a sharper aim, so it gets only this multiple of the steps that the usual one took.
const SHARPENING_FACTOR: usize = 4;
/// After so many steps the interior-point method takes over. Most solves far below the threshold have ended by then.
const STEPS_BEFORE_FINISH: usize = 1000;
/// It needs about 2,000 steps of conjugate gradients, each as dear as two of splitting. With fewer to spend, it is not tried.
const STEPS_FOR_FINISH: usize = 5000;
const MOST_NEWTON_STEPS: usize = 200;
/// A share of what it costs to move the lightest entry by 1.
const ROUNDING_GAP: f64 = 0.2;

pub fn solve(problem: &Problem, origin: &Origin, mut max_steps: usize, callback: &mut Callback) -> Result<Proposal> {
    if let Some(stopped) = peel_if_allowed(problem, origin, callback)? {
        return Ok(stopped);
    }
    let data = Data::new(problem, origin)?;
    let step_seconds = cost::whole_splitting_step(data.len());
    max_steps = max_steps.min((callback.limit.left() / step_seconds) as usize);
    let mut run = RoundedIteration::new(&data);
    let mut best = BestBounds::new(&data);
    let allowed_gap = problem.allowed_gap();
    let aim_at = |objective| GAP_MARGIN * allowed_gap(objective);
    let mut may_finish = max_steps >= STEPS_BEFORE_FINISH + STEPS_FOR_FINISH
        && problem.wants_the_optimum()
        && interior_point::applies(&data);
    let mut finishing_steps = 0;
    while run.advance(max_steps) {
        let RoundedIteration { iteration, latest, .. } = &run;
        if run.steps() > STEPS_PER_LOOK && run.keeps(data.len()) && data.noise.is_none() {
            if callback.stops_at_message()
                && best.is_wholly_trusted(latest)
                && callback.accepts(origin.symbols.shifted(latest))
            {
                break;
            }
            best.polish_on_schedule(latest, iteration);
        }
        best.update_on_schedule(iteration);
        callback.progress.report(format_args!("l1: splitting step {}, gap {:.1e}", iteration.steps(), best.gap()));
        if may_finish && iteration.steps() >= STEPS_BEFORE_FINISH {
            finishing_steps = finish(&data, &mut best, aim_at, (max_steps - STEPS_BEFORE_FINISH) / 2, callback);
            (may_finish, max_steps) = (false, max_steps.saturating_sub(2 * finishing_steps));
        }
        let aim = aim_at(best.primal.objective);
        let is_decided = |threshold| best.primal.objective < threshold || best.bound > threshold;
        if best.gap() <= aim || problem.threshold.is_some_and(is_decided) {
            break;
        }
        if best.gap() * problem.sharpness <= aim {
            max_steps = max_steps.min(SHARPENING_FACTOR * iteration.steps());
        }
    }
    callback.limit.spend(step_seconds * (run.steps() + 2 * finishing_steps) as f64);
    let directions = best.dual.iter().zip(&data.targets.a_weights).map(|(y, weight)| y / weight.max(1.0));
    let dual = dual_from_doubles(problem, directions);
    Ok(Proposal { point: point(problem, origin, &best.primal), dual, iterations: run.steps() + finishing_steps })
}

/// How far the counting rule bears out these shifts.
pub fn passing_prefix(data: &Data, shifts: &[f64]) -> usize {
    Evaluator::new(data).support(shifts).trusted_prefix(data)
}

/// The rounded minimiser, for a block on which quicker steps have stalled. Nothing checks it.
pub fn rounded_optimum(data: &Data, most_steps: usize, callback: &Callback) -> Vec<f64> {
    let step_seconds = cost::whole_splitting_step(data.len());
    let most_steps = most_steps.min((callback.limit.left() / step_seconds) as usize);
    let (mut run, mut best) = (RoundedIteration::new(data), BestBounds::new(data));
    let aim_at = |_| ROUNDING_GAP;
    let is_interior = interior_point::applies(data);
    let mut steps = 0;
    if is_interior {
        steps = 2 * finish(data, &mut best, aim_at, most_steps / 2, callback);
    }
    while !is_interior && best.gap() > ROUNDING_GAP && run.advance(most_steps) {
        best.update_on_schedule(&run.iteration);
    }
    callback.limit.spend(step_seconds * (steps + run.steps()) as f64);
    best.primal.x.into_iter().map(f64::round).collect()
}

/// Takes interior-point steps until the best bounds are as near as `aim_at` asks, and returns those of conjugate gradients.
fn finish(
    data: &Data,
    best: &mut BestBounds,
    aim_at: impl Fn(f64) -> f64,
    most_steps: usize,
    callback: &Callback,
) -> usize {
    let mut method = InteriorPoint::new(data);
    for step in 0..MOST_NEWTON_STEPS {
        let aim = aim_at(best.primal.objective);
        let estimate = method.estimated_gap();
        callback.progress.report(format_args!("l1: interior step {step} on FFT products, gap {estimate:.1e}"));
        if estimate < 0.7 * aim
            && let Some((x, y)) = method.proposal(aim)
        {
            best.update(&x, &[], &y);
        }
        if best.gap() <= aim || method.steps >= most_steps || method.step(aim).is_none() {
            break;
        }
    }
    method.steps
}

/// A message that the callback accepts on the strength of its peeled prefix.
fn peel_if_allowed(problem: &Problem, origin: &Origin, callback: &mut Callback) -> Result<Option<Proposal>> {
    if !callback.stops_at_prefix() {
        return Ok(None);
    }
    // Doubles hold short symbols and their coefficients as they are, which saves an exact product.
    let zero = Origin::zero(problem);
    let origin = if origin.symbols.width() <= SHIFT_BITS { &zero } else { origin };
    let Some(peeled) = peeling::peel(&Data::new(problem, origin)?, callback.progress, callback.limit) else {
        return Ok(None);
    };
    // The judge is stricter than the count in doubles, and also sees the untrusted tail.
    let is_accepted = callback.accepts_prefix(origin.symbols.shifted(&peeled.shifts), peeled.trusted.div_ceil(2));
    // The accepted message takes the place of the point, and no bound is claimed.
    Ok(is_accepted.then(|| Proposal {
        point: Point::at(Fixed::default()),
        dual: Fixed::default(),
        iterations: peeled.steps,
    }))
}

/// An integer message is kept as one, so that the checker and the judge share its product.
fn point(problem: &Problem, origin: &Origin, Primal { x, slack, .. }: &Primal) -> Point {
    let fraction =
        if slack.is_empty() && x.iter().all(|shift| shift.fract() == 0.0) { 0 } else { problem.residual_bits() };
    Point {
        x: origin.message().plus(&Fixed::from_doubles(x.iter().map(|&shift| shift.into()), fraction)),
        slack: (!slack.is_empty()).then(|| Fixed::from_doubles(slack.iter().copied(), fraction)),
    }
}
