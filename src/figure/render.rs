//! PDF and PNG from a figure's SVG, with one embedded font, so that every machine draws the same.

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Options, Tree};

use crate::error::{Error, Result};

/// The SVG's own unit, so that a page keeps its size.
const POINTS_PER_INCH: f32 = 72.0;
const DOTS_PER_INCH: f32 = 300.0;
/// A taller picture is drawn more coarsely.
const MOST_DOTS: f32 = 16_384.0;

fn failure(cause: impl std::fmt::Display) -> Error {
    Error::Invalid(format!("the figure cannot be drawn: {cause}"))
}

fn tree(svg: &str) -> Result<Tree> {
    let mut options = Options { dpi: POINTS_PER_INCH, ..Options::default() };
    options.fontdb_mut().load_font_data(dejavu::sans::regular().to_vec());
    Tree::from_str(svg, &options).map_err(failure)
}

/// Its text stays text.
pub fn pdf(svg: &str) -> Result<Vec<u8>> {
    let page = svg2pdf::PageOptions { dpi: POINTS_PER_INCH };
    svg2pdf::to_pdf(&tree(svg)?, svg2pdf::ConversionOptions::default(), page).map_err(failure)
}

pub fn png(svg: &str) -> Result<Vec<u8>> {
    let tree = tree(svg)?;
    let (width, height) = (tree.size().width(), tree.size().height());
    let scale = (DOTS_PER_INCH / POINTS_PER_INCH).min(MOST_DOTS / width.max(height));
    let [width, height] = [width, height].map(|side| (side * scale).round() as u32);
    let mut picture = Pixmap::new(width, height).ok_or_else(|| failure("it has no area"))?;
    resvg::render(&tree, Transform::from_scale(scale, scale), &mut picture.as_mut());
    picture.encode_png().map_err(failure)
}
