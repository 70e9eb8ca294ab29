//! Rows as the lines of a CSV file.

use std::path::Path;

use serde_json::{Value, json};

use super::row::{Finding, Row, text_of};
use crate::analysis::isometry::Spectrum;
use crate::error::{Result, refuse};
use crate::format::json::merged;
use crate::format::layout::{self, Grid, distinct};
use crate::format::{files, latex};

/// Every key of every row, and the interval of each rate.
pub fn grid<'a>(rows: impl Iterator<Item = &'a Row>, record: impl Fn(&Row) -> Value) -> Grid {
    records_grid(&Vec::from_iter(rows.map(|row| flat_record(record(row), row))))
}

/// With columns of their own for each interval and each delay.
fn flat_record(mut record: Value, row: &Row) -> Value {
    if let Some(found) = row.threshold() {
        record["notes"] = json!(found.notes.join("; "));
    }
    if let Finding::Isometry(found) = &row.finding {
        record
            .as_object_mut()
            .into_iter()
            .for_each(|record| record.retain(|key, _| !["quantiles", "histogram"].contains(&&**key)));
        record["witness"] = json!(names_of(&found.worst));
        for quantile in &found.quantiles {
            let values = json!(quantile);
            for key in ["delta", "lambda_min", "lambda_max", "condition"] {
                record[format!("{key}_q{:02.0}", 100.0 * quantile.share)] = values[key].clone();
            }
        }
    }
    for key in ["positions", "witness", "codeword"] {
        if let Some(items) = record[key].as_array() {
            record[key] = json!(Vec::from_iter(items.iter().map(text_of)).join(" "));
        }
    }
    if let Some(interval) = record.as_object_mut().and_then(|record| record.shift_remove("interval")) {
        record = merged(record, json!({ "interval_low": interval[0], "interval_high": interval[1] }));
    }
    if let Some(interval) = record.as_object_mut().and_then(|record| record.shift_remove("position_interval")) {
        record = merged(record, json!({ "bits_per_symbol_low": interval[0], "bits_per_symbol_high": interval[1] }));
    }
    let Finding::Rates = row.finding else { return record };
    let tally = &row.tally;
    for nested in ["intervals", "right_at_delay"].into_iter().chain(record["delay"].is_array().then_some("delay")) {
        record.as_object_mut().map(|record| record.shift_remove(nested));
    }
    let unit = 10f64.powi((tally.trials.max(1).ilog10() as i32 + 2).max(4));
    let at_delay =
        |(delay, &count): (_, &usize)| (format!("right_at_delay_{delay}"), count, row.measures.interval(count, tally));
    let counts = row.measures.intervals(tally).map(|(key, count, interval)| (key.to_string(), count, interval));
    for (key, count, (low, high)) in counts.into_iter().chain(row.measures.right_at_delay.iter().map(at_delay)) {
        record[&key] = json!(count);
        record[format!("{key}_low")] = json!((low * unit).floor() / unit);
        record[format!("{key}_high")] = json!((high * unit).ceil() / unit);
    }
    record
}

pub fn records_grid(records: &[Value]) -> Grid {
    let keys = distinct(records.iter().filter_map(Value::as_object).flat_map(|record| record.keys().cloned()));
    let line = |record: &Value| {
        keys.iter().map(|key| if record[key].is_null() { String::new() } else { text_of(&record[key]) }).collect()
    };
    std::iter::once(keys.clone()).chain(records.iter().map(line)).collect()
}

fn names_of(support: &Spectrum) -> String {
    support.witness.to_string().replace(',', " ")
}

/// Every support that these rows kept, after the settings of its row.
pub fn samples<'a>(rows: impl Iterator<Item = &'a Row>) -> Vec<Value> {
    let of_row = |row: &Row| {
        let Finding::Isometry(found) = &row.finding else { return Vec::new() };
        let mut settings = row.all_settings(&[]);
        settings.as_object_mut().map(|settings| settings.shift_remove("samples"));
        let own = |one: &Spectrum| json!({ "columns": names_of(one), "delta": one.delta, "lambda_min": one.lambda_min, "lambda_max": one.lambda_max });
        found.samples.iter().map(|one| merged(settings.clone(), own(one))).collect()
    };
    rows.flat_map(of_row).collect()
}

pub fn require_samples_writable(path: &Path) -> Result<()> {
    if !["csv", "json", "tex", ""].contains(&&*files::extension(path)) {
        refuse!("{}: samples are written as .csv, .json or .tex", path.display());
    }
    files::require_writable(path)
}

pub fn write_samples(path: &Path, rows: &[Row]) -> Result<()> {
    let all = samples(rows.iter());
    let text = match &*files::extension(path) {
        "json" => format!("{}\n", Value::from(all)),
        "tex" => latex::table(&records_grid(&all), &[], &[]),
        _ => layout::csv(&records_grid(&all)),
    };
    files::write(path, |out| out.write_all(text.as_bytes()))
}
