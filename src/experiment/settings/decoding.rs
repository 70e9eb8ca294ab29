//! Which decoders, and their options.

use derive_setters::Setters;
use serde_json::{Value, json};

use super::unread::{changed, warn_of_unread};
use super::weights::WeightsChoice;
use crate::algebraic::{Budget, PolynomialOptions, has_polynomial_decoder};
use crate::decode::decoder::{ALL, BOTH, PLAIN, require_names};
use crate::decode::stream::StreamOptions;
use crate::decode::{Decode, DecodeOptions, Decoder};
use crate::error::{Error, Result, refuse};
use crate::experiment::monitor::Monitor;
use crate::experiment::task::unless;
use crate::family::Code;
use crate::format::ReadOptions;
use crate::format::json::merged;
use crate::format::layout::distinct;
use crate::relaxation::options::{L1Options, Norm};
use crate::relaxation::weights::Weights;

/// What ℓ1 reads of the settings in a stream.
pub const STREAM_OPTIONS: [&str; 2] = ["weights", "norm"];

/// A value of `--decoder`: the name of one, or of several of ours.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
enum Choice {
    One(Decoder),
    /// ℓ1, the window decoder, and the paper's where it applies.
    All,
    /// Whatever `decode` runs where none is named.
    Plain,
}

/// The decoders of [`Choice::All`].
pub fn usual_decoders(code: &Code) -> Vec<Decoder> {
    let polynomial = has_polynomial_decoder(code).then_some(Decoder::Polynomial);
    [Decoder::L1, Decoder::Window].into_iter().chain(polynomial).collect()
}

#[cfg(feature = "cli")]
fn decoder_parser() -> impl clap::builder::TypedValueParser<Value = Choice> {
    use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
    let groups = [
        (PLAIN, "What decode runs where none is named; for attack"),
        (BOTH, "l1 and window"),
        (ALL, "l1, window, and polynomial where it applies"),
    ];
    let titles = Decoder::ours().filter_map(|decoder| Some(decoder.kind()?.title())).chain(groups);
    // Flags reach the settings as text, through `add_named`.
    PossibleValuesParser::new(titles.map(|(name, about)| PossibleValue::new(name).help(about))).map(|_| Choice::All)
}

/// [`DecodeOptions`], apart from the code. It adds what a sweep needs: lists, and weights from a file.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize, Setters)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None, next_help_heading = "Decoding"))]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
#[setters(prefix = "with_", strip_option, generate_private = false)]
#[non_exhaustive]
pub struct DecodingSettings {
    /// The decoders to run; without any, the job's usual ones.
    #[cfg_attr(feature = "cli", arg(long, value_parser = decoder_parser(), value_delimiter = ','))]
    #[serde(skip_deserializing)]
    decoder: Vec<Choice>,
    /// What l1 sums; without any, the entries. Only a comparison takes both.
    #[cfg_attr(feature = "cli", arg(long, value_enum, value_delimiter = ','))]
    pub norm: Vec<Norm>,
    /// The weights of the entries; without any they are unit, but age for prefix-l1 and balanced in a stream. Only a comparison takes several.
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = WeightsChoice::FORMS, required = false)
    )]
    pub weights: WeightsChoice,
    /// The limits of a decoder's search; without it, large, but small for rounded-window, and for lattice where no decoder is named.
    #[cfg_attr(feature = "cli", arg(long, value_enum))]
    pub budget: Option<Budget>,
    /// The messages that beam keeps; without it, 2048.
    #[cfg_attr(feature = "cli", arg(long, value_name = "M"))]
    pub beam_width: Option<usize>,
    /// The options of ℓ1. Its norm and weights hold unless others are given here.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub l1: L1Options,
    /// The options of the paper's decoder.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub polynomial: PolynomialOptions,
}

impl DecodingSettings {
    /// Adds a decoder to those that run: one of ours, or your own.
    #[must_use]
    pub fn with_decoder(mut self, decoder: impl Decode) -> Self {
        self.decoder.push(Choice::One(Decoder::new(decoder)));
        self
    }

    /// Adds decoders by name, from among ours and a user's. A name may also list several of them, with commas.
    pub(crate) fn add_named(&mut self, names: &[String], own: &[Decoder]) -> Result<()> {
        require_names(own)?;
        let find = |name: &str| own.iter().find(|decoder| decoder.name() == name);
        let parts =
            names.iter().flat_map(|name| if find(name).is_some() { vec![&**name] } else { name.split(',').collect() });
        let others = String::from_iter(own.iter().map(|decoder| format!(", {}", decoder.name())));
        let advice = if own.is_empty() { "; a decoder of your own is passed in from Python or Rust" } else { &others };
        let unknown = |cause| Error::Invalid(format!("`decoder`: {cause}, {BOTH}, {ALL}{advice}"));
        for name in distinct(parts) {
            self.decoder.extend(match (name, find(name)) {
                (_, Some(decoder)) => vec![Choice::One(decoder.clone())],
                (BOTH, _) => vec![Choice::One(Decoder::L1), Choice::One(Decoder::Window)],
                (PLAIN, _) => vec![Choice::Plain],
                (ALL, _) => vec![Choice::All],
                _ => vec![Choice::One(name.parse().map_err(unknown)?)],
            });
        }
        Ok(())
    }

