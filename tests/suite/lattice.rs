//! The lattice decoder, against the message that was sent.

use rug::Integer;
use treecode::{Amount, Channel, Code, DecodeOptions, Decoder, Part, StreamDecoder, StreamOptions, Trials, Word};

use crate::support::*;

fn transmitted(code: &Code, channel: &Channel, bits: u32, seed: u64) -> (Vec<Integer>, Word) {
    let (message, _) = Trials::new(code, Channel::new(Amount::Count(0)), seed).word(0).unwrap();
    let mut word = treecode::encode(code, &message, bits).unwrap();
    channel.corrupt(&mut word, seed).unwrap();
    (message, without_image(&word, bits))
}

/// Of so many words, those whose first half is right.
fn successes(code: &Code, channel: &Channel, bits: u32, words: u64) -> usize {
    let succeeds = |&seed: &u64| {
        let (message, word) = transmitted(code, channel, bits, seed);
        let found = run(&word, Decoder::Lattice);
        assert!(found.verdict.confirmed_prefix <= right_prefix(&found, &message));
        2 * right_prefix(&found, &message) >= message.len()
    };
    (0..words).filter(succeeds).count()
}

#[test]
fn it_passes_two_thirds_on_either_channel_and_degrades_with_the_bits() {
    let rows = [
        ("harmonic", 64, 0.78),
        ("harmonic", 32, 0.66),
        ("harmonic", 16, 0.52),
        ("sunflower", 64, 0.7),
        ("chaos", 64, 0.75),
    ];
    for (family, bits, rate) in rows {
        for channel in ["add", "replace"] {
            let right = successes(&code(family, 400), &Channel::named(channel, Amount::Rate(rate)).unwrap(), bits, 5);
            assert!(right >= 4, "{family}, {bits} bits, {channel}: {right}");
        }
    }
}

#[test]
fn it_is_told_nothing_of_the_errors() {
    let at = |rate| Channel::new(Amount::Rate(rate));
    let sized = |rate, magnitude: u64| {
        let mut channel = at(rate);
        channel.magnitude = magnitude.into();
        channel
    };
    let mut erasing = at(0.7);
    erasing.erase = true;
    let zeros = Channel::named("zero", Amount::Rate(0.6)).unwrap();
    let channels = [
        at(0.0),
        sized(0.8, 1),
        sized(0.5, 20_000),
        sized(0.5, 1 << 60),
        at(1.0).with_part(Part::Z),
        at(0.7).with_part(Part::A),
        erasing,
        zeros,
    ];
    for channel in channels {
        assert!(successes(&code("harmonic", 200), &channel, 64, 4) >= 3, "{channel:?}");
    }
}

#[test]
fn it_serves_real_dense_and_finely_rounded_codes() {
    for (family, bits, rate) in [("harmonic-gaussian", 40, 0.45), ("weyl-path", 64, 0.4), ("harmonic", 300, 0.75)] {
        assert!(successes(&code(family, 64), &Channel::new(Amount::Rate(rate)), bits, 4) >= 3, "{family}");
    }
    Shell::new()
        .refuses("treecode encode --family newton --random 9 | treecode decode - --decoder lattice", "has none");
}

/// `add` leaves the fractional part of each coefficient clean, which would give the message away.
#[test]
fn it_gains_nothing_from_errors_that_are_whole() {
    let (message, word) = transmitted(&code("harmonic", 64), &Channel::new(Amount::Rate(1.0)), 64, 0);
    let mut options = DecodeOptions::default();
    options.decoders = vec![Decoder::Lattice];
    options.budget = Some(named("small"));
    assert_eq!(right_prefix(treecode::decode(&word, &options).unwrap().best(), &message), 0);
}

#[test]
fn a_long_word_is_decoded_block_by_block() {
    assert_eq!(successes(&code("harmonic", 12_000), &Channel::new(Amount::Rate(0.65)), 64, 1), 1);
}

#[test]
fn a_stream_with_most_positions_damaged_is_right_when_due_and_confirmed() {
    let n = 3000;
    for channel in ["add", "replace"] {
        let code = code("harmonic", n);
        let (message, word) = transmitted(&code, &Channel::named(channel, Amount::Rate(0.6)).unwrap(), 64, 1);
        let mut decoder = StreamDecoder::new(code.family(), StreamOptions::new(128)).unwrap();
        let due = Vec::from_iter(word.pairs().iter().flat_map(|pair| decoder.push(&pair.clone().into()).unwrap()));
        assert!(due.into_iter().map(|estimate| estimate.z).eq(whole(&message[..n - 128])), "{channel}");
        assert!(
            decoder.verdict().unwrap().unwrap().trusted_prefix == 0
                && decoder.verdict().unwrap().unwrap().confirmed_prefix >= n - 128
        );
    }
}

#[test]
fn words_that_are_easy_for_l1_are_easy_for_it_too() {
    let shell = Shell::with_cases();
    assert_eq!(shell.json("treecode decode zero-codeword.csv --decoder lattice")["trusted_prefix"], 32);
    shell.ok(
        "(yes 0 | head -150; seq 50) | treecode encode --family harmonic - | treecode corrupt - --at 9,120,160 -o word",
    );
    assert_eq!(shell.json("treecode decode word --decoder lattice")["trusted_prefix"], 200);
    let entry = |j: usize, i: usize, kept: bool| {
        if i == j { 1.0 } else { f64::from(kept && i < j) * ((j * j + 7 * i) as f64).sin() }
    };
    let table = |kept: fn(usize, usize) -> bool| {
        let row = |j: usize| Vec::from_iter((0..48).map(|i| entry(j, i, kept(j, i)).to_string())).join(",") + "\n";
        String::from_iter((0..48).map(row))
    };
    shell
        .write("banded.csv", table(|j, i| j <= i + 6))
        .write("sparse.csv", table(|j, i| (j * j + 5 * i * j + i) % 7 < 3));
    for code in [
        "--toeplitz kernel-three-zeros.csv -n 48 --errors 3",
        "--generator banded.csv --errors 3",
        "--generator sparse.csv --errors 3",
        "--toeplitz kernel-1e18.csv -n 48 --rate 0.65 --channel replace",
        "--family harmonic -n 256 --errors 8 --magnitude 1e5,1e6,1e7",
        "--family harmonic -n 256 --rate 0.05 --alphabet 1000000,1000000000000 --channel replace",
    ] {
        let report = shell.json(&format!("treecode compare {code} --decoder lattice --trials 10"));
        assert!(report["rows"].as_array().unwrap().iter().all(|row| row["first_half"] == 10), "{code}: {report}");
    }
}
