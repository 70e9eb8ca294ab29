//! Axes: their ranges, their ticks, and the way from data to the page.

use super::canvas::{Area, Canvas, FONT_SIZE, Lettering, Pen, Point, text_width};
use super::colour::{GRID, INK};

const MOST_TICKS: f64 = 6.0;
const TICK_LENGTH: f64 = 2.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    Linear,
    /// Logarithmic, with ticks at powers of two.
    Doubling,
    /// Logarithmic, with ticks at powers of ten.
    Decades,
}

#[derive(Clone, Copy, Debug)]
pub struct Axis<'a> {
    pub label: &'a str,
    pub scale: Scale,
}

/// An axis with its range, in the scale's own units.
#[derive(Clone, Copy)]
pub struct Span {
    scale: Scale,
    pub low: f64,
    pub high: f64,
    only_tick: Option<f64>,
    least_step: f64,
}

impl Scale {
    /// Not finite for a value that the scale cannot show.
    pub fn place(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Doubling => value.log2(),
            Self::Decades => value.log10(),
        }
    }

    /// The range that holds the values, with a margin.
    pub fn span(self, values: impl Iterator<Item = f64>) -> Span {
        let places = values.map(|value| self.place(value)).filter(|place| place.is_finite());
        let (low, high) = places.fold((f64::MAX, f64::MIN), |(low, high), place| (low.min(place), high.max(place)));
        let (low, high) = if low > high { (0.0, 1.0) } else { (low, high) };
        // A logarithmic axis with fewer than two ticks cannot be read.
        let has_few_ticks = self != Self::Linear && high.floor() <= low.ceil() && high > low;
        let (low, high) = if has_few_ticks { (low.floor(), high.ceil()) } else { (low, high) };
        let margin = match self {
            Self::Linear if high - low > 1e-2 * high.abs() => 0.05 * (high - low),
            Self::Linear => 0.2 * high.abs().max(0.1),
            _ => (0.05 * (high - low)).max((1.3 - high + low) / 2.0),
        };
        self.exactly(low - margin, high + margin)
    }

    pub fn exactly(self, low: f64, high: f64) -> Span {
        Span { scale: self, low, high, only_tick: None, least_step: 0.0 }
    }
}

pub fn plain(value: f64) -> String {
    let text = format!("{:.9}", value + 0.0);
    text.trim_end_matches('0').trim_end_matches('.').replace('-', "−")
}

pub fn power_text(base: u32, exponent: i64) -> String {
    let raised =
        |digit: char| digit.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
    format!("{base}{}", exponent.to_string().chars().map(raised).collect::<String>())
}

impl Span {
    pub fn with_whole_ticks(self) -> Self {
        Self { least_step: 1.0, ..self }
    }

    pub fn with_only_tick(self, only_tick: Option<f64>) -> Self {
        Self { only_tick, ..self }
    }

    fn share(self, place: f64) -> f64 {
        ((place - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    pub fn holds(self, value: f64) -> bool {
        (self.low..=self.high).contains(&self.scale.place(value))
    }

    fn step(self) -> f64 {
        let least = ((self.high - self.low).abs() / MOST_TICKS).max(self.least_step);
        if self.scale != Scale::Linear {
            return least.ceil().max(1.0);
        }
        let unit = 10f64.powf(least.log10().floor());
        [1.0, 2.0, 5.0].into_iter().map(|multiple| multiple * unit).find(|&step| step >= least).unwrap_or(10.0 * unit)
    }

    /// Each with its place and its text.
    fn ticks(self) -> Vec<(f64, String)> {
        if let Some(value) = self.only_tick {
            return vec![(self.scale.place(value), plain((value * 1e4).round() / 1e4))];
        }
        let (step, is_short) = (self.step(), self.low > -3.5 && self.high < 3.5);
        let text = |place: f64| match self.scale {
            Scale::Linear if place.abs() >= 1e5 || (place != 0.0 && step < 1e-4 && self.high.abs() < 1e-2) => {
                format!("{:e}", place as f32)
            }
            Scale::Linear => plain(place),
            Scale::Doubling if self.low > -3.0 && self.high < 17.0 => plain(place.exp2()),
            Scale::Doubling => power_text(2, place as i64),
            Scale::Decades if is_short => plain(10f64.powf(place)),
            Scale::Decades => power_text(10, place as i64),
        };
        ((self.low.min(self.high) / step).ceil() as i64..=(self.low.max(self.high) / step).floor() as i64)
            .map(|k| (k as f64 * step, text(k as f64 * step)))
            .collect()
    }
}

/// One panel.
#[derive(Clone, Copy)]
pub struct Frame {
    pub area: Area,
    pub x: Span,
    pub y: Span,
}

impl Frame {
    /// From the scales' own units. What lies outside is drawn at the edge.
    pub fn at_place(&self, x: f64, y: f64) -> Point {
        (self.area.left + self.area.width * self.x.share(x), self.area.bottom() - self.area.height * self.y.share(y))
    }

    pub fn at(&self, x: f64, y: f64) -> Point {
        self.at_place(self.x.scale.place(x), self.y.scale.place(y))
    }

    pub fn draw_grid(&self, canvas: &mut Canvas) {
        for (place, _) in self.y.ticks() {
            canvas.line(&[self.at_place(self.x.low, place), self.at_place(self.x.high, place)], Pen::solid(GRID, 0.4));
        }
    }

    pub fn draw_x_axis(&self, canvas: &mut Canvas) {
        canvas.outline(self.area);
        let mut free_from = f64::MIN;
        for (place, text) in self.x.ticks() {
            let ((x, y), half) = (self.at_place(place, self.y.low), text_width(&text, FONT_SIZE) / 2.0 + 1.5);
            canvas.line(&[(x, y), (x, y + TICK_LENGTH)], Pen::solid(INK, 0.6));
            if x - half > free_from {
                canvas.text(&text, (x, y + TICK_LENGTH + FONT_SIZE + 0.5), Lettering::MIDDLE);
                free_from = x + half;
            }
        }
    }

    pub fn draw_axes(&self, canvas: &mut Canvas) {
        self.draw_x_axis(canvas);
        for (place, text) in self.y.ticks() {
            let (x, y) = self.at_place(self.x.low, place);
            canvas.line(&[(x - TICK_LENGTH, y), (x, y)], Pen::solid(INK, 0.6));
            canvas.text(&text, (x - TICK_LENGTH - 1.5, y + 0.35 * FONT_SIZE), Lettering::END);
        }
    }
}
