//! Which code, and how to read the files that go with it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use derive_setters::Setters;

use super::unread::{changed, warn_of_unread};
use crate::code::word::Word;
use crate::error::{Result, refuse, require_name};
use crate::experiment::monitor::Monitor;
use crate::experiment::store::Remarks;
use crate::family::kinds::{self, OF_A_VECTOR};
use crate::family::{Code, Family, Parameters};
use crate::format::layout::distinct;
use crate::format::{CutIntegers, DecimalMark, Loaded, ReadOptions, Source};
use crate::number::decimal::exact_text;
use crate::number::random::fingerprint;

#[cfg(feature = "cli")]
const READING: &str = "Reading files";

/// A code, apart from its length.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize, Setters)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None, next_help_heading = "Code"))]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
#[setters(prefix = "with_", strip_option, generate_private = false)]
#[non_exhaustive]
pub struct CodeSettings {
    /// The family of the matrix; an experiment takes several, with commas between them.
    #[cfg_attr(feature = "cli", arg(long, value_parser = Vec::from_iter(kinds::names()), ignore_case = true, conflicts_with = "matrix"))]
    pub family: Option<String>,
    /// The family's options, such as `theta`.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub options: BTreeMap<String, String>,
    /// Your own lower-triangular A, with a = A z: a table, a printout or an array.
    #[cfg_attr(feature = "cli", arg(long, value_name = "FILE"))]
    pub generator: Option<PathBuf>,
    /// Your own lower-triangular B, the inverse of A.
    #[cfg_attr(feature = "cli", arg(long, value_name = "FILE"))]
    pub matrix: Option<PathBuf>,
    /// Your own Toeplitz code: the first column of A.
    #[cfg_attr(feature = "cli", arg(long, value_name = "FILE"))]
    pub toeplitz: Option<PathBuf>,
    /// Your own nodes of the product form.
    #[cfg_attr(feature = "cli", arg(long, value_name = "FILE"))]
    pub nodes: Option<PathBuf>,
    /// The code's name in tables and legends.
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub label: Option<String>,
    /// Names of a file's columns in order, such as i,z,a_re,a_im; "-" skips one.
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAMES", value_delimiter = ',', allow_hyphen_values = true, help_heading = READING))]
    pub header: Vec<String>,
    /// The decimal mark, where a file leaves it ambiguous.
    #[cfg_attr(feature = "cli", arg(long, value_name = "MARK", help_heading = READING))]
    pub decimal: Option<DecimalMark>,
    /// What to do with an integer that has lost digits, such as 9.16E+17.
    #[cfg_attr(feature = "cli", arg(long, value_name = "HOW", value_enum, default_value_t, help_heading = READING))]
    pub cut_integers: CutIntegers,
    /// Whether the label stands for another code at each length, as a Python function of `n` gives them.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub(crate) varies_with_n: bool,
    /// A family that is already in memory, in place of a name or a file. It is not serialised.
    #[serde(skip)]
    #[cfg_attr(feature = "cli", arg(skip))]
    pub given: Option<Family>,
}

impl CodeSettings {
    #[doc(hidden)]
    pub fn read_options(&self) -> ReadOptions {
        ReadOptions { columns: self.header.clone(), decimal: self.decimal, cut_integers: self.cut_integers, bits: None }
    }

    /// One for each family named, with the options that it takes. An option that none takes stays, to be refused.
    pub(crate) fn each_family(&self) -> Vec<Self> {
        let Some(list) = &self.family else { return vec![self.clone()] };
        let names = distinct(list.split(',').map(str::trim));
        let takes = |name: &str, key: &str| {
            kinds::settings()
                .iter()
                .any(|(setting, families)| setting.key == key && families.contains(&&*name.to_lowercase()))
        };
        let only = |name: &&str| {
            let mut one = Self { family: Some(name.to_string()), ..self.clone() };
            one.options.retain(|key, _| takes(name, key) || !names.iter().any(|other| takes(other, key)));
            one
        };
        names.iter().map(only).collect()
    }

    fn named_values(&self) -> Result<Parameters> {
        if let Some(family) = &self.given {
            if self.family.is_some() || !self.options.is_empty() || self.files().next().is_some() {
                refuse!("the code is given, so no family, option or file may name it again");
            }
            return Ok(Parameters::of(family));
        }
        let options = self.options.iter().map(|(key, value)| (key.as_str(), value.as_str()));
        Parameters::from_pairs(options.chain(self.family.as_deref().map(|name| ("family", name))))
    }

    #[doc(hidden)]
    pub fn parameters(&self, monitor: &dyn Monitor) -> Result<Parameters> {
        if self.files().count() + usize::from(self.family.is_some()) > 1 {
            refuse!(
                "more than one of a family, a generator, a matrix, a Toeplitz kernel and nodes is given; choose one"
            );
        }
        let (mut parameters, reading) = (self.named_values()?, self.read_options());
        if let Some(path) = &self.matrix {
            parameters.matrix = Some(Source::open(path)?.matrix(&reading)?.told_to(monitor));
        }
        if let Some(path) = &self.generator {
            let own = Parameters::of(&Source::open(path)?.generator(&reading)?.told_to(monitor));
            parameters.values.extend(own.values);
            parameters.matrix = own.matrix;
        }
        for (name, path) in OF_A_VECTOR.into_iter().zip([&self.toeplitz, &self.nodes]) {
            if let Some(path) = path {
                parameters = parameters.with("family", name);
                parameters.vector = Some(Source::open(path)?.vector(&reading)?.told_to(monitor).into());
            }
        }
        Ok(parameters)
    }

