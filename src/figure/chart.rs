//! Panels of curves, with their intervals and reference slopes.

use super::axis::{Axis, Frame};
use super::canvas::{Area, Canvas, Pen, Point};
use super::colour::GREY;
use super::file::Figure;
use super::page::Page;
use super::style::Style;
use crate::format::layout::distinct;

/// Curves are set this far apart sideways, so that equal ones all show.
const DODGE: f64 = 1.5;
const WIDEST_DODGE: f64 = 9.0;
const REFERENCE_POINTS: usize = 48;
const GUIDE_DASHES: [&str; 4] = ["1 1.6", "4 2", "6 1.5 1 1.5", "10 2"];

/// On a logarithmic axis, a `y` of 0 is drawn on the lower edge.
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

/// A line that was not measured.
pub enum Guide {
    Level(f64),
    Upright(f64),
    Through(Vec<(f64, f64)>),
}

pub struct Chart<'a> {
    pub title: String,
    pub caption: String,
    pub x: Axis<'a>,
    pub y: Axis<'a>,
    /// Whether all panels have the same vertical range.
    pub shares_scale: bool,
    /// Whether curves are set apart sideways.
    pub dodges: bool,
    pub references: Vec<Reference>,
    /// Each with the panel that it belongs to, if only to one, and its label.
    pub guides: Vec<(Option<String>, String, Guide)>,
    /// Whether the curves are the outlines of histograms, which have no markers.
    pub is_histogram: bool,
}

impl Chart<'_> {
    pub fn draw(&self, curves: &[Curve]) -> Figure {
        let panels = distinct(curves.iter().map(|curve| curve.panel.as_str()));
        let labels = distinct(curves.iter().map(|curve| curve.label.as_str()));
        let has_bounds = curves.iter().flat_map(|curve| &curve.marks).any(|mark| self.is_bound(mark));
        let arrows = if has_bounds { " An arrow on the lower edge is a value of 0." } else { "" };
        let lines =
            distinct(self.references.iter().map(|slope| slope.label).chain(self.guides.iter().map(|guide| &*guide.1)));
        let pen = |label: &str| {
            let place = lines.iter().position(|line| *line == label).unwrap_or(0);
            Pen { colour: GREY, width: 0.6, dashes: GUIDE_DASHES[place % GUIDE_DASHES.len()] }
        };
        let guides = if lines.is_empty() { "" } else { " Thin grey lines are not measured." };
        let mut page = Page::new(&self.title, &format!("{}{arrows}{guides}", self.caption), panels.len());
        let of_curves = labels
            .iter()
            .zip((0..).map(Style))
            .map(|(label, style)| (*label, style.pen(), (!self.is_histogram).then_some(style)));
        page.legend(&Vec::from_iter(of_curves.chain(lines.iter().map(|label| (*label, pen(label), None)))));

        for (&panel, area) in panels.iter().zip(page.panels(&panels, self.x.label, self.y.label)) {
            let shown: Vec<&Curve> = curves.iter().filter(|curve| curve.panel == panel).collect();
            let guides = || self.guides.iter().filter(|guide| guide.0.as_ref().is_none_or(|own| own == panel));
            let xs: Vec<f64> = shown.iter().flat_map(|curve| &curve.marks).map(|mark| mark.x).collect();
            let scaled = curves.iter().filter(|curve| self.shares_scale || curve.panel == panel);
            let ys = scaled.flat_map(|curve| &curve.marks).flat_map(|mark| self.heights(mark));
            let ys = ys.chain(self.guides.iter().flat_map(|guide| guide.2.heights()));
            let frame = Frame { area, x: self.x.scale.span(xs.iter().copied()), y: self.y.scale.span(ys) };
            frame.draw_grid(&mut page.canvas);
            self.references.iter().for_each(|slope| page.canvas.line(&slope.points(&frame, &xs), pen(slope.label)));
            guides().for_each(|(_, label, guide)| page.canvas.line(&guide.points(&frame), pen(label)));

            // At a single abscissa the points stand side by side, over its one tick.
            let is_single = xs.iter().all(|x| *x == xs[0]);
            let widest = if is_single { 0.6 * area.width } else { WIDEST_DODGE.min(DODGE * shown.len() as f64) };
            let dodge = if self.dodges { widest / shown.len() as f64 } else { 0.0 };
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
            let only = xs.first().copied().filter(|_| is_single && self.dodges);
            Frame { x: frame.x.with_only_tick(only), ..frame }.draw_axes(&mut page.canvas);
        }
        page.finish()
    }

    fn is_bound(&self, mark: &Mark) -> bool {
        !self.y.scale.place(mark.y).is_finite() && mark.band.1 > 0.0
    }

    /// What the vertical range must hold. A bound needs room for its arrow.
    fn heights(&self, mark: &Mark) -> [f64; 3] {
        if self.is_bound(mark) {
            [mark.band.1 / 8.0, mark.band.1, mark.band.1]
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
        for mark in curve.marks.iter().filter(|_| !self.is_histogram) {
            if self.is_bound(mark) {
                style.mark_zero(canvas, at(mark, mark.band.1), frame.area.bottom());
            } else if is_point(mark) {
                canvas.line(&[at(mark, mark.band.0), at(mark, mark.band.1)], style.thin_pen());
                style.mark(canvas, at(mark, mark.y));
            }
        }
    }
}

impl Reference {
    /// Over the data's range, for as far as it stays inside the panel.
    fn points(&self, frame: &Frame, xs: &[f64]) -> Vec<Point> {
        let (least, most) = xs.iter().fold((f64::MAX, f64::MIN), |(least, most), &x| (least.min(x), most.max(x)));
        let along = |k: usize| least * (most / least).powf(k as f64 / REFERENCE_POINTS as f64);
        let inside = (0..=REFERENCE_POINTS).map(along).filter(|&x| most > least && frame.y.holds((self.height)(x)));
        inside.map(|x| frame.at(x, (self.height)(x))).collect()
    }
}

impl Guide {
    fn heights(&self) -> Vec<f64> {
        match self {
            Self::Level(y) => vec![*y],
            Self::Upright(_) => Vec::new(),
            Self::Through(points) => points.iter().map(|point| point.1).collect(),
        }
    }

    fn points(&self, frame: &Frame) -> Vec<Point> {
        let Area { left, top, width, height } = frame.area;
        let shares = [0.0, 1.0].into_iter();
        match *self {
            Self::Level(y) => shares.map(|share| (left + share * width, frame.at(1.0, y).1)).collect(),
            Self::Upright(x) => {
                shares.filter(|_| frame.x.holds(x)).map(|share| (frame.at(x, 1.0).0, top + share * height)).collect()
            }
            Self::Through(ref points) => points.iter().map(|&(x, y)| frame.at(x, y)).collect(),
        }
    }
}
