//! Which figures and fits a group of results gets.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::group::Group;
use super::row::{Finding, Row};
use super::scaling::{crossing, exponent};
use crate::error::Result;
use crate::experiment::statistics::wilson;
use crate::figure::chart::{Chart, Curve, Mark};
use crate::format::layout::{Grid, cells};

/// The settings that a success curve can run along.
const AXES: [(&str, &str); 4] = [
    ("errors", "share of positions damaged"),
    ("rows", "rows kept"),
    ("channel-noise", "l2 norm of the dense noise"),
    ("bits", "fractional bits of a"),
];

#[derive(Default)]
pub struct Drawn {
    pub figures: Vec<(&'static str, String)>,
    pub tables: Vec<Grid>,
}

/// The rows that differ only along the axes.
struct Series<'a> {
    panel: String,
    label: String,
    rows: Vec<&'a Row>,
}

fn series<'a>(group: &'a Group, axes: &[&str], panel_keys: &[&str]) -> Vec<Series<'a>> {
    let keys: Vec<&str> =
        group.varying().into_iter().filter(|key| !axes.contains(key) && *key != "retry-seconds").collect();
    // With nothing else to tell curves apart, they share one panel.
    let has_labels = keys.iter().any(|key| !panel_keys.contains(key));
    let name = |row: &Row, of_panel: bool| {
        let own = keys
            .iter()
            .filter(|key| (has_labels && panel_keys.contains(key)) == of_panel && row.definition.contains_key(**key));
        let part = |key: &&str| {
            if ["family", "decoder", "pattern", "method"].contains(key) {
                row.setting(key)
            } else if row.definition[*key] == true {
                key.to_string()
            } else if *key == "noise" && row.setting(key) == row.setting("channel-noise") {
                "stable recovery at the true noise".into()
            } else {
                format!("{key} {}", row.setting(key))
            }
        };
        own.map(part).collect::<Vec<_>>().join(", ")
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
    fn curve(&self, marks: impl Iterator<Item = Mark>) -> Curve {
        let mut marks: Vec<_> = marks.filter(|mark| mark.x.is_finite() && mark.y.is_finite()).collect();
        marks.sort_by(|a, b| a.x.total_cmp(&b.x));
        Curve { panel: self.panel.clone(), label: self.label.clone(), marks }
    }
}

fn joined(panel: &str, label: &str) -> String {
    [panel, label].into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
}

fn success(row: &Row, x: f64) -> Mark {
    let (successes, settled) = (row.tally().first_half, row.tally().settled());
    Mark { x, y: successes as f64 / settled as f64, band: wilson(successes, settled) }
}

fn chart<'a>(group: &Group, what: &str, x_label: &'a str, y_label: &'a str, logs: (bool, bool)) -> Chart<'a> {
    Chart {
        title: format!("{}: {what}", group.name),
        x_label,
        y_label,
        logs,
        shares_scale: group.experiment != "precision",
    }
}

/// The one number that is plotted for a row; NaN leaves it out.
fn height(row: &Row) -> f64 {
    match &row.finding {
        Finding::Isometry(found) => found.lower_bound,
        Finding::Attack(found) if found.confirmed => found.count as f64,
        Finding::Precision(found) => found.bits.map_or(f64::NAN, f64::from),
        _ => f64::NAN,
    }
}

pub fn of(group: &Group) -> Result<Drawn> {
    let chart = |what: &str, x_label, y_label, logs| chart(group, what, x_label, y_label, logs);
    let plain = |axes: &[&str], panels: &[&str]| -> Vec<Curve> {
        let mark = |row: &&Row| Mark { x: row.number(axes[0]), y: height(row), band: (height(row), height(row)) };
        series(group, axes, panels).iter().map(|series| series.curve(series.rows.iter().map(mark))).collect()
    };
    let mut drawn = Drawn::default();
    match group.experiment {
        "rip" => {
            let curves = plain(&["size"], &["family", "n"]);
            drawn.figures.push((
                "isometry",
                chart("lower bounds on the isometry constant", "size S", "worst delta found", (false, false))
                    .curves(&curves)?,
            ));
        }
        "attack" => {
            let curves = plain(&["n", "proof-seconds"], &["target"]);
            drawn.figures.push((
                "attacks",
                chart("smallest confirmed attack found", "length n", "positions", (true, true)).curves(&curves)?,
            ));
            drawn.tables.push(fits(&curves));
        }
        "precision" => {
            let curves = plain(&["n", "errors", "trials"], &["vary"]);
            let what = format!("fewest bits that keep 95% of first halves ({})", trials_text(group));
            drawn.figures.push(("bits", chart(&what, "length n", "bits", (true, false)).curves(&curves)?));
        }
        _ => return successes(group),
    }
    Ok(drawn)
}

