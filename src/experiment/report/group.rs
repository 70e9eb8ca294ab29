//! The rows that share a table and its figures.

use serde_json::{Value, json};

use super::row::tell_codes_apart;
use super::row::{Finding, Row, text_of};
use crate::experiment::statistics::rate_text;
use crate::experiment::store::{Definition, REVISIONS};
use crate::experiment::threshold::estimate::from_samples;
use crate::family::kinds;
use crate::format::json::merged;
use crate::format::layout::{Grid, distinct, interval_text};

pub const NARROW_ONLINE: &str = "online-with-0";
const OF_NARROW_ONLINE: &str = "`online-with-0` is narrower than `online`: at most S(n - i)/n columns lie from position i on, so each support holds position 0";
const NARROW_SOLVER: &str =
    "with --working-bits, a row counts the answers of the solver in that arithmetic, certified or not";

/// The tasks of one experiment that share a name.
pub struct Group {
    pub name: String,
    pub experiment: &'static str,
    pub rows: Vec<Row>,
}

impl Group {
    pub fn new(name: String, experiment: &'static str, mut rows: Vec<Row>) -> Self {
        tell_codes_apart(rows.iter_mut().collect());
        rows.sort_by_cached_key(|row| {
            let names = ["family", "pattern"].map(|key| row.setting(key));
            let sizes = ["n", "errors", "size", "bits"].map(|key| row.number(key) as u64);
            let values =
                row.definition.keys().filter(|key| *key != "bits").map(|key| format!("{:>24}", row.setting(key)));
            (names, sizes, Vec::from_iter(values))
        });
        Self { name, experiment, rows }
    }

    /// The thresholds that its rates give, if it has them at several amounts of damage.
    pub fn thresholds(&self) -> Option<Self> {
        let mut curves: Vec<(Definition, Vec<&Row>)> = Vec::new();
        for row in self.rows.iter().filter(|row| !row.outcomes.is_empty()) {
            let mut rest = row.definition.clone();
            rest.retain(|key, _| !["errors", "rate"].contains(&key.as_str()));
            match curves.iter_mut().find(|curve| curve.0 == rest) {
                Some(curve) => curve.1.push(row),
                None => curves.push((rest, vec![row])),
            }
        }
        let estimated = |(definition, mut rows): (Definition, Vec<&Row>)| {
            // Words with the same number of errors are the same words.
            rows.dedup_by_key(|row| row.errors);
            let row = Row { definition, errors: None, outcomes: Vec::new(), ..(*rows.get(1)?).clone() };
            let samples = rows.iter().map(|row| (row.rate(), row.outcomes.as_slice()));
            let found = from_samples(&Vec::from_iter(samples), row.n);
            Some(row.with_threshold(found))
        };
        let rows = Vec::from_iter(curves.into_iter().filter_map(estimated));
        (!rows.is_empty()).then(|| Self::new(self.name.clone(), self.experiment, rows))
    }

    pub fn keys(&self) -> Vec<&str> {
        distinct(self.rows.iter().flat_map(|row| row.definition.keys()).map(String::as_str))
    }

    /// The settings in which the rows differ.
    pub fn varying(&self) -> Vec<&str> {
        self.keys()
            .into_iter()
            .filter(|key| {
                self.tells_apart(key) && self.rows.iter().any(|row| row.setting(key) != self.rows[0].setting(key))
            })
            .collect()
    }

    /// Whether a setting is worth naming: a revision is only if some part has two.
    fn tells_apart(&self, key: &str) -> bool {
        let parts = |row: &Row| ["decoder", "channel"].map(|key| row.setting(key));
        let count = |with_key: bool| {
            distinct(self.rows.iter().map(|row| (parts(row), with_key.then(|| row.setting(key))))).len()
        };
        !REVISIONS.contains(&key) || count(true) > count(false)
    }

    /// The varying settings, and the options in which the rows' families differ.
    pub fn swept(&self) -> Vec<&str> {
        let differs = |key: &&str| {
            distinct(self.rows.iter().map(|row| row.value(key)).filter(|value| !value.is_null())).len() > 1
        };
        distinct(self.varying().into_iter().chain(kinds::keys().map(|key| key as &str).filter(differs)))
    }

    /// A column of findings is left out if no row has a value in it.
    pub fn table(&self) -> Grid {
        let keys = self.varying();
        let found = Vec::from_iter(self.rows.iter().map(findings));
        let shown = Vec::from_iter((0..found[0].len()).filter(|&k| found.iter().any(|columns| columns[k].1 != "-")));
        let header = keys.iter().copied().chain(shown.iter().map(|&k| found[0][k].0)).map(|key| key.replace('_', " "));
        let line = |(row, columns): (&Row, &Vec<(_, String)>)| {
            keys.iter().map(|key| text_of(&row.value(key))).chain(shown.iter().map(|&k| columns[k].1.clone())).collect()
        };
        std::iter::once(header.collect()).chain(self.rows.iter().zip(&found).map(line)).collect()
    }

    /// What a reader of the table must know.
    pub fn notes(&self) -> Vec<String> {
        let keys = self.varying();
        let of_row = |row: &Row| {
            let name = String::from_iter(
                keys.iter()
                    .filter(|key| !row.value(key).is_null())
                    .map(|key| format!("{key} {}, ", text_of(&row.value(key)))),
            );
            let name = name.strip_suffix(", ").map_or(String::new(), |name| format!("{name}: "));
            Vec::from_iter(
                row.threshold().into_iter().flat_map(|found| &found.notes).map(|note| format!("{name}{note}")),
            )
        };
        let of_bounds = self
            .rows
            .iter()
            .filter_map(|row| if let Finding::Isometry(found) = &row.finding { found.note.clone() } else { None });
        let of_class =
            self.rows.iter().any(|row| row.setting("supports") == NARROW_ONLINE).then(|| OF_NARROW_ONLINE.into());
        let of_solvers = self.keys().contains(&"working-bits").then(|| NARROW_SOLVER.to_string());
        self.rows
            .iter()
            .flat_map(of_row)
            .chain(distinct(of_bounds))
            .chain(of_solvers)
            .chain(of_class)
            .chain(self.unequal_bits())
            .collect()
    }

