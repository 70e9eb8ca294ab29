//! The trusted prefix against a brute-force search for the nearest codewords.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rug::{Integer, Rational};
use treecode::{Decoder, Word};

use crate::support::*;

const N: usize = 7;

/// Each entry of a Newton word as a linear form in the message, followed by its received value.
fn equations(word: &Word) -> Vec<Vec<Rational>> {
    let z = word
        .pairs()
        .iter()
        .enumerate()
        .filter_map(|(j, pair)| Some((0..N).map(|i| Rational::from(i == j)).chain([pair.z.clone()?]).collect()));
    let signed = |j: usize, i: usize| {
        Rational::from(Integer::from(j).binomial(i as u32)) * if (i + j).is_multiple_of(2) { 1 } else { -1 }
    };
    let a = word
        .pairs()
        .iter()
        .enumerate()
        .filter_map(|(j, pair)| Some((0..N).map(|i| signed(j, i)).chain([pair.a.clone()?.re]).collect()));
    z.chain(a).collect()
}

/// For each symbol, the value that the equations force on it, if any; `None` when they contradict each other.
fn solve(mut rows: Vec<Vec<Rational>>) -> Option<Vec<Option<Rational>>> {
    let mut pivots = Vec::new();
    for column in 0..=N {
        let Some(found) = (pivots.len()..rows.len()).find(|&k| rows[k][column] != 0) else { continue };
        rows.swap(pivots.len(), found);
        let pivot: Vec<Rational> =
            rows[pivots.len()].iter().map(|entry| entry.clone() / &rows[pivots.len()][column]).collect();
        for row in &mut rows {
            *row = row.iter().zip(&pivot).map(|(entry, term)| entry - row[column].clone() * term).collect();
        }
        rows[pivots.len()] = pivot;
        pivots.push(column);
    }
    let forced = |i: usize| {
        pivots
            .iter()
            .position(|&column| column == i)
            .filter(|&k| rows[k][..N].iter().filter(|entry| **entry != 0).count() == 1)
    };
    (!pivots.contains(&N)).then(|| (0..N).map(|i| forced(i).map(|k| rows[k][N].clone())).collect())
}

/// The solutions of every largest consistent set of entries.
fn nearest(word: &Word) -> Vec<Vec<Option<Rational>>> {
    let all = equations(word);
    let without =
        |dropped: u32| solve((0..all.len()).filter(|k| dropped >> k & 1 == 0).map(|k| all[k].clone()).collect());
    let at_distance = |distance| {
        (0..1u32 << all.len())
            .filter(|dropped| dropped.count_ones() == distance)
            .filter_map(without)
            .collect::<Vec<_>>()
    };
    (0..).map(at_distance).find(|found| !found.is_empty()).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_decoder_trusts_a_prefix_that_a_nearest_codeword_lacks(
        errors in prop::collection::vec((0..N, -2..=2, -2..=2), 0..4),
        erasures in prop::collection::vec((0..N, any::<bool>(), any::<bool>()), 0..3),
    ) {
        let mut word = sent(&code("newton", N), &mut rng(1), 3).1;
        errors.into_iter().for_each(|(position, u, v): (usize, i32, i32)| word.shift(position, &u.into(), &complex(v, 0)));
        erasures.into_iter().for_each(|(position, z, a)| word.erase(position, z, a));
        let codewords = nearest(&word);
        for decoder in [Decoder::L1, Decoder::Window, Decoder::Polynomial, Decoder::RoundedWindow] {
            let verdict = run(&word, decoder).verdict;
            let trusted: Vec<_> = verdict.message[..verdict.trusted_prefix].iter().map(|symbol| symbol.clone().map(Rational::from)).collect();
            prop_assert!(codewords.iter().all(|codeword| codeword.starts_with(&trusted)), "{decoder:?}");
        }
    }
}
