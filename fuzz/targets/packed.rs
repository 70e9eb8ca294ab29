//! Puts the bytes inside a sound `.npz`, workbook or `.mat` file, past the checksums that would stop a mutation.

#![no_main]

use std::io::{Cursor, Read, Write};

use treecode::{ReadOptions, Source};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

const WORKBOOK: &[u8] = include_bytes!("../seeds/table.xlsx");

fn zipped(members: &[(String, Vec<u8>)]) -> zip::result::ZipResult<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive.start_file(name, SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored))?;
        archive.write_all(bytes)?;
    }
    Ok(archive.finish()?.into_inner())
}

fn workbook_with(sheet: &[u8]) -> zip::result::ZipResult<Vec<u8>> {
    let (mut archive, mut members) = (ZipArchive::new(Cursor::new(WORKBOOK))?, Vec::new());
    for k in 0..archive.len() {
        let (mut file, mut bytes) = (archive.by_index(k)?, Vec::new());
        file.read_to_end(&mut bytes)?;
        members
            .push((file.name().to_string(), if file.name().ends_with("sheet1.xml") { sheet.to_vec() } else { bytes }));
    }
    zipped(&members)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = match bytes.first() {
        Some(b'<') => workbook_with(bytes),
        Some(0x93) => zipped(&["z.npy", "a.npy"].map(|name| (name.to_string(), bytes.to_vec()))),
        _ => Ok([&[b' '; 124][..], b"\x00\x01IM", bytes].concat()),
    };
    let (source, options) =
        (Source::new("packed", file.expect("the archive is made in memory")), ReadOptions::default());
    let _ = (source.word(Some(&treecode::Family::Newton), &options), source.message(&options), source.matrix(&options));
});
