//! Which decoders, and their options.

use derive_setters::Setters;

use super::unread::{changed, warn_of_unread};
use super::weights::WeightsChoice;
use crate::algebraic::{Budget, PolynomialOptions, has_polynomial_decoder};
use crate::decode::decoder::{ALL, BOTH, require_names};
use crate::decode::stream::StreamOptions;
use crate::decode::{Decode, DecodeOptions, Decoder};
use crate::error::{Error, Result, refuse};
use crate::experiment::monitor::Monitor;
use crate::family::Code;
use crate::format::ReadOptions;
use crate::format::layout::distinct;
use crate::relaxation::options::{L1Options, Norm, Solver};

/// What `reweight` means without a number.
pub const USUAL_REWEIGHTINGS: &str = "4";

/// What ℓ1 reads of the settings in a stream.
pub const STREAM_OPTIONS: [&str; 2] = ["weights", "norm"];

/// A value of `--decoder`: the name of one, or of several of ours.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
enum Choice {
    One(Decoder),
    /// ℓ1, the window decoder, and the paper's where it applies.
    All,
}

/// The decoders of [`Choice::All`].
pub(super) fn usual_decoders(code: &Code) -> Vec<Decoder> {
    let polynomial = has_polynomial_decoder(code).then_some(Decoder::Polynomial);
    [Decoder::L1, Decoder::Window].into_iter().chain(polynomial).collect()
}

#[cfg(feature = "cli")]
fn decoder_parser() -> impl clap::builder::TypedValueParser<Value = Choice> {
    use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
    let groups = [(BOTH, "l1 and window"), (ALL, "l1, window, and polynomial where it applies")];
    let titles = Decoder::ours().filter_map(|decoder| Some(decoder.kind()?.title())).chain(groups);
    // Flags reach the settings as text, through `add_named`.
    PossibleValuesParser::new(titles.map(|(name, about)| PossibleValue::new(name).help(about))).map(|_| Choice::All)
}

/// [`DecodeOptions`], apart from the code. Each field is also a flag and a key of a plan.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize, Setters)]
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
    /// The weights of the entries; a stream's default is balanced. Only a comparison takes several.
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = WeightsChoice::FORMS, default_value = "unit")
    )]
    pub weights: WeightsChoice,
    /// polynomial: coefficients of the locator; without it, sqrt(m) + 3 with m positions left.
    #[cfg_attr(feature = "cli", arg(long))]
    pub alpha: Option<usize>,
    /// polynomial: random attempts allowed for one symbol.
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", default_value_t = DecodingSettings::default().attempts))]
    pub attempts: usize,
    /// The limits of a decoder's search; without it, large, but small for rounded-window, and for lattice where no decoder is named.
    #[cfg_attr(feature = "cli", arg(long, value_enum))]
    pub budget: Option<Budget>,
    /// The solver of the relaxation.
    #[cfg_attr(feature = "cli", arg(long, value_enum, default_value_t))]
    pub solver: Solver,
    /// Stable recovery: the l2 norm by which the paper's constraint may be missed.
    #[cfg_attr(feature = "cli", arg(long, value_name = "ETA", allow_negative_numbers = true))]
    pub noise: Option<f64>,
    /// Keep only this many rows of `[I | -B]`, drawn at random.
    #[cfg_attr(feature = "cli", arg(long, value_name = "K"))]
    pub rows: Option<usize>,
    /// Solve again this many times, weighting against the errors found; a bare flag means 4.
    #[cfg_attr(feature = "cli", arg(long, value_name = "ROUNDS", num_args = 0..=1, default_value_t, default_missing_value = USUAL_REWEIGHTINGS))]
    pub reweight: u32,
    /// Minimise over complex messages.
    #[cfg_attr(feature = "cli", arg(long, visible_alias = "complex-message"))]
    pub complex: bool,
    /// Solve once at this precision, and do not raise it; 53 means doubles.
    #[cfg_attr(feature = "cli", arg(long, value_name = "BITS"))]
    pub working_bits: Option<u32>,
    /// Do not retry at a precision whose estimated time exceeds this.
    #[cfg_attr(feature = "cli", arg(long, value_name = "S", default_value_t = DecodingSettings::default().retry_seconds))]
    pub retry_seconds: f64,
}

impl Default for DecodingSettings {
    fn default() -> Self {
        let L1Options { solver, noise, rows, reweight, complex, working_bits, retry_seconds, .. } =
            L1Options::default();
        let PolynomialOptions { alpha, attempts, .. } = PolynomialOptions::default();
        Self {
            decoder: Vec::new(),
            norm: Vec::new(),
            weights: WeightsChoice::default(),
            alpha,
            attempts,
            budget: None,
            solver,
            noise,
            rows,
            reweight,
            complex,
            working_bits,
            retry_seconds,
        }
    }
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
                (ALL, _) => vec![Choice::All],
                _ => vec![Choice::One(name.parse().map_err(unknown)?)],
            });
        }
        Ok(())
    }

    /// Each of those that were named once, with `all` for that name.
    pub(crate) fn decoders(&self, all: &[Decoder]) -> Result<Vec<Decoder>> {
        let named = |choice: &Choice| if let Choice::One(one) = choice { vec![one.clone()] } else { all.into() };
        let decoders = Vec::from_iter(self.decoder.iter().flat_map(named));
        require_names(&decoders).map(|()| distinct(decoders))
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
        warn_of_unread(monitor, flags, &format!("on {}", names));
    }

    pub(crate) fn only_norm(&self) -> Result<Norm> {
        match self.norm[..] {
            [] | [_] => Ok(self.norm.first().copied().unwrap_or_default()),
            _ => refuse!("only `compare` takes several norms at once"),
        }
    }

    pub(crate) fn has_own_objective(&self) -> bool {
        self.weights != WeightsChoice::default() || self.norm.contains(&Norm::Positions)
    }

    /// One copy for each choice of weights and of the norm.
    pub(super) fn each_objective(&self) -> Vec<Self> {
        let norms = if self.norm.is_empty() { vec![Norm::default()] } else { distinct(self.norm.iter().copied()) };
        let with = |weights: WeightsChoice| {
            Vec::from_iter(norms.iter().map(|&norm| Self {
                weights: weights.clone(),
                norm: vec![norm],
                ..self.clone()
            }))
        };
        self.weights.each().into_iter().flat_map(with).collect()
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
            Some(named) => named.clone(),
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
        let weights = self.weights.weights(code.length(), reading, monitor)?;
        let Self { solver, noise, rows, reweight, complex, working_bits, retry_seconds, .. } = *self;
        let norm = self.only_norm()?;
        let l1 = L1Options {
            norm,
            weights,
            solver,
            noise,
            rows,
            reweight,
            complex,
            working_bits,
            retry_seconds,
            ..L1Options::default()
        };
        l1.validate(code.length())?;
        let decoders = self.decoders(&usual_decoders(code))?;
        let polynomial = PolynomialOptions { alpha: self.alpha, attempts: self.attempts, seed: 0 };
        Ok(DecodeOptions { decoders, l1, polynomial, budget: self.budget, follows_l1: false })
    }
}
