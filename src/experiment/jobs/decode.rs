//! Decoding one word.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::code::word::Word;
use crate::decode::real::{RealDecoding, run_real};
use crate::decode::{DecodeOptions, Decoder, Decoding, decode};
use crate::error::{Result, refuse};
use crate::experiment::monitor::Monitor;
use crate::experiment::settings::{DecodingSettings, Groups, Settings, warn_of_unread};
use crate::figure::{self, Figure};
use crate::format::answer::Accept;
use crate::format::json::{Messages, decoding_json, real_decoding_json};
use crate::format::{ReadOptions, answer, export};
use crate::relaxation::Workspace;
use crate::relaxation::options::Stop;
use crate::relaxation::report::Relaxation;

/// What `treecode decode` does with a whole word.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
#[doc(hidden)]
pub struct DecodeSettings {
    /// The message is of real numbers: give the certified minimiser, and round nothing.
    #[cfg_attr(feature = "cli", arg(long, conflicts_with = "complex"))]
    pub real: bool,
    /// When l1 may end; without it, at the message, or at the optimum with --certificate or --figure.
    #[cfg_attr(feature = "cli", arg(long, value_enum))]
    pub stop: Option<Stop>,
    /// Print the minimiser and the dual vector, exactly.
    #[cfg_attr(feature = "cli", arg(long))]
    pub certificate: bool,
    #[cfg_attr(feature = "cli", arg(skip))]
    pub figure: bool,
    /// What is enough for status 0, and for -o to write.
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value_t))]
    pub accept: Accept,
    /// Let -o write the guesses too, and not only the accepted symbols.
    #[cfg_attr(feature = "cli", arg(long))]
    pub guess: bool,
    /// Write the optimisation problem as .cbf, or for an integer code as an exact .lp.
    #[cfg_attr(feature = "cli", arg(long, value_name = "FILE"))]
    pub export: Option<PathBuf>,
    /// Picks --rows and the attempts of the polynomial decoder.
    #[cfg_attr(feature = "cli", arg(long, value_name = "S", default_value_t))]
    pub seed: u64,
    #[cfg_attr(feature = "cli", command(flatten))]
    pub decoding: DecodingSettings,
}

#[doc(hidden)]
pub enum Answer {
    Integers(Decoding),
    Reals(Box<RealDecoding>),
}

impl Settings for DecodeSettings {
    fn groups(&mut self) -> Groups<'_> {
        Groups { decoding: Some(&mut self.decoding), output: self.export.as_mut(), ..Groups::default() }
    }
}

impl DecodeSettings {
    /// What weakens the answer before any decoder has run.
    pub fn cautions(&self, word: &Word) -> Vec<String> {
        if self.real { Vec::new() } else { word.cautions() }
    }

    fn options(&self, word: &Word, reading: &ReadOptions, monitor: &dyn Monitor) -> Result<DecodeOptions> {
        let mut options = self.decoding.options(&word.code, reading, monitor)?;
        if self.certificate && !options.decoders.is_empty() && !options.decoders.contains(&Decoder::L1) {
            refuse!("--certificate belongs to l1, which --decoder leaves out");
        }
        if self.real && (options.decoders.len() > 1 || self.stop == Some(Stop::Message)) {
            refuse!(
                "a real message is decoded by l1 alone, and to its optimum, or by log-sum or a decoder of your own alone"
            );
        }
        options.l1.stop =
            self.stop.unwrap_or(if self.certificate || self.figure { Stop::Optimum } else { Stop::Message });
        options.l1.seed = self.seed;
        options.polynomial.seed = self.seed;
        options.l1.progress = monitor.progress();
        self.warn_of_unread(&options, monitor);
        Ok(options)
    }

