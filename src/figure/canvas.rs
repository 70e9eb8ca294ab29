//! Lines, shapes and text on a page that is measured in points, from its top left.

use svg::node::element::{Element, Group, Polygon, Polyline, Rectangle, Text, Title};
use svg::{Document, Node};

use super::colour::{INK, PAPER};
use super::file::{Figure, HEADING_HEIGHT};

pub type Point = (f64, f64);

pub const FONT_SIZE: f64 = 7.0;
pub const LINE_HEIGHT: f64 = 9.5;

#[derive(Clone, Copy)]
pub struct Area {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Area {
    pub fn between(first: Point, second: Point) -> Self {
        Self {
            left: first.0.min(second.0),
            top: first.1.min(second.1),
            width: (first.0 - second.0).abs(),
            height: (first.1 - second.1).abs(),
        }
    }

    pub fn bottom(self) -> f64 {
        self.top + self.height
    }
}

#[derive(Clone, Copy)]
pub struct Pen {
    pub colour: &'static str,
    pub width: f64,
    pub dashes: &'static str,
}

impl Pen {
    pub fn solid(colour: &'static str, width: f64) -> Self {
        Self { colour, width, dashes: "none" }
    }
}

#[derive(Clone, Copy)]
pub struct Lettering {
    pub anchor: &'static str,
    pub size: f64,
    pub colour: &'static str,
    pub is_upright: bool,
}

impl Lettering {
    pub const START: Self = Self { anchor: "start", size: FONT_SIZE, colour: INK, is_upright: true };
    pub const MIDDLE: Self = Self { anchor: "middle", ..Self::START };
    pub const END: Self = Self { anchor: "end", ..Self::START };
    pub const SIDEWAYS: Self = Self { is_upright: false, ..Self::MIDDLE };
}

/// In DejaVu Sans, or a little more.
pub fn text_width(text: &str, size: f64) -> f64 {
    let width = |letter: char| match letter {
        _ if " .,:;'ijl|/".contains(letter) => 0.33,
        _ if "()[]-frt".contains(letter) => 0.41,
        _ if "mwMW%@=+−<>#^~&".contains(letter) || letter > '\u{2300}' => 1.0,
        'A'..='Z' => 0.78,
        _ => 0.635,
    };
    size * text.chars().map(width).sum::<f64>()
}

/// Breaks a text into lines that fit: at spaces, and inside a word that is too long.
pub fn wrapped(text: &str, size: f64, width: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ').filter(|word| !word.is_empty()) {
        match lines.last_mut().filter(|line| text_width(&format!("{line} {word}"), size) <= width) {
            Some(line) => line.extend([" ", word]),
            None => {
                lines.push(String::new());
                for letter in word.chars() {
                    match lines.last_mut().filter(|line| text_width(&format!("{line}{letter}"), size) <= width) {
                        Some(line) => line.push(letter),
                        None => lines.push(letter.into()),
                    }
                }
            }
        }
    }
    lines
}

/// The crate escapes markup; XML has no way to write a control character.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

/// The title and the caption, which the file also has as its metadata.
pub struct Heading {
    pub title: String,
    pub caption: String,
    pub canvas: Canvas,
    pub height: f64,
}

fn short(length: f64) -> f64 {
    (length * 100.0).round() / 100.0
}

fn listed(points: &[Point]) -> String {
    points.iter().map(|&(x, y)| format!("{},{}", short(x), short(y))).collect::<Vec<_>>().join(" ")
}

fn rectangle(area: Area, fill: &str) -> Rectangle {
    let Area { left, top, width, height } = area;
    Rectangle::new()
        .set("x", short(left))
        .set("y", short(top))
        .set("width", short(width))
        .set("height", short(height))
        .set("fill", fill)
}

pub struct Canvas(Group);

impl Canvas {
    pub fn new() -> Self {
        Self(Group::new().set("font-family", "DejaVu Sans, Verdana, sans-serif").set("stroke-linejoin", "round"))
    }

    pub fn line(&mut self, points: &[Point], pen: Pen) {
        let line = Polyline::new().set("points", listed(points)).set("fill", "none").set("stroke", pen.colour);
        self.0.append(line.set("stroke-width", pen.width).set("stroke-dasharray", pen.dashes));
    }

    pub fn shape(&mut self, corners: &[Point], fill: &str, outline: Pen) {
        let shape = Polygon::new().set("points", listed(corners)).set("fill", fill);
        self.0.append(shape.set("stroke", outline.colour).set("stroke-width", outline.width));
    }

    /// With hard edges, so that no seam shows between neighbours.
    pub fn fill(&mut self, area: Area, colour: &str) {
        self.0.append(rectangle(area, colour).set("shape-rendering", "crispEdges"));
    }

    pub fn outline(&mut self, area: Area) {
        self.0.append(rectangle(area, "none").set("stroke", INK).set("stroke-width", 0.6));
    }

    /// `y` is the baseline.
    pub fn text(&mut self, text: &str, (x, y): Point, lettering: Lettering) {
        let x = short(x);
        let y = short(y);

        let mut node = Text::new(printable(text)).set("x", x).set("y", y).set("font-size", lettering.size);
        node = node.set("text-anchor", lettering.anchor).set("fill", lettering.colour);
        self.0.append(if lettering.is_upright { node } else { node.set("transform", format!("rotate(-90 {x} {y})")) });
    }

    pub fn finish(self, heading: Heading, width: f64, height: f64) -> Figure {
        let (width, height) = (width.ceil(), height.ceil());
        let page = Document::new()
            .set("viewBox", (0, 0, width, height))
            .set("width", format!("{width}pt"))
            .set("height", format!("{height}pt"));
        let mut caption = Element::new("desc");
        caption.append(svg::node::Text::new(printable(&heading.caption)));
        let page = page.add(Title::new(printable(&heading.title))).add(caption);
        let page = page.add(rectangle(Area::between((0.0, 0.0), (width, height)), PAPER));
        Figure {
            svg: page.add(heading.canvas.0.set(HEADING_HEIGHT, heading.height.floor())).add(self.0).to_string() + "\n",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_and_control_characters_stay_text() {
        let mut canvas = Canvas::new();
        canvas.text("<script>&\u{7}", (0.0, 0.0), Lettering::START);
        let heading =
            Heading { title: "<script>".into(), caption: "<script>".into(), canvas: Canvas::new(), height: 0.0 };
        let figure = canvas.finish(heading, 9.0, 9.0);
        assert!(figure.svg().contains("&lt;script&gt;&amp; ") && !figure.svg().contains("<script"));
    }
}
