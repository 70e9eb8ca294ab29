use rand::Rng;
use rand::seq::index::sample;
use rug::Integer;
use treecode::{Amount, Channel, Code, CustomMatrix, DecodeOptions, Decoder, Family, Part, Trials, guaranteed_errors};

use crate::support::*;

fn window_prefix(word: &treecode::Word, message: &[Integer]) -> usize {
    right_prefix(&run(word, Decoder::Window), message)
}

/// The symbols that the guarantee covers: up to the first with too many wrong positions from it on.
fn guaranteed_prefix(n: usize, positions: &[usize]) -> usize {
    (0..n)
        .take_while(|&s| positions.iter().filter(|&&position| position >= s).count() <= guaranteed_errors(n - s))
        .count()
}

#[test]
fn the_guaranteed_counts() {
    assert_eq!([6, 7, 16, 17, 256, 1024, 4096].map(guaranteed_errors), [0, 1, 1, 2, 10, 21, 44]);
}

/// Errors of size 1 cancel each other often, which is the hard case.
#[test]
#[ignore = "slow: `make test-slow` runs it"]
fn the_guarantee_holds_at_every_set_of_positions() {
    let (n, mut rng) = (31, rng(1));
    for name in ["newton", "weyl"] {
        let (message, clean) = sent(&code(name, n), &mut rng, 8);
        for positions in (0..n).flat_map(|i| (i..n).flat_map(move |j| (j..n).map(move |k| [i, j, k]))) {
            let (mut word, mut positions) = (clean.clone(), positions.to_vec());
            positions.dedup();
            positions.iter().for_each(|&position| {
                word.shift(position, &rng.random_range(-1..=1).into(), &complex(rng.random_range(-1..=1), 0))
            });
            assert!(window_prefix(&word, &message) >= guaranteed_prefix(n, &positions).max(1), "{name} {positions:?}");
        }
    }
}

#[test]
fn the_guarantee_holds_for_bursts_spreads_and_imitations() {
    let mut rng = rng(2);
    for (name, n, bits) in [
        ("newton", 256, 7),
        ("newton", 256, 700),
        ("newton", 1024, 7),
        ("newton", 1024, 700),
        ("sunflower", 256, 700),
        ("sunflower", 1024, 7),
        ("weyl", 256, 7),
    ] {
        let (code, errors) = (code(name, n), guaranteed_errors(n));
        let (message, clean) = sent(&code, &mut rng, bits);
        let patterns: [Vec<usize>; 3] = [
            (0..errors).collect(),
            (0..errors).map(|t| t * (t + 1)).collect(),
            (0..errors).map(|t| 2 * errors * t).collect(),
        ];
        for positions in patterns {
            let mut word = clean.clone();
            damage(&mut word, positions.clone(), &mut rng, bits);
            assert!(
                window_prefix(&word, &message) >= guaranteed_prefix(n, &positions),
                "{name} {n} {bits} {positions:?}"
            );
        }
        // The start of another codeword, in one piece or with its errors in two.
        for (size, gap) in [(Integer::from(7), 0), (integer(&mut rng, bits), 0), (Integer::from(7), 3 * errors)]
            .into_iter()
            .filter(|_| name == "newton")
        {
            let mut word = clean.clone();
            for j in (0..errors).map(|j| if j < errors / 2 { j } else { j + gap }) {
                word.shift(
                    j,
                    &(size.clone() * i32::from(j == 0)),
                    &complex(size.clone() * if j % 2 == 0 { 1 } else { -1 }, 0),
                );
            }
            assert_eq!(window_prefix(&word, &message), n, "{n} {bits} {gap}");
        }
    }
}

/// An integer word names no prime, and draws its own; its errors are multiples of the likeliest fixed ones.
#[test]
fn errors_that_vanish_modulo_the_prime_are_corrected() {
    let modulus = |word: &treecode::Word| -> Integer {
        text_of(word).lines().find_map(|line| line.strip_prefix("# modulus: ")?.parse().ok()).unwrap()
    };
    let usual = modulus(&sent(&code("sunflower", 2), &mut rng(3), 1).1) * ((1u64 << 61) - 1);
    for name in ["sunflower", "newton", "weyl-path"] {
        let (message, mut word) = sent(&code(name, 64), &mut rng(3), 100);
        let prime = if name == "newton" { usual.clone() } else { modulus(&word) };
        word.shift(2, &(prime.clone() * 3), &complex(prime.clone() * -5, 0));
        word.shift(20, &prime, &complex(0, 0));
        word.shift(9, &4.into(), &complex(1, 0));
        let verdict = run(&word, Decoder::Window).verdict;
        assert_eq!((verdict.message, verdict.trusted_prefix), (whole(&message), 64), "{name}");
        assert_eq!((verdict.z_errors, verdict.a_errors), (vec![2, 9, 20], vec![2, 9]), "{name}");
    }
}