    /// Each of those that were named once, with `all` for that name. `None` is plain `decode`.
    pub(crate) fn victims(&self, all: &[Decoder]) -> Result<Vec<Option<Decoder>>> {
        let named = |choice: &Choice| match choice {
            Choice::One(one) => vec![Some(one.clone())],
            Choice::All => all.iter().cloned().map(Some).collect(),
            Choice::Plain => vec![None],
        };
        let victims = Vec::from_iter(self.decoder.iter().flat_map(named));
        require_names(&Vec::from_iter(victims.iter().flatten().cloned())).map(|()| distinct(victims))
    }

    /// The same for a job that runs single decoders.
    pub(crate) fn decoders(&self, all: &[Decoder]) -> Result<Vec<Decoder>> {
        match self.victims(all)?.into_iter().collect() {
            Some(decoders) => Ok(decoders),
            None => refuse!("--decoder {PLAIN} belongs to `attack`; `decode` needs no --decoder for it"),
        }
    }

    pub(crate) fn names_none(&self) -> bool {
        self.decoder.is_empty()
    }

    /// Warns of each option that none of these decoders reads, and that is not among those that the job itself does.
    #[doc(hidden)]
    pub fn warn_of_unread(&self, decoders: &[Decoder], read: &[&str], monitor: &dyn Monitor) {
        let is_read =
            |key: &str| read.contains(&key) || decoders.iter().any(|decoder| decoder.options().contains(&key));
        let names = distinct(decoders.iter().map(|decoder| decoder.name())).join(" or ");
        let given = changed(self);
        let flags = given.keys().map(|key| (key.as_str(), key != "decoder" && !is_read(key)));
        warn_of_unread(monitor, flags, &format!("on {}", if names.is_empty() { "this kind of word" } else { &names }));
    }

    /// Those that are not at their defaults, with the objective as these options have it.
    pub(crate) fn resolved(&self, DecodeOptions { l1, .. }: &DecodeOptions) -> Value {
        let objective = json!({
            "weights": unless(l1.weights.label(), "unit".into()), "norm": unless(l1.norm, Norm::default()),
            "noise": l1.noise.filter(|&noise| noise != 0.0),
        });
        merged(changed(self).into(), objective)
    }

    pub(crate) fn only_norm(&self) -> Result<Norm> {
        match self.norm[..] {
            [] | [_] => Ok(self.norm.first().copied().unwrap_or(self.l1.norm)),
            _ => refuse!("only `compare` takes several norms at once"),
        }
    }

    pub(crate) fn has_own_objective(&self) -> bool {
        self.weights.by_name() != Some(Weights::Unit) || self.norm.contains(&Norm::Positions)
    }

    /// One copy for each choice of weights and of the norm.
    pub(crate) fn each_objective(&self) -> Vec<Self> {
        let norms = if self.norm.is_empty() { vec![self.l1.norm] } else { distinct(self.norm.iter().copied()) };
        let with = |weights: WeightsChoice| {
            Vec::from_iter(norms.iter().map(|&norm| Self {
                weights: weights.clone(),
                norm: vec![norm],
                ..self.clone()
            }))
        };
        self.weights.each().into_iter().flat_map(with).collect()
    }

    pub(crate) fn warn_of_unread_in_a_stream(&self, monitor: &dyn Monitor) -> Result<()> {
        let has_l1 = self.names_none() || self.decoders(&[Decoder::L1])?.contains(&Decoder::L1);
        self.warn_of_unread(&[], if has_l1 { &STREAM_OPTIONS } else { &[] }, monitor);
        Ok(())
    }

    /// The options for a stream, which keeps its own weights unless others were asked for.
    #[doc(hidden)]
    pub fn stream_options(
        &self,
        delay: usize,
        window: Option<usize>,
        has_weights: bool,
        monitor: &dyn Monitor,
    ) -> Result<StreamOptions> {
        let default = StreamOptions::new(delay);
        let decoders = self.decoders(&[Decoder::L1, Decoder::Window])?;
        let reads =
            |key: &str| STREAM_OPTIONS.contains(&key) && (decoders.is_empty() || decoders.contains(&Decoder::L1));
        let given = changed(self);
        warn_of_unread(
            monitor,
            given.keys().map(|key| (key.as_str(), key != "decoder" && !reads(key))),
            "on this stream",
        );
        let weights = match self.weights.by_name() {
            _ if !has_weights => default.weights.clone(),
            Some(named) => named,
            None => refuse!("a stream takes balanced or unit weights"),
        };
        Ok(StreamOptions {
            decoders,
            weights,
            norm: self.only_norm()?,
            window: window.unwrap_or(default.window),
            is_window_fixed: window.is_some(),
            ..default
        })
    }

    /// The options for one code. `reading` applies to a file of weights.
    pub fn options(&self, code: &Code, reading: &ReadOptions, monitor: &dyn Monitor) -> Result<DecodeOptions> {
        Ok(DecodeOptions {
            decoders: self.decoders(&usual_decoders(code))?,
            ..self.options_of_any(code, reading, monitor)?
        })
    }

    /// The same with no decoder.
    pub(crate) fn options_of_any(
        &self,
        code: &Code,
        reading: &ReadOptions,
        monitor: &dyn Monitor,
    ) -> Result<DecodeOptions> {
        let mut l1 = self.l1.clone().with_norm(self.only_norm()?);
        if !self.weights.is_default() {
            l1 = l1.with_weights(self.weights.weights(code.length(), reading, monitor)?);
        }
        l1.validate(code.length())?;
        Ok(DecodeOptions {
            decoders: Vec::new(),
            l1,
            polynomial: self.polynomial.clone(),
            budget: self.budget,
            beam_width: self.beam_width,
            follows_l1: false,
        })
    }
}
