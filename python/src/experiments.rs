//! Measurements, analyses and plans.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use treecode::calls::experiments;
use treecode::{Plan, Report, Shard};

use crate::job;
use crate::request::Request;
use crate::words::Word;

#[pyfunction]
pub fn compare(requests: Vec<Request>, outputs: Vec<PathBuf>, watcher: &Bound<PyAny>) -> PyResult<(String, String)> {
    let requests: Vec<_> = requests.into_iter().map(|request| request.0).collect();
    let (rows, figure) = job::run(watcher, move |monitor| experiments::compare(&requests, &outputs, monitor))?;
    Ok((rows.to_string(), figure))
}

#[pyfunction]
pub fn precision(request: Request, watcher: &Bound<PyAny>) -> PyResult<String> {
    job::run(watcher, move |monitor| Ok(experiments::precision(&request.0, monitor)?.to_string()))
}

#[pyfunction]
pub fn rip(request: Request, watcher: &Bound<PyAny>) -> PyResult<String> {
    job::run(watcher, move |monitor| Ok(experiments::rip(&request.0, monitor)?.to_string()))
}

#[pyfunction]
pub fn distance(request: Request, watcher: &Bound<PyAny>) -> PyResult<String> {
    job::run(watcher, move |monitor| Ok(experiments::distance(&request.0, monitor)?.to_string()))
}

#[pyfunction]
pub fn attack(request: Request, watcher: &Bound<PyAny>) -> PyResult<(String, Word)> {
    let (facts, word) = job::run(watcher, move |monitor| experiments::attack(&request.0, monitor))?;
    Ok((facts.to_string(), word.into()))
}

/// `plan` is the path of a plan, or its text.
#[pyfunction]
pub fn run(
    plan: String,
    is_text: bool,
    folder: PathBuf,
    shard: Option<String>,
    watcher: &Bound<PyAny>,
) -> PyResult<String> {
    job::run(watcher, move |monitor| {
        let shard = shard.map_or(Ok(Shard::WHOLE), |shard| shard.parse())?;
        let plan = if is_text { Plan::parse(&plan, Path::new("."), monitor) } else { Plan::open(&plan, monitor) }?;
        Ok(experiments::report(&plan.run(&folder, shard, monitor)?, &folder, monitor)?.to_string())
    })
}

#[pyfunction]
pub fn report(folder: PathBuf, pack: Option<PathBuf>, watcher: &Bound<PyAny>) -> PyResult<String> {
    job::run(watcher, move |monitor| {
        let report = Report::read(&folder)?;
        let facts = experiments::report(&report, &folder, monitor)?;
        pack.iter().try_for_each(|other| report.pack(other)).map(|()| facts.to_string())
    })
}
