//! The rows that share a table and its figures.

use super::columns::{self, Column};
use super::row::{Finding, Row, tell_codes_apart, text_of};
use crate::decode::Decoder;
use crate::experiment::outcome::Tally;
use crate::experiment::store::{Definition, REVISIONS};
use crate::experiment::threshold::estimate::from_samples;
use crate::family::kinds;
use crate::format::layout::{Grid, distinct};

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
            let row = Row { definition, outcomes: Vec::new(), tally: Tally::default(), ..(*rows.get(1)?).clone() };
            let samples = rows.iter().map(|row| (row.rate, row.outcomes.as_slice()));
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
        let found = Vec::from_iter(self.rows.iter().map(columns::of));
        let shown = columns::headings(&found);
        let header = keys.iter().map(|key| key.to_string()).chain(shown.iter().cloned());
        let line = |(row, columns): (&Row, &Vec<Column>)| {
            keys.iter()
                .map(|key| text_of(&row.value(key)))
                .chain(shown.iter().map(|name| columns::cell(columns, name)))
                .collect()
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
            Vec::from_iter(row.notes().into_iter().map(|note| format!("{name}{note}")))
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
            .chain(self.unequal_bits().map(|readers| format!(
                "the decoders read unequal bits: the exact image gives {readers} 62 more a position. For equal bits use --decoder \
                 rounded-window, or give the others 31 more --bits (62 on a real code)"
            )))
            .collect()
    }

    /// The decoders that read the exact image beside others that do not, on the same words. Stored rows may differ by a few bits without this.
    pub fn unequal_bits(&self) -> Option<String> {
        const HALF_AN_IMAGE: f64 = 31.0;
        let words =
            |row: &Row| ["family", "n", "bits", "alphabet", "number-format", "puncture"].map(|key| row.value(key));
        let read = Vec::from_iter(
            self.rows.iter().filter_map(|row| Some((words(row), row.bits_per_position()?, row.setting("decoder")))),
        );
        let reads_all = |name: &str| {
            name.parse::<Decoder>().ok().and_then(|ours| ours.kind()).is_none_or(|kind| !kind.spares_bits())
        };
        let reads_more = |(words, bits, _): &&(_, f64, _)| {
            read.iter().any(|other| other.0 == *words && reads_all(&other.2) && other.1 + HALF_AN_IMAGE < *bits)
        };
        let names = distinct(read.iter().filter(reads_more).map(|(.., name)| name.as_str()));
        (!names.is_empty()).then(|| names.join(" and "))
    }

    pub fn heading(&self) -> String {
        let name = if self.name.is_empty() { String::new() } else { format!("{}: ", self.name) };
        format!("{name}experiment {}, {}", self.experiment, self.shared_settings())
    }

    pub fn shared_settings(&self) -> String {
        let (varying, first) = (self.varying(), &self.rows[0]);
        let shared: Vec<_> = self
            .keys()
            .into_iter()
            .filter(|key| {
                !varying.contains(key)
                    && !REVISIONS.contains(key)
                    && !["experiment", "samples", "null-space"].contains(key)
            })
            .chain(["channel"].into_iter().filter(|key| first.assumed.contains_key(*key) && !varying.contains(key)))
            .map(|key| format!("{key} {}", text_of(&first.value(key))))
            .collect();
        shared.join(", ")
    }
}
