//! The groups of flags that several commands share.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use rug::Integer;

use super::family_flags::FamilyFlags;
use super::output::{warn, with_warnings};
use crate::algebraic::{PolynomialOptions, has_polynomial_decoder};
use crate::code::channel::{Amount, Channel, Part};
use crate::code::pattern::Pattern;
use crate::code::word::Word;
use crate::decode::{DecodeOptions, Decoder};
use crate::error::{Result, quoted, refuse};
use crate::family::{Code, Parameters, kinds};
use crate::format::layout::distinct;
use crate::format::{CutIntegers, DecimalMark, Loaded, ReadOptions, Source};
use crate::number::decimal::exact_text;
use crate::number::literal::parse_real;
use crate::number::random::fingerprint;
use crate::relaxation::options::{L1Options, Solver};
use crate::relaxation::weights::Weights;

#[derive(Args, Clone)]
#[command(next_help_heading = "Code")]
pub struct CodeFlags {
    /// The family of the matrix B
    #[arg(long, value_parser = Vec::from_iter(kinds::names()), ignore_case = true, conflicts_with = "matrix")]
    family: Option<String>,
    #[command(flatten)]
    options: FamilyFlags,
    /// Your own lower-triangular B, as CSV, .xlsx, Matrix Market or .npy
    #[arg(long, value_name = "FILE")]
    pub matrix: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadFlags,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Reading files")]
struct ReadFlags {
    /// Names of the columns in order, such as i,z,a_re,a_im; "-" skips one
    #[arg(long, value_name = "NAMES", value_delimiter = ',', allow_hyphen_values = true)]
    header: Vec<String>,
    /// The decimal mark, where a file leaves it ambiguous
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// What to do with an integer that has lost digits, such as 9.16E+17
    #[arg(long, value_name = "HOW", value_enum, default_value_t)]
    cut_integers: CutIntegers,
}

impl CodeFlags {
    pub fn read_options(&self) -> ReadOptions {
        ReadOptions {
            columns: self.reading.header.clone(),
            decimal: self.reading.decimal,
            cut_integers: self.reading.cut_integers,
        }
    }

    fn values(&self) -> BTreeMap<&'static str, String> {
        let value = |key: &str| if key == "family" { self.family.clone() } else { self.options.0.get(key).cloned() };
        kinds::keys().filter_map(|key| Some((key, value(key)?))).collect()
    }

    pub fn parameters(&self) -> Result<Parameters> {
        let matrix =
            self.matrix.as_ref().map(|path| Source::open(path)?.matrix(&self.read_options()).map(with_warnings));
        Ok(Parameters { values: self.values(), matrix: matrix.transpose()? })
    }

    /// One code for each length; a user's matrix needs none. Warns of a void distance guarantee.
    pub fn codes(&self, lengths: &[usize]) -> Result<Vec<Code>> {
        let parameters = self.parameters()?;
        let (family, own_size) = (parameters.family()?, Vec::from_iter(parameters.matrix.map(|matrix| matrix.size())));
        let lengths = if lengths.is_empty() { &own_size } else { lengths };
        if lengths.is_empty() {
            refuse!("the length is missing: give -n");
        }
        let codes = lengths.iter().map(|&n| Code::new(family.clone(), n)).collect::<Result<Vec<_>>>()?;
        codes.iter().find_map(Code::distance_warning).into_iter().for_each(warn);
        Ok(codes)
    }

    /// The family of `code` with the options that were given, which unlike its own are the same at every length.
    pub fn label(&self, code: &Code) -> String {
        match Parameters::of(code.family()).matrix {
            Some(matrix) => format!(
                "matrix {:016x}",
                fingerprint(matrix.rows().iter().flatten().flat_map(|entry| (exact_text(entry) + " ").into_bytes()))
            ),
            None => Parameters { values: self.values(), matrix: None }.label(),
        }
    }

    pub fn code(&self, n: Option<usize>) -> Result<Code> {
        Ok(self.codes(n.as_slice())?.remove(0))
    }

    pub fn word(&self, path: &Path) -> Result<Loaded<Word>> {
        let parameters = self.parameters()?;
        Source::open(path)?.word_with_flags(&parameters, &self.read_options())
    }

