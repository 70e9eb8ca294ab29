//! Compute, verify, and raise the precision until the checker is satisfied.

use rug::{Float, Integer, Rational};

use super::checker::{Checked, check};
use super::interior::{self, BasisCache};
use super::ladder::{Method, methods};
use super::options::{L1Options, Progress, Stop};
use super::problem::{Point, Problem, Proposal};
use super::report::{Relaxation, Status};
use super::weights::{EntryWeights, weight};
use super::{conic, splitting};
use crate::code::trust::{Verdict, judge};
use crate::error::{Error, Result};
use crate::number::fixed::{Fixed, modulus_above};

/// A new origin is worth another solve when it shrinks the residuals by this many bits.
const RECENTRING_GAIN_BITS: u32 = 10;
const MAX_RECENTRINGS: usize = 8;

/// What one solve leaves for the next on the same code.
#[derive(Default)]
pub struct Workspace {
    bases: BasisCache,
}

/// Solvers look for a shift from an integer message, so that the size of the symbols costs no digits.
pub struct Origin {
    pub message: Fixed,
    pub residuals: Fixed,
    size_bits: u32,
}

impl Origin {
    pub fn new(problem: &Problem, message: Fixed) -> Result<Self> {
        let residuals = problem.residuals(&Point::at(message.clone()), problem.residual_bits())?;
        let objective = problem.objective_above(&residuals) / problem.weights.least().to_rational().unwrap_or(1.into());
        Ok(Self { message, residuals, size_bits: objective.ceil().numer().significant_bits() })
    }
}

/// Follows a solve: reports its steps, and ends it at a wholly trusted message if that is allowed.
pub struct Watch<'a> {
    problem: &'a Problem<'a>,
    pub progress: &'a Progress,
    pub stops_at_message: bool,
    last_judged: Vec<Integer>,
    trusted: Option<Verdict>,
}

impl Watch<'_> {
    pub fn accepts(&mut self, message: Vec<Integer>) -> bool {
        if self.stops_at_message && message != self.last_judged {
            let verdict = judge(self.problem.word, message.iter().cloned().map(Some).collect());
            self.trusted = verdict.ok().filter(|verdict| verdict.trusted_prefix == message.len());
            self.last_judged = message;
        }
        self.trusted.is_some()
    }
}

struct Attempt {
    method: Method,
    iterations: usize,
    checked: Checked,
    trusted: Option<Verdict>,
}

impl Attempt {
    fn is_final(&self) -> bool {
        self.checked.is_optimal || self.trusted.is_some()
    }

    fn gap(&self) -> Rational {
        Rational::from(&self.checked.objective - &self.checked.lower_bound)
    }
}

/// Solves the problem, reweighting as often as asked, and judges the rounded minimiser.
pub fn solve(mut problem: Problem, options: &L1Options, workspace: &Workspace) -> Result<(Relaxation, Verdict)> {
    let first_weights = problem.weights.clone();
    let (mut best, mut gave_up) = climb(&problem, options, workspace)?;
    for _ in 0..options.reweight {
        if !best.checked.is_optimal || best.trusted.is_some() {
            break;
        }
        problem.weights = reweighted(&first_weights, &best.checked.residuals);
        (best, gave_up) = climb(&problem, options, workspace)?;
    }
    let Attempt { method, iterations, checked, trusted } = best;
    let status = match (checked.is_optimal, &trusted) {
        (true, _) => Status::Optimal,
        (false, Some(_)) => Status::StoppedAtMessage,
        (false, None) => Status::Unsettled,
    };
    let minimiser = checked.point.message();
    let rounded = || {
        let mut message: Vec<_> = minimiser.rounded().into_iter().map(Some).collect();
        problem.undetermined.iter().for_each(|&i| message[i] = None);
        judge(problem.word, message)
    };
    let verdict = trusted.map_or_else(rounded, Ok)?;
    let (solver, arithmetic, bits) = method.describe();
    let Checked { objective, lower_bound, dual, point, .. } = checked;
    let (slack, weights) = (point.slack, problem.weights.to_fixed());
    let relaxation = Relaxation {
        solver,
        arithmetic,
        bits,
        iterations,
        status,
        objective,
        lower_bound,
        gave_up,
        minimiser,
        slack,
        dual,
        weights,
    };
    Ok((relaxation, verdict))
}