    fn files(&self) -> impl Iterator<Item = &Path> {
        [&self.generator, &self.matrix, &self.toeplitz, &self.nodes].into_iter().filter_map(Option::as_deref)
    }

    /// For a job that reads no file but the code's own and `others`.
    pub(crate) fn warn_of_unread<'a>(&'a self, others: impl IntoIterator<Item = &'a Path>, monitor: &dyn Monitor) {
        let given = changed(self);
        let reads_nothing = self.inputs(others).is_empty() && self.given.is_none();
        let flags = ["header", "decimal", "cut-integers"].map(|key| (key, reads_nothing && given.contains_key(key)));
        warn_of_unread(monitor, flags, "where no file is read");
    }

    /// For a command whose output has no place for a label.
    pub(crate) fn warn_of_label(&self, monitor: &dyn Monitor) {
        warn_of_unread(monitor, [("label", self.label.is_some())], "outside the tables and legends of an experiment");
    }

    /// One code for each length; a user's matrix needs none. Warns of a void distance guarantee.
    fn codes(&self, parameters: &Parameters, lengths: &[usize], monitor: &dyn Monitor) -> Result<Vec<Code>> {
        let family = parameters.family()?;
        let own_size = Vec::from_iter(parameters.own_length());
        let lengths = if lengths.is_empty() { &own_size } else { lengths };
        if lengths.is_empty() {
            refuse!("the length is missing: give -n");
        }
        let codes = lengths.iter().map(|&n| Code::new(family.clone(), n)).collect::<Result<Vec<_>>>()?;
        codes.iter().find_map(Code::distance_warning).into_iter().for_each(|warning| monitor.warn(warning));
        Ok(codes)
    }

    /// The code of length `n`, which a user's matrix may leave out.
    pub fn code(&self, n: Option<usize>, monitor: &dyn Monitor) -> Result<Code> {
        Ok(self.codes(&self.parameters(monitor)?, n.as_slice(), monitor)?.remove(0))
    }

    /// The same for each length, with the names that results give it.
    pub(crate) fn named_codes(&self, lengths: &[usize], monitor: &dyn Monitor) -> Result<Vec<(Code, CodeName)>> {
        self.label.iter().try_for_each(|label| require_name("code", label, std::iter::empty(), std::iter::empty()))?;
        let parameters = self.parameters(monitor)?;
        let whole = identity_of(&parameters);
        let shown = self.label.clone().unwrap_or(whole.clone());
        let named = |code: Code| {
            let own = Parameters::of(code.family());
            let is_cut = own.own_length() != parameters.own_length();
            let identity = if is_cut { identity_of(&own) } else { whole.clone() };
            (
                code,
                CodeName {
                    identity,
                    shown: shown.clone(),
                    whole: if self.varies_with_n { shown.clone() } else { whole.clone() },
                },
            )
        };
        Ok(self.codes(&parameters, lengths, monitor)?.into_iter().map(named).collect())
    }

    /// The same for each family that is named.
    pub(crate) fn every_code(&self, lengths: &[usize], monitor: &dyn Monitor) -> Result<Vec<(Code, CodeName)>> {
        Ok(self.each_family().iter().map(|one| one.named_codes(lengths, monitor)).collect::<Result<Vec<_>>>()?.concat())
    }

    /// A real symbol is no integer, and so cannot have been cut.
    #[doc(hidden)]
    pub fn word_options(&self, bits: Option<u32>, is_real: bool) -> ReadOptions {
        let is_moot = is_real && self.cut_integers == CutIntegers::Refuse;
        ReadOptions {
            bits,
            cut_integers: if is_moot { CutIntegers::Exact } else { self.cut_integers },
            ..self.read_options()
        }
    }

    pub(crate) fn word(&self, path: &Path, options: &ReadOptions, monitor: &dyn Monitor) -> Result<Loaded<Word>> {
        let parameters = self.parameters(monitor)?;
        Source::open(path)?.word_with_flags(&parameters, options)
    }

    /// The files that a job with this code reads, given its others.
    pub(crate) fn inputs<'a>(&'a self, others: impl IntoIterator<Item = &'a Path>) -> Vec<&'a Path> {
        self.files().chain(others).collect()
    }

    pub(super) fn files_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        [&mut self.generator, &mut self.matrix, &mut self.toeplitz, &mut self.nodes].into_iter().flatten()
    }
}

#[derive(Clone)]
pub struct CodeName {
    /// Names the tasks. A user's entries are in it, as far as the code's length.
    pub identity: String,
    /// In tables and legends. It is the same at every length.
    pub shown: String,
    /// With all of a user's entries.
    whole: String,
}

impl CodeName {
    pub fn remarks(&self) -> Remarks {
        let code = (self.shown != self.whole).then(|| self.whole.clone());
        Remarks { family: (self.shown != self.identity).then(|| self.shown.clone()), code, ..Remarks::default() }
    }
}

/// The family with the options that were given, or with a hash of a user's entries.
fn identity_of(parameters: &Parameters) -> String {
    if parameters.own_length().is_none() {
        return parameters.label();
    }
    let rows = parameters.matrix.as_ref().map_or(&[][..], |matrix| matrix.defining_rows());
    let entries = rows.iter().flatten().chain(parameters.vector.as_deref().unwrap_or_default());
    let text = entries.flat_map(|entry| (exact_text(entry) + " ").into_bytes());
    format!("{} {:016x}", parameters.label(), fingerprint(text))
}
