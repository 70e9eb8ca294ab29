//! Drawing panels of curves and phase diagrams as SVG.

use plotters::coord::Shift;
use plotters::prelude::*;

use super::colour::magnitude_colour;
use crate::error::{Error, Result};
use crate::format::layout::distinct;

/// The palette of Okabe and Ito, which colour-blind readers can tell apart; markers differ too.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
const PANEL: (u32, u32) = (460, 320);
const LEGEND_ROW: u32 = 20;
const FONT: &str = "sans-serif";

#[derive(Clone, Copy)]
pub struct Mark {
    pub x: f64,
    pub y: f64,
    pub band: (f64, f64),
}

/// `(x, y, share)`.
pub type Cell = (f64, f64, f64);

pub struct Curve {
    pub panel: String,
    pub label: String,
    pub marks: Vec<Mark>,
}

pub struct Chart<'a> {
    pub title: String,
    pub x_label: &'a str,
    pub y_label: &'a str,
    /// Whether each axis is logarithmic.
    pub logs: (bool, bool),
    /// Whether all panels have the same vertical range.
    pub shares_scale: bool,
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;

fn tick(value: f64, is_log: bool) -> String {
    let text = format!("{:.3}", if is_log { value.exp2() } else { value });
    text.trim_end_matches('0').trim_end_matches('.').into()
}

fn marker(area: &Area, (x, y): (i32, i32), series: usize) -> Drawn {
    let colour = COLOURS[series % COLOURS.len()];
    match series % 4 {
        0 => area.draw(&Circle::new((x, y), 3, colour.filled())),
        1 => area.draw(&Rectangle::new([(x - 3, y - 3), (x + 3, y + 3)], colour.filled())),
        2 => area.draw(&TriangleMarker::new((x, y), 5, colour.filled())),
        _ => area.draw(&Cross::new((x, y), 3, colour.stroke_width(2))),
    }
}

