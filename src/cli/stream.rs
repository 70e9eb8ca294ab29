//! `encode --stream` and `decode --stream`: each line is written and flushed as soon as it is known.

use std::io;
use std::path::Path;

use serde_json::json;

use super::decoding_report::{CONFIRMED, basis_text};
use super::output::{Ending, Warnings, standard_output, to_standard_error, warn, with_warnings};
use crate::code::stream::StreamEncoder;
use crate::code::trust::Verdict;
use crate::decode::stream::{Estimate, StreamDecoder, StreamOptions};
use crate::error::{Error, Result, refuse};
use crate::experiment::settings::CodeSettings;
use crate::format::answer::Accept;
use crate::format::lines::Lines;
use crate::format::message_stream::MessageStream;
use crate::format::word::stream::WordStream;
use crate::format::{ReadOptions, files};

/// Writes each piece that `next` gives. What came before an error is kept, beside any file that it would replace.
fn pipe(target: Option<&Path>, mut next: impl FnMut() -> Result<Option<String>>) -> Result<()> {
    let (target, mut failure) = (target.unwrap_or(standard_output()), None);
    files::require_text_format(target)?;
    let mut partial = None;
    let announce = |draft: &Path| {
        partial = Some(draft.to_owned());
        to_standard_error(format_args!(
            "{} is replaced when the stream ends; until then it goes to {}",
            target.display(),
            draft.display()
        ))
    };
    let mut piece = next()?;
    let written = files::write_growing(target, announce, |out| {
        while let Some(text) = piece.take() {
            out.write_all(text.as_bytes()).and_then(|()| out.flush())?;
            piece = next().map_err(|cause| failure = Some(cause)).unwrap_or_default();
        }
        if failure.is_some() { Err(io::Error::other("the stream broke off")) } else { Ok(()) }
    });
    let outcome = failure.map_or(written, Err);
    if let Some(partial) = partial.filter(|_| outcome.is_err()) {
        warn(format_args!(
            "{} is left as it was; what came before the failure is kept in {}",
            target.display(),
            partial.display()
        ));
    }
    outcome
}

pub fn encode(
    mut encoder: StreamEncoder,
    mut message: MessageStream,
    source: &Path,
    target: Option<&Path>,
) -> Result<Ending> {
    let (mut lines, mut count) = (Lines::open(source)?, 0);

    let mut opening = Some(encoder.opening());
    pipe(target, || {
        let symbol = lines.parse(|lines, notes| match message.next(lines, notes)? {
            None if count == 0 => refuse!("the stream has no symbol"),
            symbol => Ok(symbol),
        });
        let Some(symbol) = with_warnings(symbol?) else { return Ok(None) };
        let position = encoder.push(symbol)?;
        encoder.take_warning().into_iter().for_each(warn);
        count += 1;
        Ok(Some(opening.take().unwrap_or_default() + &encoder.row_text(count - 1, &position) + "\n"))
    })?;
    Ok(Ending::Done)
}

pub struct StreamJob<'a> {
    pub source: &'a Path,
    pub target: Option<&'a Path>,
    pub code: &'a CodeSettings,
    pub reading: ReadOptions,
    pub json: bool,
    pub accept: Accept,
    pub takes_a_guess: bool,
}

impl StreamJob<'_> {
    pub fn run(self, mut options: StreamOptions) -> Result<Ending> {
        let (flags, mut lines) = (self.code.parameters(&Warnings)?, Lines::open(self.source)?);
        let mut word =
            with_warnings(lines.parse(|lines, notes| WordStream::open(lines, &flags, &self.reading, notes))?);
        options.has_image = word.image().is_some();
        let mut decoder = StreamDecoder::with_image(word.growing.clone(), options, word.image())?;

        // How the input ended, once it has. The rest of the estimates go out before its error does.
        let mut ending: Option<Option<Error>> = None;
        pipe(self.target, || {
            if let Some(failure) = &mut ending {
                return failure.take().map_or(Ok(None), Err);
            }
            let was_derailed = decoder.is_derailed();
            let position = lines.parse(|lines, notes| word.next(lines, notes)).map(with_warnings);
            let estimates =
                match position.and_then(|position| position.map(|position| decoder.push(&position)).transpose()) {
                    Ok(Some(estimates)) => estimates,
                    Ok(None) => self.last_estimates(&mut decoder).inspect(|_| ending = Some(None))?,
                    Err(cause) => {
                        ending = Some(Some(cause));
                        self.last_estimates(&mut decoder).unwrap_or_default()
                    }
                };
            decoder.take_warning().into_iter().for_each(warn);
            let at = decoder.received().saturating_sub(1);
            match (was_derailed, decoder.is_derailed()) {
                (false, true) => warn(format_args!(
                    "at position {at} nothing in the window fits, so later symbols are only as received, unless a longer window mends them"
                )),
                (true, false) => to_standard_error(format_args!("at position {at} the stream fits again")),
                _ => {}
            }
            Ok(Some(estimates.iter().map(|estimate| self.line(estimate)).collect()))
        })?;

        let Some(verdict) = decoder.verdict()? else { return Ok(Ending::done_if(false)) };
        let Verdict { trusted_prefix, confirmed_prefix, basis, .. } = *verdict;
        verdict.doubt().into_iter().for_each(warn);
        to_standard_error(format_args!(
            "the first {trusted_prefix} of {} symbols are trusted ({}); any others are guesses",
            decoder.received(),
            basis_text(basis)
        ));
        if confirmed_prefix > trusted_prefix {
            to_standard_error(format_args!("the first {confirmed_prefix} are confirmed ({CONFIRMED})"));
        }
        Ok(Ending::done_if(self.accept.prefix(verdict) > 0 && !decoder.is_derailed()))
    }

    /// The last estimate of a symbol stands, so a file ends with `?` for each that is not accepted.
    fn last_estimates(&self, decoder: &mut StreamDecoder) -> Result<Vec<Estimate>> {
        let mut estimates = decoder.finish()?;
        if let Some(verdict) =
            (self.target.is_some() && !self.takes_a_guess).then(|| decoder.verdict()).transpose()?.flatten()
        {
            let accepted = self.accept.prefix(verdict);
            let at = decoder.received() - 1;
            estimates.retain(|estimate| estimate.i < accepted);
            estimates.extend((accepted..=at).map(|i| Estimate { at, i, z: None }));
        }
        Ok(estimates)
    }

    fn line(&self, Estimate { at, i, z }: &Estimate) -> String {
        let z = z.as_ref().map(ToString::to_string);
        if self.json {
            format!("{}\n", json!({ "at": at, "i": i, "z": z }))
        } else {
            format!("{at},{i},{}\n", z.as_deref().unwrap_or("?"))
        }
    }
}
