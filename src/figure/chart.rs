//! Panels of curves, with their intervals and reference slopes.

use super::axis::{Axis, Frame};
use super::canvas::{Canvas, FONT_SIZE, Lettering, Pen, Point};
use super::colour::GREY;
use super::file::Figure;
use super::page::Page;
use super::style::Style;
use crate::format::layout::distinct;

/// Curves are set this far apart sideways, so that equal ones all show.
const DODGE: f64 = 1.5;
const WIDEST_DODGE: f64 = 9.0;
const REFERENCE_POINTS: usize = 48;

/// On a logarithmic axis, a `y` of 0 is drawn as the upper end of its band.
#[derive(Clone, Copy)]
pub struct Mark {
    pub x: f64,
    pub y: f64,
    pub band: (f64, f64),
}

impl Mark {
    pub fn exact(x: f64, y: f64) -> Self {
        Self { x, y, band: (y, y) }
    }
}

pub struct Curve {
    pub panel: String,
    pub label: String,
    pub marks: Vec<Mark>,
}

/// A function that is drawn in every panel, for comparison.
#[derive(Clone, Copy)]
pub struct Reference {
    pub label: &'static str,
    pub height: fn(f64) -> f64,
}

pub struct Chart {
    pub title: String,
    pub caption: String,
    pub x: Axis,
    pub y: Axis,
    /// Whether all panels have the same vertical range.
    pub shares_scale: bool,
    pub references: Vec<Reference>,
}

impl Chart {
    pub fn draw(&self, curves: &[Curve]) -> Figure {
        let panels = distinct(curves.iter().map(|curve| curve.panel.as_str()));
        let labels = distinct(curves.iter().map(|curve| curve.label.as_str()));
        let has_bounds = curves.iter().flat_map(|curve| &curve.marks).any(|mark| self.is_bound(mark));
        let arrows = if has_bounds { " An arrow is the interval’s upper end where none was seen." } else { "" };
        let mut page = Page::new(&self.title, &format!("{}{arrows}", self.caption), panels.len());
        page.legend(&labels);
        for (&panel, area) in panels.iter().zip(page.panels(&panels, self.x.label, self.y.label)) {
            let shown: Vec<&Curve> = curves.iter().filter(|curve| curve.panel == panel).collect();
            let xs: Vec<f64> = shown.iter().flat_map(|curve| &curve.marks).map(|mark| mark.x).collect();
            let scaled = curves.iter().filter(|curve| self.shares_scale || curve.panel == panel);
            let ys = scaled.flat_map(|curve| &curve.marks).flat_map(|mark| self.heights(mark));
            let frame = Frame { area, x: self.x.scale.span(xs.iter().copied()), y: self.y.scale.span(ys) };
            frame.draw_grid(&mut page.canvas);
            self.references.iter().for_each(|reference| reference.draw(&mut page.canvas, &frame, &xs));
            let dodge = DODGE.min(WIDEST_DODGE / shown.len() as f64);
            for (k, curve) in shown.iter().enumerate() {
                let style = Style(labels.iter().position(|label| *label == curve.label).unwrap_or(0));
                self.draw_curve(
                    &mut page.canvas,
                    &frame,
                    curve,
                    style,
                    dodge * (k as f64 - (shown.len() - 1) as f64 / 2.0),
                );
            }
            frame.draw_axes(&mut page.canvas);
        }
        page.finish()
    }

    fn is_bound(&self, mark: &Mark) -> bool {
        !self.y.scale.place(mark.y).is_finite() && mark.band.1 > 0.0
    }

    /// What the vertical range must hold. A bound needs room for its arrow.
    fn heights(&self, mark: &Mark) -> [f64; 3] {
        if self.is_bound(mark) {
            [mark.band.1 / 1.5, mark.band.1, mark.band.1]
        } else {
            [mark.band.0, mark.y, mark.band.1]
        }
    }

    fn draw_curve(&self, canvas: &mut Canvas, frame: &Frame, curve: &Curve, style: Style, shift: f64) {
        let at = |mark: &Mark, y: f64| {
            let (x, y) = frame.at(mark.x, y);
            (x + shift, y)
        };
        let is_point = |mark: &Mark| frame.y.holds(mark.y) && frame.x.holds(mark.x);
        for run in curve.marks.split(|mark| !is_point(mark)).filter(|run| run.len() > 1) {
            canvas.line(&run.iter().map(|mark| at(mark, mark.y)).collect::<Vec<_>>(), style.pen());
        }
        for mark in &curve.marks {
            if self.is_bound(mark) {
                style.mark_bound(canvas, at(mark, mark.band.1));
            } else if is_point(mark) {
                canvas.line(&[at(mark, mark.band.0), at(mark, mark.band.1)], style.thin_pen());
                style.mark(canvas, at(mark, mark.y));
            }
        }
    }
}

impl Reference {
    /// Over the data's range, for as far as it stays inside the panel.
    fn draw(&self, canvas: &mut Canvas, frame: &Frame, xs: &[f64]) {
        let (least, most) = xs.iter().fold((f64::MAX, f64::MIN), |(least, most), &x| (least.min(x), most.max(x)));
        let along = |k: usize| least * (most / least).powf(k as f64 / REFERENCE_POINTS as f64);
        let inside = (0..=REFERENCE_POINTS).map(along).filter(|&x| frame.y.holds((self.height)(x)));
        let points: Vec<Point> = inside.map(|x| frame.at(x, (self.height)(x))).collect();
        let Some(&(x, y)) = points.get(points.len() * 5 / 6).filter(|_| most > least) else { return };
        canvas.line(&points, Pen { colour: GREY, width: 0.6, dashes: "1 1.6" });
        let baseline = (y - 2.0).max(frame.area.top + FONT_SIZE);
        canvas.text(
            self.label,
            (x - 2.0, baseline),
            Lettering { colour: GREY, size: FONT_SIZE - 0.5, ..Lettering::END },
        );
    }
}
