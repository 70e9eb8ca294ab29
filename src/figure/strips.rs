//! Strips of values along the positions of a word, one above the other.

use super::axis::{Frame, Scale, Span};
use super::canvas::{Area, Canvas, FONT_SIZE, LINE_HEIGHT, Lettering, Pen};
use super::colour::{GREY, SHADE};
use super::file::Figure;
use super::page::Page;
use super::style::Style;

/// A longer word shows the largest value in each of so many stretches.
pub const MOST_MARKS: usize = 400;
const HEIGHT: f64 = 58.0;
/// With more marks than this in a strip, they are drawn smaller.
const CROWD: usize = 120;

/// Positions with their values. The first series has the first style of the legend.
pub type Series = Vec<(usize, f64)>;

pub struct Strip {
    pub heading: String,
    /// The values are decimal logarithms; otherwise they are shares, from 0 to 1.
    pub is_logarithmic: bool,
    pub series: [Series; 2],
    /// Marked along the foot, in the third style.
    pub erased: Vec<usize>,
}

pub struct Strips {
    pub title: String,
    pub caption: String,
    pub legend: Vec<&'static str>,
    pub length: usize,
    /// The leading positions that get a background.
    pub shaded: usize,
}

impl Strips {
    pub fn draw(&self, strips: &[Strip]) -> Figure {
        let mut page = Page::new(&self.title, &self.caption, 1);
        let entries = self.legend.iter().zip((0..).map(Style)).map(|(label, style)| (*label, style.pen(), Some(style)));
        page.legend(&Vec::from_iter(entries));
        for strip in strips {
            let area = page.strip(&strip.heading, HEIGHT);
            let frame =
                Frame { area, x: Scale::Linear.span([0.0, (self.length - 1) as f64].into_iter()), y: strip.span() };
            if self.shaded > 0 {
                let corners = [(-0.5, frame.y.low), (self.shaded as f64 - 0.5, frame.y.high)];
                let [first, second] = corners.map(|(x, y)| frame.at_place(x, y));
                page.canvas.fill(Area::between(first, second), SHADE);
            }
            self.draw_strip(&mut page.canvas, &frame, strip);
        }
        page.top -= LINE_HEIGHT / 4.0;
        page.name_x_axis("position");
        page.finish()
    }

    /// The largest of each stretch.
    fn thinned(&self, series: &[(usize, f64)]) -> Series {
        let stride = self.length.div_ceil(MOST_MARKS);
        let stretches = series.chunk_by(|a, b| a.0 / stride == b.0 / stride);
        stretches.filter_map(|stretch| stretch.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1))).collect()
    }

    fn draw_strip(&self, canvas: &mut Canvas, frame: &Frame, strip: &Strip) {
        let foot = frame.y.low + 0.05 * (frame.y.high - frame.y.low);
        let erased: Series = strip.erased.iter().map(|&position| (position, foot)).collect();
        let all = [&strip.series[0], &strip.series[1], &erased].map(|series| self.thinned(series));
        let count: usize = all.iter().map(Vec::len).sum();
        if !strip.is_logarithmic {
            canvas.line(&[frame.x.low, frame.x.high].map(|x| frame.at_place(x, 1.0)), Pen::solid(GREY, 0.4));
        }
        // The second style is hollow, so it goes first and a smaller mark shows inside it.
        for (k, size) in [(1, 0.9), (0, 0.65), (2, 0.8)] {
            for &(position, value) in &all[k] {
                let size = if count > CROWD { 0.6 * size } else { size };
                Style(k).mark_scaled(canvas, frame.at_place(position as f64, value), size);
            }
        }
        if count == 0 {
            let (x, y) = frame.at_place(frame.x.low.midpoint(frame.x.high), frame.y.low.midpoint(frame.y.high));
            canvas.text("none", (x, y + 0.35 * FONT_SIZE), Lettering { colour: GREY, ..Lettering::MIDDLE });
        }
        frame.draw_axes(canvas);
    }
}

impl Strip {
    fn span(&self) -> Span {
        if !self.is_logarithmic {
            return Scale::Linear.exactly(-0.08, 1.1);
        }
        let values = || self.series.iter().flatten().map(|mark| mark.1);
        let (low, high) = (values().fold(0.0, f64::min).floor(), values().fold(1.0, f64::max).ceil());
        let margin = 0.08 * (high - low);
        Scale::Decades.exactly(low - margin, high + margin)
    }
}