/// The best attempt, and why the ladder ended if that attempt is not final.
fn climb(problem: &Problem, options: &L1Options, workspace: &Workspace) -> Result<(Attempt, Option<String>)> {
    let mut origin = Origin::new(problem, problem.received_symbols())?;
    let ladder = methods(problem, options, origin.size_bits)?;
    let mut best = attempt_from_best_origin(problem, ladder[0], &mut origin, options, workspace)?;
    for &method in &ladder[1..] {
        if best.is_final() {
            break;
        }
        let seconds = method.seconds(problem);
        if seconds > options.retry_seconds {
            let bits = method.describe().2;
            return Ok((
                best,
                Some(format!(
                    "another solve, at {bits} bits, would take about {seconds:.0} s; --retry-seconds allows it"
                )),
            ));
        }
        match attempt_from_best_origin(problem, method, &mut origin, options, workspace) {
            Ok(next) if next.is_final() || next.gap() < best.gap() => best = next,
            Ok(_) => {}
            Err(Error::Limit(cause)) => return Ok((best, Some(cause))),
            Err(other) => return Err(other),
        }
    }
    let last_bits = ladder[ladder.len() - 1].describe().2;
    let gave_up = (!best.is_final())
        .then(|| format!("the gap stayed open at {last_bits} bits, the most that these options allow"));
    Ok((best, gave_up))
}

fn attempt_from_best_origin(
    problem: &Problem,
    method: Method,
    origin: &mut Origin,
    options: &L1Options,
    workspace: &Workspace,
) -> Result<Attempt> {
    method.require_memory(problem)?;
    let mut latest = attempt(problem, method, origin, options, workspace)?;
    for _ in 0..MAX_RECENTRINGS {
        if latest.is_final() || options.working_bits.is_some() {
            break;
        }
        let nearer = Origin::new(problem, Fixed::from_integers(latest.checked.point.x.rounded()))?;
        if nearer.size_bits + RECENTRING_GAIN_BITS > origin.size_bits {
            break;
        }
        *origin = nearer;
        latest = attempt(problem, method, origin, options, workspace)?;
    }
    Ok(latest)
}

fn attempt(
    problem: &Problem,
    method: Method,
    origin: &Origin,
    options: &L1Options,
    workspace: &Workspace,
) -> Result<Attempt> {
    let stops_at_message = options.stop == Stop::Message && problem.undetermined.is_empty();
    let mut watch =
        Watch { problem, progress: &options.progress, stops_at_message, last_judged: Vec::new(), trusted: None };
    let mut proposal: Proposal = match method {
        Method::Splitting { steps } => splitting::solve(problem, origin, steps, &mut watch)?,
        Method::Clarabel => conic::solve(problem, origin, &watch)?,
        Method::Doubles => interior::in_doubles(problem, origin, &mut watch)?,
        Method::Basis(bits) => interior::in_basis(problem, origin, bits, &workspace.bases, &watch)?,
        Method::Mpfr(bits) => interior::in_mpfr(problem, origin, bits, &mut watch)?,
    };
    if watch.trusted.is_some() {
        proposal.point = Point::at(Fixed::from_integers(watch.last_judged));
    }
    let checked = check(problem, &proposal, watch.trusted.is_none().then_some(method.describe().2))?;
    Ok(Attempt { method, iterations: proposal.iterations, checked, trusted: watch.trusted })
}

/// The rule of Candès, Wakin and Boyd, `w · ε / (|r| + ε)`, with `ε` the mean size of the residuals.
fn reweighted(first: &EntryWeights, residuals: &Fixed) -> EntryWeights {
    let sizes: Vec<Float> =
        residuals.entries.iter().map(|residual| weight(modulus_above(residual)) >> residuals.fraction).collect();
    let counted = || sizes.iter().zip(&first.0).filter(|(_, weight)| !weight.is_zero()).map(|pair| pair.0);
    let mean = weight(Float::sum(counted())) / counted().count().max(1) as u32;
    // The floor keeps rounding noise in a clean word from passing for errors.
    let epsilon = mean.max(&weight(1e-3));
    EntryWeights(
        first.0.iter().zip(&sizes).map(|(first, size)| first.clone() * &epsilon / (size.clone() + &epsilon)).collect(),
    )
}
