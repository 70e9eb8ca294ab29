#![no_main]

use treecode::{ReadOptions, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::new("vector", bytes);
    let _ = (source.message(&ReadOptions::default()), source.weights(3, &ReadOptions::default()));
});
