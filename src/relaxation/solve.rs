//! Compute, verify, and raise the precision until the checker is satisfied.

use std::cell::Cell;

use rug::{Float, Rational};

use super::callback::{Callback, StopTest};
use super::checker::{Checked, check, is_closed, objective_at};
use super::options::{L1Options, Norm, Solver};
use super::origin::Origin;
use super::problem::{Point, Problem, Proposal};
use super::refinement::refined;
use super::report::{Arithmetic, Relaxation, Status};
use super::stages::{Stage, Workspace, interior_in_doubles, splitting_for, stages};
use super::weights::{EntryWeights, weight};
use crate::code::candidate::Candidate;
use crate::error::{Error, Result};
use crate::number::fixed::{Fixed, modulus_above};
use crate::number::integers::Integers;

/// A new origin is worth another solve when it shrinks the residuals by this many bits.
const RECENTRING_GAIN_BITS: u32 = 10;
const MAX_RECENTRINGS: usize = 8;
/// Errors that exceed the typical entry by fewer bits are settled by one solve.
const REFINED_FROM_BITS: u32 = 20;

pub struct Solved {
    pub relaxation: Relaxation,
    /// The minimiser, rounded.
    pub candidate: Candidate,
}

struct Attempt {
    stage: Stage,
    iterations: usize,
    checked: Checked,
    /// The message that ended the solve. It takes the place of the point.
    accepted: Option<Integers>,
    trouble: Option<String>,
}

impl Attempt {
    fn is_final(&self) -> bool {
        self.checked.is_optimal || self.accepted.is_some()
    }

    fn gap(&self) -> Rational {
        Rational::from(&self.checked.objective - &self.checked.lower_bound)
    }

    fn into_report(self, problem: &Problem, gave_up: Option<String>, estimated_seconds: f64) -> Relaxation {
        let Checked { objective, lower_bound, is_optimal, dual, point, residuals } = self.checked;
        drop(residuals);
        Relaxation {
            solver: self.stage.solver,
            arithmetic: self.stage.arithmetic,
            bits: self.stage.bits,
            iterations: self.iterations,
            status: match (is_optimal, self.accepted.is_some()) {
                (true, _) => Status::Optimal,
                (false, true) => Status::StoppedAtMessage,
                (false, false) => Status::Unsettled,
            },
            objective,
            lower_bound,
            gave_up,
            estimated_seconds,
            unit: 1.into(),
            minimiser: if point.slack.is_some() { point.message() } else { point.x },
            accepted: self.accepted,
            slack: point.slack,
            dual,
            norm: problem.norm,
            weights: problem.weights.clone(),
        }
    }
}

/// Solves the problem, reweighting as often as asked. With a test, the first message that passes ends the solve.
pub fn solve(
    mut problem: Problem,
    options: &L1Options,
    workspace: &Workspace,
    test: Option<StopTest>,
) -> Result<Solved> {
    let escalation = Escalation {
        options,
        workspace,
        test: test.filter(|_| problem.undetermined.is_empty() && problem.noise.is_none()),
        seconds: Cell::default(),
    };
    let first_weights = (options.reweight > 0).then(|| problem.weights.clone());
    let (mut best, mut gave_up) = escalation.escalate(&problem)?;
    for first_weights in first_weights.iter().cycle().take(options.reweight as usize) {
        if !best.checked.is_optimal || best.accepted.is_some() {
            break;
        }
        problem.weights = reweighted(first_weights, &best.checked.residuals, problem.norm);
        (best, gave_up) = escalation.escalate(&problem)?;
    }
    let relaxation = best.into_report(&problem, gave_up, escalation.seconds.get());
    let mut candidate: Candidate = match &relaxation.accepted {
        Some(message) => message.iter().map(Some).collect(),
        None => relaxation.minimiser.rounded().into_iter().map(Some).collect(),
    };
    problem.undetermined.iter().for_each(|&i| candidate[i] = None);
    Ok(Solved { relaxation, candidate })
}

