//! How curves are told apart: by colour, by marker and by dashes, so that a grey printer loses nothing.

use std::f64::consts::TAU;

use super::canvas::{Canvas, Pen, Point};
use super::colour::{CURVE_COLOURS, PAPER};

const DASHES: [&str; 4] = ["none", "4 2", "1.2 1.4", "5 1.5 1.2 1.5"];
/// Regular polygons: the number of corners, the turn of the first, and the radius.
const MARKERS: [(usize, f64, f64); 5] = [(14, 0.0, 1.9), (4, 0.125, 2.4), (3, 0.75, 2.6), (4, 0.0, 2.4), (3, 0.0, 2.6)];

#[derive(Clone, Copy)]
pub struct Style(pub usize);

impl Style {
    pub fn pen(self) -> Pen {
        Pen { colour: CURVE_COLOURS[self.0 % CURVE_COLOURS.len()], width: 0.9, dashes: DASHES[self.0 % DASHES.len()] }
    }

    pub fn thin_pen(self) -> Pen {
        Pen::solid(self.pen().colour, 0.55)
    }

    pub fn mark(self, canvas: &mut Canvas, centre: Point) {
        self.mark_scaled(canvas, centre, 1.0);
    }

    pub fn mark_scaled(self, canvas: &mut Canvas, (x, y): Point, scale: f64) {
        let (count, first, usual_radius) = MARKERS[self.0 % MARKERS.len()];
        let radius = scale * usual_radius;
        let corner = |k: usize| (TAU * (first + k as f64 / count as f64)).sin_cos();
        let corners: Vec<Point> =
            (0..count).map(corner).map(|(sine, cosine)| (x + radius * cosine, y + radius * sine)).collect();
        canvas.shape(&corners, if self.0.is_multiple_of(2) { self.pen().colour } else { PAPER }, self.thin_pen());
    }

    /// An arrow from the upper end of an interval down to the `floor`.
    pub fn mark_zero(self, canvas: &mut Canvas, (x, y): Point, floor: f64) {
        canvas.line(&[(x, y), (x, floor)], self.thin_pen());
        canvas.line(&[(x - 1.8, floor - 3.0), (x, floor), (x + 1.8, floor - 3.0)], Pen::solid(self.pen().colour, 0.9));
    }
}