    fn warn_of_unread(&self, options: &DecodeOptions, monitor: &dyn Monitor) {
        let usual: &[Decoder] =
            if self.real { &[Decoder::L1] } else { &[Decoder::L1, Decoder::Window, Decoder::LogSum] };
        let decoders = if options.decoders.is_empty() { usual } else { &options.decoders };
        let mut read = Vec::from_iter(self.real.then_some("noise"));
        read.extend(self.export.iter().flat_map(|_| Decoder::L1.options()));
        self.decoding.warn_of_unread(decoders, &read, monitor);
        let lacks = |decoder| !decoders.contains(&decoder);
        warn_of_unread(monitor, [("stop", self.stop.is_some() && lacks(Decoder::L1))], "without l1");
        warn_of_unread(monitor, [("accept", self.real && self.accept != Accept::default())], "on a real message");
        let is_seedless =
            lacks(Decoder::Polynomial) && !decoders.iter().any(Decoder::is_users) && options.l1.rows.is_none();
        warn_of_unread(monitor, [("seed", self.seed != 0 && is_seedless)], "without --rows or the polynomial decoder");
    }

    /// The problem is exported before it is solved, unless its weights come from solving.
    pub fn run(&self, word: &Word, reading: &ReadOptions, monitor: &dyn Monitor) -> Result<Answer> {
        let options = self.options(word, reading, monitor)?;
        let export = |solved| self.export.iter().try_for_each(|path| export::write(path, word, &options.l1, solved));
        if options.l1.reweight == 0 {
            export(None)?;
        }
        let answer = match self.real {
            true => {
                let method = options.decoders.first().cloned().unwrap_or(Decoder::L1);
                Answer::Reals(run_real(word, &method, &options.l1, &Workspace::default())?.into())
            }
            false => Answer::Integers(decode(word, &options)?),
        };
        if options.l1.reweight > 0 {
            export(answer.relaxation())?;
        }
        Ok(answer)
    }
}

impl Answer {
    pub fn relaxation(&self) -> Option<&Relaxation> {
        match self {
            Self::Integers(decoding) => decoding.runs().iter().find_map(|run| run.relaxation.as_ref()),
            Self::Reals(found) => found.certified(),
        }
    }

    pub fn figure(&self, word: &Word) -> Result<Figure> {
        match self {
            Self::Integers(decoding) => figure::decoding::of_integers(word, decoding),
            Self::Reals(found) => figure::decoding::of_reals(word, found),
        }
    }

    pub fn notes(&self) -> &[String] {
        match self {
            Self::Integers(decoding) => decoding.notes(),
            Self::Reals(found) => found.notes(),
        }
    }

    /// The note, if any, that the answer says less than it seems to.
    pub fn doubt(&self) -> Option<String> {
        match self {
            Self::Integers(decoding) => decoding.best().verdict.doubt(),
            Self::Reals(found) => found.notes().first().cloned(),
        }
    }

    pub fn is_conclusive(&self, accept: Accept) -> bool {
        match self {
            Self::Integers(decoding) => accept.prefix(&decoding.best().verdict) > 0 && !decoding.best().is_unsettled(),
            Self::Reals(found) => !found.is_unsettled() && found.notes().is_empty(),
        }
    }

    /// `earlier` are the notes from reading the word.
    pub fn to_json(&self, word: &Word, earlier: &[String], certificate: bool, messages: Messages) -> Value {
        let notes = [earlier, self.notes()].concat();
        match self {
            Self::Integers(decoding) => decoding_json(word, decoding, &notes, certificate, messages),
            Self::Reals(found) => real_decoding_json(word, found, &notes, certificate),
        }
    }

    /// Writes the message, and returns a warning if it is not all trusted or was not written.
    pub fn write(&self, path: &Path, in_bytes: bool, settings: &DecodeSettings) -> Result<Option<String>> {
        let takes_a_guess = settings.guess;
        match self {
            Self::Integers(decoding) => {
                answer::write(path, &decoding.best().verdict, in_bytes, settings.accept, takes_a_guess)
            }
            Self::Reals(found) if !self.is_conclusive(settings.accept) && !takes_a_guess => {
                let cause = if found.is_unsettled() { "the solve is unsettled" } else { "the fit is poor" };
                Ok(Some(format!("{cause}, so {} was not written; --guess writes the guess", path.display())))
            }
            Self::Reals(found) => answer::write_symbols(path, &found.message, None).map(|()| None),
        }
    }
}
