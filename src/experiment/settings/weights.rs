//! Weights by name, or from a file.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::error::{Error, Result, quoted, refuse};
use crate::experiment::monitor::Monitor;
use crate::format::{ReadOptions, Source, files};
use crate::number::literal::parse_real;
use crate::relaxation::weights::Weights;

/// A value of `--weights`: `unit`, `balanced`, `column`, `geometric:R` or the path of a file.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct WeightsChoice {
    named: Weights,
    file: Option<PathBuf>,
}

impl FromStr for WeightsChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let named = match (text, text.strip_prefix("geometric:").map(parse_real)) {
            ("unit", _) => Weights::Unit,
            ("balanced", _) => Weights::Balanced,
            ("column", _) => Weights::Column,
            (_, Some(Ok(ratio))) => Weights::Geometric(rug::Float::with_val(53, ratio.value).to_f64()),
            (_, Some(Err(cause))) => refuse!("geometric:R: {cause}"),
            (path, None) => return Ok(Self { file: Some(path.into()), ..Self::default() }),
        };
        Ok(Self { named, file: None })
    }
}

impl TryFrom<String> for WeightsChoice {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<WeightsChoice> for String {
    fn from(choice: WeightsChoice) -> Self {
        choice.file.map_or_else(|| choice.named.label(), |path| path.display().to_string())
    }
}

impl WeightsChoice {
    pub(crate) fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    pub(crate) fn weights(&self, n: usize, reading: &ReadOptions, monitor: &dyn Monitor) -> Result<Weights> {
        let Some(path) = &self.file else { return Ok(self.named.clone()) };
        if !files::is_standard_stream(path) && !path.exists() {
            let path = quoted(&path.to_string_lossy());
            refuse!("--weights {path} is no file, and none of unit, balanced, column and geometric:R");
        }
        Ok(Source::open(path)?.weights(n, reading)?.told_to(monitor))
    }

    pub(crate) fn resolve_paths(&mut self, folder: &Path) {
        self.file.iter_mut().for_each(|path| *path = folder.join(&path));
    }
}
