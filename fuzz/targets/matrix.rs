#![no_main]

use treecode::{ReadOptions, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = Source::new("matrix", bytes).matrix(&ReadOptions::default());
});
