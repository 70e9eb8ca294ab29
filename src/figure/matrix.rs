//! A picture of a matrix: the magnitude and the phase of each entry.

use std::path::Path;

use rug::Float;

use super::canvas::{Area, Lettering};
use super::colour::{MAGNITUDE_COLOURS, PHASE_COLOURS, shade};
use super::file::{FORMATS, Figure};
use super::page::Page;
use crate::error::Result;
use crate::family::{Code, MatrixForm};
use crate::format::{files, matrix};
use crate::number::is_exact_zero;

/// A larger matrix is sampled on a grid.
const MOST_CELLS: usize = 192;
const PANEL_WIDTH: f64 = 220.0;
const GAP: f64 = 22.0;

/// Writes a picture or a table, by the extension. Returns a warning if exactness was lost.
pub fn write(path: &Path, code: &Code, form: MatrixForm, digits: Option<u32>, has_title: bool) -> Result<()> {
    if !FORMATS.contains(&&*files::extension(path)) {
        return matrix::write(path, code, form, digits);
    }
    render(code, form)?.titled(has_title).write(path)
}

#[doc(hidden)]
pub fn render(code: &Code, form: MatrixForm) -> Result<Figure> {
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
    let side = PANEL_WIDTH / rows[0].len().div_ceil(stride) as f64;
    let height = side * rows.len().div_ceil(stride) as f64;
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

    let mut page = Page::new(&format!("{name}: {code}"), "Row 0 is at the top, and zeros are white.", panels.len());
    let top = page.top + 16.0;
    for (k, (title, colours, (low, high))) in panels.into_iter().enumerate() {
        let left = GAP + k as f64 * (PANEL_WIDTH + GAP);
        page.canvas.text(title, (left, top - 4.0), Lettering::START);
        for (i, j, values) in &cells {
            let cell = Area { left: left + *j as f64 * side, top: top + *i as f64 * side, width: side, height: side };
            page.canvas.fill(cell, &shade(colours, (values[k] - low) / (high - low)));
        }
        let bar = Area { left, top: top + height + 8.0, width: PANEL_WIDTH / 2.0, height: 6.0 };
        page.colour_bar(bar, &[low, high].map(|end| format!("{end:.2}")), |share| shade(colours, share));
    }
    page.top = top + height + 24.0;
    Ok(page.finish())
}
