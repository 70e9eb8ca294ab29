//! A phase diagram in the manner of Donoho and Tanner: a filled grid, and the line where half succeed.

use super::axis::{Frame, Scale};
use super::canvas::{Area, Canvas, Pen, Point};
use super::colour::{INK, MAGNITUDE_COLOURS, PAPER, shade};
use super::file::Figure;
use super::page::Page;

/// The measurements at one length.
pub struct Column {
    pub n: f64,
    /// Each share of damaged positions, ascending, with its share of successes.
    pub cells: Vec<(f64, f64)>,
    /// The share of damaged positions at which half succeed.
    pub threshold: Option<f64>,
}

pub struct Diagram {
    pub heading: String,
    pub columns: Vec<Column>,
}

/// The bounds of the cells around ascending centres; `lone` is half of the width of a single one.
fn edges(centres: &[f64], lone: f64) -> Vec<f64> {
    let inner: Vec<f64> = centres.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect();
    let (Some(&first), Some(&last)) = (centres.first(), centres.last()) else { return Vec::new() };
    let low = inner.first().map_or(first - lone, |edge| 2.0 * first - edge);
    let high = inner.last().map_or(last + lone, |edge| 2.0 * last - edge);
    [vec![low], inner, vec![high]].concat()
}

impl Column {
    fn edges(&self) -> Vec<f64> {
        edges(&self.cells.iter().map(|cell| cell.0).collect::<Vec<_>>(), 0.01)
            .into_iter()
            .map(|edge| edge.clamp(0.0, 1.0))
            .collect()
    }
}

pub fn draw(title: &str, caption: &str, diagrams: &[Diagram]) -> Figure {
    let caption = format!("{caption} The line is where half are right; white was not measured.");
    let mut page = Page::new(title, &caption, diagrams.len());
    page.share_bar("first halves right");
    let headings: Vec<&str> = diagrams.iter().map(|diagram| diagram.heading.as_str()).collect();
    let shares = || diagrams.iter().flat_map(|diagram| &diagram.columns).flat_map(Column::edges);
    let y = Scale::Linear.exactly(shares().fold(0.99, f64::min), shares().fold(0.01, f64::max));
    for (diagram, area) in diagrams.iter().zip(page.panels(&headings, "length n", "share of positions damaged")) {
        let sides = edges(&diagram.columns.iter().map(|column| column.n.log2()).collect::<Vec<_>>(), 0.5);
        if let [first, .., last] = sides[..] {
            diagram.draw(&mut page.canvas, &Frame { area, x: Scale::Doubling.exactly(first, last), y }, &sides);
        }
    }
    page.finish()
}

impl Diagram {
    fn draw(&self, canvas: &mut Canvas, frame: &Frame, sides: &[f64]) {
        for (column, side) in self.columns.iter().zip(sides.windows(2)) {
            for (cell, edge) in column.cells.iter().zip(column.edges().windows(2)) {
                let area = Area::between(frame.at_place(side[0], edge[0]), frame.at_place(side[1], edge[1]));
                canvas.fill(area, &shade(&MAGNITUDE_COLOURS, cell.1));
            }
        }
        for run in self.columns.split(|column| column.threshold.is_none()) {
            let points: Vec<Point> =
                run.iter().filter_map(|column| Some(frame.at(column.n, column.threshold?))).collect();
            let line = if let [(x, y)] = points[..] { vec![(x - 6.0, y), (x + 6.0, y)] } else { points };
            canvas.line(&line, Pen::solid(PAPER, 2.4));
            canvas.line(&line, Pen::solid(INK, 1.0));
        }
        frame.draw_axes(canvas);
    }
}