/// Proved bounds from at most `steps` first-order steps, with no dense solve to fall back on.
pub fn bound_by_splitting(problem: &Problem, steps: usize, options: &L1Options) -> Result<Relaxation> {
    let escalation = Escalation { options, workspace: &Workspace::default(), test: None, seconds: Cell::default() };
    let origin = Origin::received(problem);
    let attempt = escalation.attempt(problem, &splitting_for(problem.len(), steps), &origin)?;
    Ok(attempt.into_report(problem, None, escalation.seconds.get()))
}

/// The objective at a message that came from elsewhere, with no bound from below.
pub fn unsolved(problem: &Problem, message: Fixed) -> Result<Relaxation> {
    let proposal = Proposal { point: Point::at(message), dual: Fixed::default(), iterations: 0 };
    let stage = splitting_for(problem.len(), 0);
    let checked = check(problem, &proposal, None)?;
    let attempt = Attempt { stage, iterations: 0, checked, accepted: None, trouble: None };
    Ok(Relaxation { solver: Solver::Auto, ..attempt.into_report(problem, Some("no solver ran".into()), 0.0) })
}

struct Escalation<'a> {
    options: &'a L1Options,
    workspace: &'a Workspace,
    test: Option<StopTest<'a>>,
    /// The estimated time of all attempts so far.
    seconds: Cell<f64>,
}

