//! The layout of a figure from the top down: title, caption, legend and panels.

use super::canvas::{Area, Canvas, FONT_SIZE, Heading, LINE_HEIGHT, Lettering, Pen, text_width, wrapped};
use super::colour::{GREY, MAGNITUDE_COLOURS, shade};
use super::file::Figure;
use super::style::Style;

/// One column of a journal, and both.
const COLUMN: f64 = 252.0;
const BOTH_COLUMNS: f64 = 504.0;
const MARGIN: f64 = 6.0;
const TITLE_SIZE: f64 = 8.5;
/// For the name of the vertical axis, and for its ticks.
const NAME_ROOM: f64 = 10.0;
const TICK_ROOM: f64 = 29.0;
const SAMPLE_WIDTH: f64 = 18.0;

pub struct Page {
    pub canvas: Canvas,
    heading: Heading,
    width: f64,
    /// Where the next part begins.
    pub top: f64,
}

fn columns_for(panels: usize) -> usize {
    if panels == 4 { 2 } else { panels.clamp(1, 3) }
}

impl Page {
    /// One panel takes one column, and several take both.
    pub fn new(title: &str, caption: &str, panels: usize) -> Self {
        let width = if panels > 1 { BOTH_COLUMNS } else { COLUMN };
        let mut canvas = Canvas::new();
        let mut top = MARGIN - 2.0;
        let large = Lettering { size: TITLE_SIZE, ..Lettering::START };
        let small = Lettering { colour: GREY, size: FONT_SIZE - 0.5, ..Lettering::START };
        for (text, lettering) in [(title, large), (caption, small)] {
            for line in wrapped(text, lettering.size, width - 2.0 * MARGIN) {
                top += 1.3 * lettering.size;
                canvas.text(&line, (MARGIN, top), lettering);
            }
        }
        let heading = Heading { title: title.into(), caption: caption.into(), canvas, height: top };
        Self { canvas: Canvas::new(), heading, width, top: top + 2.0 }
    }

    /// Each label beside its line, and its marker if it has one. They run across the page.
    pub fn legend(&mut self, entries: &[(&str, Pen, Option<Style>)]) {
        let mut left = self.width;
        for &(label, pen, marker) in entries.iter().filter(|entry| !entry.0.is_empty()) {
            let needed = SAMPLE_WIDTH + 3.0 + text_width(label, FONT_SIZE);
            if left + needed > self.width - MARGIN {
                (left, self.top) = (MARGIN, self.top + LINE_HEIGHT);
            }
            let middle = self.top - 0.35 * FONT_SIZE;
            self.canvas.line(&[(left, middle), (left + SAMPLE_WIDTH, middle)], pen);
            marker.inspect(|style| style.mark(&mut self.canvas, (left + SAMPLE_WIDTH / 2.0, middle)));
            for (k, line) in
                wrapped(label, FONT_SIZE, self.width - 2.0 * MARGIN - SAMPLE_WIDTH - 3.0).iter().enumerate()
            {
                self.top += if k > 0 { LINE_HEIGHT } else { 0.0 };
                self.canvas.text(line, (left + SAMPLE_WIDTH + 3.0, self.top), Lettering::START);
            }
            left += needed + 8.0;
        }
    }

    /// A bar of `colours`, with texts spread evenly along it.
    pub fn colour_bar(&mut self, bar: Area, texts: &[String], colours: impl Fn(f64) -> String) {
        const STEPS: usize = 64;
        let step = bar.width / STEPS as f64;
        for k in 0..STEPS {
            let rest = Area { left: bar.left + k as f64 * step, width: (STEPS - k) as f64 * step, ..bar };
            self.canvas.fill(rest, &colours(k as f64 / (STEPS - 1) as f64));
        }
        self.canvas.outline(bar);
        for (k, text) in texts.iter().enumerate() {
            let x = bar.left + bar.width * k as f64 / (texts.len() - 1) as f64;
            self.canvas.text(text, (x, bar.bottom() + FONT_SIZE + 1.5), Lettering::MIDDLE);
        }
    }

    /// A colour bar for shares from 0 to 1, beside its name.
    pub fn share_bar(&mut self, name: &str) {
        self.canvas.text(name, (MARGIN, self.top + 10.0), Lettering::START);
        let bar =
            Area { left: MARGIN + text_width(name, FONT_SIZE) + 10.0, top: self.top + 4.5, width: 100.0, height: 6.0 };
        self.colour_bar(bar, &["0%", "50%", "100%"].map(String::from), |share| shade(&MAGNITUDE_COLOURS, share));
        self.top = bar.bottom() + LINE_HEIGHT;
    }

    /// Lays out one panel for each heading, names their axes, and returns their areas.
    pub fn panels(&mut self, headings: &[&str], x_name: &str, y_name: &str) -> Vec<Area> {
        self.panels_of_shape(headings, x_name, y_name, 0.63)
    }

    /// The same, with a height of `shape` times the width.
    pub fn panels_of_shape(&mut self, headings: &[&str], x_name: &str, y_name: &str, shape: f64) -> Vec<Area> {
        let columns = columns_for(headings.len());
        let pitch = (self.width - 2.0 * MARGIN - NAME_ROOM) / columns as f64;
        let width = pitch - TICK_ROOM - 3.0;
        let of_name = text_width(y_name, FONT_SIZE) / headings.len().div_ceil(columns).max(1) as f64 - 12.0;
        let height = of_name.max((shape * width).max(90.0));
        let (first_top, mut areas) = (self.top, Vec::new());
        for row in headings.chunks(columns) {
            let lines: Vec<_> = row.iter().map(|heading| wrapped(heading, FONT_SIZE, width + 4.0)).collect();
            let top = self.top + 6.0 + LINE_HEIGHT * lines.iter().map(Vec::len).max().unwrap_or(0) as f64;
            for (column, lines) in lines.iter().enumerate() {
                let area = Area { left: MARGIN + NAME_ROOM + TICK_ROOM + pitch * column as f64, top, width, height };
                for (k, line) in lines.iter().rev().enumerate() {
                    self.canvas.text(
                        line,
                        (area.left + width / 2.0, top - 4.5 - LINE_HEIGHT * k as f64),
                        Lettering::MIDDLE,
                    );
                }
                areas.push(area);
            }
            self.top = top + height + 11.0;
        }
        self.canvas.text(y_name, (MARGIN + 6.0, first_top.midpoint(self.top)), Lettering::SIDEWAYS);
        self.name_x_axis(x_name);
        areas
    }

    /// Lays out one panel across the page, under its heading.
    pub fn strip(&mut self, heading: &str, height: f64) -> Area {
        let (left, top) = (MARGIN + TICK_ROOM, self.top + 6.0 + LINE_HEIGHT);
        self.canvas.text(heading, (left, top - 3.5), Lettering::START);
        self.top = top + height + 11.0;
        Area { left, top, width: self.width - MARGIN - left, height }
    }

    pub fn name_x_axis(&mut self, name: &str) {
        self.top += LINE_HEIGHT;
        self.canvas.text(name, ((self.width + NAME_ROOM + TICK_ROOM) / 2.0, self.top), Lettering::MIDDLE);
    }

    pub fn finish(self) -> Figure {
        self.canvas.finish(self.heading, self.width, self.top + MARGIN)
    }
}