    /// The files that a command with these flags reads, given its others.
    pub fn inputs<'a>(&'a self, others: impl IntoIterator<Item = &'a Path>) -> Vec<&'a Path> {
        self.matrix.as_deref().into_iter().chain(others).collect()
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Damage")]
pub struct DamageFlags {
    /// Where the errors fall
    #[arg(long, value_enum, default_value_t)]
    pub pattern: Pattern,
    /// Which half of a pair they hit
    #[arg(long, value_enum, default_value_t)]
    pub part: Part,
    /// Erase the entries, and do not change them
    #[arg(long)]
    pub erase: bool,
    /// Each part of an error is a nonzero integer within plus or minus this
    #[arg(long, value_name = "M", default_value = "100", value_parser = integer)]
    pub magnitude: Integer,
}

fn integer(text: &str) -> std::result::Result<Integer, String> {
    let (value, denominator) = parse_real(text)?.value.into_numer_denom();
    if denominator == 1 { Ok(value) } else { Err("it is not an integer".into()) }
}

impl DamageFlags {
    pub fn channel(&self, amount: Amount, noise: Option<f64>, n: usize) -> Result<Channel> {
        let Self { pattern, part, erase, magnitude } = self.clone();
        let channel = Channel { amount, pattern, part, erase, magnitude, noise: noise.unwrap_or(0.0) };
        channel.validate()?;
        if !matches!(channel.amount, Amount::At(_)) {
            pattern.require_room(n, channel.amount.count(n)?)?;
        }
        crate::limits::require_memory("errors of this magnitude", n, |n| {
            n * f64::from(channel.magnitude.significant_bits())
        })?;
        Ok(channel)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum DecoderChoice {
    /// l1 and window
    Both,
    /// l1 minimisation
    L1,
    /// The exact window decoder
    Window,
    /// The paper's exact decoder, for binomials and q-binomials
    Polynomial,
    /// The window decoder on the rounded symbols, with no exact image
    RoundedWindow,
    /// l1, window, and polynomial where it applies
    All,
}

#[derive(Args, Clone)]
pub struct WeightsFlag {
    /// Weights of the entries
    #[arg(long, value_name = "unit|balanced|column|geometric:R|FILE", default_value = "unit")]
    pub weights: String,
}

impl WeightsFlag {
    pub fn file(&self) -> Option<&Path> {
        names_a_file(&self.weights).then(|| Path::new(&self.weights))
    }

    pub fn weights(&self, n: usize, reading: &ReadOptions) -> Result<Weights> {
        Ok(match (self.weights.as_str(), self.weights.strip_prefix("geometric:")) {
            ("unit", _) => Weights::Unit,
            ("balanced", _) => Weights::Balanced,
            ("column", _) => Weights::Column,
            (_, Some(ratio)) => match parse_real(ratio) {
                Ok(ratio) => Weights::Geometric(rug::Float::with_val(53, ratio.value).to_f64()),
                Err(cause) => refuse!("--weights geometric:R: {cause}"),
            },
            (path, _) if path != "-" && !Path::new(path).exists() => {
                refuse!("--weights {} is no file, and none of unit, balanced, column and geometric:R", quoted(path))
            }
            (path, _) => with_warnings(Source::open(path)?.weights(n, reading)?),
        })
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Decoding")]
pub struct DecodingFlags {
    /// The decoders to run
    #[arg(long, value_enum, value_delimiter = ',')]
    decoder: Vec<DecoderChoice>,
    /// The solver of the relaxation
    #[arg(long, value_enum, default_value_t)]
    solver: Solver,
    #[command(flatten)]
    pub weights: WeightsFlag,
    /// Stable recovery: miss the paper's constraint by at most this l2 norm
    #[arg(long, value_name = "ETA", allow_negative_numbers = true)]
    pub noise: Option<f64>,
    /// Keep only this many rows of [I | -B], drawn at random
    #[arg(long, value_name = "K")]
    rows: Option<usize>,
    /// Solve again this many times, weighting against the errors found [default if bare: 4]
    #[arg(long, value_name = "ROUNDS", num_args = 0..=1, default_missing_value = "4")]
    reweight: Option<u32>,
    /// Minimise over complex messages
    #[arg(long, visible_alias = "complex-message")]
    complex: bool,
    /// Solve once at this precision, and do not raise it; 53 means doubles
    #[arg(long, value_name = "BITS")]
    working_bits: Option<u32>,
    /// Do not retry at a precision whose estimated time exceeds this
    #[arg(long, value_name = "S", default_value_t = L1Options::default().retry_seconds)]
    retry_seconds: f64,
    /// polynomial: coefficients of the locator [default: sqrt(m) + 3, with m positions left]
    #[arg(long)]
    alpha: Option<usize>,
    /// polynomial: random attempts allowed for one symbol
    #[arg(long, value_name = "N", default_value_t = PolynomialOptions::default().attempts)]
    attempts: usize,
}

impl DecodingFlags {
    pub fn options(&self, code: &Code, reading: &ReadOptions) -> Result<DecodeOptions> {
        let Self { solver, noise, rows, complex, working_bits, retry_seconds, alpha, attempts, .. } = *self;
        let (weights, reweight) = (self.weights.weights(code.length(), reading)?, self.reweight.unwrap_or(0));
        let l1 = L1Options {
            solver,
            weights,
            noise,
            rows,
            reweight,
            complex,
            working_bits,
            retry_seconds,
            ..L1Options::default()
        };
        l1.validate(code.length())?;
        let decoders = distinct(self.decoder.iter().flat_map(|choice| choice.decoders(code)));
        Ok(DecodeOptions { decoders, l1, polynomial: PolynomialOptions { alpha, attempts, seed: 0 } })
    }

    /// As [`DecodingFlags::options`], with every decoder that applies unless some are named.
    pub fn options_for_trials(&self, code: &Code, reading: &ReadOptions) -> Result<DecodeOptions> {
        let mut options = self.options(code, reading)?;
        if options.decoders.is_empty() {
            options.decoders = DecoderChoice::All.decoders(code);
        }
        Ok(options)
    }
}

impl DecoderChoice {
    fn decoders(self, code: &Code) -> Vec<Decoder> {
        match self {
            Self::All if has_polynomial_decoder(code) => vec![Decoder::L1, Decoder::Window, Decoder::Polynomial],
            Self::Both | Self::All => vec![Decoder::L1, Decoder::Window],
            Self::L1 => vec![Decoder::L1],
            Self::Window => vec![Decoder::Window],
            Self::Polynomial => vec![Decoder::Polynomial],
            Self::RoundedWindow => vec![Decoder::RoundedWindow],
        }
    }
}

/// Whether a value of `--weights` is a path.
pub fn names_a_file(weights: &str) -> bool {
    !matches!(weights, "unit" | "balanced" | "column") && !weights.starts_with("geometric:")
}