impl Escalation<'_> {
    /// The best attempt, and why no later stage was tried if that attempt is not final.
    fn escalate(&self, problem: &Problem) -> Result<(Attempt, Option<String>)> {
        let mut origin = Origin::received(problem);
        // The first stage does not depend on the size of the errors, which takes an exact product to find.
        let first = &stages(problem, self.options, 0)?[0];
        if let Some(settled) = self.by_refinement(problem, first)? {
            return Ok((settled, None));
        }
        let mut best = self.attempt_from_best_origin(problem, first, &mut origin)?;
        if best.is_final() {
            return Ok((best, None));
        }
        let stages = stages(problem, self.options, origin.size_bits(problem)?)?;
        for stage in &stages[1..] {
            if best.is_final() {
                break;
            }
            if stage.seconds > self.options.retry_seconds.min(self.options.limit.left()) {
                let Stage { bits, seconds, .. } = stage;
                let remedy = if *seconds > self.options.retry_seconds { "--retry-seconds" } else { "--decoder l1" };
                let cause =
                    format!("another solve, at {bits} bits, would take about {seconds:.0} s; {remedy} allows it");
                return Ok((best, Some(cause)));
            }
            match self.attempt_from_best_origin(problem, stage, &mut origin) {
                Ok(next) if next.is_final() || next.gap() < best.gap() => best = next,
                Ok(_) => {}
                Err(Error::Limit(cause)) => return Ok((best, Some(cause))),
                Err(other) => return Err(other),
            }
        }
        let last_bits = stages[stages.len() - 1].bits;
        let trouble = best.trouble.as_ref().map_or(String::new(), |trouble| format!("{trouble}, and "));
        let gave_up = (!best.is_final())
            .then(|| format!("{trouble}the gap stayed open at {last_bits} bits, the most that these options allow"));
        Ok((best, gave_up))
    }

    /// For errors that doubles cannot settle in one solve. Only a checked optimum counts.
    fn by_refinement(&self, problem: &Problem, first: &Stage) -> Result<Option<Attempt>> {
        let last = interior_in_doubles(problem);
        let is_free =
            self.options.solver == Solver::Auto && self.options.working_bits.is_none() && problem.wants_the_optimum();
        let is_affordable = || {
            last.require_memory(problem).is_ok()
                && last.seconds < self.options.retry_seconds.min(self.options.limit.left())
        };
        let is_huge = || problem.word.outlier_bits(REFINED_FROM_BITS).is_some();
        if !(is_free && self.test.is_none() && first.arithmetic == Arithmetic::Doubles && is_affordable() && is_huge())
        {
            return Ok(None);
        }
        let solve = |clipped: &Problem, is_last: bool| {
            let stage = if is_last { &last } else { first };
            (stage.solve)(clipped, &Origin::zero(clipped), self.workspace, &mut Callback::new(self.options, None))
        };
        let Some(proposal) = refined(problem, &solve)? else { return Ok(None) };
        self.seconds.set(self.seconds.get() + last.seconds_for(proposal.iterations));
        let checked = check(problem, &proposal, Some(last.bits))?;
        let attempt = Attempt { stage: last, iterations: proposal.iterations, checked, accepted: None, trouble: None };
        Ok(attempt.is_final().then_some(attempt))
    }

    fn attempt_from_best_origin(&self, problem: &Problem, stage: &Stage, origin: &mut Origin) -> Result<Attempt> {
        stage.require_memory(problem)?;
        let mut latest = self.attempt(problem, stage, origin)?;
        for _ in 0..MAX_RECENTRINGS {
            let is_affordable = stage.seconds < self.options.limit.left();
            if latest.is_final() || self.options.working_bits.is_some() || !is_affordable {
                break;
            }
            let nearer = Origin::new(latest.checked.point.x.rounded().iter().collect());
            if nearer.size_bits(problem)? + RECENTRING_GAIN_BITS > origin.size_bits(problem)? {
                break;
            }
            *origin = nearer;
            latest = self.attempt(problem, stage, origin)?;
        }
        Ok(latest)
    }

    fn attempt(&self, problem: &Problem, stage: &Stage, origin: &Origin) -> Result<Attempt> {
        let mut callback = Callback::new(self.options, self.test);
        let proposal = (stage.solve)(problem, origin, self.workspace, &mut callback)?;
        let trouble = callback.trouble.take();
        let accepted = callback.into_accepted();
        self.seconds.set(self.seconds.get() + stage.seconds_for(proposal.iterations));
        // Splitting spends its time step by step.
        if stage.solver != Solver::Splitting {
            self.options.limit.spend(stage.seconds_for(proposal.iterations));
        }
        let checked = match &accepted {
            Some(message) => {
                let objective = objective_at(problem, message)?;
                let lower_bound = Rational::new();
                let nothing = Fixed::default;
                let is_optimal = is_closed(problem, &objective, &lower_bound);
                Checked {
                    objective,
                    lower_bound,
                    is_optimal,
                    point: Point::at(nothing()),
                    dual: nothing(),
                    residuals: nothing(),
                }
            }
            None => check(problem, &proposal, Some(stage.bits))?,
        };
        Ok(Attempt { stage: stage.clone(), iterations: proposal.iterations, checked, accepted, trouble })
    }
}

/// The rule of Candès, Wakin and Boyd, `w · ε / (|r| + ε)`, with `ε` the mean size of the residuals.
fn reweighted(first: &EntryWeights, residuals: &Fixed, norm: Norm) -> EntryWeights {
    let mut sizes: Vec<Float> =
        residuals.entries.iter().map(|residual| weight(modulus_above(residual)) >> residuals.fraction).collect();
    if norm == Norm::Positions {
        let counted = |k: usize| if first[k].is_zero() { weight(0) } else { sizes[k].clone() };
        let n = sizes.len() / 2;
        sizes = (0..2 * n).map(|k| counted(k % n).hypot(&counted(n + k % n))).collect();
    }
    let counted = || sizes.iter().zip(first.iter()).filter(|(_, weight)| !weight.is_zero()).map(|pair| pair.0);
    let mean = weight(Float::sum(counted())) / counted().count().max(1) as u32;
    // The floor keeps rounding noise in a clean word from passing for errors.
    let epsilon = mean.max(&weight(1e-3));
    EntryWeights::from(Vec::from_iter(
        first.iter().zip(&sizes).map(|(first, size)| first.clone() * &epsilon / (size.clone() + &epsilon)),
    ))
}
