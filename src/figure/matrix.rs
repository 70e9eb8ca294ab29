//! A picture of a matrix: the magnitude and the phase of each entry.

use std::path::Path;

use rug::Float;

use super::axis::{Frame, Scale};
use super::canvas::Area;
use super::colour::{MAGNITUDE_COLOURS, PHASE_COLOURS, shade};
use super::file::{FORMATS, Figure};
use super::page::Page;
use crate::error::Result;
use crate::family::{Code, MatrixForm};
use crate::format::{files, latex, matrix};
use crate::limits::require_at_most;
use crate::number::decimal::exact_text;
use crate::number::is_exact_zero;

/// A larger matrix is sampled on a grid.
const MOST_CELLS: usize = 192;
const MOST_IN_LATEX: usize = 64;

/// Writes a picture or a table, by the extension.
pub fn write(path: &Path, code: &Code, form: MatrixForm, digits: Option<u32>, has_title: bool) -> Result<()> {
    if files::extension(path) == "tex" {
        require_at_most("the length of a matrix in LaTeX", code.length(), MOST_IN_LATEX)?;
        let rows = code.matrix_to_digits(form, digits.unwrap_or(matrix::DIGITS))?;
        let heading = Vec::from_iter((0..rows[0].len()).map(|j| j.to_string()));
        let grid = [heading].into_iter().chain(rows.iter().map(|row| row.iter().map(exact_text).collect())).collect();
        return files::write(path, |out| out.write_all(latex::table(&grid, &[], &[code.to_string()]).as_bytes()));
    }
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

    let sampling = if stride > 1 { format!(" One row and one column in {stride} are shown.") } else { String::new() };
    let mut page = Page::new(&format!("{name}: {code}"), &format!("Zeros are white.{sampling}"), panels.len());
    let x = Scale::Linear.exactly(-0.5, rows[0].len() as f64 - 0.5);
    let y = Scale::Linear.exactly(rows.len() as f64 - 0.5, -0.5);
    let areas =
        page.panels_of_shape(&panels.map(|panel| panel.0), "column", "row", rows.len() as f64 / rows[0].len() as f64);
    for (k, ((_, colours, (low, high)), area)) in panels.into_iter().zip(areas).enumerate() {
        let frame = Frame { area, x: x.with_whole_ticks(), y: y.with_whole_ticks() };
        let corner = |i: usize, j: usize| frame.at((j * stride) as f64 - 0.5, (i * stride) as f64 - 0.5);
        for &(i, j, values) in &cells {
            page.canvas.fill(
                Area::between(corner(i, j), corner(i + 1, j + 1)),
                &shade(colours, (values[k] - low) / (high - low)),
            );
        }
        frame.draw_axes(&mut page.canvas);
        let bar =
            Area { left: area.left + area.width / 5.0, top: page.top + 6.0, width: 0.6 * area.width, height: 6.0 };
        let texts = [low, low.midpoint(high), high].map(|value| format!("{value:.2}").replace('-', "−"));
        page.colour_bar(bar, &texts, |share| shade(colours, share));
    }
    page.top += 20.0;
    Ok(page.finish())
}
