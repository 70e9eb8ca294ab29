//! The figures of isometry constants, and of a matrix's summary.

use super::axes::values;
use super::drawn::{Drawn, LENGTH, chart};
use super::series::{Series, curves, in_panels, series};
use crate::analysis::isometry::summary::Summary;
use crate::analysis::isometry::{Histogram, RipEstimate};
use crate::experiment::report::group::Group;
use crate::experiment::report::row::{Finding, Row};
use crate::figure::chart::{Chart, Curve, Guide, Mark};
use crate::figure::{Axis, Figure, Scale};

const MOST_PANELS: usize = 9;
/// More outlines than this are hard to tell apart.
const MOST_IN_A_PANEL: usize = 3;

fn estimate(row: &Row) -> Option<&RipEstimate> {
    if let Finding::Isometry(found) = &row.finding { Some(found) } else { None }
}

/// Against the size, unless there are more lengths than sizes.
pub fn figures(group: &Group) -> Drawn {
    if group.keys().contains(&"null-space") {
        return Drawn { figures: vec![("density", densities(group))], tables: Vec::new() };
    }
    let (key, x) = match values(group, "n").len() > values(group, "size").len() {
        true => ("n", LENGTH),
        false => ("size", Axis { label: "columns in a support, S", scale: Scale::Linear }),
    };
    let guides = || vec![(None, "δ = 1".to_string(), Guide::Level(1.0))];
    let y = Axis { label: "worst δ found", scale: Scale::Linear };
    let plain = chart(
        group,
        "Lower bounds on the restricted isometry constant",
        "The true constant is at least each point.",
        x,
        y,
    );
    let lower = curves(&series(group, &[key], &["supports", "method", "n", "size"]), |row| {
        Mark::exact(row.number(key), estimate(row).map_or(f64::NAN, |found| found.lower_bound))
    });
    let mut figures = vec![("isometry", Chart { guides: guides(), ..plain }.draw(&lower))];

    let all = in_panels(group, &[key], &[]);
    let method = "The constant lies between the proved bounds. Bars span 5% to 95% of the sampled supports.";
    let full = chart(
        group,
        "Restricted isometry: typical supports, and the worst",
        method,
        x,
        Axis { label: "δ", scale: Scale::Decades },
    );
    if all.len() <= MOST_PANELS {
        let curves = Vec::from_iter(all.iter().flat_map(|series| quantiles_and_bounds(series, key)));
        figures.insert(0, ("quantiles", Chart { guides: guides(), ..full }.draw(&curves)));
    }
    let is_one_point = values(group, key).len() == 1;
    figures.splice(
        if is_one_point { 0..0 } else { figures.len()..figures.len() },
        histogram(group).map(|figure| ("histogram", figure)),
    );
    Drawn { figures, tables: Vec::new() }
}

fn quantiles_and_bounds(series: &Series, key: &str) -> Vec<Curve> {
    let curve = |label: &str, mark: &dyn Fn(f64, &RipEstimate) -> Option<Mark>| {
        let of_row =
            |row: &&Row| if let Finding::Isometry(found) = &row.finding { mark(row.number(key), found) } else { None };
        Curve {
            panel: series.label.clone(),
            label: label.into(),
            ..series.curve(series.rows.iter().filter_map(of_row))
        }
    };
    let typical = |x: f64, found: &RipEstimate| {
        let at =
            |share: f64| found.quantiles.iter().find(|quantile| quantile.share == share).map(|quantile| quantile.delta);
        Some(Mark { x, y: at(0.5)?, band: (at(0.05)?, at(0.95)?) })
    };
    let all = [
        curve("lower bound", &|x, found| Some(Mark::exact(x, found.lower_bound))),
        curve("upper bound", &|x, found| found.note.is_none().then(|| Mark::exact(x, found.upper_bound))),
        curve("median support", &typical),
    ];
    all.into_iter().filter(|curve| !curve.marks.is_empty()).collect()
}

