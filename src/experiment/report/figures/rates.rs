//! The figures of measured failures: against the damage, the delay and the noise.

use std::cmp::Reverse;

use super::axes::{axis, swept_numbers, values};
use super::drawn::{Drawn, SLOPES, chart, predictions, words_a_point};
use super::series::{Series, curves, series};
use super::{sweeps, thresholds};
use crate::experiment::report::group::Group;
use crate::experiment::report::row::Row;
use crate::figure::chart::{Chart, Curve, Guide, Mark, Reference};
use crate::figure::{Axis, Figure, Scale};

/// From so many lengths and rates on, curves are a tangle and the map comes first.
const MANY: usize = 3;
const PANELS: [&str; 2] = ["family", "pattern"];

/// The order of growth that Narayanan and Weidner prove for worst-case errors, with constant 1.
const PAPERS_BINARY_BOUND: Reference =
    Reference { label: "n^(3/4) / √ln n", height: |n| n.powf(0.75) / n.ln().sqrt() };

/// The most telling comes first.
pub fn figures(group: &Group) -> Drawn {
    let growth: &[Reference] = if group.rows[0].is_binary() { &[PAPERS_BINARY_BOUND] } else { &SLOPES };
    let is_stream_at_one_delay = group.keys().contains(&"stream") && !group.varying().contains(&"delay");
    let has_delays = !is_stream_at_one_delay && group.rows.iter().any(|row| !row.measures.right_at_delay.is_empty());
    let has_errors =
        group.rows.iter().any(|row| row.measures.relative_error > Some(0.0) && row.number("snr").is_finite());
    let is_real = group.rows.iter().all(|row| row.definition.contains_key("real"));
    let mut figures = Vec::from_iter(has_delays.then(|| ("delay", against_delay(group))));
    figures.push(if has_errors && is_real {
        ("noise", against_noise(group))
    } else {
        ("success", against_damage(group))
    });
    let mut drawn = Drawn { figures, tables: Vec::new() };
    if let Some(found) = group.thresholds() {
        sweeps::add_to(&mut drawn, group, &found, growth);
        if values(group, "n").len() >= MANY && group.rows.len() >= MANY * found.rows.len() && !has_delays && !has_errors
        {
            drawn.figures.sort_by_key(|(name, _)| *name != "phases");
        }
        let has_any = found.rows.iter().any(|row| thresholds::mark(0.0, row).y.is_finite());
        if has_any && swept_numbers(&found).iter().any(|key| *key != "n") {
            let place = if has_delays || has_errors { drawn.figures.len() } else { 0 };
            drawn.figures.splice(place..place, thresholds::figures(&found));
        }
    }
    drawn
}

fn method(group: &Group) -> String {
    format!("Measured on {}, with 95% intervals.", words_a_point(group))
}

/// Logarithmic only where the trials resolve chances two decades below 1.
fn scale_of_chances(curves: &[Curve]) -> Scale {
    let is_resolved = curves.iter().flat_map(|curve| &curve.marks).any(|mark| mark.band.1 < 0.01);
    if is_resolved { Scale::Decades } else { Scale::Linear }
}

fn failures(x: f64, successes: usize, row: &Row, (low, high): (f64, f64)) -> Mark {
    Mark { x, y: 1.0 - successes as f64 / row.tally.settled() as f64, band: (1.0 - high, 1.0 - low) }
}

/// The axis is the one that gives the longest curves, and the length only if no other gives any.
fn against_damage(group: &Group) -> Figure {
    let longest = |key: &str| series(group, &[key], &[]).iter().map(|series| series.rows.len()).max().unwrap_or(0);
    let others = swept_numbers(group).into_iter().filter(|key| *key != "n" && longest(key) > 1);
    let key = others.min_by_key(|key| Reverse(longest(key))).unwrap_or(if group.varying().contains(&"n") {
        "n"
    } else {
        "errors"
    });
    let keys = if key == "n" { vec!["n", "errors"] } else { vec![key] };
    let mark = |row: &Row| {
        let [_, (_, first_half, interval), _] = row.measures.intervals(&row.tally);
        failures(if key == "errors" { row.rate } else { row.number(key) }, first_half, row, interval)
    };
    let only_length_varies =
        group.varying().iter().all(|key| ["rate", "errors", "n", "family", "pattern", "weights"].contains(key));
    let panels: &[&str] = if only_length_varies && group.varying().contains(&"n") {
        &["family", "pattern", "weights"]
    } else if ["family", "pattern", "n"].iter().any(|key| group.varying().contains(key)) {
        &["family", "pattern", "n"]
    } else {
        &["bits"]
    };
    let all = series(group, &keys, panels);
    let curves = curves(&all, mark);
    let y = Axis { label: "chance of a wrong first half", scale: scale_of_chances(&curves) };
    let guides = if key == "errors" { predictions(&all, Guide::Upright) } else { Vec::new() };
    Chart {
        guides,
        ..chart(group, "How often the first half of a message is lost", &method(group), axis(group, key), y)
    }
    .draw(&curves)
}

/// The anytime reliability curve of Sahai, and of Sukhavasi and Hassibi.
fn against_delay(group: &Group) -> Figure {
    let curve = |series: &Series| {
        let marks = series.rows.iter().flat_map(|row| {
            let at = move |(&delay, &right): (&usize, &usize)| {
                failures(delay as f64, right, row, row.measures.interval(right, &row.tally))
            };
            row.measures.right_at_delay.iter().map(at)
        });
        series.curve(marks)
    };
    let x = Axis { label: "delay D (positions)", scale: Scale::Linear };
    let curves = Vec::from_iter(series(group, &["delay"], &PANELS).iter().map(curve));
    let y = Axis { label: "chance of an error older than D", scale: scale_of_chances(&curves) };
    chart(group, "Anytime reliability: error against delay", &method(group), x, y).draw(&curves)
}

fn against_noise(group: &Group) -> Figure {
    let y = Axis { label: "relative ℓ2 error of the message", scale: Scale::Decades };
    let mark = |row: &Row| Mark::exact(row.number("snr"), row.measures.relative_error.unwrap_or(f64::NAN));
    let method = format!("Medians, measured on {}.", words_a_point(group));
    chart(group, "Error of the recovered message against the noise", &method, axis(group, "snr"), y)
        .draw(&curves(&series(group, &["snr"], &PANELS), mark))
}
