//! Running the decoders on one word, and comparing their answers.

use std::time::Instant;

use crate::algebraic::{self, PolynomialOptions, PolynomialReport};
use crate::code::trust::Verdict;
use crate::code::word::Word;
use crate::error::{Error, Result};
use crate::relaxation::options::L1Options;
use crate::relaxation::problem::Problem;
use crate::relaxation::report::{Relaxation, Status};
use crate::relaxation::{self, Workspace};

/// One decoder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Decoder {
    /// ℓ1 minimisation, with the minimiser rounded to integers.
    L1,
    /// The exact window decoder.
    Window,
    /// The exact decoder of Narayanan and Weidner.
    Polynomial,
    /// The window decoder on the rounded symbols, without their exact image.
    RoundedWindow,
}

impl Decoder {
    /// The name that `--decoder` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::L1 => "l1",
            Self::Window => "window",
            Self::Polynomial => "polynomial",
            Self::RoundedWindow => "rounded-window",
        }
    }
}

/// What to run, and how.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DecodeOptions {
    /// The decoders to run. If empty: ℓ1 and the window decoder, leaving out the window decoder where the word
    /// has no exact image, and otherwise ℓ1 where it would take more than half a minute.
    pub decoders: Vec<Decoder>,
    /// The options of ℓ1.
    pub l1: L1Options,
    /// The options of the paper's decoder.
    pub polynomial: PolynomialOptions,
}

/// What an ℓ1 solve that nobody asked for by name may cost.
const UNASKED_SECONDS: f64 = 30.0;

/// One decoder's answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// Which decoder ran.
    pub decoder: Decoder,
    /// Its message, judged.
    pub verdict: Verdict,
    /// Its wall-clock time.
    pub seconds: f64,
    /// For ℓ1: the solve and its certificate.
    pub relaxation: Option<Relaxation>,
    /// For the paper's decoder: its parameters.
    pub polynomial: Option<PolynomialReport>,
}

impl Run {
    /// Whether this is an ℓ1 run whose gap did not close.
    pub fn is_unsettled(&self) -> bool {
        self.relaxation.as_ref().is_some_and(|relaxation| relaxation.status == Status::Unsettled)
    }
}

/// The answers of all decoders that ran: at least one.
#[derive(Clone, Debug)]
pub struct Decoding {
    runs: Vec<Run>,
    notes: Vec<String>,
}

impl Decoding {
    /// The runs, in the order asked for.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// Why a decoder was left out or its trusted prefix cut, and whether the symbols had to be rounded.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The run with the longest trusted prefix; then a settled one, then the one that corrects fewest entries.
    pub fn best(&self) -> &Run {
        let merit = |run: &Run| {
            (
                run.verdict.trusted_prefix,
                !run.is_unsettled(),
                run.verdict.merit(),
                run.verdict.message.iter().flatten().count(),
            )
        };
        self.runs.iter().fold(&self.runs[0], |best, run| if merit(run) > merit(best) { run } else { best })
    }

    /// The number of leading symbols on which all runs agree.
    pub fn agreed_prefix(&self) -> usize {
        let first = &self.runs[0].verdict.message;
        (0..first.len()).take_while(|&i| self.runs.iter().all(|run| run.verdict.message[i] == first[i])).count()
    }
}

