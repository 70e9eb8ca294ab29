//! The groups inside any job's settings, and the parts of a user's own that their keys may name.

use std::path::PathBuf;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::code::CodeSettings;
use super::damage::DamageSettings;
use super::decoding::DecodingSettings;
use super::weights::WeightsChoice;
use crate::code::channels::{Corrupt, ErrorModel};
use crate::decode::{Decode, Decoder};
use crate::error::Result;
use crate::family::Family;

/// What flags, the keys of a plan and Python's keywords all become.
#[doc(hidden)]
pub trait Settings: Default + Serialize + DeserializeOwned {
    fn groups(&mut self) -> Groups<'_> {
        Groups::default()
    }
}

#[derive(Default)]
#[doc(hidden)]
pub struct Groups<'a> {
    pub code: Option<&'a mut CodeSettings>,
    pub damage: Option<&'a mut DamageSettings>,
    pub decoding: Option<&'a mut DecodingSettings>,
    /// Those of a job without decoders.
    pub weights: Option<&'a mut WeightsChoice>,
    pub output: Option<&'a mut PathBuf>,
}

impl Settings for CodeSettings {
    fn groups(&mut self) -> Groups<'_> {
        Groups { code: Some(self), ..Groups::default() }
    }
}

impl<'a> Groups<'a> {
    pub fn weights(self) -> Option<&'a mut WeightsChoice> {
        self.weights.or(self.decoding.map(|decoding| &mut decoding.weights))
    }

    /// Every file or folder that the settings name.
    pub fn paths(mut self) -> impl Iterator<Item = &'a mut PathBuf> {
        let output = self.output.take();
        let of_code = self.code.take().into_iter().flat_map(CodeSettings::files_mut);
        of_code.chain(self.weights().into_iter().flat_map(WeightsChoice::files_mut)).chain(output)
    }
}

/// Decoders, channels and codes of your own, which a plan's `decoder`, `channel` and `family` may then name.
#[derive(Clone, Default)]
pub struct OwnParts {
    decoders: Vec<Decoder>,
    channels: Vec<ErrorModel>,
    codes: Vec<(String, Family, Option<String>)>,
}

impl OwnParts {
    /// Adds a decoder.
    #[must_use]
    pub fn with_decoder(mut self, decoder: impl Decode) -> Self {
        self.decoders.push(Decoder::new(decoder));
        self
    }

    /// Adds a channel.
    #[must_use]
    pub fn with_channel(mut self, channel: impl Corrupt) -> Self {
        self.channels.push(ErrorModel(Arc::new(channel)));
        self
    }

    /// Adds a code under a name, which is its label too.
    #[must_use]
    pub fn with_code(self, name: &str, family: Family) -> Self {
        self.with_labelled_code(name, family, Some(name.into()))
    }

    #[doc(hidden)]
    #[must_use]
    pub fn with_labelled_code(mut self, name: &str, family: Family, label: Option<String>) -> Self {
        self.codes.push((name.into(), family, label));
        self
    }

    /// Hands the settings what they name. `decoders` are the values of their key `decoder`.
    pub(crate) fn supply(&self, groups: Groups, decoders: &[String]) -> Result<()> {
        if let Some(code) = groups.code
            && let Some((_, family, label)) = self.codes.iter().find(|(name, ..)| code.family.as_ref() == Some(name))
        {
            code.family = None;
            code.label = code.label.take().or(label.clone());
            code.given = Some(family.clone());
        }
        if let Some(damage) = groups.damage {
            damage.errors = ErrorModel::named(damage.errors.name(), &self.channels)?;
        }
        groups.decoding.map_or(Ok(()), |decoding| decoding.add_named(decoders, &self.decoders))
    }
}
