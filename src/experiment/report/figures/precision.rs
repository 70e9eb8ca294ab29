//! The figure of the bits that still decode.

use super::axes::{axis, values};
use super::drawn::{Drawn, chart, words_a_point};
use super::series::in_panels;
use crate::experiment::precision::Requirement;
use crate::experiment::report::group::Group;
use crate::experiment::report::row::{Finding, Row};
use crate::figure::chart::{Chart, Curve, Mark};
use crate::figure::{Axis, Scale};
use crate::format::layout::distinct;

fn requirement(row: &Row) -> Option<&Requirement> {
    if let Finding::Precision(found) = &row.finding { Some(found) } else { None }
}

/// The bits of a whole position, where the thing that is rounded is a part of one.
fn mark(x: f64, found: &Requirement) -> Option<Mark> {
    let (bits, interval) = match found.bits_per_symbol {
        Some(bits) => (bits, found.position_interval),
        None => (found.bits?, found.interval),
    };
    let (low, high) = interval.unwrap_or((bits, None));
    Some(Mark { x, y: bits.into(), band: (low.into(), high.unwrap_or(bits).into()) })
}

pub fn figures(group: &Group) -> Drawn {
    let along_rates = values(group, "n").len() == 1 && values(group, "errors").len() > 1;
    let is_one_rate = distinct(group.rows.iter().map(|row| (row.n, row.errors))).len() == values(group, "n").len();
    let axes: &[&str] = if along_rates || is_one_rate { &["n", "errors"] } else { &["n"] };
    let mut all = in_panels(group, axes, &["vary"]);
    all.sort_by_key(|series| requirement(series.rows[0]).is_some_and(|found| !found.axis.is_of_a_position()));
    let mut curves = Vec::new();
    for series in &all {
        let x = |row: &Row| if along_rates { row.rate } else { row.n as f64 };
        let marks = series.rows.iter().filter_map(|row| mark(x(row), requirement(row)?));
        let panel = requirement(series.rows[0]).map_or("", |found| found.axis.heading());
        curves.push(Curve { panel: panel.into(), ..series.curve(marks) });
    }

    let rates = || group.rows.iter().map(|row| 100.0 * row.rate);
    let rates =
        distinct([rates().fold(100.0, f64::min), rates().fold(0.0, f64::max)].map(|rate| format!("{rate:.0}%")))
            .join(" to ");
    let found = || group.rows.iter().filter_map(requirement);
    let open = if found().any(|found| found.interval.is_some_and(|interval| interval.1.is_none())) {
        ", open above where few words succeed"
    } else {
        ""
    };
    let missing = match found().filter(|found| found.bits.is_none()).count() {
        0 => String::new(),
        count => format!(" No precision was enough at {count} of the points."),
    };
    let method = format!(
        "Measured on {}, with random errors at {rates} of the positions. Bars are 95% intervals{open}.{missing}",
        words_a_point(group)
    );
    let heights = || curves.iter().flat_map(|curve| &curve.marks).map(|mark| mark.band.0);
    let is_wide = heights().fold(0.0, f64::max) > 16.0 * heights().fold(f64::MAX, f64::min)
        && heights().all(|height| height > 0.0);
    let label =
        if found().all(|found| found.axis.is_of_a_position()) { "bits a position" } else { "bits, as each panel says" };
    let y = Axis { label, scale: if is_wide { Scale::Doubling } else { Scale::Linear } };
    let x = axis(group, if along_rates { "errors" } else { "n" });
    let plain = chart(group, "Fewest bits that keep 95% of the right first halves", &method, x, y);
    Drawn { figures: vec![("bits", Chart { shares_scale: false, ..plain }.draw(&curves))], tables: Vec::new() }
}
