//! The primal-dual interior-point solver, written once for doubles and MPFR.

mod basis;
mod cone;
mod double_kernels;
mod method;
mod mpfr_kernels;
mod real;
mod stiffness;
mod system;

use num_complex::Complex64;
use rug::Float;

pub use self::basis::{BasisCache, in_basis};
pub use self::method::GAP_MARGIN;
use self::real::Real;
pub use self::stiffness::stiffness;
use self::system::System;
use super::problem::{Point, Problem, Proposal};
use super::solve::{Origin, Watch};
use crate::error::Result;
use crate::number::DOUBLE_BITS;
use crate::number::fixed::Fixed;

pub fn in_doubles(problem: &Problem, origin: &Origin, watch: &mut Watch) -> Result<Proposal> {
    Ok(directly(&System::in_doubles(problem)?, problem, origin, watch))
}

pub fn in_mpfr(problem: &Problem, origin: &Origin, bits: u32, watch: &mut Watch) -> Result<Proposal> {
    Ok(directly(&System::in_mpfr(problem, bits)?, problem, origin, watch))
}

fn directly<R: Real>(system: &System<R>, problem: &Problem, origin: &Origin, watch: &mut Watch) -> Proposal {
    let message = |shift: &[R]| origin.message.plus(&system.to_message(problem, shift));
    let mut last_rounded = Vec::new();
    let outcome = method::solve(system, &system.targets(problem, origin), problem.allowed_gap(), |step, gap, shift| {
        watch.progress.report(format_args!("l1: interior step {step} at {} bits, gap {gap:.1e}", system.bits));
        if !watch.stops_at_message {
            return false;
        }
        // Only a message that has lasted a step is worth re-encoding.
        let rounded = message(shift).rounded();
        std::mem::replace(&mut last_rounded, rounded.clone()) == rounded && watch.accepts(rounded)
    });
    Proposal {
        point: Point::at(message(&outcome.x)),
        dual: system.to_dual(problem, &outcome.y),
        iterations: outcome.iterations,
    }
}

/// The weights in units of the least, and the residuals at the origin multiplied by them.
pub fn weighted_doubles(problem: &Problem, origin: &Origin) -> (Vec<f64>, Vec<Complex64>) {
    let least = problem.weights.least();
    let weights: Vec<f64> =
        problem.weights.0.iter().map(|weight| Float::with_val(DOUBLE_BITS, weight / &least).to_f64()).collect();
    let weighted = |(residual, &weight): (Complex64, &f64)| if weight > 0.0 { residual * weight } else { 0.0.into() };
    let targets = origin.residuals.to_doubles().into_iter().zip(&weights).map(weighted).collect();
    (weights, targets)
}

/// The dual vector whose entries are these fractions of their weights.
pub fn dual_from_doubles(problem: &Problem, directions: impl Iterator<Item = Complex64>) -> Fixed {
    let mut weights = problem.weights.to_fixed();
    weights.entries.drain(..problem.len());
    weights.times(&Fixed::from_doubles(directions, 64), false).rescaled(problem.residual_bits() + 14)
}
