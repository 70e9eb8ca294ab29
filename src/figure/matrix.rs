//! A picture of a matrix: the magnitude and the phase of each entry.

use std::path::Path;

use plotters::prelude::*;
use rug::Float;

use super::colour::{MAGNITUDE_COLOURS, PHASE_COLOURS, shade};
use crate::error::{Error, Result};
use crate::family::{Code, MatrixForm};
use crate::format::{files, matrix};
use crate::number::is_exact_zero;

/// A larger matrix is sampled on a grid.
const MOST_CELLS: usize = 192;
const PANEL: usize = 384;
const MARGIN: usize = 40;

/// Writes a picture or a table, by the extension. Returns a warning if exactness was lost.
pub fn write(path: &Path, code: &Code, form: MatrixForm, digits: u32) -> Result<Option<&'static str>> {
    if files::extension(path) != "svg" {
        return matrix::write(path, code, form, digits);
    }
    let svg = render(code, form)?;
    files::write(path, |out| out.write_all(svg.as_bytes())).map(|()| None)
}

fn render(code: &Code, form: MatrixForm) -> Result<String> {
    let rows = code.matrix_to_digits(form, 4)?;
    let stride = rows.len().div_ceil(MOST_CELLS);
    let mut cells = Vec::new();
    for (i, row) in rows.iter().step_by(stride).enumerate() {
        for (j, entry) in row.iter().step_by(stride).enumerate().filter(|(_, entry)| !is_exact_zero(entry)) {
            let (re, im) = (Float::with_val(53, &entry.re), Float::with_val(53, &entry.im));
            cells.push((i, j, [re.clone().hypot(&im).log10().to_f64(), im.atan2(&re).to_f64()]));
        }
    }
    let (least, most) =
        cells.iter().fold((f64::MAX, f64::MIN), |(least, most), cell| (least.min(cell.2[0]), most.max(cell.2[0])));
    let side = (PANEL / rows.len().div_ceil(stride)).max(2);
    let (height, width) = (side * rows.len().div_ceil(stride), side * rows[0].len().div_ceil(stride));
    let pi = std::f64::consts::PI;
    let panels = [
        ("log10 of the magnitude", &MAGNITUDE_COLOURS, (least, most.max(least + 0.01))),
        ("phase, in radians", &PHASE_COLOURS, (-pi, pi)),
    ];
    let name = match form {
        MatrixForm::Forward => "B",
        MatrixForm::Inverse => "The inverse of B",
        MatrixForm::System => "[I | −B]",
    };

    let mut svg = String::new();
    let draw = |svg: &mut String| {
        let page = SVGBackend::with_string(svg, ((2 * width + 3 * MARGIN) as u32, (height + 4 * MARGIN) as u32))
            .into_drawing_area();
        let text =
            |text: &str, x: usize, y: usize| page.draw(&Text::new(text, (x as i32, y as i32), ("sans-serif", 17)));
        let block = |x: usize, y: usize, wide: usize, high: usize, colour: RGBColor| {
            page.draw(&Rectangle::new([(x as i32, y as i32), ((x + wide) as i32, (y + high) as i32)], colour.filled()))
        };
        page.fill(&WHITE)?;
        text(&format!("{name}: {code}. Row 0 is at the top; zeros are white."), MARGIN, 14)?;
        for (k, (title, colours, (low, high))) in panels.into_iter().enumerate() {
            let (left, top) = (MARGIN + k * (width + MARGIN), 2 * MARGIN);
            text(title, left, top - 24)?;
            for (i, j, values) in &cells {
                block(left + j * side, top + i * side, side, side, shade(colours, (values[k] - low) / (high - low)))?;
            }
            (0..64).try_for_each(|step| {
                block(left + 4 * step, top + height + 16, 4, 14, shade(colours, step as f64 / 63.0))
            })?;
            text(&format!("{low:.2}"), left, top + height + 38)?;
            text(&format!("{high:.2}"), left + 228, top + height + 38)?;
        }
        page.present()
    };
    draw(&mut svg).map_err(|cause| Error::Invalid(format!("the picture could not be drawn: {cause}")))?;
    Ok(svg)
}
