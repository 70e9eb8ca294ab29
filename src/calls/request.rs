//! Keywords and arrays, on their way to typed settings.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result, refuse};
use crate::experiment::monitor::Monitor;
use crate::experiment::plan::combinations;
use crate::experiment::settings::{CodeSettings, WeightsChoice};
use crate::family::Code;
use crate::format::{ReadOptions, Source};

/// The arguments of one call.
#[derive(Clone, Default)]
pub struct Request {
    /// A JSON object, with the keys and values of a plan's table.
    pub keywords: String,
    /// In place of the keywords that name a code.
    pub code: Option<Code>,
    /// In place of the keyword `weights`.
    pub weights: Option<Source>,
}

impl Request {
    pub(super) fn settings<T: Default + Serialize + DeserializeOwned>(&self) -> Result<T> {
        let table: toml::Table =
            serde_json::from_str(&self.keywords).map_err(|cause| Error::Invalid(cause.to_string()))?;
        let mut all = combinations(&table)?;
        if all.len() > 1 {
            refuse!("a keyword that takes one value was given several; call once for each, or run a plan");
        }
        Ok(all.remove(0))
    }

    pub(super) fn place_code(&self, settings: &mut CodeSettings) {
        settings.given = self.code.as_ref().map(|code| code.family().clone());
    }

    /// The length that was asked for, or else the code's.
    pub(super) fn length(&self, asked: Option<usize>) -> Option<usize> {
        asked.or(self.code.as_ref().map(Code::length))
    }

    pub(super) fn place_weights(
        &self,
        choice: &mut WeightsChoice,
        n: Option<usize>,
        monitor: &dyn Monitor,
    ) -> Result<()> {
        if let Some(source) = &self.weights {
            let Some(n) = n else { refuse!("an array of weights needs the length n") };
            *choice = source.weights(n, &ReadOptions::default())?.told_to(monitor).into();
        }
        Ok(())
    }
}
