//! Which methods to try, in order, and what each would cost.

use super::options::{DOUBLE_BITS, L1Options, Solver, Stop};
use super::problem::Problem;
use super::report::Arithmetic;
use crate::code::word::Word;
use crate::error::{Result, refuse};
use crate::limits::{MAX_BITS, require_memory};

/// The normal equations square the condition, so doubles are not tried on entries beyond this.
const DOUBLES_REACH_BITS: u32 = 22;
/// Below this length a few dense steps beat many first-order ones.
const SPLITTING_FROM: usize = 160;
const DOUBLINGS: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Splitting { steps: usize },
    Clarabel,
    Doubles,
    Basis(u32),
    Mpfr(u32),
}

impl Method {
    pub fn describe(self) -> (Solver, Arithmetic, u32) {
        match self {
            Self::Splitting { .. } => (Solver::Splitting, Arithmetic::Doubles, DOUBLE_BITS),
            Self::Clarabel => (Solver::Clarabel, Arithmetic::Doubles, DOUBLE_BITS),
            Self::Doubles => (Solver::Interior, Arithmetic::Doubles, DOUBLE_BITS),
            Self::Basis(bits) => (Solver::Interior, Arithmetic::DoublesInMpfrBasis, bits),
            Self::Mpfr(bits) => (Solver::Interior, Arithmetic::Mpfr, bits),
        }
    }

    /// Seconds on one core, from operation counts. No clock is read, so every run chooses alike.
    pub fn seconds(self, problem: &Problem) -> f64 {
        let n = problem.len() as f64;
        let cube =
            n.powi(3) * if problem.complex { 8.0 } else { 1.0 } * if problem.code().is_real() { 0.67 } else { 1.0 };
        let product = |bits: u32| 1e-9 * (30.0 + 0.7 * (f64::from(bits) / 64.0).powf(1.8));
        match self {
            Self::Splitting { .. } => 1000.0 * splitting_step_seconds(n),
            Self::Clarabel => 3e-9 * cube * if problem.noise.is_some() { 8.0 } else { 1.0 },
            Self::Doubles => 15.0 * (cube / 4e10 + 5e-9 * n * n),
            Self::Basis(bits) => cube * product(bits),
            Self::Mpfr(bits) => 10.0 * cube * product(bits),
        }
    }

    pub fn require_memory(self, problem: &Problem) -> Result<()> {
        let unknowns = if problem.complex || problem.noise.is_some() { 4.0 } else { 1.0 };
        let bytes_per_cell = match self {
            Self::Splitting { .. } => return Ok(()),
            Self::Clarabel => 200.0,
            Self::Doubles => 48.0,
            Self::Basis(bits) | Self::Mpfr(bits) => 3.0 * (56.0 + f64::from(bits) / 8.0) + 100.0,
        };
        require_memory("a dense solve", problem.len(), |n| unknowns * bytes_per_cell * n * n)
    }
}

fn splitting_step_seconds(n: f64) -> f64 {
    2.5e-9 * n * n.log2().max(4.0)
}

/// `error_bits` is about `log2` of the objective at the received symbols.
pub fn methods(problem: &Problem, options: &L1Options, error_bits: u32) -> Result<Vec<Method>> {
    if options.solver == Solver::Clarabel || problem.noise.is_some() {
        return Ok(vec![Method::Clarabel]);
    }
    let mut methods = Vec::from_iter(splitting(problem, options)?);
    if let Some(bits) = options.working_bits {
        methods.push(if bits == DOUBLE_BITS { Method::Doubles } else { Method::Mpfr(bits) });
        return Ok(methods);
    }
    let (growth, spread) = (problem.code().growth_bits()?, problem.weights.spread_bits());
    let range = growth + spread;
    if growth <= DOUBLES_REACH_BITS && range <= 2 * DOUBLES_REACH_BITS {
        methods.push(Method::Doubles);
    }
    let whole_limbs = |bits: u32| bits.next_multiple_of(64).min(MAX_BITS);
    let basis_bits = whole_limbs(2 * range + 96);
    methods.push(Method::Basis(basis_bits));
    if problem.weights.0.iter().any(|weight| weight.is_zero()) {
        methods.push(Method::Basis(whole_limbs(2 * basis_bits)));
    }
    let first = 2 * range + 96 + 2 * error_bits.saturating_sub(range).min(MAX_BITS);
    methods.extend((0..=DOUBLINGS).map(|doublings| Method::Mpfr(whole_limbs(first << doublings))));
    methods.dedup();
    Ok(methods)
}

fn splitting(problem: &Problem, options: &L1Options) -> Result<Option<Method>> {
    let is_asked = options.solver == Solver::Splitting;
    // Certifying an optimum with symbols of weight zero takes a dense step anyway.
    let would_pay =
        problem.len() >= SPLITTING_FROM && (options.stop == Stop::Message || !problem.has_unweighted_symbols());
    let is_chosen = options.solver == Solver::Auto && options.working_bits.is_none() && would_pay;
    if !is_asked && !is_chosen {
        return Ok(None);
    }
    let applies = !problem.complex && problem.code().toeplitz_doubles()?.is_some();
    if is_asked && !applies {
        refuse!(
            "the solver `splitting` needs a real message and a q-binomial matrix within the range of doubles, such as the sunflower; \
             for {} use `auto`",
            problem.code()
        );
    }
    // Hand over once the steps have cost about half a dense solve.
    let break_even = (0.5 * Method::Doubles.seconds(problem) / splitting_step_seconds(problem.len() as f64)) as usize;
    let steps = break_even.clamp(if is_asked { 20_000 } else { 1000 }, 50_000);
    Ok((applies && (is_asked || problem.code().growth_bits()? <= DOUBLES_REACH_BITS))
        .then_some(Method::Splitting { steps }))
}

/// The seconds that the first attempt at the relaxation is expected to take on one core.
pub fn estimated_seconds(word: &Word, options: &L1Options) -> Result<f64> {
    let problem = Problem::new(word, options)?;
    let first = methods(&problem, options, 0)?[0];
    first.require_memory(&problem)?;
    Ok(first.seconds(&problem) * f64::from(options.reweight + 1))
}
