//! Writing arrays in the format that a file's extension names.

use std::path::Path;

use super::saved::Saved;
use super::{matlab, npy, npz};
use crate::error::Result;
use crate::format::files;

pub const FORMATS: [&str; 3] = ["npy", "npz", "mat"];

/// An `.npy` file holds the first array alone.
pub fn write(path: &Path, arrays: &[Saved]) -> Result<()> {
    files::write(path, |out| match files::extension(path).as_str() {
        "npy" => npy::write(out, &arrays[0]),
        "npz" => npz::write(out, arrays),
        _ => matlab::write::write(out, arrays),
    })
}
