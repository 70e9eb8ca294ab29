//! NumPy's `.npz` files: zip archives of `.npy` files.

use std::io::{self, Cursor, Write};

use zip::write::{SimpleFileOptions, ZipWriter};

use super::saved::Saved;
use super::{Variable, npy};
use crate::error::Result;
use crate::format::allowance::Allowance;

pub fn read(members: &[(String, Vec<u8>)], allowance: &mut Allowance) -> Result<Vec<Variable>> {
    let arrays = members.iter().filter_map(|(name, bytes)| Some((name.strip_suffix(".npy")?, bytes)));
    arrays.map(|(name, bytes)| Variable::new(name, npy::read(bytes, allowance))).collect()
}

pub fn write(out: &mut dyn Write, arrays: &[Saved]) -> io::Result<()> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for array in arrays {
        archive.start_file(format!("{}.npy", array.name), options)?;
        npy::write(&mut archive, array)?;
    }
    out.write_all(archive.finish()?.get_ref())
}
