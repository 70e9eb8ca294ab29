#![no_main]

use treecode::{ReadOptions, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::new("vector", bytes);
    let options = ReadOptions::default();
    let _ = (source.message(&options), source.weights(3, &options), source.vector(&options));
});
