//! The one file that chooses solvers: which to try, in order, and what each would cost.

use std::rc::Rc;

use super::basis::Bases;
use super::callback::Callback;
use super::interior;
use super::options::{L1Options, Solver};
use super::origin::Origin;
use super::problem::{Problem, Proposal};
use super::report::Arithmetic;
use super::{conic, splitting};
use crate::code::word::Word;
use crate::cost;
use crate::error::{Result, refuse};
use crate::family::Code;
use crate::lattice::Lattices;
use crate::limits::MAX_BITS;
use crate::number::DOUBLE_BITS;

/// The normal equations square the condition, so doubles are not tried on entries beyond this.
const DOUBLES_REACH_BITS: u32 = 22;
/// Beside an entry that exceeds the typical one by so many bits, doubles lose the word's small errors.
const OUTLIER_BITS: u32 = 36;
/// Below this length a few dense steps beat many first-order ones.
const SPLITTING_FROM: usize = 160;
/// Round limits, which only keep a hopeless solve from running on.
const MOST_STEPS: usize = 400_000;
const DOUBLINGS: u32 = 3;

/// The steps that a solve is taken to need: of an interior-point method in doubles, and in MPFR.
const DENSE_STEPS: f64 = 15.0;
const MPFR_STEPS: f64 = 10.0;

/// What one solve leaves for the next on the same code.
#[derive(Default)]
pub struct Workspace {
    pub(super) bases: Bases,
    pub lattices: Lattices,
}

type Solve = dyn Fn(&Problem, &Origin, &Workspace, &mut Callback) -> Result<Proposal>;

/// One solver at one precision.
#[derive(Clone)]
pub struct Stage {
    pub solver: Solver,
    pub arithmetic: Arithmetic,
    pub bits: u32,
    /// On one core, from operation counts. No clock is read, so every run chooses alike.
    pub seconds: f64,
    /// The steps that this estimate assumes.
    steps: f64,
    /// For each entry of an `n × n` matrix.
    bytes_per_cell: f64,
    pub solve: Rc<Solve>,
}

impl Stage {
    fn in_doubles(
        solver: Solver,
        steps: f64,
        step_seconds: f64,
        bytes_per_cell: f64,
        solve: impl Fn(&Problem, &Origin, &mut Callback) -> Result<Proposal> + 'static,
    ) -> Self {
        let solve: Rc<Solve> = Rc::new(move |problem, origin, _, callback| solve(problem, origin, callback));
        Self {
            solver,
            arithmetic: Arithmetic::Doubles,
            bits: DOUBLE_BITS,
            seconds: steps * step_seconds,
            steps,
            bytes_per_cell,
            solve,
        }
    }

    /// The estimate for a solve that took so many steps.
    pub fn seconds_for(&self, steps: usize) -> f64 {
        self.seconds * steps as f64 / self.steps
    }

    pub fn require_memory(&self, problem: &Problem) -> Result<()> {
        problem.require_dense_memory(self.bytes_per_cell)
    }
}

/// `error_bits` is about `log2` of the objective at the received symbols.
pub fn stages(problem: &Problem, options: &L1Options, error_bits: u32) -> Result<Vec<Stage>> {
    if options.solver == Solver::Clarabel {
        return Ok(vec![clarabel(problem)]);
    }
    let mut stages = Vec::new();
    stages.extend(first_order(problem, options)?);
    stages.extend(second_order(problem, options, error_bits)?);
    Ok(stages)
}

/// The seconds that the first attempt with a chance to succeed is expected to take on one core.
pub fn estimated_seconds(word: &Word, options: &L1Options) -> Result<f64> {
    let problem = Problem::new(word, options)?;
    let first = &stages(&problem, options, 0)?[0];
    first.require_memory(&problem)?;
    let seconds = match word.outlier_bits(OUTLIER_BITS) {
        Some(bits) if first.arithmetic == Arithmetic::Doubles => seconds_with_errors(&problem, bits)?,
        _ => first.seconds,
    };
    Ok(seconds * f64::from(options.reweight + 1))
}

/// The seconds on one core to a certified optimum by dense steps, where the errors have so many bits.
pub fn seconds_with_errors(problem: &Problem, error_bits: u32) -> Result<f64> {
    let stages = second_order(problem, &L1Options::default(), error_bits)?;
    let suffices = |stage: &&Stage| error_bits <= DOUBLES_REACH_BITS + 8 || stage.arithmetic == Arithmetic::Mpfr;
    // A step gains about three bits of the gap.
    Ok(stages.iter().find(suffices).map_or(f64::INFINITY, |stage| stage.seconds_for(10 + error_bits as usize / 3)))
}

/// The products in one dense step.
fn cube(problem: &Problem) -> f64 {
    let unknowns = if problem.complex { 8.0 } else { 1.0 };
    let parts = if problem.code().is_real() { 0.67 } else { 1.0 };
    (problem.len() as f64).powi(3) * unknowns * parts * if problem.noise.is_some() { 8.0 } else { 1.0 }
}

fn clarabel(problem: &Problem) -> Stage {
    Stage::in_doubles(
        Solver::Clarabel,
        DENSE_STEPS,
        cost::clarabel_step(cube(problem)),
        conic::BYTES_PER_CELL,
        conic::solve,
    )
}

pub fn interior_in_doubles(problem: &Problem) -> Stage {
    let step_seconds = cost::dense_step(cube(problem), problem.len());
    Stage::in_doubles(Solver::Interior, DENSE_STEPS, step_seconds, 48.0, interior::in_doubles)
}

