//! The confirmed prefix, on words that are made to fool it.

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use rug::Integer;
use treecode::{Amount, Channel, Code, DecodeOptions, Decoder, Family, Pair, Word};

use crate::composed::Composed;
use crate::support::*;

const USUAL_WORDS: u64 = 600;
/// The first four are channels of ours.
const DAMAGES: [&str; 6] = ["add", "replace", "zero", "splice", "repeat", "flip"];

fn confirmed(word: &Word, message: &[Integer]) -> usize {
    treecode::judge(word, whole(message)).unwrap().confirmed_prefix
}

fn damaged(code: &Code, message: &[Integer], bits: u32, damage: &str, rate: f64, rng: &mut ChaCha8Rng) -> Word {
    let mut word = treecode::encode(code, message, bits).unwrap();
    let clean = word.pairs().to_vec();
    if DAMAGES[..4].contains(&damage) {
        Channel::named(damage, Amount::Rate(rate)).unwrap().corrupt(&mut word, rng.random()).unwrap();
        return without_image(&word, bits);
    }
    let mut pairs = clean.clone();
    for j in rand::seq::index::sample(rng, clean.len() - 1, (rate * clean.len() as f64) as usize) {
        let Pair { z, a } = clean[j + 1].clone();
        pairs[j + 1] = if damage == "repeat" {
            clean[j].clone()
        } else {
            Pair { z: z.map(|z| -z), a: a.map(|a| complex(-a.re, -a.im)) }
        };
    }
    Word::new(code, pairs, bits).unwrap()
}

/// The zero, the delayed, the negated and a shifted message.
fn impostors(message: &[Integer]) -> [Vec<Integer>; 4] {
    let delayed = std::iter::once(Integer::new()).chain(message.iter().cloned()).take(message.len()).collect();
    let mapped = |change: fn(Integer) -> Integer| Vec::from_iter(message.iter().cloned().map(change));
    [mapped(|_| Integer::new()), delayed, mapped(|z| -z), mapped(|z| z + 1)]
}

/// Whether on some stretch from the split the agreeing positions hold 64 more bits than a byte for each of the others.
fn is_no_coincidence(agreeing: &[bool], split: usize, code: &Code, bits: u32) -> bool {
    let parts = if code.is_real() { 1.0 } else { 2.0 };
    let mut balance = 0.0;
    agreeing[split + 1..].iter().zip(1..).any(|(&agrees, delay)| {
        balance += if agrees { parts * (f64::from(bits) - 1.0 - f64::from(delay).log2() / 2.0) } else { -8.0 };
        balance > 64.0
    })
}

/// The most symbols that are confirmed of any message, and how that was refuted, if it was.
fn examine(codes: &[Code], seed: u64) -> (usize, Option<String>) {
    let rng = &mut rng(seed);
    let code = codes.choose_weighted(rng, weight).unwrap();
    let bits = pick(rng, &[4, 8, 12, 16, 16, 24, 32, 32, 64, 64, 64, 64, 96, 300]);
    let composed = Composed::new(code, bits, rng);
    let word = &composed.word;

    let mut claims =
        Vec::from_iter(composed.messages.iter().map(|message| (message.clone(), confirmed(word, message))));
    match rng.random_range(0..12) {
        0 => claims.extend(streamed(word, bits).map(|(message, _, confirmed)| (message, confirmed))),
        choice @ 1..4 => {
            let decoder = [Decoder::Lattice, Decoder::LogSum, Decoder::L1][choice - 1].clone();
            let options = DecodeOptions::default().with_decoder(decoder).with_budget(named("small"));
            let verdict = treecode::decode(word, &options).unwrap().best().verdict.clone();
            claims.push((verdict.judged_message, verdict.confirmed_prefix));
        }
        _ => {}
    }
    let agreeing = Vec::from_iter(claims.iter().map(|(message, _)| composed.agreeing(message)));
    let count = |k: usize| agreeing[k].iter().filter(|&&agrees| agrees).count();
    let refutation = |(own, rival): (usize, usize)| {
        let split = common_prefix(&claims[own].0, &claims[rival].0);
        let refutes = split < claims[own].1
            && count(rival) >= count(own)
            && is_no_coincidence(&agreeing[rival], split, code, bits);
        refutes.then(|| {
            let counts = format!("{} positions against {} from {split}", count(own), count(rival));
            format!("seed {seed}, {code}, {bits} bits, {:?}: message {own} has {counts}", composed.channels)
        })
    };
    let mut pairs = (0..claims.len()).flat_map(|own| (0..claims.len()).map(move |rival| (own, rival)));
    (claims.iter().map(|claim| claim.1).max().unwrap(), pairs.find_map(refutation))
}

/// Most words are short, and of the code whose lattices are cheapest.
fn weight(code: &Code) -> f64 {
    (if code.family().name() == "harmonic" { 6.0 } else { 1.0 }) / code.length() as f64
}

