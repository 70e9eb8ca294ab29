//! How far one file may swell as it is unpacked. Declared sizes are not believed.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use crate::error::{Error, Result};
use crate::limits::{MAX_FILE_BYTES, memory_budget, require_at_most};

/// An entry is held as an element, as text and as two rationals.
const BYTES_PER_ENTRY: f64 = 400.0;
const MAX_MEMBERS: usize = 10_000;

pub struct Allowance {
    bytes: u64,
    entries: usize,
}

fn most_bytes() -> u64 {
    (MAX_FILE_BYTES / 4).min(memory_budget() as u64 / 16)
}

fn most_entries() -> usize {
    (memory_budget() / BYTES_PER_ENTRY) as usize
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::Invalid(format!("the compressed data is damaged or cut short: {cause}"))
}

impl Allowance {
    pub fn new() -> Self {
        Self { bytes: most_bytes(), entries: most_entries() }
    }

    pub fn unpack(&mut self, packed: impl Read) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        packed.take(self.bytes + 1).read_to_end(&mut bytes).map_err(damaged)?;
        self.bytes = self.bytes.checked_sub(bytes.len() as u64).ok_or_else(|| {
            Error::Limit(format!("the unpacked size is past the limit; at most {} MiB would fit", most_bytes() >> 20))
        })?;
        Ok(bytes)
    }

    /// The names and contents of the files in a zip archive.
    pub fn unzip(&mut self, bytes: &[u8]) -> Result<Vec<(String, Vec<u8>)>> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let count = archive.len();
        require_at_most("the number of files in the archive", count, MAX_MEMBERS)?;
        let member = |k| {
            let file = archive.by_index(k).map_err(damaged)?;
            Ok((file.name().to_string(), self.unpack(file)?))
        };
        (0..count).map(member).collect()
    }

    /// Claims room for an array before it is built, and returns its number of entries.
    pub fn claim(&mut self, height: usize, width: usize) -> Result<usize> {
        let count = height.saturating_mul(width);
        self.entries = self.entries.checked_sub(count).ok_or_else(|| {
            Error::Limit(format!(
                "an array of {height} × {width} is past the memory limit; {} entries in all would fit",
                most_entries()
            ))
        })?;
        Ok(count)
    }
}
