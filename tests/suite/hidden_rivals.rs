//! Rivals that lattice reduction finds, on codes with a structure. The word is put halfway between the two codewords.

use rand::Rng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use rug::{Float, Integer, Rational};
use treecode::{Code, ExactComplex, Family, MatrixForm, ReadOptions, Source, Word};

use crate::support::*;

const USUAL_CODES: u64 = 400;
const WORDS_A_CODE: usize = 10;
/// Of the reduction, which is enough for the exact entries of these short codes.
const PRECISION: u32 = 600;

fn near_a_fraction(rng: &mut ChaCha8Rng) -> Family {
    let denominator = rng.random_range(1..=12);
    let distance = format!("1{}", "0".repeat(pick(rng, &[2, 3, 3, 4, 4, 5, 6, 8, 12, 20, 30])));
    let theta = format!("{}/{denominator}+sqrt(2)/{distance}", rng.random_range(0..denominator));
    let name = pick(rng, &["sunflower", "sunflower", "sunflower", "harmonic", "chaos", "weyl", "weyl-path"]);
    Family::named(name, &[("theta", &theta)]).unwrap()
}

/// A few taps, small integers, or the response of a short recursive filter.
fn short_kernel(n: usize, rng: &mut ChaCha8Rng) -> Family {
    let unit = Rational::from((1, pick(rng, &[1, 1, 2, 10])));
    let taps = pick(rng, &[2, 3, 4, 8, n]);
    let size = pick(rng, &[1, 2, 9]);
    let mut draw =
        |count: usize| Vec::from_iter((0..count).map(|_| &unit * Rational::from(rng.random_range(-size..=size))));
    let mut kernel = [vec![Rational::from(1)], draw(taps - 1)].concat();
    let feedback = draw(taps % 4);
    for m in kernel.len()..n {
        kernel.push(feedback.iter().zip(kernel[..m].iter().rev()).map(|(a, b)| Rational::from(a * b)).sum());
    }
    Family::toeplitz(Vec::from_iter(kernel.into_iter().map(|entry| complex(entry, 0))))
}

fn dot(a: &[Float], b: &[Float]) -> Float {
    Float::with_val(PRECISION, Float::dot(a.iter().zip(b)))
}

fn less_multiple(a: &[Float], multiple: &Float, b: &[Float]) -> Vec<Float> {
    a.iter().zip(b).map(|(a, b)| a - Float::with_val(PRECISION, multiple * b)).collect()
}

/// The textbook algorithm of Lenstra, Lenstra and Lovász.
fn reduced(mut basis: Vec<Vec<Float>>) -> Vec<Vec<Float>> {
    let mut orthogonal: Vec<Vec<Float>> = Vec::new();
    while orthogonal.len() < basis.len() {
        let k = orthogonal.len();
        let overlap = |vector: &[Float], j: usize| dot(vector, &orthogonal[j]) / dot(&orthogonal[j], &orthogonal[j]);
        (0..k).rev().for_each(|j| basis[k] = less_multiple(&basis[k], &overlap(&basis[k], j).round(), &basis[j]));
        let own = (0..k).fold(basis[k].clone(), |rest, j| less_multiple(&rest, &overlap(&rest, j), &orthogonal[j]));
        if orthogonal.last().is_some_and(|last| 2 * dot(&own, &own) < dot(last, last)) {
            basis.swap(k - 1, k);
            orthogonal.pop();
        } else {
            orthogonal.push(own);
        }
    }
    basis
}

/// A short change of a few symbols that moves some later rows by little.
fn hidden_change(matrix: &[Vec<ExactComplex>], bits: u32, rng: &mut ChaCha8Rng) -> Vec<Integer> {
    let n = matrix.len();
    let stride = pick(rng, &[1, 1, 1, 2, 3]);
    let start = rng.random_range(0..n - 2);
    let columns = Vec::from_iter((start..n).step_by(stride).take(rng.random_range(1..=6)));
    let first_row = rng.random_range(start + 1..n);
    let first_row = pick(rng, &[first_row, columns[columns.len() - 1]]);
    let rows = Vec::from_iter((first_row..n).step_by(pick(rng, &[1, 1, stride])).take(rng.random_range(1..=5)));
    let vector = |&i: &usize| {
        let symbols = columns.iter().map(|&column| Float::with_val(PRECISION, u8::from(column == i)));
        let parts = rows.iter().flat_map(|&j| [&matrix[j][i].re, &matrix[j][i].im]);
        symbols.chain(parts.map(|part| Float::with_val(PRECISION, part) << bits)).collect()
    };
    let shortest = reduced(columns.iter().map(vector).collect()).swap_remove(0);
    let mut change = vec![Integer::new(); n];
    columns.iter().zip(shortest).for_each(|(&i, symbol)| change[i] = symbol.to_integer().unwrap());
    change
}

