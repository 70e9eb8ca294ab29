//! Sorting a group's rows into curves, and saying in words what sets each apart.

use crate::experiment::report::group::Group;
use crate::experiment::report::row::{Row, text_of};
use crate::experiment::store::REVISIONS;
use crate::family::Parameters;
use crate::figure::chart::{Curve, Mark};

/// So many curves are still clear in one panel.
const MOST_IN_ONE_PANEL: usize = 6;
/// A user's code is named by a hash of sixteen digits, of which four tell it from its neighbours.
const UNSHOWN_DIGITS: usize = 12;
/// These settings change the work, or are drawn, and describe no curve.
const UNSAID: [&str; 14] = [
    "experiment",
    "seed",
    "binary",
    "trials",
    "width",
    "most-trials",
    "most-decodes",
    "time",
    "until-failures",
    "retry-seconds",
    "proof-seconds",
    "search-seconds",
    "bits-per-symbol",
    "rate",
];

/// The rows that differ only along the axes.
pub struct Series<'a> {
    pub panel: String,
    pub label: String,
    pub rows: Vec<&'a Row>,
}

fn is_hashed(name: &str) -> bool {
    name.rsplit_once(' ')
        .is_some_and(|(_, hash)| hash.len() == 16 && hash.bytes().all(|digit| digit.is_ascii_hexdigit()))
}

/// One setting of a row in words; nothing for a default that goes without saying.
fn phrase(row: &Row, key: &str, axes: &[&str]) -> Option<String> {
    let value = text_of(&row.value(key));
    if row.value(key).is_null() {
        let is_weighted = row.setting("decoder") == "l1" || (row.experiment == "attack" && row.decoder_name.is_empty());
        return match key {
            "weights" if is_weighted => Some("unit weights".into()),
            "norm" if is_weighted => Some("entry norm".into()),
            "noise" if is_weighted => Some("plain".into()),

            _ => None,
        };
    }
    Some(match (key, value.as_str()) {
        ("decoder", "l1") => "ℓ1".into(),
        ("decoder", "prefix-l1") => "ℓ1 on prefixes".into(),
        ("family", _) if is_hashed(&value) => value[..value.len() - UNSHOWN_DIGITS].into(),
        ("family", _) => {
            let (name, mut options) = Parameters::parts_of_label(&value);
            options.retain(|option| !axes.contains(&option.0));
            let options = Vec::from_iter(options.iter().map(|(key, value)| format!("{key} {value}")));
            if options.is_empty() { name.into() } else { format!("{name} ({})", options.join(", ")) }
        }
        ("delay", _) if row.value(key).is_array() => return None,
        ("stream", _) => "as a stream".into(),
        ("budget", _) => format!("{value} budget"),
        ("decoder" | "method", _) => value,
        ("n", _) => format!("n = {value}"),
        ("errors", _) => format!("{value} damaged"),
        ("pattern", "head") => "errors in the first half".into(),
        ("pattern", "markov") => "Markov bursts".into(),
        ("burst-length", _) => format!("mean run {}", row.number(key)),
        ("alphabet", _) => format!("{value} letters"),
        ("norm", "entries") => "entry norm".into(),
        ("norm", _) => "position norm".into(),
        ("system", "paper") => "[I | −B]".into(),
        ("system", _) => "[A | −I]".into(),
        ("within", "any") => "attack anywhere".into(),
        ("within", _) => "attack in the first half".into(),
        ("pattern", _) => format!("{value} errors"),
        ("weights" | "supports", _) => format!("{value} {key}"),
        ("target", "weakest") => "weakest symbol".into(),
        ("target", _) => format!("symbol {value}"),
        ("reweight", _) => format!("reweighted {value} times"),
        ("snr", _) => format!("{value} dB"),
        ("noise-part", _) => format!("noise on {}", value.replace("both", "both halves")),
        ("noise", _) if value == "true radius" || value == row.setting("channel-noise") => "stable recovery".into(),
        ("magnitude", _) if value.len() > 4 => format!("errors up to {:e}", row.number(key)),
        ("magnitude", _) => format!("errors up to {value}"),
        ("real" | "complex", _) => format!("{key} message"),
        ("forge", _) => "forged blocks".into(),
        ("bits", _) => format!("{value} fractional bits"),
        ("erase", _) => "erasures".into(),
        ("vary", _) if axes.is_empty() => return None,
        ("samples" | "null-space", _) => return None,
        (_, "true") => key.into(),
        _ => format!("{key} {value}"),
    })
}

fn phrases<'a>(row: &Row, keys: impl Iterator<Item = &'a str>, axes: &[&str]) -> String {
    keys.filter_map(|key| phrase(row, key, axes)).collect::<Vec<_>>().join(", ")
}

/// What all of the rows have in common, as the start of a caption.
pub fn shared_settings(group: &Group) -> String {
    let (varying, first) = (group.varying(), &group.rows[0]);
    let is_said = |key: &&str| !varying.contains(key) && !UNSAID.contains(key) && !REVISIONS.contains(key);
    let keys = first.definition.keys().map(String::as_str).filter(is_said);
    let stated = group.keys();
    let assumed = ["channel", "magnitude", "bits"]
        .into_iter()
        .filter(|key| first.assumed.contains_key(*key) && !stated.contains(key));
    let shared = phrases(first, keys.chain(assumed), &[]);
    let code = if first.is_binary() { "the binary code, " } else { "" };
    if shared.is_empty() { shared } else { format!("Settings: {code}{shared}. ") }
}

/// Where there are many, those of `panel_keys` that vary split them into panels.
pub fn series<'a>(group: &'a Group, axes: &[&str], panel_keys: &[&str]) -> Vec<Series<'a>> {
    let together = in_panels(group, axes, &[]);
    if together.len() <= MOST_IN_ONE_PANEL { together } else { in_panels(group, axes, panel_keys) }
}

pub fn in_panels<'a>(group: &'a Group, axes: &[&str], panel_keys: &[&str]) -> Vec<Series<'a>> {
    let keys: Vec<&str> =
        group.varying().into_iter().filter(|key| !axes.contains(key) && !UNSAID[2..].contains(key)).collect();
    let name = |row: &Row, of_panel: bool| {
        phrases(row, keys.iter().copied().filter(|key| panel_keys.contains(key) == of_panel), axes)
    };
    let mut all: Vec<Series> = Vec::new();
    for row in &group.rows {
        let (panel, label) = (name(row, true), name(row, false));
        match all.iter_mut().find(|series| series.panel == panel && series.label == label) {
            Some(series) => series.rows.push(row),
            None => all.push(Series { panel, label, rows: vec![row] }),
        }
    }
    if all.iter().any(|series| !series.label.is_empty()) {
        all.iter_mut().filter(|series| series.label.is_empty()).for_each(|series| series.label = "defaults".into());
    }
    all
}

impl Series<'_> {
    pub fn curve(&self, marks: impl Iterator<Item = Mark>) -> Curve {
        let mut marks: Vec<_> = marks.filter(|mark| mark.x.is_finite() && mark.y.is_finite()).collect();
        marks.sort_by(|a, b| a.x.total_cmp(&b.x));
        Curve { panel: self.panel.clone(), label: self.label.clone(), marks }
    }
}

/// One mark for each row.
pub fn curves(all: &[Series], mark: impl Fn(&Row) -> Mark) -> Vec<Curve> {
    all.iter().map(|series| series.curve(series.rows.iter().map(|row| mark(row)))).collect()
}
