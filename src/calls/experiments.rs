//! The measurements and analyses, and plans.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::request::Request;
use crate::code::word::Word;
use crate::error::Result;
use crate::experiment::jobs::{
    AttackSettings, CompareSettings, DistanceSettings, PrecisionRow, PrecisionSettings, RipSettings,
};
use crate::experiment::monitor::Monitor;
use crate::experiment::report::Report;
use crate::experiment::report::comparison::Comparison;
use crate::experiment::settings::SweepSettings;
use crate::format::json::{attack_json, merged};

fn complete(sweep: &mut SweepSettings, request: &Request, monitor: &dyn Monitor) -> Result<()> {
    request.place_code(&mut sweep.code);
    if sweep.n.is_empty() {
        sweep.n.extend(request.length(None));
    }
    request.place_weights(&mut sweep.decoding.weights, sweep.n.first().copied(), monitor)
}

/// The rows of all requests in one object, and their figure as SVG. Each of the `outputs` is written as by `-o`.
pub fn compare(requests: &[Request], outputs: &[PathBuf], monitor: &dyn Monitor) -> Result<(Value, String)> {
    outputs.iter().try_for_each(|path| Comparison::require_writable(path))?;
    let (mut rows, mut seed) = (Vec::new(), 0);
    for request in requests {
        let mut settings: CompareSettings = request.settings()?;
        complete(&mut settings.sweep, request, monitor)?;
        rows.extend(settings.run(monitor)?);
        seed = settings.sweep.seed;
    }
    let comparison = Comparison { rows: &rows, seed };
    outputs.iter().try_for_each(|path| comparison.write(path))?;
    Ok((comparison.to_json(), comparison.figure().svg().into()))
}

/// The object that `precision` prints.
pub fn precision(request: &Request, monitor: &dyn Monitor) -> Result<Value> {
    let mut settings: PrecisionSettings = request.settings()?;
    complete(&mut settings.sweep, request, monitor)?;
    Ok(PrecisionRow::all_to_json(&settings.run(monitor)?))
}

/// The object that `rip` prints.
pub fn rip(request: &Request, monitor: &dyn Monitor) -> Result<Value> {
    let mut settings: RipSettings = request.settings()?;
    request.place_code(&mut settings.code);
    settings.n = request.length(settings.n);
    let (code, estimates) = settings.run(monitor)?;
    Ok(settings.to_json(&code, &estimates))
}

/// The object that `distance` prints.
pub fn distance(request: &Request, monitor: &dyn Monitor) -> Result<Value> {
    let mut settings: DistanceSettings = request.settings()?;
    request.place_code(&mut settings.code);
    settings.n = request.length(settings.n);
    Ok(settings.run(monitor)?.to_json())
}

/// The object that `attack` prints, and the damaged word.
pub fn attack(request: &Request, monitor: &dyn Monitor) -> Result<(Value, Word)> {
    let mut settings: AttackSettings = request.settings()?;
    request.place_code(&mut settings.code);
    settings.n = request.length(settings.n);
    request.place_weights(&mut settings.weights, settings.n, monitor)?;
    let found = settings.run(monitor)?;
    Ok((attack_json(&found), found.word))
}

/// Writes a report's files, and gives the object that `report` prints.
pub fn report(report: &Report, folder: &Path, monitor: &dyn Monitor) -> Result<Value> {
    let files = if report.rows().next().is_none() && report.missing_trials() > 0 {
        Vec::new()
    } else {
        report.write(folder)?
    };
    report.shortfall().inspect(|shortfall| monitor.warn(shortfall));
    Ok(merged(json!({ "files": files }), report.to_json()))
}