fn trials_text(group: &Group) -> String {
    let counts = || group.rows.iter().map(|row| row.tally().trials.max(row.number("trials") as usize));
    let (least, most) = (counts().min().unwrap_or(0), counts().max().unwrap_or(0));
    if least == most { format!("{most} trials a point") } else { format!("{least} to {most} trials a point") }
}

fn successes(group: &Group) -> Result<Drawn> {
    let trials = trials_text(group);
    let chart =
        |what: &str, x_label, y_label, logs| chart(group, &format!("{what} ({trials})"), x_label, y_label, logs);
    let share = |row: &Row| row.number("errors") / row.number("n");
    let mut drawn = Drawn::default();

    let varying = group.varying();
    let values = |key: &str| group.rows.iter().map(|row| row.setting(key)).collect::<BTreeSet<_>>().len();
    // The axis is the setting with most values, and the first of those.
    let (axis, x_label) = AXES.into_iter().min_by_key(|axis| Reverse(values(axis.0))).unwrap_or(AXES[0]);
    let only_length_varies = varying.iter().all(|key| ["errors", "n", "family", "pattern"].contains(key));
    let panels = if only_length_varies { &["family", "pattern"][..] } else { &["family", "pattern", "n"] };
    let mark = |row: &&Row| success(row, if axis == "errors" { share(row) } else { row.number(axis) });
    let curves: Vec<_> =
        series(group, &[axis], panels).iter().map(|series| series.curve(series.rows.iter().map(mark))).collect();
    drawn.figures.push((
        "success",
        chart("success, with 95% bands", x_label, "first half right", (false, false)).curves(&curves)?,
    ));
    if !(varying.contains(&"n") && varying.contains(&"errors")) {
        return Ok(drawn);
    }

    let surfaces = series(group, &["n", "errors"], &[]);
    let cell = |row: &&Row| Some((row.number("n"), share(row), success(row, 0.0).y)).filter(|cell| cell.2.is_finite());
    let phases: Vec<_> =
        surfaces.iter().map(|series| (series.label.clone(), series.rows.iter().filter_map(cell).collect())).collect();
    drawn.figures.push((
        "phases",
        chart("percent of first halves right", "length n", "share of positions damaged", (true, false))
            .phases(&phases)?,
    ));

    let threshold = |rows: &[&Row]| {
        let at = |rate: fn(&Mark) -> f64| {
            crossing(
                &rows
                    .iter()
                    .map(|row| (row.number("errors"), rate(&success(row, 0.0))))
                    .filter(|rate| rate.1.is_finite())
                    .collect::<Vec<_>>(),
            )
        };
        let y = at(|mark| mark.y)?;
        let (fewest, most) = (rows[0].number("errors"), rows[rows.len() - 1].number("errors"));
        Some(Mark {
            x: rows[0].number("n"),
            y,
            band: (at(|mark| mark.band.0).unwrap_or(fewest), at(|mark| mark.band.1).unwrap_or(most)),
        })
    };
    let thresholds = |series: &Series| {
        series.curve(series.rows.chunk_by(|a, b| a.number("n") == b.number("n")).filter_map(threshold))
    };
    let mut curves: Vec<_> = surfaces.iter().map(thresholds).filter(|curve| !curve.marks.is_empty()).collect();
    if !curves.is_empty() {
        curves.extend((group.experiment == "binary").then(|| papers_binary_bound(&curves[0])));
        drawn.figures.push((
            "scaling",
            chart("errors at which half of the words fail", "length n", "damaged positions", (true, true))
                .curves(&curves)?,
        ));
        drawn.tables.push(fits(&curves));
    }
    Ok(drawn)
}

/// The order of growth that Narayanan and Weidner prove for worst-case errors, with constant 1.
fn papers_binary_bound(beside: &Curve) -> Curve {
    let mark = |&Mark { x, .. }: &Mark| {
        let y = x.powf(0.75) / x.ln().sqrt();
        Mark { x, y, band: (y, y) }
    };
    Curve {
        panel: String::new(),
        label: "n^(3/4) / sqrt(ln n), not measured".into(),
        marks: beside.marks.iter().map(mark).collect(),
    }
}

fn fits(curves: &[Curve]) -> Grid {
    let line = |curve: &Curve| {
        let points: Vec<_> = curve.marks.iter().map(|mark| (mark.x, mark.y)).collect();
        let values: Vec<_> =
            points.iter().map(|(n, value)| format!("{n}: {}", (value * 10.0).round() / 10.0)).collect();
        let fit = exponent(&points).map_or("-".into(), |(slope, half_width)| format!("{slope:.2} ± {half_width:.2}"));
        vec![joined(&curve.panel, &curve.label), values.join(", "), fit]
    };
    std::iter::once(cells(["series", "positions at each n", "exponent, with its 95% interval"]))
        .chain(curves.iter().map(line))
        .collect()
}
