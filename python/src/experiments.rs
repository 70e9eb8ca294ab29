//! Measurements, analyses and plans. Each gives the object that its command prints.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde_json::json;
use treecode::internal::{CorruptSettings, DistanceSettings, Settings, attack_json, merged};
use treecode::{
    AttackSettings, CompareSettings, Comparison, Monitor, OwnParts, Plan, PrecisionRow, PrecisionSettings, Report,
    Result, RipSettings, Shard, SweepSettings, ThresholdSettings,
};

use crate::job::{self, Caller};
use crate::own::Own;
use crate::request::Request;
use crate::values::{Facts, table};
use crate::words::Word;

fn place_weights(sweep: &mut SweepSettings, request: &Request, monitor: &dyn Monitor) -> Result<()> {
    request.place_weights(&mut sweep.decoding.weights, sweep.n.first().copied(), monitor)
}

/// A damaged copy, the positions hit, and the radius of its noise.
#[pyfunction]
pub fn corrupt(
    word: &Word,
    request: Request,
    own: Own,
    watcher: &Bound<PyAny>,
) -> PyResult<(Word, Vec<usize>, Option<f64>)> {
    let word = word.0.clone();
    job::run(watcher, move |caller| {
        let mut word = treecode::Word::clone(&word);
        let damage = request.one::<CorruptSettings>(&own.parts(Some(caller)))?.apply(&mut word, caller)?;
        Ok((word.into(), damage.positions, damage.noise_radius))
    })
}

/// Every combination of every request. The `outputs` are checked first.
fn combinations<T: Settings>(
    requests: &[Request],
    own: Own,
    outputs: &[PathBuf],
    sweep: fn(&mut T) -> &mut SweepSettings,
    caller: &Caller,
) -> Result<Vec<T>> {
    outputs.iter().try_for_each(|path| Comparison::require_writable(path))?;
    let own = own.parts(Some(caller));
    let mut all = Vec::new();
    for request in requests {
        for mut settings in request.all(&own)? {
            place_weights(sweep(&mut settings), request, caller)?;
            all.push(settings);
        }
    }
    Ok(all)
}

/// The rows of all requests, the keys that were swept, and their figure as SVG. Each of the `outputs` is written as by `-o`.
#[pyfunction]
pub fn compare(
    requests: Vec<Request>,
    own: Own,
    outputs: Vec<PathBuf>,
    has_title: bool,
    watcher: &Bound<PyAny>,
) -> PyResult<(Facts, Vec<String>, String)> {
    job::run(watcher, move |caller| {
        let all = combinations(&requests, own, &outputs, |settings: &mut CompareSettings| &mut settings.sweep, caller)?;
        let rows = CompareSettings::run_all(&all, caller)?;
        let comparison = Comparison::new(&rows, all.first().map_or(0, |first| first.sweep.seed))?;
        outputs.iter().try_for_each(|path| comparison.write_as(path, has_title))?;
        Ok((Facts(comparison.to_json()), comparison.further_keys(), comparison.figure().titled(has_title).svg().into()))
    })
}

/// The same, with the table as text in place of the keys.
#[pyfunction]
pub fn threshold(
    requests: Vec<Request>,
    own: Own,
    outputs: Vec<PathBuf>,
    has_title: bool,
    watcher: &Bound<PyAny>,
) -> PyResult<(Facts, String, String)> {
    job::run(watcher, move |caller| {
        let all = combinations(
            &requests,
            own,
            &outputs,
            |settings: &mut ThresholdSettings| &mut settings.compare.sweep,
            caller,
        )?;
        let found = ThresholdSettings::run_all(&all, caller)?;
        outputs.iter().try_for_each(|path| found.write_as(path, has_title))?;
        Ok((Facts(found.to_json()), found.text(), found.figure().titled(has_title).svg().into()))
    })
}

#[pyfunction]
pub fn precision(request: Request, own: Own, watcher: &Bound<PyAny>) -> PyResult<Facts> {
    job::run(watcher, move |caller| {
        let mut settings: PrecisionSettings = request.one(&own.parts(Some(caller)))?;
        place_weights(&mut settings.sweep, &request, caller)?;
        Ok(Facts(PrecisionRow::all_to_json(&settings.run(caller)?)))
    })
}

/// With its figure as SVG.
#[pyfunction]
pub fn rip(
    request: Request,
    outputs: Vec<PathBuf>,
    has_title: bool,
    watcher: &Bound<PyAny>,
) -> PyResult<(Facts, String)> {
    job::run(watcher, move |caller| {
        outputs.iter().try_for_each(|path| Comparison::require_writable(path))?;
        let found = RipSettings::run_all(&request.all(&OwnParts::default())?, caller)?;
        outputs.iter().try_for_each(|path| found.findings.write_as(path, has_title))?;
        Ok((Facts(found.json), found.findings.figure().titled(has_title).svg().into()))
    })
}

#[pyfunction]
pub fn distance(request: Request, watcher: &Bound<PyAny>) -> PyResult<Facts> {
    job::run(watcher, move |caller| {
        let settings: DistanceSettings = request.one(&OwnParts::default())?;
        Ok(Facts(settings.run(caller)?.to_json()))
    })
}

/// With the damaged word.
#[pyfunction]
pub fn attack(request: Request, watcher: &Bound<PyAny>) -> PyResult<(Facts, Word)> {
    job::run(watcher, move |caller| {
        let mut settings: AttackSettings = request.one(&OwnParts::default())?;
        request.place_weights(&mut settings.weights, settings.n, caller)?;
        let found = settings.run(caller)?;
        Ok((Facts(attack_json(&found)), found.word.into()))
    })
}

fn written(report: &Report, folder: &Path, has_titles: bool, monitor: &dyn Monitor) -> Result<Facts> {
    let awaits_all = report.rows().next().is_none() && report.missing_trials() > 0;
    let files = if awaits_all { Vec::new() } else { report.write_as(folder, has_titles)? };
    report.warnings().iter().for_each(|warning| monitor.warn(warning));
    Ok(Facts(merged(json!({ "files": files }), report.to_json())))
}

/// `plan` is a dict, or the path of a file.
#[pyfunction]
pub fn run(
    plan: &Bound<PyAny>,
    own: Own,
    folder: PathBuf,
    shard: Option<String>,
    has_titles: bool,
    watcher: &Bound<PyAny>,
) -> PyResult<Facts> {
    let tables = plan.cast::<PyDict>().ok().map(table).transpose()?;
    let path: PathBuf = if tables.is_some() { ".".into() } else { plan.extract()? };
    job::run(watcher, move |caller| {
        let shard = shard.map_or(Ok(Shard::WHOLE), |shard| shard.parse())?;
        let own = own.parts(Some(caller));
        let plan = match tables {
            Some(tables) => Plan::of_tables(&tables, &path, &own, caller),
            None => Plan::open(path, &own, caller),
        };
        written(&plan?.run(&folder, shard, caller)?, &folder, has_titles, caller)
    })
}

#[pyfunction]
pub fn report(folder: PathBuf, pack: Option<PathBuf>, has_titles: bool, watcher: &Bound<PyAny>) -> PyResult<Facts> {
    job::run(watcher, move |caller| {
        let report = Report::read(&folder)?;
        let facts = written(&report, &folder, has_titles, caller)?;
        pack.iter().try_for_each(|other| report.pack(other)).map(|()| facts)
    })
}