    /// Among rows of the same words. Stored rows may differ by a few bits without this.
    fn unequal_bits(&self) -> Option<String> {
        const HALF_AN_IMAGE: u32 = 31;
        let words = |row: &Row| ["family", "n", "bits", "alphabet"].map(|key| row.value(key));
        let read = Vec::from_iter(
            self.rows.iter().filter_map(|row| Some((words(row), row.bits_per_position()?, row.setting("decoder")))),
        );
        let reads_more = |(words, bits, _): &&(_, u32, _)| {
            read.iter().any(|other| other.0 == *words && other.2 != "lattice" && other.1 + HALF_AN_IMAGE < *bits)
        };
        let names = distinct(read.iter().filter(reads_more).map(|(.., name)| name.as_str()));
        (!names.is_empty()).then(|| {
            format!(
                "the decoders read unequal bits: the exact image gives {} 62 more a position. For equal bits use --decoder \
                 rounded-window, or give the others 31 more --bits (62 on a real code)",
                names.join(" and ")
            )
        })
    }

    pub fn heading(&self) -> String {
        let (varying, first) = (self.varying(), &self.rows[0]);
        let shared: Vec<_> = self
            .keys()
            .into_iter()
            .filter(|key| !varying.contains(key) && !REVISIONS.contains(key))
            .chain(["channel"].into_iter().filter(|key| first.assumed.contains_key(*key) && !varying.contains(key)))
            .map(|key| format!("{key} {}", text_of(&first.value(key))))
            .collect();
        let name = if self.name.is_empty() { String::new() } else { format!("{}: ", self.name) };
        format!("{name}{}", shared.join(", "))
    }
}

fn seconds_text(seconds: Option<f64>) -> String {
    seconds.map_or("-".into(), |seconds| format!("{seconds:.2e}"))
}

/// The columns that follow a row's settings.
fn findings(row: &Row) -> Vec<(&'static str, String)> {
    let plain = |key, value: Value| (key, text_of(&value));
    match &row.finding {
        Finding::Isometry(found) => {
            vec![
                ("constant within", interval_text(found.lower_bound, found.upper_bound)),
                plain("exact", json!(found.exact)),
            ]
        }
        Finding::Attack(found) => vec![
            plain("symbol", json!(found.symbol)),
            plain("count", json!(found.count)),
            plain("confirmed", json!(found.confirmed)),
            plain("largest_error", json!(found.largest_error)),
            (
                "proved_radius",
                if found.radius_attempted { found.proved_radius.to_string() } else { "out of time".into() },
            ),
        ],
        Finding::Precision(found) => vec![
            plain("bits", json!(found.bits)),
            plain("bits_per_symbol", json!(found.bits_per_symbol)),
            plain("baseline", json!(found.baseline)),
            plain("trials", json!(found.trials)),
        ],
        Finding::ClosePair(found) => vec![
            (
                "designed distance",
                format!(
                    "{:.3}{}",
                    (found.designed_distance * 1e3).floor() / 1e3,
                    if found.distance_proved { ", proved" } else { ", not proved" }
                ),
            ),
            ("distance at most", format!("{}/{}", found.pair.differing, found.pair.lag)),
        ],
        Finding::Threshold(found) => {
            let share = |share: Option<f64>| share.map_or("-".into(), |share| format!("{share:.3}"));
            vec![
                ("threshold", found.threshold.map_or("none".into(), |rate| share(Some(rate)))),
                ("95% interval", interval_text(found.interval.0, found.interval.1)),
                plain("trials", json!(found.trials)),
                plain("unsettled", json!(found.unsettled)),
                ("capacity", share(found.capacity)),
                ("predicted", share(found.predicted)),
                ("seconds", seconds_text(found.seconds)),
                plain("bits a position", json!(found.bits_per_position)),
            ]
        }
        Finding::Other(record) => vec![plain("result", record.clone())],
        Finding::Rates(tally) => {
            let rates = row
                .measures
                .intervals(tally)
                .map(|(key, count, interval)| (key, rate_text(count, tally.settled(), interval)));
            let error =
                ("relative_error", row.measures.relative_error.map_or("-".into(), |error| format!("{error:.2e}")));
            let mut columns =
                [&[plain("trials", json!(tally.trials))], &rates[..], &[plain("unsettled", json!(tally.unsettled))]]
                    .concat();
            columns.extend([
                error,
                ("seconds", seconds_text(row.measures.seconds)),
                plain("bits a position", json!(row.bits_per_position())),
            ]);
            columns
        }
    }
}

/// Every key of every row, and the interval of each rate.
pub fn csv_grid<'a>(rows: impl Iterator<Item = &'a Row>) -> Grid {
    records_grid(&rows.map(|row| flat_record(row.to_json(), row)).collect::<Vec<_>>())
}

/// With columns of their own for each interval and each delay.
pub fn flat_record(mut record: Value, row: &Row) -> Value {
    if let Some(found) = row.threshold() {
        record.as_object_mut().map(|record| record.shift_remove("interval"));
        record["notes"] = json!(found.notes.join("; "));
        return merged(record, json!({ "interval_low": found.interval.0, "interval_high": found.interval.1 }));
    }
    let Finding::Rates(tally) = &row.finding else { return record };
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