impl Chart<'_> {
    fn page(
        &self,
        panels: usize,
        legend_rows: usize,
        draw: impl FnOnce(&Area, &Area, &[Area]) -> Drawn,
    ) -> Result<String> {
        let columns = if panels == 4 { 2 } else { panels.clamp(1, 3) };
        let (rows, top) = (panels.div_ceil(columns), 36 + LEGEND_ROW * legend_rows as u32);
        let mut svg = String::new();
        let drawn = {
            let page =
                SVGBackend::with_string(&mut svg, ((PANEL.0 * columns as u32).max(760), top + PANEL.1 * rows as u32))
                    .into_drawing_area();
            let (head, body) = page.split_vertically(top);
            page.fill(&WHITE)
                .and_then(|()| head.draw(&Text::new(self.title.as_str(), (14, 10), (FONT, 19))))
                .and_then(|()| draw(&page, &head, &body.split_evenly((rows, columns))))
                .and_then(|()| page.present())
        };
        drawn.map_err(|cause| Error::Invalid(format!("a figure could not be drawn: {cause}")))?;
        Ok(svg)
    }

    /// Axes on `area`; returns the map from data to pixels.
    fn axes(
        &self,
        area: &Area,
        caption: &str,
        [x, y]: [(f64, f64); 2],
    ) -> std::result::Result<impl Fn(f64, f64) -> (i32, i32) + use<>, DrawingAreaErrorKind<std::io::Error>> {
        let mut builder = ChartBuilder::on(area);
        builder.caption(caption, (FONT, 17)).margin(10).x_label_area_size(40).y_label_area_size(64);
        let mut chart = builder.build_cartesian_2d(x.0..x.1, y.0..y.1)?;
        // On a log scale, ticks at whole powers of two.
        let count = |(low, high): (f64, f64), is_log: bool| if is_log { (high - low) as usize + 1 } else { 7 };
        let (x_tick, y_tick) = (|value: &f64| tick(*value, self.logs.0), |value: &f64| tick(*value, self.logs.1));
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(self.x_label)
            .y_desc(self.y_label)
            .label_style((FONT, 15))
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1));
        mesh.x_labels(count(x, self.logs.0))
            .y_labels(count(y, self.logs.1))
            .x_label_formatter(&x_tick)
            .y_label_formatter(&y_tick)
            .draw()?;
        let map = chart.as_coord_spec().clone();
        Ok(move |x, y| plotters::coord::CoordTranslate::translate(&map, &(x, y)))
    }

    pub fn curves(&self, curves: &[Curve]) -> Result<String> {
        let (panels, labels) =
            (distinct(curves.iter().map(|curve| &curve.panel)), distinct(curves.iter().map(|curve| &curve.label)));
        let scale = |value: f64, is_log: bool| if is_log { value.max(0.5).log2() } else { value };
        let (x_of, y_of) = (|x| scale(x, self.logs.0), |y| scale(y, self.logs.1));
        self.page(panels.len(), labels.len(), |page, head, areas| {
            for (series, label) in labels.iter().enumerate().filter(|(_, label)| !label.is_empty()) {
                let y = 42 + (LEGEND_ROW * series as u32) as i32;
                marker(head, (24, y), series)?;
                head.draw(&Text::new(label.as_str(), (38, y - 6), (FONT, 16)))?;
            }
            for (&panel, area) in panels.iter().zip(areas) {
                let shown = || curves.iter().filter(|curve| curve.panel == *panel);
                let xs = shown().flat_map(|curve| &curve.marks).map(|mark| x_of(mark.x));
                let ys = curves
                    .iter()
                    .filter(|curve| self.shares_scale || curve.panel == *panel)
                    .flat_map(|curve| &curve.marks)
                    .flat_map(|mark| [mark.y, mark.band.0, mark.band.1].map(y_of));
                let pixel = self.axes(area, panel, [range(xs, self.logs.0), range(ys, self.logs.1)])?;
                for Curve { label, marks, .. } in shown() {
                    let series = labels.iter().position(|known| *known == label).unwrap_or(0);
                    let (colour, line) = (COLOURS[series % COLOURS.len()], |y: fn(&Mark) -> f64| {
                        marks.iter().map(|mark| pixel(x_of(mark.x), y_of(y(mark)))).collect::<Vec<_>>()
                    });
                    page.draw(&Polygon::new(
                        line(|mark| mark.band.0)
                            .into_iter()
                            .chain(line(|mark| mark.band.1).into_iter().rev())
                            .collect::<Vec<_>>(),
                        colour.mix(0.16),
                    ))?;
                    page.draw(&PathElement::new(line(|mark| mark.y), colour.stroke_width(2)))?;
                    line(|mark| mark.y).into_iter().try_for_each(|point| marker(page, point, series))?;
                }
            }
            Ok(())
        })
    }

    /// `x` is on a log scale, and each cell has its share written in it as a percentage.
    pub fn phases(&self, panels: &[(String, Vec<Cell>)]) -> Result<String> {
        self.page(panels.len(), 0, |page, _, areas| {
            for ((caption, cells), area) in panels.iter().zip(areas) {
                let (x, y) = (
                    range(cells.iter().map(|cell| cell.0.log2()), true),
                    range(cells.iter().map(|cell| cell.1), false),
                );
                let pixel = self.axes(area, caption, [(x.0 - 0.3, x.1 + 0.3), y])?;
                for &(n, rate, share) in cells {
                    let (x, y) = pixel(n.log2(), rate);
                    page.draw(&Rectangle::new([(x - 17, y - 7), (x + 17, y + 7)], magnitude_colour(share).filled()))?;
                    let ink = if share > 0.55 { BLACK } else { WHITE };
                    page.draw(&Text::new(
                        format!("{:.0}", 100.0 * share),
                        (x - 9, y - 4),
                        (FONT, 13).into_font().color(&ink),
                    ))?;
                }
            }
            Ok(())
        })
    }
}

fn range(values: impl Iterator<Item = f64>, is_log: bool) -> (f64, f64) {
    let (low, high) = values
        .filter(|value| value.is_finite())
        .fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
    let (low, high) = if low > high { (0.0, 1.0) } else { (low, high) };
    let margin = if is_log {
        0.2f64.max((2.2 - high + low) / 2.0)
    } else {
        0.04 * if high > low { high - low } else { high.abs().max(0.1) }
    };
    (low - margin, high + margin)
}