fn interior_in_mpfr(problem: &Problem, bits: u32) -> Stage {
    Stage {
        solver: Solver::Interior,
        arithmetic: Arithmetic::Mpfr,
        bits,
        seconds: MPFR_STEPS * cube(problem) * cost::mpfr_product(bits),
        steps: MPFR_STEPS,
        bytes_per_cell: 3.0 * (56.0 + f64::from(bits) / 8.0) + 100.0,
        solve: Rc::new(move |problem, origin, _, callback| interior::in_mpfr(problem, origin, bits, callback)),
    }
}

/// `range` is the bits of the largest weighted entry of the matrix.
fn interior_in_basis(problem: &Problem, range: u32, bits: u32) -> Stage {
    let doubles = interior_in_doubles(problem);
    let rows = if problem.code().is_real() || problem.complex { 1.0 } else { 2.0 };
    let unknowns = problem.len() as f64 * if problem.complex { 2.0 } else { 1.0 };
    Stage {
        arithmetic: Arithmetic::DoublesInMpfrBasis,
        bits,
        seconds: cost::basis(unknowns, rows, range) + 2.0 * doubles.seconds,
        bytes_per_cell: 150.0 + (rows + 0.5) * f64::from(range) / 9.0,
        solve: Rc::new(move |problem, origin, kept, callback| {
            interior::in_basis(problem, origin, bits, &kept.bases, callback)
        }),
        ..doubles
    }
}

fn whole_limbs(bits: u32) -> u32 {
    bits.next_multiple_of(64).min(MAX_BITS)
}

/// About the precision of the numbers that lead into an orthonormal basis of the code. Symbols of weight zero take twice
/// as many, since the checker then squares the condition.
pub fn basis_bits(problem: &Problem) -> Result<u32> {
    let range = problem.code().growth_bits()? + problem.weights.spread_bits();
    Ok(whole_limbs(if problem.has_unweighted_symbols() { 2 * range } else { range } + 96))
}

fn second_order(problem: &Problem, options: &L1Options, error_bits: u32) -> Result<Vec<Stage>> {
    match options.working_bits {
        Some(DOUBLE_BITS) => return Ok(vec![interior_in_doubles(problem)]),
        Some(bits) => return Ok(vec![interior_in_mpfr(problem, bits)]),
        None => {}
    }
    let growth = problem.code().growth_bits()?;
    let mut stages = Vec::new();
    let range = growth + problem.weights.spread_bits();
    if growth <= DOUBLES_REACH_BITS && range <= 2 * DOUBLES_REACH_BITS {
        stages.push(interior_in_doubles(problem));
    }
    let basis_bits = basis_bits(problem)?;
    // An orthonormal basis would turn the ball of stable recovery into an ill-conditioned ellipsoid.
    if problem.noise.is_none() {
        stages.push(interior_in_basis(problem, range, basis_bits));
        stages.extend(
            problem
                .has_unweighted_symbols()
                .then(|| interior_in_basis(problem, 2 * range, whole_limbs(2 * basis_bits))),
        );
    }
    let first = 2 * range + 96 + 2 * error_bits.saturating_sub(range).min(MAX_BITS);
    stages.extend((0..=DOUBLINGS).map(|doublings| interior_in_mpfr(problem, whole_limbs(first << doublings))));
    stages.dedup_by_key(|stage| (stage.arithmetic, stage.bits));
    Ok(stages)
}

fn first_order(problem: &Problem, options: &L1Options) -> Result<Option<Stage>> {
    let is_asked = options.solver == Solver::Splitting;
    let stops_at_message = options.stops_at_message(problem.word)?;
    // Certifying an optimum with symbols of weight zero takes a dense step anyway.
    let would_pay = problem.len() >= SPLITTING_FROM && (stops_at_message || !problem.has_unweighted_symbols());
    let is_chosen = options.solver == Solver::Auto && options.working_bits.is_none() && would_pay;
    if !is_asked && !is_chosen {
        return Ok(None);
    }
    let applies = !problem.complex && problem.code().toeplitz_doubles()?.is_some();
    if is_asked && !applies {
        refuse!(
            "the solver `splitting` needs a real message and a Toeplitz form within the range of doubles, as sunflower and chaos have; \
             for {} use `auto`",
            problem.code()
        );
    }
    if !applies || (!is_asked && !suits_splitting(problem.code())?) {
        return Ok(None);
    }
    let n = problem.len();
    let step_seconds = cost::splitting_step(problem.len());
    // Hand over once the steps have cost what a dense solve would.
    let break_even = (interior_in_doubles(problem).seconds / step_seconds) as usize;
    let steps = break_even.clamp(if is_asked { 50_000 } else { 1000 }, MOST_STEPS);
    let stage = splitting_for(n, steps);
    // Peeling takes about as long as reading the word, and the steps after it are bounded above.
    Ok(Some(if stops_at_message { Stage { seconds: 0.0, ..stage } } else { stage }))
}

/// Whether the code has FFT products, and is conditioned well enough for them in doubles.
pub fn suits_splitting(code: &Code) -> Result<bool> {
    Ok(code.toeplitz_doubles()?.is_some() && suits_doubles(code)?)
}

pub fn suits_doubles(code: &Code) -> Result<bool> {
    Ok(code.growth_bits()? <= DOUBLES_REACH_BITS)
}

pub fn splitting_for(n: usize, steps: usize) -> Stage {
    let solve = move |problem: &Problem, origin: &Origin, callback: &mut Callback| {
        splitting::solve(problem, origin, steps, callback)
    };
    Stage::in_doubles(Solver::Splitting, 1000.0, cost::splitting_step(n), 0.0, solve)
}
