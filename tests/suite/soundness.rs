//! Seeded words that lean on the judge's weak points. Each decoder runs alone, and every other message is its rival.

use std::collections::BTreeMap;

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use rug::{Integer, Rational};
use treecode::{Code, DecodeOptions, Decoder, Family, ReadOptions, Source, Verdict, Word};

use crate::support::*;

const USUAL_WORDS: u64 = 4000;
/// So many consecutive seeds share a code, whose tables take longer than a word does.
const WORDS_A_CODE: u64 = 16;
/// Each length with its share of the words, in thousandths.
const LENGTHS: [(usize, u32); 11] =
    [(4, 150), (6, 220), (8, 240), (12, 200), (16, 110), (24, 45), (36, 20), (64, 10), (128, 3), (256, 1), (1024, 1)];
const BITS: [u32; 18] = [0, 1, 1, 2, 2, 3, 3, 4, 5, 6, 6, 8, 10, 16, 32, 64, 120, 300];
/// The lengths of codes with drawn options. Those past 36 are for the families with cubic phases.
const DRAWN_LENGTHS: [usize; 10] = [6, 8, 12, 16, 16, 24, 24, 36, 64, 128];
/// Differences, which a smooth or a periodic kernel hardly shows.
const PATTERNS: [&[i32]; 6] = [&[1, -1], &[1, -2, 1], &[1, 1], &[1, 0, -1], &[1, -3, 3, -1], &[1, 0, 0, -1]];
/// Past this length only the well-conditioned families get ℓ1, and no rows are spliced.
const SHORT: usize = 64;
/// Its name, its significant bits, and the exponent of its least normal number.
type Format = (&'static str, i32, i32);
const FORMATS: [Format; 3] = [("f32", 24, -126), ("f16", 11, -14), ("bf16", 8, -126)];

struct Case {
    word: Word,
    bits: u32,
    format: Option<Format>,
    sent: Vec<Integer>,
    /// The message that the errors may imitate.
    other: Vec<Integer>,
}

fn longest(name: &str) -> usize {
    match name {
        "newton" | "sunflower" | "cyclotomic-golden" | "chaos" => 1024,
        "gaussian" | "q=2" | "q=7/2" | "q=1/100" => 36,
        _ => 128,
    }
}

/// A family with options that are drawn over many orders of magnitude; `None` if they give no code of proved distance.
fn drawn_code(rng: &mut ChaCha8Rng) -> Option<Code> {
    let n = pick(rng, &DRAWN_LENGTHS);
    let small = format!("1{}", "0".repeat(pick(rng, &[1, 2, 3, 4, 5, 7, 10, 15, 30])));
    let theta = format!("{}sqrt(2)/{small}", pick(rng, &["", "", "", "1/2+", "1/3+", "2/7+"]));
    let gain = pick(rng, &["1", "1", "1", "-1", "1/2", "4", "64", "1/30", "1e-3", "1e-9", "1e-20", "1e-45"]);
    let q = pick(rng, &["1e-9", "1e-3", "0.1", "0.7", "0.99", "0.999999", "1.000001", "1.01", "3/2", "1001/2"]);
    let root = pick(rng, &["1", "2", "17", "100"]);
    let seed = rng.random::<u16>().to_string();
    let cubic = [("theta", &*theta), ("gain", gain)];
    let families: [(&str, &[(&str, &str)]); 11] = [
        ("harmonic", &cubic),
        ("harmonic", &cubic),
        ("harmonic", &cubic),
        ("chaos", &cubic),
        ("sunflower", &cubic[..1]),
        ("weyl", &cubic[..1]),
        ("weyl-path", &cubic[..1]),
        ("q-binomial", &[("q", q)]),
        ("cyclotomic", &[("root", root)]),
        ("harmonic-gaussian", &[("gain", gain), ("matrix-seed", &seed)]),
        ("gaussian", &[("matrix-seed", &seed)]),
    ];
    let (name, options) = pick(rng, &families[..if n > 36 { 4 } else { families.len() }]);
    let n = if name == "harmonic" || (name == "chaos" && gain.len() != 2) { n } else { n.min(24) };
    Code::new(Family::named(name, options).unwrap(), n).ok().filter(|code| code.distance_warning().is_none())
}

/// The rows of `word`, with some taken from `other`, exact image and all.
fn spliced(word: &Word, other: &Word, rows: std::ops::Range<usize>) -> Word {
    let texts = [word, other].map(text_of);
    let [mut lines, others] = texts.each_ref().map(|text| text.lines().collect::<Vec<_>>());
    let header = lines.len() - word.pairs().len();
    rows.for_each(|row| lines[header + row] = others[header + row]);
    let loaded = Source::new("spliced", lines.join("\n")).word(None, &ReadOptions::default()).unwrap();
    // A note would say that the precision was read differently.
    if loaded.notes.is_empty() { loaded.value } else { word.clone() }
}

fn add_errors(word: &mut Word, rng: &mut ChaCha8Rng) {
    let (n, size) = (word.pairs().len(), pick(rng, &[1, 1, 1, 3, 100]));
    let is_real = word.pairs().iter().flat_map(|pair| &pair.a).all(|a| a.im == 0);
    for _ in 0..pick(rng, &[0, 1, 1, 2, n / 20, n / 8]) {
        let [u, re, im] = [(); 3].map(|()| rng.random_range(-size..=size));
        let v = if rng.random_bool(0.3) { complex(u, 0) } else { complex(re, if is_real { 0 } else { im }) };
        word.shift(rng.random_range(0..n), &u.into(), &v);
    }
}

/// Errors in `z` alone, which leave the received symbols as a rival that misses few coefficients.
fn add_pattern(word: &mut Word, rng: &mut ChaCha8Rng) {
    let n = word.pairs().len();
    let start = rng.random_range(0..n.div_ceil(2));
    for (position, &error) in (start..n).zip(pick(rng, &PATTERNS)) {
        word.shift(position, &error.into(), &complex(0, 0));
    }
}

fn add_erasures(word: &mut Word, rng: &mut ChaCha8Rng) {
    let n = word.pairs().len();
    let (rate, is_paired) = (pick(rng, &[0.0, 0.0, 0.1, 0.3, 0.5]) * if n > SHORT { 0.1 } else { 1.0 }, rng.random());
    for position in 0..n {
        let z = rng.random_bool(rate);
        word.erase(position, z, if is_paired { z } else { rng.random_bool(rate) });
    }
}

fn case(code: &Code, rng: &mut ChaCha8Rng) -> Case {
    let (n, bits, size) = (code.length(), pick(rng, &BITS), pick(rng, &[0, 2, 100]));
    let constant = pick(rng, &[0, 0, 0, 1, 77]);
    let sent: Vec<Integer> = (0..n).map(|_| (constant + rng.random_range(-size..=size)).into()).collect();
    let (mut other, split) = (sent.clone(), rng.random_range(0..n));
    other[split] += pick(rng, &[-1, 1, 7]);
    other[rng.random_range(split..n)] += pick(rng, &[0, 0, 2]);

    let format = rng.random_bool(0.15).then(|| pick(rng, &FORMATS));
    let bits = format.map_or(bits, |_| 170);
    let mut word = treecode::encode(code, &sent, bits).unwrap();
    if n <= SHORT && rng.random_bool(0.25) {
        let end = rng.random_range(split..n) + 1;
        word = spliced(&word, &treecode::encode(code, &other, bits).unwrap(), split..end);
    }
    let has_pattern = rng.random_bool(0.3);
    if has_pattern {
        add_pattern(&mut word, rng);
    }
    if !has_pattern || rng.random_bool(0.3) {
        add_errors(&mut word, rng);
        add_erasures(&mut word, rng);
    }
    if let Some((name, ..)) = format {
        word.round_to(name.parse().unwrap());
        return Case { word, bits, format, sent, other };
    }
    Case { word: if rng.random() { without_image(&word, bits) } else { word }, bits, format, sent, other }
}

fn residues(word: &Word) -> Option<Vec<String>> {
    let text = text_of(word);
    let rows = text.split_once("a_mod\n")?.1.lines();
    Some(rows.map(|row| row.rsplit(',').next().unwrap().to_string()).collect())
}

impl Case {
    fn verdicts(&self, rng: &mut ChaCha8Rng) -> Vec<Verdict> {
        let (n, name) = (self.sent.len(), self.word.code().family().name());
        let chances = [
            (Decoder::L1, if n <= SHORT || ["sunflower", "chaos", "harmonic"].contains(&name) { 1.0 } else { 0.0 }),
            (Decoder::LogSum, if n <= SHORT || name.starts_with("harmonic") { 0.3 } else { 0.0 }),
            (Decoder::Window, 1.0),
            (Decoder::Polynomial, if n <= SHORT { 0.2 } else { 0.0 }),
            (Decoder::RoundedWindow, if n <= SHORT { 0.05 } else { 0.0 }),
        ];
        let is_exact = |decoder: &Decoder| [Decoder::Window, Decoder::Polynomial].contains(decoder);
        let can_run = |decoder: &Decoder| applies(decoder, &self.word) && !(self.format.is_some() && is_exact(decoder));
        let chosen = chances.into_iter().filter(|(decoder, chance)| rng.random_bool(*chance) && can_run(decoder));
        let alone = |(decoder, _)| {
            let mut options = DecodeOptions::default();
            (options.decoders, options.l1.retry_seconds) = (vec![decoder], 0.0);
            treecode::decode(&self.word, &options).unwrap().best().verdict.clone()
        };
        chosen.map(alone).collect()
    }

    /// The surviving entries that disagree with a message, by encoding it more finely and without the judge.
    fn distance(&self, message: &[Integer]) -> usize {
        let own = treecode::encode(self.word.code(), message, self.bits + 40).unwrap();
        let images = residues(&self.word).zip(residues(&own));
        let margin = if self.word.code().is_integral() {
            Rational::new()
        } else {
            Rational::from((1 << 20) + 2) >> (self.bits + 20)
        };
        let last_place = |a: &treecode::ExactComplex, (_, significant, least): Format| {
            let exponent = a.re.to_f64().abs().max(a.im.to_f64().abs()).log2().floor().max(least.into());
            Rational::from(1) << (exponent as i32 + 1 - significant)
        };
        let cost = |j: usize| {
            let (got, due) = (&self.word.pairs()[j], &own.pairs()[j]);
            let image_differs = images.as_ref().is_some_and(|(got, due)| got[j] != due[j]);
            let a_differs = |(a, b): (&treecode::ExactComplex, &treecode::ExactComplex)| {
                let margin = self.format.map_or(margin.clone(), |format| last_place(a, format));
                let apart = |a: &Rational, b: &Rational| Rational::from(a - b).abs() > margin;
                image_differs || apart(&a.re, &b.re) || apart(&a.im, &b.im)
            };
            usize::from(got.z.is_some() && got.z != due.z)
                + usize::from(got.a.as_ref().zip(due.a.as_ref()).is_some_and(a_differs))
        };
        (0..message.len()).map(cost).sum()
    }
}

#[derive(Default)]
struct Findings {
    /// The longest trusted prefix among the decoders, in symbols and as a share of the length, summed over words.
    trusted: usize,
    share: f64,
    refuted: Vec<u64>,
}

/// On the drawn code, or else on a named one.
fn examine(drawn: Option<&Code>, named: &BTreeMap<usize, Vec<Code>>, seed: u64) -> Findings {
    let mut rng = rng(seed);
    let of_length = &named[&LENGTHS.choose_weighted(&mut rng, |length| length.1).unwrap().0];
    let code = drawn.unwrap_or(&of_length[rng.random_range(0..of_length.len())]);
    let n = code.length();
    let case = case(code, &mut rng);
    let received = case.word.pairs().iter().map(|pair| pair.z.clone().unwrap_or_default().into_numer_denom().0);
    let others = [&case.sent, &case.other, &received.collect(), &vec![Integer::new(); n]];

    let mut verdicts = case.verdicts(&mut rng);
    let trusted = verdicts.iter().map(|verdict| verdict.trusted_prefix).max().unwrap_or(0);
    verdicts.extend(others.map(|message| treecode::judge(&case.word, whole(message)).unwrap()));
    let messages: Vec<Vec<Integer>> = verdicts.iter().map(|verdict| verdict.judged_message.clone()).collect();
    let distances: Vec<_> = messages.iter().map(|_| std::cell::OnceCell::new()).collect();
    let distance = |k: usize| *distances[k].get_or_init(|| case.distance(&messages[k]));
    let is_refuted = |k: usize| {
        let prefix = &messages[k][..verdicts[k].trusted_prefix];
        (0..messages.len()).any(|rival| !messages[rival].starts_with(prefix) && distance(rival) <= distance(k))
    };
    let refuted = Vec::from_iter((0..verdicts.len()).any(is_refuted).then_some(seed));
    Findings { trusted, share: trusted as f64 / n as f64, refuted }
}

#[test]
fn no_rival_as_near_differs_inside_a_trusted_prefix() {
    let words = soundness_words(USUAL_WORDS);
    let at_length =
        |n| PROVED_FAMILIES.into_iter().filter(|name| n <= longest(name)).map(|name| code(name, n)).collect();
    let codes = LENGTHS.into_iter().map(|(n, _)| (n, at_length(n))).collect();
    let both = |a: Findings, b: Findings| Findings {
        trusted: a.trusted + b.trusted,
        share: a.share + b.share,
        refuted: [a.refuted, b.refuted].concat(),
    };
    let examine_group = |group: u64| {
        let drawn = (group % 2 == 1).then(|| drawn_code(&mut rng(!group))).flatten();
        let seeds = group * WORDS_A_CODE..(group + 1) * WORDS_A_CODE;
        seeds.map(|seed| examine(drawn.as_ref(), &codes, seed)).fold(Findings::default(), both)
    };
    let found = (0..words / WORDS_A_CODE).into_par_iter().map(examine_group).reduce(Findings::default, both);
    let (mean, share) = (found.trusted as f64 / words as f64, found.share / words as f64);
    println!(
        "{words} words, {} refuted; mean trusted prefix {mean:.3} symbols, {share:.4} of the length",
        found.refuted.len()
    );
    assert!(found.refuted.is_empty(), "the first seeds: {:?}", &found.refuted[..found.refuted.len().min(20)]);
    assert!(share > 0.4, "a judge that trusts nothing would pass");
}
