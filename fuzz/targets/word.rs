#![no_main]

use treecode::{Family, ReadOptions, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(loaded) = Source::new("word", bytes).binary_word() {
        loaded.value.write(&mut Vec::new()).expect("a binary word that was read can be written");
    }
    for family in [None, Some(Family::named("sunflower", &[]).unwrap())] {
        if let Ok(loaded) = Source::new("word", bytes).word(family.as_ref(), &ReadOptions::default()) {
            loaded.value.write(&mut Vec::new()).expect("a word that was read can be written");
        }
    }
});
