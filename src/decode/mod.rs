//! Running the decoders on one word, judging what they propose, and comparing their answers.

mod decoders;
mod referee;
mod request;
mod rivals;
mod run;

pub use self::decoders::Decoder;
pub use self::run::{DecodeOptions, Run, run};
use crate::algebraic;
use crate::code::word::Word;
use crate::error::{Error, Result};
use crate::relaxation::options::L1Options;
use crate::relaxation::{self, Workspace};

/// What an ℓ1 solve that nobody asked for by name may cost.
const UNASKED_SECONDS: f64 = 30.0;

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
    notes.extend(rivals::reconcile(&mut runs));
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
