//! Running the decoders on one word, judging what they propose, and comparing their answers.

pub mod decoder;
pub mod decoders;
mod defaults;
pub mod judge;
pub mod real;
mod request;
mod rivals;
mod run;
mod schedule;
pub mod stream;
mod verdict_cache;

pub use self::decoder::Decoder;
pub use self::request::{Decode, Proposals, Request};
pub use self::run::{DecodeOptions, Measured, Run, measured_run, run};
use crate::algebraic;
use crate::code::word::Word;
use crate::error::Result;
use crate::relaxation::Workspace;

/// The answers of all decoders that ran: at least one.
#[derive(Clone, Debug)]
pub struct Decoding {
    runs: Vec<Run>,
    notes: Vec<String>,
}

impl Decoding {
    /// The runs, in the order asked for; by default ℓ1's comes first.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// Why a decoder was left out or its trusted prefix cut, and whether the symbols had to be rounded.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The run with the longest trusted prefix; then the longest confirmed one; then a settled one, then the one with which most positions agree, and
    /// then most entries.
    pub fn best(&self) -> &Run {
        let merit = |run: &Run| {
            (
                run.verdict.trusted_prefix,
                run.verdict.confirmed_prefix,
                !run.is_unsettled(),
                run.verdict.positions_agreeing(),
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
/// use treecode::{Amount, Channel, Code, DecodeOptions, Family, Integer, decode, encode};
///
/// let message: Vec<Integer> = b"Narayanan and Weidner ran no experiment.".map(Integer::from).into();
/// let code = Code::new(Family::named("sunflower", &[])?, message.len())?;
/// let mut word = encode(&code, &message, 64)?;
/// Channel::new(Amount::At(vec![3, 11])).corrupt(&mut word, 1)?;
///
/// let decoding = decode(&word, &DecodeOptions::default())?;
/// assert_eq!(decoding.agreed_prefix(), 40);
/// assert_eq!(decoding.best().verdict.z_errors, [3, 11]);
/// # Ok::<(), treecode::Error>(())
/// ```
pub fn decode(word: &Word, options: &DecodeOptions) -> Result<Decoding> {
    let (mut notes, workspace) = (Vec::new(), Workspace::default());
    let mut runs = if options.decoders.is_empty() {
        defaults::runs(word, options, &workspace, &mut notes)?
    } else {
        decoder::require_names(&options.decoders)?;
        let decoders = runnable(options.decoders.clone(), algebraic::missing_image(word), &mut notes);
        decoders.iter().map(|decoder| run(word, decoder, options, &workspace)).collect::<Result<_>>()?
    };
    notes.extend(rounding_note(word));
    notes.extend(rivals::reconcile(&mut runs));
    let mut decoding = Decoding { runs, notes };
    decoding.notes.extend(decoding.best().verdict.doubt());
    Ok(decoding)
}

#[doc(hidden)]
pub fn rounding_note(word: &Word) -> Option<String> {
    let (count, farthest) = word.symbol_rounding();
    (count > 0).then(|| {
        format!(
            "`z` is not an integer at {count} of {} positions, and was rounded by up to {farthest:.2e}; \
             the answer is a message of integers, and a message of real numbers needs --real",
            word.len()
        )
    })
}

/// Without an image, the exact decoders are left out if another can answer instead.
fn runnable(mut decoders: Vec<Decoder>, missing_image: Option<&str>, notes: &mut Vec<String>) -> Vec<Decoder> {
    let exact = decoders.iter().filter(|decoder| decoder.needs_image()).count();
    if let Some(cause) = missing_image.filter(|_| (1..decoders.len()).contains(&exact)) {
        notes.push(format!("the exact decoders were not run: {cause}"));
        decoders.retain(|decoder| !decoder.needs_image());
    }
    decoders
}
