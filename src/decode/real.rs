//! Decoding a message of real numbers: the answer is the minimiser itself.

use std::f64::consts::{LOG2_10, LOG10_2};
use std::time::Instant;

use num_complex::Complex;
use rug::Rational;

use super::decoder::Decoder;
use super::decoders::RealMethod;
use super::request::{Decode, Proposals, Request};
use super::run::DecodeOptions;
use super::verdict_cache::VerdictCache;
use crate::code::entries::Entries;
use crate::code::word::{Pair, Precision, Word};
use crate::error::{Result, refuse};
use crate::number::ExactComplex;
use crate::number::decimal::{Rounding, leading_exponent, power_of_ten, to_places};
use crate::number::fixed::{Fixed, from_rational, real};
use crate::number::literal::parse_real;
use crate::number::magnitude::power_of_two;
use crate::relaxation::options::L1Options;
use crate::relaxation::problem::{Point, Problem};
use crate::relaxation::report::{Relaxation, Status};
use crate::relaxation::{Workspace, unsolved};

/// The gap that settles a solve leaves the minimiser only some five digits.
const SHARPNESS: f64 = 1e-6;
const PLACES: i64 = 12;
/// A precision beyond that of the answer changes nothing.
const FINEST_BITS: f64 = 48.0;
/// A residual below this share of the symbols' size is the solver's own.
const RESOLUTION: f64 = 1e-6;
/// A user's decoder may take as many errors as log-sum does.
const USERS_NOISE_QUANTILE: f64 = 0.3;
const NOISE_MULTIPLE: f64 = 10.0;
/// Residuals of this share of the entries themselves are taken for a wrong fit, and not for noise. It is 12 dB.
const MOST_NOISE: f64 = 0.25;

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
    /// Which decoder ran. Only ℓ1's message is a minimiser, with a certificate.
    pub decoder: Decoder,
    /// The convex solve and its certificate. Beside a user's decoder, it has only the objective of that one's message.
    pub relaxation: Relaxation,
    /// Its wall-clock time.
    pub seconds: f64,
    /// The positions whose entries are both met to the word's precision, or to its stated noise.
    agreeing: usize,
    notes: Vec<String>,
}

impl RealDecoding {
    /// Whether the gap did not close, so that the message is no minimiser.
    pub fn is_unsettled(&self) -> bool {
        self.certified().is_some_and(|relaxation| relaxation.status == Status::Unsettled)
    }

    /// The positions at which both entries survive and are met: to the word's precision, or to the noise that was stated.
    pub fn positions_agreeing(&self) -> usize {
        self.agreeing
    }

    /// A warning if the message fits the word poorly.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The solve, if the message is its minimiser.
    pub(crate) fn certified(&self) -> Option<&Relaxation> {
        Some(&self.relaxation).filter(|_| self.decoder == Decoder::L1)
    }
}

/// Decodes by ℓ1 to its optimum, by log-sum or by a decoder of your own, and rounds nothing to an integer.
pub fn decode_real(word: &Word, decoder: impl Decode, options: &L1Options) -> Result<RealDecoding> {
    run_real(word, &Decoder::new(decoder), options, &Workspace::default())
}