/// A word that is exactly as near to both messages. Each entry in which they differ goes to one, or to the other, or is erased.
fn halfway(code: &Code, messages: [&[Integer]; 2], bits: u32, has_image: bool, rng: &mut ChaCha8Rng) -> Word {
    let words = messages.map(|message| treecode::encode(code, message, bits).unwrap());
    let texts =
        words.each_ref().map(|word| if has_image { text_of(word) } else { text_of(&without_image(word, bits)) });
    let [mut lines, others] = texts.each_ref().map(|text| Vec::from_iter(text.lines().map(String::from)));
    let header = lines.len() - code.length();
    let mut differing = Vec::new();
    for j in 0..code.length() {
        let [own, other] = [&lines, &others].map(|lines| Vec::from_iter(lines[header + j].split(',')));
        differing.extend(
            [(j, 1..2), (j, 2..own.len())].into_iter().filter(|(_, cells)| own[cells.clone()] != other[cells.clone()]),
        );
    }
    rand::seq::SliceRandom::shuffle(&mut differing[..], rng);
    let taken = pick(rng, &[0, differing.len() / 4, differing.len() / 2]);
    for (k, (j, cells)) in differing.into_iter().enumerate().skip(taken) {
        let [mut own, other] = [&lines, &others].map(|lines| Vec::from_iter(lines[header + j].split(',')));
        cells.for_each(|cell| own[cell] = if k < 2 * taken { other[cell] } else { "?" });
        lines[header + j] = own.join(",");
    }
    let options = ReadOptions::default().with_bits(bits);
    Source::new("halfway", lines.join("\n")).word(None, &options).unwrap().value
}

/// The symbols that are trusted of words with one error, and how a trusted prefix was refuted, if it was.
fn examine(seed: u64) -> (usize, Option<String>) {
    let rng = &mut rng(seed);
    let n = pick(rng, &[8, 12, 16, 24, 40]);
    let family = if seed.is_multiple_of(3) { short_kernel(n, rng) } else { near_a_fraction(rng) };
    let code = Code::new(family, n).unwrap();
    let bits = pick(rng, &[2, 4, 6, 8, 8, 12, 16, 24, 32, 64]);
    let mut matrix = code.matrix_to_digits(MatrixForm::Inverse, 150).unwrap();
    matrix.iter_mut().for_each(|row| row.resize(n, complex(0, 0)));
    let (own, mut word) = sent(&code, rng, 7);
    damage(&mut word, [1], rng, 3);
    let trusted = treecode::judge(&word, whole(&own)).unwrap().trusted_prefix;

    let refutation = (0..WORDS_A_CODE).find_map(|k| {
        let change = hidden_change(&matrix, bits, rng);
        let rival = Vec::from_iter(own.iter().zip(&change).map(|(z, x)| Integer::from(z + x)));
        let split = common_prefix(&own, &rival);
        let word = halfway(&code, [&own, &rival], bits, k % 4 == 3, rng);
        let verdicts = [&own, &rival].map(|message| treecode::judge(&word, whole(message)).unwrap());
        let distances = verdicts.each_ref().map(|verdict| verdict.z_errors.len() + verdict.a_errors.len());
        let mut claims = Vec::from_iter(verdicts.map(|verdict| (verdict.judged_message, verdict.trusted_prefix)));
        if k == 0 {
            claims.extend(streamed(&word, bits).map(|(message, trusted, _)| (message, trusted)));
        }
        let is_refuted = |(message, trusted): &(Vec<Integer>, usize)| {
            let place = [&own, &rival].iter().position(|one| *one == message);
            place.is_some_and(|place| split < *trusted && distances[1 - place] <= distances[place])
        };
        claims.iter().any(is_refuted).then(|| format!("seed {seed}, word {k}, {code}, {bits} bits: {change:?}"))
    });
    (trusted, refutation)
}

#[test]
fn soundness_no_rival_from_a_lattice_differs_inside_a_trusted_prefix() {
    let codes = soundness_words(USUAL_CODES);
    let findings: Vec<_> = (0..codes).into_par_iter().map(examine).collect();
    let refuted = Vec::from_iter(findings.iter().filter_map(|finding| finding.1.clone()));
    let trusting = findings.iter().filter(|finding| finding.0 > 0).count();
    println!(
        "{codes} structured codes with {WORDS_A_CODE} words each, {} refuted, {trusting} with a trusted word",
        refuted.len()
    );
    assert!(refuted.is_empty(), "{}", refuted[..refuted.len().min(30)].join("\n"));
    assert!(2 * trusting > findings.len(), "a judge that trusts nothing would pass");
}

#[test]
fn words_with_a_hidden_rival_are_not_trusted_past_the_split() {
    let shell = Shell::with_cases();
    for (name, split) in [("near-a-half", 20), ("near-a-quarter", 0), ("three-taps", 0)] {
        assert!(count(&shell.json(&format!("treecode decode {name}.csv"))["trusted_prefix"]) <= split, "{name}");
    }
    assert_eq!(shell.sh("treecode decode three-taps.csv").status, 1);
    let stream = shell.sh("treecode decode coarse-stream.csv --stream --delay 20");
    assert!(stream.status == 1 && stream.err.contains("the first 0 of 60"), "{}", stream.err);
}

#[test]
fn a_kernel_of_random_phases_is_trusted_as_far_as_it_counts() {
    let shell = Shell::with_cases();
    shell.ok("treecode encode --toeplitz kernel.csv --random 48 | treecode corrupt - --at 3,9,20 -o word.csv");
    shell.ok("grep -v mod: word.csv | grep -v modulus | cut -d, -f1-4 > bare.csv");
    assert!(
        ["word", "bare"].iter().all(|name| shell.json(&format!("treecode decode {name}.csv"))["trusted_prefix"] == 48)
    );
}
