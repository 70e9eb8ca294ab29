//! Measurements, analyses and plans. Each gives the object that its command prints.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde_json::json;
use treecode::internal::{CorruptSettings, DistanceSettings, Groups, merged, require_data_format, require_writable};
use treecode::{Comparison, Monitor, OwnParts, Plan, Report, Result, Shard};

use crate::job;
use crate::own::Own;
use crate::request::Request;
use crate::values::{Facts, Int};
use crate::words::Word;

/// The damaged word, and the message that was sent.
type Attacked = (Word, Vec<Int>);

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

/// The object, the text and the figure of the rows of all requests, and the first attack's word and message.
/// Each of the `outputs` is written as by `-o`.
#[pyfunction]
pub fn table(
    experiment: String,
    requests: Vec<Request>,
    own: Own,
    outputs: Vec<PathBuf>,
    has_title: bool,
    watcher: &Bound<PyAny>,
) -> PyResult<(Facts, String, String, Option<Attacked>)> {
    job::run(watcher, move |caller| {
        let is_a_word =
            |path: &Path| experiment == "attack" && require_data_format(path).is_ok() && require_writable(path).is_ok();
        outputs.iter().filter(|path| !is_a_word(path)).try_for_each(|path| Comparison::require_writable(path))?;
        let complete = |k: usize, groups: Groups| requests[k].complete(groups);
        let tables = Vec::from_iter(requests.iter().map(|request| &request.keywords));
        let table =
            Comparison::of_tables(&experiment, &tables, &own.parts(Some(caller)), &complete, caller)?.titled(has_title);
        outputs.iter().try_for_each(|path| table.write(path))?;
        let attacked = table.rows()[0].attacked_word();
        let attacked = attacked.map(|(word, sent)| (word.clone().into(), sent.iter().cloned().map(Int).collect()));
        Ok((Facts(table.to_json()), table.text(), table.figure().svg().into(), attacked))
    })
}

#[pyfunction]
pub fn distance(request: Request, watcher: &Bound<PyAny>) -> PyResult<Facts> {
    job::run(watcher, move |caller| {
        let settings: DistanceSettings = request.one(&OwnParts::default())?;
        Ok(Facts(settings.run(caller)?.to_json()))
    })
}

fn written(report: &Report, folder: &Path, has_titles: bool, monitor: &dyn Monitor) -> Result<Facts> {
    let awaits_all = report.rows().next().is_none() && report.missing_trials() > 0;
    let files = if awaits_all { Vec::new() } else { report.write(folder, has_titles)? };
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
    let tables = plan.cast::<PyDict>().ok().map(crate::values::table).transpose()?;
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