pub fn run_real(
    received: &Word,
    decoder: &Decoder,
    options: &L1Options,
    workspace: &Workspace,
) -> Result<RealDecoding> {
    if options.complex {
        refuse!("--real and --complex contradict each other");
    }
    decoder.require_takes_real_messages()?;
    let (start, unit) = (Instant::now(), unit_of(received));
    let ours = decoder.kind().and_then(|kind| kind.for_reals());
    let proposed = ours.is_none().then(|| proposal(received, decoder, options, workspace)).transpose()?;
    let noise = options.noise.map(|radius| in_unit(radius, &unit));
    let options = L1Options { noise, ..options.clone() };
    let options = &ours.as_ref().map_or_else(|| options.objective_only(), |ours| (ours.options)(&options));
    let word = &word_in_unit(received, &unit);
    let problem = Problem { sharpness: SHARPNESS, ..Problem::new(word, options)? };
    let (fit, relaxation) = match &ours {
        Some(ours) => best_fit(ours, &problem, options, workspace)?,
        None => as_proposed(&problem, proposed.as_deref().unwrap_or_default(), &unit)?,
    };
    let short = |symbol: ExactComplex| Some(to_places(&symbol.re, PLACES, Rounding::Nearest) * &unit);
    let mut message: Vec<_> = fit.message.to_exact().into_iter().map(short).collect();
    let open = proposed.iter().flatten().enumerate().filter(|(_, symbol)| symbol.is_none()).map(|(i, _)| i);
    open.chain(problem.undetermined.iter().copied()).for_each(|i| message[i] = None);
    let n = word.len();
    let listed =
        |first: usize, test: &dyn Fn(Option<f64>) -> bool| (0..n).filter(|j| test(fit.sizes[first + j])).collect();
    let [z_errors, a_errors] = [0, n].map(|first| listed(first, &|size| size > Some(fit.threshold)));
    let [z_erasures, a_erasures] = [0, n].map(|first| listed(first, &|size| size.is_none()));
    let tolerance = fit.precision.max(fit.threshold.min(NOISE_MULTIPLE * noise.unwrap_or(0.0)));
    let is_met = |entry: usize| fit.sizes[entry].is_some_and(|size| size <= tolerance);
    let agreeing = (0..n).filter(|&j| message[j].is_some() && is_met(j) && is_met(n + j)).count();
    let notes = Vec::from_iter(fit.doubt(tolerance, unit.to_f64()));
    let error_threshold = fit.threshold * unit.to_f64();
    let relaxation = relaxation.with_unit(unit);
    let seconds = start.elapsed().as_secs_f64();
    Ok(RealDecoding {
        message,
        z_errors,
        a_errors,
        z_erasures,
        a_erasures,
        error_threshold,
        decoder: decoder.clone(),
        relaxation,
        seconds,
        agreeing,
        notes,
    })
}

/// A message, with the size of each entry's residual, or `None` for an erasure.
struct Fit {
    message: Fixed,
    sizes: Vec<Option<f64>>,
    /// The residual that rounding and the solver explain.
    precision: f64,
    /// A typical residual, among those that are no errors if the fit is right.
    noise: f64,
    /// A larger residual is listed as an error.
    threshold: f64,
}

impl Fit {
    fn new(problem: &Problem, message: Fixed, noise_quantile: f64) -> Result<Self> {
        let (has_z, has_a) = problem.word.surviving();
        let residuals = problem.residuals(&Point::at(message.clone()), problem.residual_bits())?.to_doubles();
        let size = |(residual, survives): (&Complex<f64>, &bool)| survives.then(|| residual.norm());
        let sizes: Vec<_> = residuals.iter().zip(has_z.iter().chain(&has_a)).map(size).collect();
        let symbol = quantile(message.to_doubles().iter().map(|symbol| symbol.re.abs()).collect(), 0.5);
        let rounding = problem.word.coarsest_bits().map_or(0.0, |bits| power_of_two(2 - i64::from(bits)));
        let noise = quantile(sizes.iter().flatten().copied().collect(), noise_quantile);
        let precision = (RESOLUTION * symbol.clamp(1e-2, 1.0)).max(rounding);
        let received = problem.word.pairs().iter().flat_map(|pair| &pair.z).map(|z| z.to_f64().abs());
        let may_be_noise = noise <= MOST_NOISE * quantile(received.collect(), 0.5);
        let threshold = if may_be_noise { precision.max(NOISE_MULTIPLE * noise) } else { precision };
        Ok(Self { message, sizes, precision, noise, threshold })
    }

    /// Dense noise and a wrong message both leave residuals nearly everywhere, and only the user can tell them apart.
    fn doubt(&self, tolerance: f64, unit: f64) -> Option<String> {
        let treatment = match self.threshold > self.precision {
            true => format!("only residuals above {:.1e} are listed as errors", self.threshold * unit),
            false => "every residual is listed as an error".into(),
        };
        (self.noise > tolerance).then(|| {
            format!(
                "the fit is poor: a typical entry is missed by {:.1e}, so the message is wrong unless the word has \
                 dense noise of that size, which --noise would state; {treatment}",
                self.noise * unit
            )
        })
    }

    fn coefficients_above(&self, threshold: f64) -> usize {
        self.sizes[self.message.len()..].iter().filter(|&&size| size > Some(threshold)).count()
    }
}

