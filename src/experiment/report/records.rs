//! Rows as the lines of a CSV file.

use serde_json::{Value, json};

use super::row::{Finding, Row, text_of};
use crate::format::json::merged;
use crate::format::layout::{Grid, distinct};

/// Every key of every row, and the interval of each rate.
pub fn grid<'a>(rows: impl Iterator<Item = &'a Row>, record: impl Fn(&Row) -> Value) -> Grid {
    records_grid(&Vec::from_iter(rows.map(|row| flat_record(record(row), row))))
}

/// With columns of their own for each interval and each delay.
fn flat_record(mut record: Value, row: &Row) -> Value {
    if let Some(found) = row.threshold() {
        record.as_object_mut().map(|record| record.shift_remove("interval"));
        record["notes"] = json!(found.notes.join("; "));
        return merged(record, json!({ "interval_low": found.interval.0, "interval_high": found.interval.1 }));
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

fn records_grid(records: &[Value]) -> Grid {
    let keys = distinct(records.iter().filter_map(Value::as_object).flat_map(|record| record.keys().cloned()));
    let line = |record: &Value| {
        keys.iter().map(|key| if record[key].is_null() { String::new() } else { text_of(&record[key]) }).collect()
    };
    std::iter::once(keys.clone()).chain(records.iter().map(line)).collect()
}
