//! The figures of a sweep over both length and damage: where half of the words fail.

use super::drawn::{Drawn, LENGTH, POSITIONS, caption, chart, fits, words_a_point};
use super::series::{Series, curves, series};
use super::thresholds;
use crate::experiment::drawing::ChartKind;
use crate::experiment::report::group::Group;
use crate::experiment::report::row::Row;
use crate::figure::chart::{Chart, Mark, Reference};
use crate::figure::phases::{self, Column, Diagram};

fn by_length<'a>(series: &'a Series) -> impl Iterator<Item = &'a [&'a Row]> {
    series.rows.chunk_by(|a, b| a.n == b.n)
}

fn positions(row: &Row) -> Mark {
    let Mark { y, band, .. } = thresholds::mark(0.0, row);
    let n = row.n as f64;
    Mark { x: n, y: y * n, band: (band.0 * n, band.1 * n) }
}

fn diagram(series: &Series) -> Diagram {
    let column = |rows: &[&Row]| {
        let n = rows[0].n as f64;
        let success = |row: &&Row| (row.rate, row.tally.first_half as f64 / row.tally.settled() as f64);
        let cells = rows.iter().map(success).filter(|cell| cell.1.is_finite()).collect();
        let group = Group {
            name: String::new(),
            experiment: rows[0].experiment,
            rows: rows.iter().copied().cloned().collect(),
        };
        Column { n, cells, threshold: group.thresholds().and_then(|found| found.rows[0].threshold()?.threshold) }
    };
    Diagram { heading: series.label.clone(), columns: by_length(series).map(column).collect() }
}

/// `found` has the group's thresholds.
pub fn add_to(drawn: &mut Drawn, group: &Group, found: &Group, references: &[Reference]) {
    if !group.varying().contains(&"n") && group.rows[0].drawing.chart != Some(ChartKind::Map) {
        return;
    }
    let surfaces = series(group, &["n", "errors"], &[]);
    let words = words_a_point(group);
    let diagrams: Vec<_> = surfaces.iter().map(diagram).collect();
    let phases =
        phases::draw("Success over length and damage", &caption(group, &format!("Measured on {words}.")), &diagrams);
    drawn.figures.push(("phases", phases));

    let mut curves = curves(&series(found, &["n"], &[]), positions);
    curves.retain(|curve| !curve.marks.is_empty());
    if !curves.is_empty() && group.varying().contains(&"n") {
        let method = format!("Estimated from {words}, with 95% intervals.");
        let chart = Chart {
            references: references.into(),
            ..chart(group, "Random errors at which half of the words fail", &method, LENGTH, POSITIONS)
        };
        drawn.figures.push(("scaling", chart.draw(&curves)));
        drawn.tables.push(fits(&curves, true));
    }
}
