//! A decoder, ours or a user's, and the table of ours. The command line, plans and reports take their names from it.

use std::any::Any;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::decoders::{DecoderKind, StreamMethod, exact, l1, lattice, log_sum, prefix_l1};
use super::request::{Decode, Proposals, Request};
use crate::code::trust::require_symbols_in_range;
use crate::error::{Error, Result, quoted, refuse, require_name};

/// `--decoder` takes these for several of ours at once.
pub const BOTH: &str = "both";
pub const ALL: &str = "all";
pub const PLAIN: &str = "plain";

/// One of our decoders, or your own. Two are equal if their names are.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Decoder(Author);

#[derive(Clone)]
enum Author {
    Ours(&'static dyn DecoderKind),
    Users(Arc<dyn Decode>),
}

#[allow(non_upper_case_globals)]
impl Decoder {
    /// ℓ1 minimisation, with the minimiser rounded to integers.
    pub const L1: Self = Self::of_kind(&l1::L1);
    /// The exact window decoder.
    pub const Window: Self = Self::of_kind(&exact::Window);
    /// The paper's exact decoder.
    pub const Polynomial: Self = Self::of_kind(&exact::Polynomial);
    /// The window decoder on the rounded symbols.
    pub const RoundedWindow: Self = Self::of_kind(&exact::RoundedWindow);
    /// A penalty on damaged positions that is not convex.
    pub const LogSum: Self = Self::of_kind(&log_sum::LogSum);
    /// Lattice reduction on the digits of rounded coefficients.
    pub const Lattice: Self = Self::of_kind(&lattice::Lattice);
    /// ℓ1 on prefixes, with weights that grow with age.
    pub const PrefixL1: Self = Self::of_kind(&prefix_l1::PrefixL1);

    /// The M-algorithm over the word's alphabet.
    pub const Beam: Self = Self::of_kind(&super::decoders::beam::Beam);

    pub(crate) fn ours() -> impl Iterator<Item = Self> + Clone {
        [
            Self::L1,
            Self::Window,
            Self::Polynomial,
            Self::RoundedWindow,
            Self::LogSum,
            Self::Lattice,
            Self::PrefixL1,
            Self::Beam,
        ]
        .into_iter()
    }

    pub(crate) const fn of_kind(kind: &'static dyn DecoderKind) -> Self {
        Self(Author::Ours(kind))
    }

    /// From anything that decodes.
    pub fn new(decoder: impl Decode) -> Self {
        (&decoder as &dyn Any).downcast_ref().cloned().unwrap_or_else(|| Self(Author::Users(Arc::new(decoder))))
    }

    /// The name that `--decoder` takes.
    pub fn name(&self) -> &str {
        match &self.0 {
            Author::Ours(kind) => kind.title().0,
            Author::Users(decoder) => decoder.name(),
        }
    }

    /// `None` for a user's.
    pub(crate) fn kind(&self) -> Option<&'static dyn DecoderKind> {
        if let Author::Ours(kind) = self.0 { Some(kind) } else { None }
    }

    pub(crate) fn is_users(&self) -> bool {
        self.kind().is_none()
    }

    pub(crate) fn needs_image(&self) -> bool {
        self.kind().is_some_and(DecoderKind::reads_image)
    }

    /// The keys of the settings that it reads.
    pub(crate) fn options(&self) -> &'static [&'static str] {
        self.kind().map_or(&[], DecoderKind::options)
    }

    pub(crate) fn require_takes_real_messages(&self) -> Result<()> {
        let takes = |decoder: &Self| decoder.kind().is_none_or(|kind| kind.for_reals().is_some());
        if !takes(self) {
            refuse!("a real message is decoded by {}, and not by {}", Self::names_where(takes), self.name());
        }
        Ok(())
    }

    pub(crate) fn for_streams(&self) -> Option<StreamMethod> {
        self.kind()?.for_streams()
    }

    /// Such as `l1 or log-sum`.
    pub(crate) fn names_where(holds: impl Fn(&Self) -> bool) -> String {
        Vec::from_iter(Self::ours().filter(holds).map(String::from)).join(" or ")
    }

    /// At least one candidate, each of the word's length.
    pub(super) fn proposals(&self, request: &Request) -> Result<Proposals> {
        let (proposals, n) = (self.propose(request)?, request.word.len());
        if proposals.candidates.is_empty() {
            refuse!("the decoder {} proposed no message", quoted(self.name()));
        }
        if let Some(length) = proposals.candidates.iter().map(Vec::len).find(|&length| length != n) {
            refuse!("the decoder {} gave {length} symbols for a word of {n} positions", quoted(self.name()));
        }
        proposals.candidates.iter().try_for_each(|candidate| require_symbols_in_range(candidate))?;
        Ok(proposals)
    }
}

impl Decode for Decoder {
    fn name(&self) -> &str {
        Self::name(self)
    }

    fn revision(&self) -> u32 {
        match &self.0 {
            Author::Ours(kind) => kind.revision(),
            Author::Users(decoder) => decoder.revision(),
        }
    }

    fn fingerprint(&self) -> Option<String> {
        if let Author::Users(decoder) = &self.0 { decoder.fingerprint() } else { None }
    }

    fn weak_patterns(&self, n: usize) -> Vec<Vec<usize>> {
        match &self.0 {
            Author::Ours(kind) => kind.weak_patterns(n),
            Author::Users(decoder) => decoder.weak_patterns(n),
        }
    }

    fn propose(&self, request: &Request) -> Result<Proposals> {
        match &self.0 {
            Author::Ours(kind) if request.is_real => refuse!("{} proposes integers; see `decode_real`", kind.title().0),
            Author::Ours(kind) => kind.propose(request),
            Author::Users(decoder) => decoder.propose(request),
        }
    }
}

/// A user's decoder may not take the name of another.
pub fn require_names(decoders: &[Decoder]) -> Result<()> {
    let ours = Vec::from_iter(Decoder::ours());
    for (k, decoder) in decoders.iter().enumerate().filter(|(_, decoder)| decoder.is_users()) {
        let reserved = ours.iter().map(Decoder::name).chain([BOTH, ALL, PLAIN]);
        require_name("decoder", decoder.name(), reserved, decoders[..k].iter().map(Decoder::name))?;
    }
    Ok(())
}

impl FromStr for Decoder {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match Self::ours().find(|decoder| decoder.name() == name) {
            Some(decoder) => Ok(decoder),
            None => refuse!(
                "there is no decoder {}; the choices are {}",
                quoted(name),
                Self::names_where(|_| true).replace(" or", ",")
            ),
        }
    }
}

impl TryFrom<String> for Decoder {
    type Error = Error;

    fn try_from(name: String) -> Result<Self> {
        name.parse()
    }
}

impl From<Decoder> for String {
    fn from(decoder: Decoder) -> Self {
        decoder.name().into()
    }
}

impl PartialEq for Decoder {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}