fn densities(group: &Group) -> Figure {
    let has_sizes = !values(group, "size").is_empty();
    let along_sizes = values(group, "size").len() > 1;
    let key = if along_sizes { "size" } else { "n" };
    let x = if along_sizes {
        Axis { label: "sparse positions, S", scale: Scale::Linear }
    } else {
        Axis { label: "positions in play", ..LENGTH }
    };
    let (label, method) = match has_sizes {
        true => ("most share of a codeword’s mass", "Each point is a proved lower bound. ℓ1 fails above one half."),
        false => (
            "density at most",
            "Each point is a proved upper bound. Below the true density ℓ1 corrects every sparse error.",
        ),
    };
    let height = |row: &Row| match &row.finding {
        Finding::NullSpace(found) if has_sizes => found.share.unwrap_or(f64::NAN),
        Finding::NullSpace(found) => found.density,
        _ => f64::NAN,
    };
    let plain = chart(group, "The online null-space property", method, x, Axis { label, scale: Scale::Linear });
    let guides = Vec::from_iter(has_sizes.then(|| (None, "one half".into(), Guide::Level(0.5))));
    Chart { guides, ..plain }.draw(&curves(&series(group, &[key], &["weights", "norm", "n"]), |row| {
        Mark::exact(row.number(key), height(row))
    }))
}

/// All outlines have the same bins, so that their heights can be compared.
fn histogram(group: &Group) -> Option<Figure> {
    let all = in_panels(group, &[], &["n", "size"]);
    let is_crowded = all.iter().filter(|series| series.panel == all[0].panel).count() > MOST_IN_A_PANEL;
    let all = if is_crowded { in_panels(group, &[], &["family", "n", "size"]) } else { all };
    let sampled =
        Vec::from_iter(all.iter().filter_map(|series| Some((series, estimate(series.rows[0])?.histogram.as_ref()?))));
    let end = |histogram: &Histogram| (histogram.first + histogram.counts.len()) as f64 * histogram.width;
    let most = sampled.iter().map(|(_, histogram)| end(histogram)).reduce(f64::max)?;
    let width = sampled.iter().map(|(_, histogram)| histogram.width).fold(Histogram::width_for(most), f64::max);
    let outline = |(series, histogram): &(&Series, &Histogram)| {
        let total = histogram.counts.iter().sum::<usize>() as f64;
        let mut shares = vec![0.0; (most / width).ceil() as usize];
        for (bin, &count) in (histogram.first..).zip(&histogram.counts) {
            shares[(bin as f64 * histogram.width / width) as usize] += count as f64 / total;
        }
        let tops = shares
            .iter()
            .enumerate()
            .flat_map(|(bin, &share)| [bin, bin + 1].map(|edge| Mark::exact(edge as f64 * width, share)));
        series.curve(tops.chain([Mark::exact(shares.len() as f64 * width, 0.0)]))
    };
    let method = format!("Measured on random supports, in bins of width {width}. The constant is the worst δ of all.");
    let x = Axis { label: "δ of a support", scale: Scale::Linear };
    let y = Axis { label: "share of the supports", scale: Scale::Linear };
    let plain = chart(group, "How far random columns are from orthonormal", &method, x, y);
    let shown = Chart {
        is_histogram: true,
        dodges: false,
        shares_scale: false,
        guides: vec![(None, "δ = 1".into(), Guide::Upright(1.0))],
        ..plain
    };
    (sampled.len() <= MOST_IN_A_PANEL * MOST_PANELS).then(|| shown.draw(&Vec::from_iter(sampled.iter().map(outline))))
}

pub fn summaries(group: &Group) -> Drawn {
    type Quantity = fn(&Summary) -> Option<f64>;
    let quantities: [(&str, Quantity); 3] = [
        ("coherence of [I | −B], first half", |found| found.coherence),
        ("log₁₀ of the condition of B", |found| Some(found.log10_condition)),
        ("log₁₀ of the largest entry of B", |found| Some(found.log10_largest_entry)),
    ];
    let all = in_panels(group, &["n"], &[]);
    let of_quantity = |(panel, value): (&str, Quantity)| {
        let height = |row: &Row| if let Finding::Summary(found) = &row.finding { value(found) } else { None };
        let drawn = curves(&all, |row| Mark::exact(row.number("n"), height(row).unwrap_or(f64::NAN)));
        Vec::from_iter(drawn.into_iter().map(|curve| Curve { panel: panel.into(), ..curve }))
    };
    let y = Axis { label: "value", scale: Scale::Linear };
    let plain = chart(group, "Coherence, condition and size of the matrices", "Computed, with no sampling.", LENGTH, y);
    let figure =
        Chart { shares_scale: false, ..plain }.draw(&Vec::from_iter(quantities.into_iter().flat_map(of_quantity)));
    Drawn { figures: vec![("summary", figure)], tables: Vec::new() }
}
