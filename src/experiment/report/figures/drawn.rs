//! What the figures of all experiments share.

use super::series::{Series, shared_settings};
use crate::experiment::drawing::AxisScale;
use crate::experiment::report::group::Group;
use crate::experiment::report::row::Row;
use crate::experiment::report::scaling::exponent;
use crate::figure::chart::{Chart, Curve, Guide, Reference};
use crate::figure::{Axis, Figure, Scale};
use crate::format::layout::{Grid, cells, distinct};

pub const LENGTH: Axis = Axis { label: "length n", scale: Scale::Doubling };
pub const POSITIONS: Axis = Axis { label: "damaged positions", scale: Scale::Doubling };
pub const SLOPES: [Reference; 2] =
    [Reference { label: "√n", height: f64::sqrt }, Reference { label: "n / log₂ n", height: |n| n / n.log2() }];

/// A group's figures, each with the last part of its file's name, and its fits.
#[derive(Default)]
pub struct Drawn {
    pub figures: Vec<(&'static str, Figure)>,
    pub tables: Vec<Grid>,
}

pub fn caption(group: &Group, method: &str) -> String {
    let unsettled = match group
        .rows
        .iter()
        .map(|row| row.threshold().map_or(row.tally.unsettled, |found| found.unsettled))
        .sum::<usize>()
    {
        0 => String::new(),
        count => format!(" Unsettled solves are left out: {count} in all."),
    };
    let bits = group.unequal_bits().map_or(String::new(), |readers| {
        format!(" The decoders read unequal bits: the exact image gives {readers} 62 more a position.")
    });
    format!("{}{method}{unsettled}{bits}", shared_settings(group))
}

pub fn chart<'a>(group: &Group, title: &str, method: &str, x: Axis<'a>, mut y: Axis<'a>) -> Chart<'a> {
    match group.rows[0].drawing.scale {
        Some(AxisScale::Linear) => y.scale = Scale::Linear,
        Some(AxisScale::Log) if y.scale == Scale::Linear => y.scale = Scale::Decades,
        _ => {}
    }
    Chart {
        title: title.into(),
        caption: caption(group, method),
        x,
        y,
        shares_scale: true,
        dodges: true,
        references: Vec::new(),
        guides: Vec::new(),
        is_histogram: false,
    }
}

/// In each panel, a line at each threshold that is predicted for ℓ1 there.
pub fn predictions(all: &[Series], line: fn(f64) -> Guide) -> Vec<(Option<String>, String, Guide)> {
    let of_row = |series: &Series, row: &Row| {
        let field = if row.has_real_code? { "real" } else { "complex" };
        let norm = if row.setting("norm") == "positions" { ", position norm" } else { "" };
        Some((series.panel.clone(), format!("ℓ1 on a random {field} code{norm}"), row.predicted()?))
    };
    let lines = distinct(all.iter().flat_map(|series| series.rows.iter().filter_map(|row| of_row(series, row))));
    lines.into_iter().map(|(panel, label, rate)| (Some(panel), label, line(rate))).collect()
}

/// Such as `100 words a point`.
pub fn words_a_point(group: &Group) -> String {
    let counts = || group.rows.iter().map(|row| row.tally.trials.max(row.number("trials") as usize));
    let (least, most) = (counts().min().unwrap_or(0), counts().max().unwrap_or(0));
    if least == most { format!("{most} words a point") } else { format!("{least} to {most} words a point") }
}

/// Exponents on log-log axes. Only points that were sampled give one an interval.
pub fn fits(curves: &[Curve], are_sampled: bool) -> Grid {
    let line = |curve: &Curve| {
        let points: Vec<_> = curve.marks.iter().map(|mark| (mark.x, mark.y)).collect();
        let values: Vec<_> =
            points.iter().map(|(n, value)| format!("{n}: {}", (value * 10.0).round() / 10.0)).collect();
        let fit = match exponent(&points) {
            Some((slope, half_width)) if are_sampled => format!("{slope:.2} ± {half_width:.2}"),
            Some((slope, _)) => format!("{slope:.2}"),
            None => "-".into(),
        };
        let names = [&*curve.panel, &*curve.label].into_iter().filter(|part| !part.is_empty());
        vec![names.collect::<Vec<_>>().join(", "), values.join(", "), fit]
    };
    let last = if are_sampled { "exponent, with its 95% interval" } else { "slope of these bounds" };
    std::iter::once(cells(["series", "positions at each n", last])).chain(curves.iter().map(line)).collect()
}
