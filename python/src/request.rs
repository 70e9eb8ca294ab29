//! The keywords of a call, on their way to typed settings.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use treecode::internal::{Groups, Settings, combinations, doubts, only};
use treecode::{OwnParts, Result};

use crate::arrays::Source;
use crate::job::{raised, warn};
use crate::values::table;

#[pyclass(frozen, from_py_object, module = "treecode._native")]
#[derive(Clone)]
pub struct Request {
    /// With the keys and the values of a plan's table.
    pub keywords: toml::Table,
    /// In place of the keywords that name a code.
    pub code: Option<treecode::Code>,
    /// In place of the keyword `weights`.
    weights: Option<treecode::Source>,
}

#[pymethods]
impl Request {
    #[new]
    fn new(keywords: &Bound<PyDict>, weights: Option<Source>) -> PyResult<Self> {
        let (py, keywords) = (keywords.py(), table(keywords)?);
        warn(py, doubts(&keywords))?;
        Ok(Self { keywords, code: None, weights: weights.map(Source::open).transpose().map_err(raised)? })
    }

    /// The values of `n`, with its ranges written out.
    fn lengths(&self) -> PyResult<Vec<usize>> {
        Ok(self.settings::<treecode::SweepSettings>().map_err(raised)?.n)
    }
}

impl Request {
    pub fn about(&self, code: &treecode::Code) -> Self {
        Self { code: Some(code.clone()), ..self.clone() }
    }

    pub fn settings<T: Settings>(&self) -> Result<T> {
        self.one(&OwnParts::default())
    }

    pub fn complete(&self, mut groups: Groups) {
        groups
            .code
            .take()
            .into_iter()
            .for_each(|code| code.given = self.code.as_ref().map(|code| code.family().clone()));
        groups.weights().zip(self.weights.clone()).into_iter().for_each(|(choice, array)| *choice = array.into());
    }

    /// Each combination of the keywords, with the code and the weights in place.
    pub fn all<T: Settings>(&self, own: &OwnParts) -> Result<Vec<T>> {
        let mut all: Vec<T> = combinations(&self.keywords, own)?;
        all.iter_mut().for_each(|settings| self.complete(settings.groups()));
        Ok(all)
    }

    pub fn one<T: Settings>(&self, own: &OwnParts) -> Result<T> {
        only(self.all(own)?)
    }
}