#[test]
fn soundness_no_rival_with_as_many_positions_differs_inside_a_confirmed_prefix() {
    let words = soundness_words(USUAL_WORDS);
    let families = ["harmonic", "chaos", "sunflower", "harmonic-gaussian"];
    let codes = Vec::from_iter([16, 32, 64, 160].into_iter().flat_map(|n| families.map(|name| code(name, n))));
    let findings: Vec<_> = (0..words).into_par_iter().map(|seed| examine(&codes, seed)).collect();
    let refuted = Vec::from_iter(findings.iter().filter_map(|finding| finding.1.clone()));
    let with_a_prefix = findings.iter().filter(|finding| finding.0 > 0).count();
    println!("{words} words of composed channels, {} refuted, {with_a_prefix} with a confirmed prefix", refuted.len());
    assert!(refuted.is_empty(), "{}", refuted[..refuted.len().min(30)].join("\n"));
    assert!(4 * with_a_prefix > findings.len(), "a judge that confirms nothing would pass");
}

#[test]
fn a_foreign_message_is_not_confirmed_in_a_word_or_a_stream() {
    let shell = Shell::with_cases();
    assert_eq!(shell.json("treecode decode foreign-head.csv")["confirmed_prefix"], 0);
    for name in ["splice-and-one-error", "swapped"] {
        let finished = shell.sh(&format!("treecode decode {name}.csv --stream --delay 32 --accept confirmed"));
        assert!(finished.status == 1 && !finished.err.contains("are confirmed"), "{name}: {}", finished.err);
    }
}

#[test]
fn on_long_words_the_sent_message_is_confirmed_and_no_impostor_is() {
    for family in ["harmonic", "chaos", "sunflower"] {
        let code = code(family, 300);
        for (damage, bits) in DAMAGES.into_iter().flat_map(|damage| [(damage, 16), (damage, 64)]) {
            let rng = &mut rng(bits.into());
            let (message, _) = sent(&code, rng, 7);
            let word = damaged(&code, &message, bits, damage, 0.3, rng);
            assert!(confirmed(&word, &message) >= 150, "{family}, {damage}, {bits}");
            assert_eq!(impostors(&message).map(|impostor| confirmed(&word, &impostor)), [0; 4], "{family}, {damage}");
        }
    }
}

#[test]
fn a_codeword_that_has_a_third_of_the_positions_is_not_confirmed() {
    for family in ["harmonic", "sunflower"] {
        let code = code(family, 300);
        let [(_, mut word), (other, its_word)] = [0, 1].map(|seed| sent(&code, &mut rng(seed), 7));
        (0..300).step_by(3).for_each(|j| word.set(j, its_word.pairs()[j].clone()));
        assert_eq!(confirmed(&without_image(&word, 64), &other), 0);
    }
}

#[test]
fn a_rival_that_splits_late_cuts_the_prefix_there() {
    let code = code("harmonic", 400);
    let rng = &mut rng(0);
    let (own, mut word) = sent(&code, rng, 7);
    let rival = [&own[..200], &sent(&code, rng, 7).0[200..]].concat();
    let its_word = treecode::encode(&code, &rival, 64).unwrap();
    damage(&mut word, (0..400).filter(|j| j % 4 > 0), rng, 6);
    assert!(confirmed(&without_image(&word, 64), &own) > 300);
    (200..400).filter(|j| j % 4 > 1).for_each(|j| word.set(j, its_word.pairs()[j].clone()));
    assert!((170..=200).contains(&confirmed(&without_image(&word, 64), &own)));
}

#[test]
fn nothing_is_confirmed_where_the_entries_may_obey_short_relations() {
    let with_theta = |theta| Code::new(Family::named("harmonic", &[("theta", theta)]).unwrap(), 60).unwrap();
    for code in [
        with_theta("1/4"),
        with_theta("1/3+sqrt(2)/1000000000"),
        code("newton", 60),
        code("q=1/2", 60),
        code("cyclotomic", 60),
    ] {
        let (message, word) = sent(&code, &mut rng(0), 7);
        assert_eq!(confirmed(&word, &message), 0, "{code}");
    }
    let shell = Shell::new();
    shell
        .write("kernel.txt", "1\n0.5\n0.25\n0.125\n")
        .ok("treecode encode --toeplitz kernel.txt --random 60 -o word.csv");
    assert_eq!(shell.json("treecode decode word.csv --toeplitz kernel.txt")["confirmed_prefix"], 0);
}

#[test]
fn a_mostly_destroyed_text_is_written_only_when_confirmed_is_accepted() {
    let shell = Shell::new();
    let text = "A tree code never takes a word back. ".repeat(8);
    shell
        .write("text", &text)
        .ok("treecode encode --family harmonic --bytes text | treecode corrupt - --rate 0.75 -o word.csv");
    let refused = shell.sh("treecode decode word.csv --bytes -o found");
    assert!(refused.status == 1 && !shell.path("found").exists() && refused.out.contains("--accept confirmed"));
    let facts = shell.json("treecode decode word.csv");
    assert!(facts["trusted_prefix"] == 0 && count(&facts["confirmed_prefix"]) > 200 && facts["decoder"] == "lattice");
    assert!(shell.ok("treecode decode word.csv --bytes --accept confirmed -o found").contains(&text[..60]));
    assert!(std::fs::read(shell.path("found")).unwrap().starts_with(&text.as_bytes()[..200]));
}
