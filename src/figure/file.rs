//! A finished figure, and its files.

use std::path::Path;

use crate::error::{Result, refuse};
use crate::format::files;

pub const FORMATS: [&str; 1] = ["svg"];

/// A finished figure.
#[derive(Clone, Debug)]
pub struct Figure {
    pub(super) svg: String,
}

impl Figure {
    pub(crate) fn of_svg(svg: String) -> Self {
        Self { svg }
    }

    /// The figure as SVG.
    pub fn svg(&self) -> &str {
        &self.svg
    }

    /// Writes it in the format that the extension names.
    pub fn write(&self, path: &Path) -> Result<()> {
        if !FORMATS.contains(&&*files::extension(path)) {
            refuse!("{}: a figure is written as .{}", path.display(), FORMATS.join(", ."));
        }
        files::write(path, |out| out.write_all(self.svg.as_bytes()))
    }
}