#[test]
fn erasures_alone_give_every_determined_symbol() {
    let mut rng = rng(4);
    for (name, decoder) in
        [("newton", Decoder::Window), ("newton", Decoder::Polynomial), ("weyl-path", Decoder::Window)]
    {
        for _ in 0..100 {
            let (message, mut word) = sent(&code(name, 24), &mut rng, 8);
            (0..24).for_each(|position| word.erase(position, rng.random_bool(0.45), rng.random_bool(0.45)));
            // Hall's condition: some later point has, for each start, as many equations as unknowns.
            let count = |from: usize, to: usize, test: fn(&treecode::Pair) -> bool| {
                word.pairs()[from..to].iter().filter(|pair| test(pair)).count()
            };
            let closes = |end: usize| {
                (0..end)
                    .all(|from| count(from, end, |pair| pair.a.is_some()) >= count(from, end, |pair| pair.z.is_none()))
            };
            let expected: Vec<_> = (0..24)
                .map(|i| (word.pairs()[i].z.is_some() || (i + 1..=24).any(closes)).then(|| message[i].clone()))
                .collect();
            assert_eq!(run(&word, decoder.clone()).verdict.message, expected, "{name} {decoder:?}");
        }
    }
}

#[test]
fn a_long_erased_stretch_of_large_symbols_comes_back() {
    let rounded = PAPER_FAMILIES.into_iter().skip(1).chain(["gaussian"]).map(|name| (name, 200, 200, 5..65));
    for (name, n, bits, erased) in rounded.chain([("newton", 255, 256, 3..121), ("newton", 24, 40_000, 2..8)]) {
        let (message, mut word) = sent(&code(name, n), &mut rng(8), bits);
        erased.for_each(|position| word.erase(position, true, true));
        let verdict = run(&word, Decoder::Window).verdict;
        assert!(verdict.message == whole(&message) && verdict.trusted_prefix == n, "{name} {}", verdict.trusted_prefix);
    }
}

#[test]
fn erasures_mixed_with_errors_on_every_kind_of_matrix() {
    let mut rng = rng(5);
    let own = (0..96)
        .map(|i| (0..=i).map(|j| complex(if i == j { 2 } else { rng.random_range(1..999) }, 0)).collect())
        .collect();
    let own = Code::new(Family::matrix(CustomMatrix::from_rows(own).unwrap()), 96).unwrap();
    for code in PAPER_FAMILIES.map(|name| code(name, 96)).into_iter().chain([code("gaussian", 96), own]) {
        let (message, mut word) = sent(&code, &mut rng, 8);
        let positions = sample(&mut rng, 60, 20).into_vec();
        damage(&mut word, positions[..6].to_vec(), &mut rng, 7);
        positions[6..].iter().zip(0..).for_each(|(&position, k)| word.erase(position, k % 3 != 0, k % 3 != 1));
        assert_eq!(window_prefix(&word, &message), 96, "{code}");
    }
}

fn first_halves(name: &str, n: usize, channel: Channel, decoder: Decoder, trials: usize) -> usize {
    let mut options = DecodeOptions::default();
    options.decoders = vec![decoder];
    Trials::new(&code(name, n), channel, 0).compare(&options, trials, || {}).unwrap()[0].first_half
}

#[test]
fn random_errors_are_corrected_at_the_promised_rates() {
    assert!(first_halves("newton", 1024, Channel::new(Amount::Rate(0.05)), Decoder::Window, 100) >= 99);
    for name in ["newton", "sunflower"] {
        assert!(first_halves(name, 256, Channel::new(Amount::Count(3)), Decoder::Polynomial, 100) >= 95);
    }
    assert!(first_halves("sunflower", 128, Channel::new(Amount::Count(4)), Decoder::RoundedWindow, 20) >= 19);
}

#[test]
fn one_clean_half_carries_the_other() {
    for part in [Part::Z, Part::A] {
        let mut channel = Channel::new(Amount::Rate(0.6));
        channel.part = part;
        assert_eq!(first_halves("sunflower", 128, channel, Decoder::Window, 10), 10);
    }
}

#[test]
fn a_long_burst_needs_the_locator_of_the_word_or_of_its_dual() {
    for (dense_in_a, mut rng) in [(true, rng(6)), (false, rng(7))] {
        let (message, mut word) = sent(&code("newton", 400), &mut rng, 8);
        for position in 0..300 {
            let (dense, sparse) =
                (integer(&mut rng, 7), if position % 10 == 0 { integer(&mut rng, 7) } else { Integer::new() });
            let (u, v) = if dense_in_a { (sparse, dense) } else { (dense, sparse) };
            word.shift(position, &u, &complex(v, 0));
        }
        assert_eq!(window_prefix(&word, &message), 400);
    }
}

/// The error is a multiple of the first primes that a linear hash of the word would draw.
#[test]
fn an_error_aimed_at_the_primes_is_corrected() {
    assert_eq!(Shell::with_cases().json("treecode decode aimed-prime.csv --decoder window")["trusted_prefix"], 32);
}

/// With no fractional bits, only the image shows that the corrected symbol has no rival.
#[test]
fn a_foreign_image_of_q_is_not_relied_on() {
    let shell = Shell::new();
    shell.ok("yes 0 | head -n 12 | treecode encode --family sunflower --bits 0 - | treecode corrupt - --at 1 --part z -o word");
    let [own, foreign] =
        ["", "s/q-mod: .*/q-mod: 5/"].map(|edit| shell.json(&format!("sed '{edit}' word | treecode decode -")));
    assert!(own["trusted_prefix"] == 12 && count(&foreign["trusted_prefix"]) <= 1);
    assert!(foreign["notes"].to_string().contains("q-mod"));
}