/// Decodes a word.
///
/// ```
/// use treecode::{Amount, Channel, Code, DecodeOptions, Family, Integer, Theta, decode, encode};
///
/// let message: Vec<Integer> = b"Narayanan and Weidner ran no experiment.".map(Integer::from).into();
/// let code = Code::new(Family::Sunflower(Theta::golden()), message.len())?;
/// let mut word = encode(&code, &message, 64)?;
/// Channel::new(Amount::At(vec![3, 11])).corrupt(&mut word, 1)?;
///
/// let decoding = decode(&word, &DecodeOptions::default())?;
/// assert_eq!(decoding.agreed_prefix(), 40);
/// assert_eq!(decoding.best().verdict.z_errors, [3, 11]);
/// # Ok::<(), treecode::Error>(())
/// ```
pub fn decode(word: &Word, options: &DecodeOptions) -> Result<Decoding> {
    let (mut options, mut notes) = (options.clone(), Vec::new());
    if options.decoders.is_empty() {
        options.decoders = vec![Decoder::L1, Decoder::Window];
        if algebraic::missing_image(word).is_none() {
            options.l1.retry_seconds = options.l1.retry_seconds.min(UNASKED_SECONDS);
            if let Some(obstacle) = obstacle_to_l1(word, &options.l1)? {
                notes.push(format!("l1 was not run: {obstacle}"));
                options.decoders.remove(0);
            }
        }
    }
    if let Some(cause) = algebraic::missing_image(word).filter(|_| options.decoders.contains(&Decoder::L1)) {
        let asked = options.decoders.len();
        options.decoders.retain(|decoder| !matches!(decoder, Decoder::Window | Decoder::Polynomial));
        notes.extend((options.decoders.len() < asked).then(|| format!("the exact decoders were not run: {cause}")));
    }
    let workspace = Workspace::default();
    let mut runs: Vec<Run> =
        options.decoders.iter().map(|&decoder| run(word, decoder, &options, &workspace)).collect::<Result<_>>()?;
    notes.extend(rounding_note(word));
    notes.extend(reconcile(&mut runs));
    Ok(Decoding { runs, notes })
}

fn rounding_note(word: &Word) -> Option<String> {
    let (count, farthest) = word.symbol_rounding();
    (count > 0).then(|| {
        format!(
            "`z` is not an integer at {count} of {} positions, and was rounded by up to {farthest:.2e}; \
             the answer is a message of integers, and a message of real numbers is not recovered",
            word.len()
        )
    })
}

/// Cuts each trusted prefix where another run contradicts it, and says so.
fn reconcile(runs: &mut [Run]) -> Vec<String> {
    let cuts: Vec<_> = runs.iter().map(|run| runs.iter().filter_map(|rival| objection(run, rival)).min()).collect();
    let cut = |(run, cut): (&mut Run, Option<(usize, String)>)| {
        let (split, note) = cut?;
        run.verdict.trusted_prefix = split;
        Some(note)
    };
    runs.iter_mut().zip(cuts).filter_map(cut).collect()
}

/// Where a rival differs inside the run's trusted prefix, if it is trusted there too or is at least as near.
fn objection(run: &Run, rival: &Run) -> Option<(usize, String)> {
    let (own, other) = (&run.verdict, &rival.verdict);
    let split = (0..own.trusted_prefix).find(|&i| own.judged_message[i] != other.judged_message[i])?;
    let reason = match other.trusted_prefix > split {
        true => "trusts another value there",
        false if other.distance() <= own.distance() => "has another value there and fits the word at least as well",
        false => return None,
    };
    let (name, rival) = (run.decoder.name(), rival.decoder.name());
    Some((
        split,
        format!(
            "the decoders contradict each other: the trust of {name} is cut at symbol {split}, since {rival} {reason}"
        ),
    ))
}

fn obstacle_to_l1(word: &Word, options: &L1Options) -> Result<Option<String>> {
    match relaxation::estimated_seconds(word, options) {
        Ok(seconds) if seconds <= UNASKED_SECONDS => Ok(None),
        Ok(seconds) => {
            Ok(Some(format!("it would take about {seconds:.0} s on one core; ask for it with --decoder both")))
        }
        Err(Error::Limit(cause)) => Ok(Some(format!("{cause}; then ask for it with --decoder both"))),
        Err(other) => Err(other),
    }
}

pub(crate) fn run(word: &Word, decoder: Decoder, options: &DecodeOptions, workspace: &Workspace) -> Result<Run> {
    let start = Instant::now();
    let (mut relaxation, mut polynomial) = (None, None);
    options.l1.progress.report(format_args!("{}: working", decoder.name()));
    let verdict = match decoder {
        Decoder::L1 => {
            let (solved, verdict) = relaxation::solve(Problem::new(word, &options.l1)?, &options.l1, workspace)?;
            relaxation = Some(solved);
            verdict
        }
        Decoder::Window => algebraic::decode_window(word)?,
        Decoder::RoundedWindow => algebraic::decode_rounded(word)?,
        Decoder::Polynomial => {
            let (verdict, report) = algebraic::decode_polynomial(word, &options.polynomial)?;
            polynomial = Some(report);
            verdict
        }
    };
    Ok(Run { decoder, verdict, seconds: start.elapsed().as_secs_f64(), relaxation, polynomial })
}
