//! The M-algorithm, against a search of all messages.

use rand::Rng;
use rug::{Integer, Rational};
use treecode::{Amount, Channel, Code, DecodeOptions, Decoder, Word};

use crate::support::*;

fn beam(word: &Word, width: usize) -> Vec<Option<Integer>> {
    let options = DecodeOptions::default().with_decoder(Decoder::Beam).with_beam_width(width);
    treecode::decode(word, &options).unwrap().best().verdict.message.clone()
}

fn over(alphabet: u64, code: &Code, message: &[Integer], bits: u32) -> Word {
    let text = text_of(&without_image(&treecode::encode(code, message, bits).unwrap(), bits));
    let source = treecode::Source::new("word", format!("# alphabet: {alphabet}\n{text}"));
    source.word(None, &treecode::ReadOptions::default()).unwrap().value
}

/// The positions at which the word is the message's own, rounded to nearest.
fn agreement(word: &Word, message: &[Integer], bits: u32) -> usize {
    let own = treecode::encode(word.code(), message, 60).unwrap();
    let is_near = |a: &Rational, b: &Rational| Rational::from(a - b).abs().to_f64() <= 0.5001 / f64::from(1 << bits);
    let agrees = |(got, due): &(&treecode::Pair, &treecode::Pair)| {
        got.z == due.z
            && got.a.as_ref().zip(due.a.as_ref()).is_some_and(|(a, b)| is_near(&a.re, &b.re) && is_near(&a.im, &b.im))
    };
    word.pairs().iter().zip(own.pairs()).filter(agrees).count()
}

#[test]
fn a_beam_that_holds_every_message_finds_the_best_one() {
    for seed in 0..60 {
        let mut rng = rng(seed);
        let (alphabet, n) = pick(&mut rng, &[(2u64, 8usize), (3, 5), (5, 3), (2, 1)]);
        let code = code(pick(&mut rng, &["harmonic", "newton", "weyl", "sunflower", "iid-gaussian"]), n);
        let bits = pick(&mut rng, &[0, 2, 6]);
        let all = alphabet.pow(n as u32);
        let message =
            |number: u64| Vec::from_iter((0..n as u32).map(|i| Integer::from(number / alphabet.pow(i) % alphabet)));
        let mut word = over(alphabet, &code, &message(rng.random_range(0..all)), bits);
        let errors = Amount::Count(rng.random_range(0..=n));
        Channel::named(pick(&mut rng, &["replace", "splice"]), errors).unwrap().corrupt(&mut word, seed).unwrap();
        (0..n).filter(|_| rng.random_bool(0.1)).for_each(|j| word.erase(j, true, true));

        let best = (0..all).map(|number| agreement(&word, &message(number), bits)).max();
        let found = Option::<Vec<_>>::from_iter(beam(&word, all as usize));
        assert!(found.is_none_or(|found| Some(agreement(&word, &found, bits)) == best), "seed {seed}");
    }
}

/// These pass the depth of a path, and the first two pass several blocks of decided symbols.
#[test]
fn long_words_are_decoded_with_errors_and_erasures() {
    for (name, alphabet, n, width) in [
        ("harmonic", 2, 9000, 64),
        ("sunflower", 3, 4500, 200),
        ("newton", 2, 300, 64),
        ("weyl", 2, 280, 64),
        ("chaos", 256, 100, 600),
    ] {
        let mut rng = rng(n as u64);
        let message = Vec::from_iter((0..n).map(|_| Integer::from(rng.random_range(0..alphabet))));
        let mut word = over(alphabet, &code(name, n), &message, 12);
        Channel::named("replace", Amount::At((3..n - 9).step_by(7).collect())).unwrap().corrupt(&mut word, 0).unwrap();
        (0..n - 9).step_by(7).for_each(|j| word.erase(j, j % 2 == 0, j % 2 == 1));
        assert_eq!(beam(&word, width), whole(&message), "{name}");
    }
}

#[test]
fn bits_at_thirteen_bits_a_position_take_two_thirds_of_errors() {
    let shell = Shell::new();
    let flags = "--family harmonic --alphabet 2 --bits 2";
    let row = &shell
        .json(&format!("treecode compare {flags} -n 128 --channel replace --rate 0.66 --decoder beam --trials 40"))["rows"]
        [0];
    assert!(count(&row["first_half"]) >= 28, "{row}");
    shell.ok(&format!("treecode encode {flags} --random 64 -o word.csv && treecode corrupt word.csv --rate 0.6 --channel replace -o bad.csv"));
    assert!(shell.sh("treecode decode bad.csv").out.contains("beam"));
    shell.refuses("treecode decode bad.csv --decoder beam --beam-width 0", "at least 1");
    shell.refuses("treecode decode bad.csv --decoder beam --beam-width 99999999999", "width of the beam");
}
