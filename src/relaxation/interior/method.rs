//! Mehrotra's predictor-corrector for `min Σ |b − G x|`.
//!
//! Entry `k` has the primal cone vector `(t, b − Gx)` and the dual one `(1, y)`, with `Gᵀy = 0`.

use num_complex::Complex;

use super::cone::{Scaling, Vector, dot, modulus, plus_multiple};
use crate::relaxation::dense::normal::{Mixing, NormalEquations, Solvable, identity_mixings};
use crate::relaxation::dense::real::Real;
use crate::relaxation::dense::system::System;
use crate::relaxation::problem::GAP_MARGIN;

const TO_BOUNDARY: f64 = 0.99;
/// A solve has stalled after this many steps without a tenth off its doubt.
const PATIENCE: usize = 8;

pub struct Outcome<R> {
    pub x: Vec<R>,
    pub y: Vec<Complex<R>>,
    pub iterations: usize,
}

struct Iterate<R> {
    x: Vec<R>,
    primal: Vec<Vector<R>>,
    dual: Vec<Vector<R>>,
}

struct Method<'a, R: Solvable> {
    system: &'a System<R>,
    normal: R::Normal,
    one: R,
}

/// The least doubtful iterate so far, and whether the doubt is still falling.
struct Record<R> {
    best: Outcome<R>,
    least_doubt: Option<R>,
    doubt_at_last_gain: Option<R>,
    steps_without_gain: usize,
}

/// `on_step` sees the step number, the gap and `x`, and ends the solve by returning true.
pub fn solve<R: Solvable>(
    system: &System<R>,
    targets: &[Complex<R>],
    allowed_gap: impl Fn(f64) -> f64,
    mut on_step: impl FnMut(usize, f64, &[R]) -> bool,
) -> Outcome<R> {
    let mut method = Method { system, normal: R::Normal::new(system), one: system.number(1.0) };
    let mut iterate = method.start(targets);
    let mut record = Record::new(&iterate);
    for step in 0.. {
        let (objective, doubt) = method.assess(&iterate);
        let has_converged = doubt <= GAP_MARGIN * allowed_gap(objective.to_double());
        if on_step(step, doubt.to_double(), &iterate.x) || has_converged {
            return iterate.outcome(step);
        }
        record.note(&iterate, step, doubt);
        if record.has_stalled() {
            break;
        }
        let Some(scalings) = method.scale_and_factor(&iterate) else { break };
        let predictor = method.predictor(&iterate, &scalings);
        let corrector = method.corrector(&iterate, &scalings, &predictor);
        let Some(length) = method.step_length(&iterate, &corrector) else { break };
        iterate = iterate.moved(&length, &corrector);
    }
    record.best
}

impl<R: Real> Record<R> {
    fn new(start: &Iterate<R>) -> Self {
        Self { best: start.outcome(0), least_doubt: None, doubt_at_last_gain: None, steps_without_gain: 0 }
    }

    fn note(&mut self, iterate: &Iterate<R>, step: usize, doubt: R) {
        if self.least_doubt.as_ref().is_none_or(|least| doubt < *least) {
            (self.best, self.least_doubt) = (iterate.outcome(step), Some(doubt.clone()));
        }
        self.best.iterations = step;
        self.steps_without_gain += 1;
        if self.doubt_at_last_gain.as_ref().is_none_or(|last| doubt < last.clone() * 0.9) {
            (self.doubt_at_last_gain, self.steps_without_gain) = (Some(doubt), 0);
        }
    }

    fn has_stalled(&self) -> bool {
        self.steps_without_gain >= PATIENCE
    }
}

/// `λ ∘ λ` for each entry: its scaled complementarity.
fn complementarity<R: Real>(scalings: &[Scaling<R>]) -> Vec<Vector<R>> {
    scalings.iter().map(|scaling| scaling.lambda.jordan(&scaling.lambda)).collect()
}

