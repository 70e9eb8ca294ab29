//! A first-order solver in `O(n)` memory for matrices of the form diagonal × Toeplitz × diagonal.

mod certificate;
mod data;
mod iteration;

use num_complex::Complex64;

use self::certificate::Scout;
use self::data::Data;
use self::iteration::Iteration;
use super::doubles::dual_from_doubles;
use super::origin::Origin;
use super::problem::{Point, Problem, Proposal};
use super::watch::Watch;
use crate::error::Result;
use crate::number::fixed::Fixed;

const STEPS_PER_LOOK: usize = 8;
/// The share of the allowed gap to reach in doubles before the checker is asked.
const GAP_MARGIN: f64 = 0.25;

pub fn solve(problem: &Problem, origin: &Origin, max_steps: usize, watch: &mut Watch) -> Result<Proposal> {
    let data = Data::new(problem, origin)?;
    let mut iteration = Iteration::new(&data);
    let mut lookout = Lookout::new(problem, origin, &data);
    while iteration.steps() + STEPS_PER_LOOK <= max_steps && iteration.advance(STEPS_PER_LOOK) {
        if let Some(rounded) = lookout.lasting_message(&iteration) {
            if lookout.is_accepted(&rounded, watch) {
                return Ok(lookout.proposal(&rounded, iteration.y(), iteration.steps()));
            }
            if let Some(y) = lookout.certificate_of(&rounded, &iteration) {
                return Ok(lookout.proposal(&rounded, &y, iteration.steps()));
            }
        }
        if lookout.has_converged(&iteration, watch) {
            break;
        }
    }
    lookout.weigh(&iteration);
    Ok(lookout.proposal(&lookout.best_x.1, &lookout.best_y.1, iteration.steps()))
}

/// Looks at the iterates, ever less often, for a reason to stop.
struct Lookout<'a> {
    problem: &'a Problem<'a>,
    origin: &'a Origin,
    data: &'a Data,
    scout: Scout<'a>,
    last_rounded: Vec<f64>,
    next_certificate: usize,
    next_gap: usize,
    /// The least objective and the greatest bound so far, which may come from different steps.
    best_x: (f64, Vec<f64>),
    best_y: (f64, Vec<Complex64>),
}

impl<'a> Lookout<'a> {
    fn new(problem: &'a Problem, origin: &'a Origin, data: &'a Data) -> Self {
        let (scout, n) = (Scout::new(data), problem.len());
        let (best_x, best_y) = ((f64::INFINITY, vec![0.0; n]), (0.0, vec![0.0.into(); n]));
        Self {
            problem,
            origin,
            data,
            scout,
            last_rounded: Vec::new(),
            next_certificate: 0,
            next_gap: 0,
            best_x,
            best_y,
        }
    }

    /// The rounded iterate, if it was the same at the last look.
    fn lasting_message(&mut self, iteration: &Iteration) -> Option<Vec<f64>> {
        let rounded: Vec<f64> = iteration.x().iter().map(|x| x.round()).collect();
        Some(std::mem::replace(&mut self.last_rounded, rounded)).filter(|earlier| *earlier == self.last_rounded)
    }

    fn is_accepted(&mut self, rounded: &[f64], watch: &mut Watch) -> bool {
        watch.stops_at_message()
            && self.scout.support(rounded, self.problem).is_wholly_trusted(self.problem)
            && watch.accepts(self.message(rounded, 0).rounded())
    }

    /// A dual vector that shows the rounded iterate to be optimal.
    fn certificate_of(&mut self, rounded: &[f64], iteration: &Iteration) -> Option<Vec<Complex64>> {
        let step = iteration.steps();
        if step < self.next_certificate {
            return None;
        }
        self.next_certificate = step + step / 4 + 4 * STEPS_PER_LOOK;
        let support = self.scout.support(rounded, self.problem);
        let y = self.scout.dual_for(&support, iteration.y())?;
        let (objective, gap) = self.scout.gap(rounded, &y);
        self.closes(objective, gap).then_some(y)
    }

    fn has_converged(&mut self, iteration: &Iteration, watch: &Watch) -> bool {
        let step = iteration.steps();
        if step < self.next_gap {
            return false;
        }
        self.next_gap = step + step / 32 + 4 * STEPS_PER_LOOK;
        self.weigh(iteration);
        let (objective, gap) = (self.best_x.0, self.best_x.0 - self.best_y.0);
        watch.progress.report(format_args!("l1: splitting step {step}, gap {gap:.1e}"));
        self.closes(objective, gap)
    }

    fn weigh(&mut self, iteration: &Iteration) {
        let (objective, gap) = self.scout.gap(iteration.x(), iteration.y());
        if objective < self.best_x.0 {
            self.best_x = (objective, iteration.x().to_vec());
        }
        if objective - gap > self.best_y.0 {
            self.best_y = (objective - gap, iteration.y().to_vec());
        }
    }

    fn closes(&self, objective: f64, gap: f64) -> bool {
        gap <= GAP_MARGIN * self.problem.allowed_gap()(objective)
    }

    fn message(&self, shift: &[f64], fraction: u32) -> Fixed {
        self.origin.message.plus(&Fixed::from_doubles(shift.iter().map(|&x| x.into()), fraction))
    }

    fn proposal(&self, shift: &[f64], y: &[Complex64], iterations: usize) -> Proposal {
        let directions = y.iter().zip(&self.data.a_weights).map(|(y, weight)| y / weight.max(1.0));
        let point = Point::at(self.message(shift, self.problem.residual_bits()));
        Proposal { point, dual: dual_from_doubles(self.problem, directions), iterations }
    }
}
