//! The figures of thresholds: against the bits, against another number, or over two.

use super::axes::{axis, swept_numbers, values};
use super::drawn::{caption, chart, predictions};
use super::series::{Series, curves, in_panels, series};
use crate::experiment::report::group::Group;
use crate::experiment::report::row::Row;
use crate::experiment::threshold::reference::capacity;
use crate::figure::chart::{Chart, Guide, Mark};
use crate::figure::map::Map;
use crate::figure::{Axis, Figure, Scale};
use crate::format::layout::distinct;
use crate::number::format::NumberFormat;

const THRESHOLD: Axis = Axis { label: "threshold (share of positions damaged)", scale: Scale::Linear };
const BITS: Axis = Axis { label: "bits a position that the decoder reads", scale: Scale::Linear };
const FORMATS: Axis = Axis { label: "significant bits: 8 in bf16, 11 in f16, 24 in f32", scale: Scale::Linear };
const PANELS: [&str; 4] = ["family", "channel", "pattern", "n"];
const CAPACITY_POINTS: usize = 48;

/// The most telling comes first.
pub fn figures(group: &Group) -> Vec<(&'static str, Figure)> {
    let numbers = swept_numbers(group);
    let along = match numbers.first() {
        _ if distinct(group.rows.iter().map(significant_bits)).iter().flatten().count() > 1 => {
            ("formats", formats(group))
        }
        None | Some(&"bits") => ("frontier", frontier(group)),
        Some(key) => ("threshold", against(group, key)),
    };
    let over_two = numbers.get(1).map(|second| ("map", map(group, numbers[0], second)));
    over_two.into_iter().chain([along]).collect()
}

pub fn mark(x: f64, row: &Row) -> Mark {
    let found = row.threshold();
    Mark {
        x,
        y: found.and_then(|found| found.threshold).unwrap_or(f64::NAN),
        band: found.map_or((0.0, 0.0), |found| found.interval),
    }
}

fn title(group: &Group) -> String {
    match values(group, "success")[..] {
        [] => "Random damage at which half of the words fail".into(),
        [share] if group.rows.iter().all(|row| row.number("success") == share) => {
            format!("Random damage at which the share {share} of the words succeeds")
        }
        _ => "Random damage at which a given share of the words succeeds".into(),
    }
}

fn method(group: &Group) -> String {
    let missing = match group.rows.iter().filter(|row| mark(0.0, row).y.is_nan()).count() {
        0 => String::new(),
        count => format!(" No threshold was found at {count} of the points."),
    };
    format!("Measured on first halves.{missing}")
}

fn chart_along<'a>(group: &Group, all: &[Series], x: Axis<'a>) -> Chart<'a> {
    let guides = predictions(all, Guide::Level);
    Chart { guides, ..chart(group, &title(group), &format!("{} Bars are 95% intervals.", method(group)), x, THRESHOLD) }
}

fn against(group: &Group, key: &str) -> Figure {
    let all = series(group, &[key], &PANELS);
    chart_along(group, &all, axis(group, key)).draw(&curves(&all, |row| mark(row.number(key), row)))
}

fn significant_bits(row: &Row) -> Option<u32> {
    row.setting("number-format").parse().ok().map(NumberFormat::significant_bits)
}

fn formats(group: &Group) -> Figure {
    let overflow = |row: &Row| {
        let percent = (100.0 * row.threshold()?.overflowed?).ceil();
        let letters = if values(group, "alphabet").len() > 1 {
            format!(" with {} letters", row.setting("alphabet"))
        } else {
            String::new()
        };
        (percent > 0.0)
            .then(|| format!("{} in {}{letters}, {percent}%", row.setting("family"), row.setting("number-format")))
    };
    let overflows = distinct(group.rows.iter().filter_map(overflow));
    let overflows = if overflows.is_empty() { "none".into() } else { overflows.join("; ") };
    let method = format!("{} Bars are 95% intervals. Coefficients that overflow: {overflows}.", method(group));
    let all = series(group, &["number-format"], &PANELS);
    chart(group, &title(group), &method, FORMATS, THRESHOLD)
        .draw(&curves(&all, |row| mark(significant_bits(row).map_or(f64::NAN, f64::from), row)))
}

fn frontier(group: &Group) -> Figure {
    let bits = |row: &Row| row.bits_per_position().unwrap_or(f64::NAN);
    let least = group.rows.iter().map(bits).fold(f64::INFINITY, f64::min);
    let most = group.rows.iter().map(bits).fold(0.0, f64::max);
    let alphabets = distinct(group.rows.iter().filter_map(|row| Some((row.symmetric_symbol_bits()?, row.puncture()))));
    let all = series(group, &["bits"], &PANELS);
    // A shift would say that a decoder reads fewer bits than its neighbour.
    let mut chart = Chart { dodges: false, ..chart_along(group, &all, BITS) };
    for &(symbol_bits, puncture) in &alphabets {
        let along = (0..=CAPACITY_POINTS).map(|k| least + (most - least) * k as f64 / CAPACITY_POINTS as f64);
        let curve = Guide::Through(along.map(|bits| (bits, capacity(bits, symbol_bits, puncture))).collect());
        let letters = if alphabets.len() > 1 { format!(", {:.0} letters", symbol_bits.exp2()) } else { String::new() };
        let guide = if most > least { curve } else { Guide::Level(capacity(most, symbol_bits, puncture)) };
        let rate = if puncture > 1.0 { format!(", puncture {puncture}") } else { String::new() };
        chart.guides.push((None, format!("capacity of replace{letters}{rate}"), guide));
    }
    chart.draw(&curves(&all, |row| mark(bits(row), row)))
}

fn map(group: &Group, x_key: &str, y_key: &str) -> Figure {
    let panel = |series: &Series| {
        let cells = series.rows.iter().map(|row| [row.number(x_key), row.number(y_key), mark(0.0, row).y]);
        (series.label.clone(), cells.collect())
    };
    let widest = group
        .rows
        .iter()
        .map(|row| mark(0.0, row))
        .filter(|mark| mark.y.is_finite())
        .map(|mark| mark.band.1 - mark.band.0);
    let method = format!(
        "{} No 95% interval is wider than {:.3}.",
        method(group),
        (1e3 * widest.fold(0.0, f64::max)).ceil() / 1e3
    );
    let [x, y] = [x_key, y_key].map(|key| (axis(group, key).label, values(group, key)));
    let panels = Vec::from_iter(in_panels(group, &[x_key, y_key], &[]).iter().map(panel));
    Map { title: title(group), caption: caption(group, &method), quantity: "threshold", x, y }.draw(&panels)
}
