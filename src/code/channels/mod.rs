//! The table of channels. Flags, plans and reports all take their names from it.

mod add;
mod kind;
mod replace;
mod splice;
mod zero;

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use self::kind::ChannelKind;
use super::word::Word;
use crate::error::{Result, quoted, refuse, require_name};

pub use self::kind::{CHANNEL_OPTIONS, Corrupt, Transmission};

/// The first is the default.
pub const CHANNELS: &[ChannelKind] = &[add::KIND, replace::KIND, splice::KIND, zero::KIND];

/// One of our channels, or a user's.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
#[serde(from = "String", into = "String")]
pub struct ErrorModel(pub Arc<dyn Corrupt>);

/// A channel as a flag or a key gives it, until [`ErrorModel::named`] has found it.
struct OnlyNamed(String);

impl Corrupt for OnlyNamed {
    fn name(&self) -> &str {
        &self.0
    }

    fn corrupt(&self, word: &mut Word, transmission: &mut Transmission) -> Result<()> {
        ErrorModel::named(&self.0, &[])?.0.corrupt(word, transmission)
    }
}

impl From<String> for ErrorModel {
    fn from(name: String) -> Self {
        Self::named(&name, &[]).unwrap_or(Self(Arc::new(OnlyNamed(name))))
    }
}

impl From<ErrorModel> for String {
    fn from(model: ErrorModel) -> Self {
        model.name().into()
    }
}

impl ErrorModel {
    /// Among a user's own channels and ours.
    pub fn named(name: &str, own: &[Self]) -> Result<Self> {
        for (k, name) in own.iter().map(Self::name).enumerate() {
            let ours = CHANNELS.iter().map(|kind| kind.name);
            require_name("channel", name, ours, own[..k].iter().map(Self::name))?;
        }
        let all = || own.iter().cloned().chain(CHANNELS.iter().map(|kind| Self(Arc::new(kind))));
        match all().find(|model| model.name() == name) {
            Some(model) => Ok(model),
            None => refuse!(
                "there is no channel {}; the choices are {}, or your own from Python or Rust",
                quoted(name),
                Vec::from_iter(all().map(|model| model.name().to_string())).join(", ")
            ),
        }
    }

    pub fn name(&self) -> &str {
        self.0.name()
    }

    #[cfg(feature = "cli")]
    pub fn parser() -> impl clap::builder::TypedValueParser<Value = Self> {
        use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
        PossibleValuesParser::new(CHANNELS.iter().map(|kind| PossibleValue::new(kind.name).help(kind.about)))
            .map(Self::from)
    }

    /// `None` for a user's.
    pub fn kind(&self) -> Option<&'static ChannelKind> {
        (&*self.0 as &dyn Any).downcast_ref().copied()
    }

    /// Whether it reads a key of the damage's settings.
    pub fn reads(&self, key: &str) -> bool {
        !CHANNEL_OPTIONS.contains(&key) || self.kind().is_some_and(|kind| kind.options.contains(&key))
    }
}

impl Default for ErrorModel {
    fn default() -> Self {
        Self(Arc::new(&CHANNELS[0]))
    }
}

impl fmt::Debug for ErrorModel {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

impl PartialEq for ErrorModel {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}