impl<R: Real> Iterate<R> {
    fn outcome(&self, iterations: usize) -> Outcome<R> {
        Outcome { x: self.x.clone(), y: self.y(), iterations }
    }

    fn y(&self) -> Vec<Complex<R>> {
        self.dual.iter().map(|dual| dual.tail.clone()).collect()
    }

    fn reach(&self, direction: &Self) -> f64 {
        let pairs = self.primal.iter().zip(&direction.primal).chain(self.dual.iter().zip(&direction.dual));
        pairs
            .map(|(vector, direction)| vector.reach(direction))
            .fold(f64::INFINITY, |least, reach| if reach >= least { least } else { reach })
    }

    fn moved(&self, length: &R, direction: &Self) -> Self {
        let cones = |from: &[Vector<R>], along: &[Vector<R>]| {
            from.iter().zip(along).map(|(a, b)| a.plus_multiple(length, b)).collect()
        };
        let mut x = self.x.clone();
        R::add_multiple(&mut x, length, &direction.x);
        Self { x, primal: cones(&self.primal, &direction.primal), dual: cones(&self.dual, &direction.dual) }
    }
}

impl<R: Solvable> Method<'_, R> {
    fn sum(&self, terms: impl Iterator<Item = R>) -> R {
        terms.fold(self.system.number(0.0), |sum, term| sum + &term)
    }

    /// The least-squares point, which is within a factor of the optimum however large the matrix is.
    fn start(&mut self, targets: &[Complex<R>]) -> Iterate<R> {
        let zero = self.system.number(0.0);
        let mut x = vec![zero.clone(); self.system.unknowns];
        if self.factor(&identity_mixings(self.system)) {
            x = self.system.adjoint_times(targets);
            self.normal.solve(&mut x);
        }
        let fitted = self.system.times(&x);
        let residuals: Vec<_> =
            targets.iter().zip(&fitted).map(|(b, fit)| plus_multiple(b, &-self.one.clone(), fit)).collect();
        let margin = self.sum(residuals.iter().map(modulus)) * (1.0 / residuals.len() as f64) + 1e-9;
        let dual = vec![Vector { head: self.one.clone(), tail: Complex::new(zero.clone(), zero) }; residuals.len()];
        Iterate {
            x,
            primal: residuals.into_iter().map(|tail| Vector { head: modulus(&tail) + &margin, tail }).collect(),
            dual,
        }
    }

    /// The objective, and the gap together with what the dual's infeasibility would cost.
    fn assess(&self, iterate: &Iterate<R>) -> (R, R) {
        let objective = self.sum(iterate.primal.iter().map(|primal| modulus(&primal.tail)));
        let gap = self
            .sum(iterate.primal.iter().zip(&iterate.dual).map(|(primal, dual)| dot(&primal.tail, &dual.tail)))
            + &objective;
        let mut leak = self.system.adjoint_times(&iterate.y());
        self.system.units.iter().for_each(|(i, weight)| leak[*i] = leak[*i].clone() / weight);
        let doubt = R::dot(&leak, &leak, self.system.bits).root() * &objective + &gap;
        (objective, doubt)
    }

    /// Near a degenerate optimum the matrix is singular to working precision; a heavier diagonal mends that.
    fn factor(&mut self, mixings: &[Mixing<R>]) -> bool {
        self.normal.assemble(self.system, mixings);
        let bits = self.system.bits;
        let boost =
            |lost: u32| R::from_float(&((rug::Float::with_val(bits, 1) >> (bits - lost.min(bits))) + 1u32), bits);
        self.normal.factor(&R::clone)
            || [4, 10, 16].map(boost).iter().any(|boost| self.normal.factor(&|entry| entry.clone() * boost))
    }

    /// The Nesterov-Todd scalings, with the normal equations that they give factored.
    fn scale_and_factor(&mut self, iterate: &Iterate<R>) -> Option<Vec<Scaling<R>>> {
        let cones = iterate.primal.iter().zip(&iterate.dual);
        let scalings: Vec<_> = cones.map(|(primal, dual)| Scaling::new(primal, dual, &self.one)).collect();
        let mixings: Vec<_> = scalings.iter().map(|scaling| scaling.mixing.clone()).collect();
        self.factor(&mixings).then_some(scalings)
    }

    /// The affine direction, which aims at no gap at all.
    fn predictor(&self, iterate: &Iterate<R>, scalings: &[Scaling<R>]) -> Iterate<R> {
        self.direction(iterate, scalings, &complementarity(scalings), 0)
    }

    /// Aims at the central path, the nearer its end the farther the predictor got, less that one's second-order error.
    fn corrector(&self, iterate: &Iterate<R>, scalings: &[Scaling<R>], predictor: &Iterate<R>) -> Iterate<R> {
        let squares = complementarity(scalings);
        let centring = (1.0 - iterate.reach(predictor).min(1.0)).powi(3);
        let target = self.sum(squares.iter().map(|square| square.head.clone())) * (centring / squares.len() as f64);
        let excess = |k: usize| {
            let scaled_primal = scalings[k].apply_inverse(&predictor.primal[k], &self.one);
            let second_order = scaled_primal.jordan(&scalings[k].apply(&predictor.dual[k]));
            let sum = squares[k].plus_multiple(&self.one, &second_order);
            Vector { head: sum.head - &target, tail: sum.tail }
        };
        self.direction(iterate, scalings, &(0..squares.len()).map(excess).collect::<Vec<_>>(), 1)
    }

    fn step_length(&self, iterate: &Iterate<R>, direction: &Iterate<R>) -> Option<R> {
        let length = TO_BOUNDARY * iterate.reach(direction);
        (length > 0.0).then(|| self.system.number(length.min(1.0)))
    }

    /// The Newton direction that removes `excess` from the scaled complementarity and restores `Gᵀy = 0`.
    /// Each refinement solves again for what rounding left of the second aim.
    fn direction(
        &self,
        iterate: &Iterate<R>,
        scalings: &[Scaling<R>],
        excess: &[Vector<R>],
        refinements: usize,
    ) -> Iterate<R> {
        let (zero, minus_one) = (self.system.number(0.0), -self.one.clone());
        let nothing = Vector { head: zero.clone(), tail: Complex::new(zero.clone(), zero.clone()) };
        let aim = |(scaling, excess): (&Scaling<R>, _)| {
            nothing.plus_multiple(&minus_one, &scaling.apply(&scaling.divide(excess)))
        };
        let aims: Vec<_> = scalings.iter().zip(excess).map(aim).collect();
        let mut dy: Vec<_> = scalings.iter().zip(&aims).map(|(scaling, aim)| scaling.curvature(&aim.tail)).collect();
        let (mut dx, mut dr) = (vec![zero.clone(); self.system.unknowns], vec![nothing.tail.clone(); dy.len()]);
        for _ in 0..=refinements {
            let next_y: Vec<_> =
                iterate.dual.iter().zip(&dy).map(|(dual, dy)| plus_multiple(&dual.tail, &self.one, dy)).collect();
            let mut retreat = self.system.adjoint_times(&next_y);
            self.normal.solve(&mut retreat);
            R::add_multiple(&mut dx, &minus_one, &retreat);
            for (k, change) in self.system.times(&retreat).iter().enumerate() {
                dr[k] = plus_multiple(&dr[k], &self.one, change);
                dy[k] = plus_multiple(&dy[k], &minus_one, &scalings[k].curvature(change));
            }
        }
        let primal = dr
            .into_iter()
            .enumerate()
            .map(|(k, tail)| Vector { head: -scalings[k].coupling(&dy[k]) + &aims[k].head, tail })
            .collect();
        Iterate { x: dx, primal, dual: dy.into_iter().map(|tail| Vector { head: zero.clone(), tail }).collect() }
    }
}
