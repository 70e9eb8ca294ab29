//! Which decoders, and their options.

use std::str::FromStr;

use super::weights::WeightsChoice;
use crate::algebraic::{Budget, PolynomialOptions, has_polynomial_decoder};
use crate::decode::stream::StreamOptions;
use crate::decode::{DecodeOptions, Decoder};
use crate::error::{Error, Result, quoted, refuse};
use crate::experiment::monitor::Monitor;
use crate::family::Code;
use crate::format::ReadOptions;
use crate::format::layout::distinct;
use crate::relaxation::options::{L1Options, Solver};

/// What `reweight` means without a number.
pub const USUAL_REWEIGHTINGS: &str = "4";

/// A value of `--decoder`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
pub enum DecoderChoice {
    /// This decoder.
    One(Decoder),
    /// ℓ1 and the window decoder.
    Both,
    /// Those two, and the paper's decoder where it applies.
    All,
}

impl DecoderChoice {
    /// Each choice, with a line about it.
    pub(crate) fn all() -> impl Iterator<Item = (Self, &'static str)> {
        let groups = [(Self::Both, "l1 and window"), (Self::All, "l1, window, and polynomial where it applies")];
        Decoder::ALL.iter().map(|&(decoder, about)| (Self::One(decoder), about)).chain(groups)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::One(decoder) => decoder.name(),
            Self::Both => "both",
            Self::All => "all",
        }
    }

    pub(super) fn decoders(self, code: &Code) -> Vec<Decoder> {
        match self {
            Self::One(decoder) => vec![decoder],
            Self::All if has_polynomial_decoder(code) => vec![Decoder::L1, Decoder::Window, Decoder::Polynomial],
            Self::Both | Self::All => vec![Decoder::L1, Decoder::Window],
        }
    }
}

impl FromStr for DecoderChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((choice, _)) = Self::all().find(|(choice, _)| choice.name() == text) else {
            let names: Vec<_> = Self::all().map(|(choice, _)| choice.name()).collect();
            refuse!("there is no decoder {}; the choices are {}", quoted(text), names.join(", "));
        };
        Ok(choice)
    }
}

impl TryFrom<String> for DecoderChoice {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<DecoderChoice> for String {
    fn from(choice: DecoderChoice) -> Self {
        choice.name().into()
    }
}

/// [`DecodeOptions`], apart from the code. The fields are those of [`L1Options`] and [`PolynomialOptions`].
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DecodingSettings {
    /// The decoders; if empty, the job's usual ones.
    pub decoder: Vec<DecoderChoice>,
    /// The solver of the relaxation.
    pub solver: Solver,
    /// The weights of the entries.
    pub weights: WeightsChoice,
    /// The radius of stable recovery.
    pub noise: Option<f64>,
    /// The rows of `[I | −B]` to keep.
    pub rows: Option<usize>,
    /// Further solves.
    pub reweight: u32,
    /// Minimise over complex messages.
    pub complex: bool,
    /// One fixed precision.
    pub working_bits: Option<u32>,
    /// The longest estimated time of a retry.
    pub retry_seconds: f64,
    /// The coefficients of the paper's locator.
    pub alpha: Option<usize>,
    /// The paper's attempts at one symbol.
    pub attempts: usize,
    /// The limits of the window decoders.
    pub budget: Option<Budget>,
}

impl Default for DecodingSettings {
    fn default() -> Self {
        let L1Options { solver, noise, rows, reweight, complex, working_bits, retry_seconds, .. } =
            L1Options::default();
        let PolynomialOptions { alpha, attempts, .. } = PolynomialOptions::default();
        let (decoder, weights, budget) = Default::default();
        Self {
            decoder,
            solver,
            weights,
            noise,
            rows,
            reweight,
            complex,
            working_bits,
            retry_seconds,
            alpha,
            attempts,
            budget,
        }
    }
}

impl DecodingSettings {
    /// The options for a stream, which keeps its own weights unless others were asked for.
    pub(crate) fn stream_options(
        &self,
        delay: usize,
        window: Option<usize>,
        has_weights: bool,
    ) -> Result<StreamOptions> {
        let usual = StreamOptions::new(delay);
        let named =
            |choice: &DecoderChoice| if let DecoderChoice::One(decoder) = choice { Some(*decoder) } else { None };
        let decoders = self.decoder.iter().map(named).collect::<Option<_>>().unwrap_or_default();
        let weights = match self.weights.by_name() {
            _ if !has_weights => usual.weights.clone(),
            Some(named) => named.clone(),
            None => refuse!("a stream takes balanced or unit weights"),
        };
        Ok(StreamOptions { decoders, weights, window: window.unwrap_or(usual.window), ..usual })
    }

    /// The options for one code. `reading` applies to a file of weights.
    pub fn options(&self, code: &Code, reading: &ReadOptions, monitor: &dyn Monitor) -> Result<DecodeOptions> {
        let Self { solver, noise, rows, reweight, complex, working_bits, retry_seconds, alpha, attempts, .. } = *self;
        let (weights, usual) = (self.weights.weights(code.length(), reading, monitor)?, L1Options::default());
        let l1 = L1Options { solver, weights, noise, rows, reweight, complex, working_bits, retry_seconds, ..usual };
        l1.validate(code.length())?;
        let decoders = distinct(self.decoder.iter().flat_map(|choice| choice.decoders(code)));
        Ok(DecodeOptions {
            decoders,
            l1,
            polynomial: PolynomialOptions { alpha, attempts, seed: 0 },
            budget: self.budget,
        })
    }
}
