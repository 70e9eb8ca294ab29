//! Weights by name, or from a file.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::error::{Error, Result, quoted, refuse};
use crate::experiment::monitor::Monitor;
use crate::format::{ReadOptions, Source, files};
use crate::number::literal::parse_real;
use crate::relaxation::weights::Weights;

/// A value of `--weights`: `unit`, `balanced`, `column`, `age`, `geometric:R` or the path of a file.
/// A sweep takes several, with commas between them.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct WeightsChoice {
    /// `None` leaves each decoder its usual weights.
    named: Option<Weights>,
    file: Option<PathBuf>,
    /// In place of a file.
    array: Option<Source>,
    /// Those after the first.
    others: Vec<Self>,
}

impl FromStr for WeightsChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if let Some(mut list) = Self::list(text)? {
            return Ok(Self { others: list.split_off(1), ..list.remove(0) });
        }
        let named = match (text, text.strip_prefix("geometric:").map(parse_real)) {
            ("unit", _) => Weights::Unit,
            ("balanced", _) => Weights::Balanced,
            ("age", _) => Weights::Age,
            ("column", _) => Weights::Column,
            (_, Some(Ok(ratio))) => Weights::Geometric(rug::Float::with_val(53, ratio.exact()).to_f64()),
            (_, Some(Err(cause))) => refuse!("geometric:R: {cause}"),
            (path, None) => return Ok(Self { file: Some(path.into()), ..Self::default() }),
        };
        Ok(named.into())
    }
}

impl TryFrom<String> for WeightsChoice {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Weights> for WeightsChoice {
    fn from(named: Weights) -> Self {
        Self { named: Some(named), ..Self::default() }
    }
}

impl From<Source> for WeightsChoice {
    fn from(array: Source) -> Self {
        Self { array: Some(array), ..Self::default() }
    }
}

impl From<WeightsChoice> for String {
    fn from(choice: WeightsChoice) -> Self {
        Vec::from_iter(choice.each().iter().map(WeightsChoice::first_name)).join(",")
    }
}

impl WeightsChoice {
    pub(crate) const FORMS: &str = "unit|balanced|column|age|geometric:R|FILE";

    /// `None` for a single choice, which may be a file with a comma in its name.
    fn list(text: &str) -> Result<Option<Vec<Self>>> {
        if !text.contains(',') || Path::new(text).exists() {
            return Ok(None);
        }
        let list = text.split(',').map(|one| one.trim().parse()).collect::<Result<Vec<Self>>>()?;
        Ok(list.iter().any(|one| one.file.as_deref().is_none_or(Path::exists)).then_some(list))
    }

    pub(crate) fn each(&self) -> Vec<Self> {
        let first = Self { others: Vec::new(), ..self.clone() };
        let all = Vec::from_iter(std::iter::once(first).chain(self.others.iter().cloned()));
        let is_new =
            |(k, one): &(usize, &Self)| all[..*k].iter().all(|earlier| earlier.first_name() != one.first_name());
        all.iter().enumerate().filter(is_new).map(|(_, one)| one.clone()).collect()
    }

    fn first_name(&self) -> String {
        let of_file = self.file.as_ref().map(|path| path.display().to_string());
        of_file
            .or(self.array.as_ref().map(|array| array.name.clone()))
            .unwrap_or_else(|| self.named.clone().unwrap_or_default().label())
    }

    pub(crate) fn is_default(&self) -> bool {
        self.named.is_none() && self.by_name().is_some()
    }

    /// The weights, if they are one choice that needs no file.
    pub(crate) fn by_name(&self) -> Option<Weights> {
        (self.file.is_none() && self.array.is_none() && self.others.is_empty())
            .then(|| self.named.clone().unwrap_or_default())
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        std::iter::once(self).chain(&self.others).filter_map(|one| one.file.as_deref())
    }

    pub(crate) fn weights(&self, n: usize, reading: &ReadOptions, monitor: &dyn Monitor) -> Result<Weights> {
        if !self.others.is_empty() {
            refuse!("only `compare` takes several weights at once");
        }
        if let Some(array) = &self.array {
            return Ok(array.weights(n, reading)?.told_to(monitor));
        }
        let Some(path) = &self.file else { return Ok(self.named.clone().unwrap_or_default()) };
        if !files::is_standard_stream(path) && !path.exists() {
            let path = quoted(&path.to_string_lossy());
            refuse!("--weights {path} is no file, and none of unit, balanced, column, age and geometric:R");
        }
        Ok(Source::open(path)?.weights(n, reading)?.told_to(monitor))
    }

    pub(super) fn files_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        self.file.iter_mut().chain(self.others.iter_mut().flat_map(|other| &mut other.file))
    }
}
