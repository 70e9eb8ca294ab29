//! Decoding a message of real numbers: the answer is the minimiser itself.

use std::time::Instant;

use rug::Rational;

use crate::code::word::Word;
use crate::error::{Result, refuse};
use crate::number::decimal::{Rounding, leading_exponent, to_places};
use crate::number::magnitude::power_of_two;
use crate::relaxation::options::L1Options;
use crate::relaxation::problem::{Point, Problem};
use crate::relaxation::report::{Relaxation, Status};
use crate::relaxation::{Workspace, solve};

/// The gap that settles a solve leaves the minimiser only some five digits.
const SHARPNESS: f64 = 1e-6;
const PLACES: i64 = 12;
/// A residual below this share of the symbols' size is the solver's own.
const RESOLUTION: f64 = 1e-6;
/// Up to half of the residuals vanish at any minimiser, and errors are the largest; between them lies the noise.
const NOISE_QUANTILE: f64 = 0.6;
const NOISE_MULTIPLE: f64 = 10.0;

/// The minimiser of the relaxation over real messages. Its optimality is certified; that it was sent is not.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RealDecoding {
    /// The minimiser, in short decimals. `None` is a symbol that nothing determines.
    pub message: Vec<Option<Rational>>,
    /// The positions where the word's `z` is farther from it than the threshold.
    pub z_errors: Vec<usize>,
    /// The positions where the word's `a` is.
    pub a_errors: Vec<usize>,
    /// The positions where the word's `z` is erased.
    pub z_erasures: Vec<usize>,
    /// The positions where the word's `a` is.
    pub a_erasures: Vec<usize>,
    /// The size below which a residual is put down to noise, rounding or the solver.
    pub error_threshold: f64,
    /// The solve and its certificate.
    pub relaxation: Relaxation,
    /// Its wall-clock time.
    pub seconds: f64,
}

impl RealDecoding {
    /// Whether the gap did not close, so that the message is no minimiser.
    pub fn is_unsettled(&self) -> bool {
        self.relaxation.status == Status::Unsettled
    }
}

/// Solves the relaxation to its optimum, and rounds nothing to an integer.
pub fn decode_real(word: &Word, options: &L1Options) -> Result<RealDecoding> {
    run_real(word, options, &Workspace::default())
}

pub fn run_real(word: &Word, options: &L1Options, workspace: &Workspace) -> Result<RealDecoding> {
    if options.complex {
        refuse!("--real and --complex contradict each other");
    }
    let (start, problem) = (Instant::now(), Problem { sharpness: SHARPNESS, ..Problem::new(word, options)? });
    let relaxation = solve(problem.clone(), options, workspace, None)?.relaxation;
    let mut message = in_decimals(&relaxation);
    problem.undetermined.iter().for_each(|&i| message[i] = None);

    let (n, (has_z, has_a)) = (word.len(), word.surviving());
    let residuals = problem.residuals(&Point::at(relaxation.minimiser.clone()), problem.residual_bits())?.to_doubles();
    let sizes: Vec<_> = residuals
        .iter()
        .zip(has_z.iter().chain(&has_a))
        .map(|(residual, survives)| survives.then(|| residual.norm()))
        .collect();
    let error_threshold = threshold(word, &relaxation, &sizes);
    let [z_errors, a_errors] =
        [0, n].map(|first| (0..n).filter(|j| sizes[first + j] > Some(error_threshold)).collect());
    let [z_erasures, a_erasures] = [has_z, has_a].map(|survives| (0..n).filter(|&j| !survives[j]).collect());
    let seconds = start.elapsed().as_secs_f64();
    Ok(RealDecoding { message, z_errors, a_errors, z_erasures, a_erasures, error_threshold, relaxation, seconds })
}

/// A message of small numbers gets more places.
fn in_decimals(relaxation: &Relaxation) -> Vec<Option<Rational>> {
    let exact: Vec<Rational> = relaxation.minimiser().into_iter().map(|symbol| symbol.re).collect();
    let leading = exact.iter().filter(|symbol| !symbol.is_zero()).map(leading_exponent).max().unwrap_or(0);
    exact.iter().map(|symbol| Some(to_places(symbol, PLACES - leading.clamp(-3, 0), Rounding::Nearest))).collect()
}

fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get((share * values.len() as f64) as usize).copied().unwrap_or(0.0)
}

fn threshold(word: &Word, relaxation: &Relaxation, sizes: &[Option<f64>]) -> f64 {
    let symbol = quantile(relaxation.minimiser.to_doubles().iter().map(|symbol| symbol.re.abs()).collect(), 0.5);
    let rounding = word.coarsest_bits().map_or(0.0, |bits| power_of_two(2 - i64::from(bits)));
    let noise = quantile(sizes.iter().flatten().copied().collect(), NOISE_QUANTILE);
    (RESOLUTION * symbol.clamp(1e-2, 1.0)).max(rounding).max(NOISE_MULTIPLE * noise)
}