/// The last message that a user's decoder gives for the word as it was received.
fn proposal(word: &Word, decoder: &Decoder, l1: &L1Options, workspace: &Workspace) -> Result<Vec<Option<Rational>>> {
    let (options, test) = (DecodeOptions { l1: l1.clone(), ..DecodeOptions::default() }, VerdictCache::new(word));
    let request = Request { is_real: true, ..options.request(word, &test, workspace) };
    let Proposals { unrounded, mut candidates, .. } = decoder.proposals(&request)?;
    let integers = || candidates.pop().into_iter().flatten().map(|symbol| symbol.map(Rational::from)).collect();
    Ok(unrounded.unwrap_or_else(integers))
}

/// A symbol that was left open counts as 0 in the residuals.
fn as_proposed(problem: &Problem, message: &[Option<Rational>], unit: &Rational) -> Result<(Fit, Relaxation)> {
    let fraction = problem.residual_bits();
    let entry = |symbol: &Option<Rational>| real(from_rational(&(symbol.clone().unwrap_or_default() / unit), fraction));
    let message = Fixed { entries: message.iter().map(entry).collect(), fraction };
    Ok((Fit::new(problem, message.clone(), USERS_NOISE_QUANTILE)?, unsolved(problem, message)?))
}

/// Of two messages that meet as many coefficients, the later is kept.
fn best_fit(
    method: &RealMethod,
    problem: &Problem,
    options: &L1Options,
    workspace: &Workspace,
) -> Result<(Fit, Relaxation)> {
    let (messages, relaxation) = (method.messages)(problem, options, workspace)?;
    let fits: Vec<Fit> =
        messages.into_iter().map(|message| Fit::new(problem, message, method.noise_quantile)).collect::<Result<_>>()?;
    let threshold = fits.iter().map(|fit| fit.threshold).fold(f64::INFINITY, f64::min);
    match fits.into_iter().rev().min_by_key(|fit| fit.coefficients_above(threshold)) {
        Some(fit) => Ok((fit, relaxation)),
        None => refuse!("the decoder proposed no message"),
    }
}

/// The power of ten in which the median symbol lies between 0.3 and 3. Zeros do not count.
fn unit_of(word: &Word) -> Rational {
    let median = |parts: &mut dyn Iterator<Item = &Rational>| {
        let mut exponents: Vec<i64> =
            parts.filter(|part| !part.is_zero()).map(|part| leading_exponent(&(part.clone() * 10u32 / 3u32))).collect();
        exponents.sort_unstable();
        exponents.get(exponents.len() / 2).copied()
    };
    let of_coefficients = || median(&mut word.pairs().iter().flat_map(|pair| &pair.a).flat_map(|a| [&a.re, &a.im]));
    power_of_ten(median(&mut word.pairs().iter().flat_map(|pair| &pair.z)).or_else(of_coefficients).unwrap_or(0))
}

/// Through its decimal, so that the same digits give the same double at every scale.
fn in_unit(value: f64, unit: &Rational) -> f64 {
    parse_real(&format!("{value:e}")).map_or(value, |literal| (literal.exact() / unit).to_f64())
}

/// Each rounding error is first raised to a power of ten, as which it scales exactly.
fn word_in_unit(word: &Word, unit: &Rational) -> Word {
    let part = |part: &Rational| Rational::from(part / unit);
    let pair = |Pair { z, a }: &Pair| Pair {
        z: z.as_ref().map(part),
        a: a.as_ref().map(|a| Complex::new(part(&a.re), part(&a.im))),
    };
    let exponent = leading_exponent(unit) as f64;
    let scaled =
        |bits: i32| (((f64::from(bits) * LOG10_2).floor() + exponent) * LOG2_10).floor().min(FINEST_BITS) as i32;
    let precision = (0..word.len()).map(|j| word.bits_at(j).map(scaled)).collect::<Option<_>>();
    let precision = precision.map_or(Precision::Exact, Precision::Inferred);
    Word::of(&word.code, Entries::Exact(word.pairs().iter().map(pair).collect()), precision)
}

fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get((share * values.len() as f64) as usize).copied().unwrap_or(0.0)
}
