//! The trusted prefix against a search through integer messages, in arithmetic of its own.

use rand::Rng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use rug::{Integer, Rational};
use treecode::{Code, Decoder, ExactComplex, MatrixForm, Verdict, Word};

use crate::support::*;

const FRACTION: u32 = 400;
/// A difference below this is the error of the oracle's own matrix.
const EXACT_BITS: u32 = 300;
/// Each symbol is tried at every value up to this size, and at any value that the word suggests.
const BOX: i32 = 6;
const USUAL_WORDS: u64 = 700;

/// The real and the imaginary part, in units of `2^-FRACTION`.
type Parts = [Integer; 2];

fn parts(value: &ExactComplex) -> Parts {
    [&value.re, &value.im].map(|part| Rational::from(part << FRACTION).round().into_numer_denom().0)
}

fn plus_multiple(sum: &Parts, entry: &Parts, factor: &Integer) -> Parts {
    [0, 1].map(|k| Integer::from(&entry[k] * factor) + &sum[k])
}

struct Oracle<'a> {
    rows: &'a [Vec<Parts>],
    z: Vec<Option<Integer>>,
    a: Vec<Option<Parts>>,
    margin: Integer,
}

impl Oracle<'_> {
    /// Coefficient `j` of the symbols so far.
    fn coefficient(&self, j: usize, symbols: &[Integer]) -> Parts {
        self.rows[j].iter().zip(symbols).fold(Parts::default(), |sum, (entry, z)| plus_multiple(&sum, entry, z))
    }

    fn cost(&self, j: usize, symbol: &Integer, coefficient: &Parts) -> usize {
        let differs = |a: &Parts| (0..2).any(|k| Integer::from(&a[k] - &coefficient[k]).abs() > self.margin);
        usize::from(self.z[j].as_ref().is_some_and(|z| z != symbol))
            + usize::from(self.a[j].as_ref().is_some_and(differs))
    }

    fn distance(&self, message: &[Integer]) -> usize {
        (0..message.len()).map(|j| self.cost(j, &message[j], &self.coefficient(j, message))).sum()
    }

    fn choices(&self, j: usize, earlier: &Parts) -> Vec<Integer> {
        let fitting = |a: &Parts| Integer::from(&a[0] - &earlier[0]).div_rem_round(self.rows[j][j][0].clone()).0;
        let suggested = self.z[j].clone().into_iter().chain(self.a[j].as_ref().map(fitting));
        suggested.filter(|z| z.clone().abs() > BOX).chain((-BOX..=BOX).map(Integer::from)).collect()
    }

    /// Extends `symbols` to a message that does not start with `trusted` and has at most `allowed` more disagreements.
    fn finds_rival(&self, symbols: &mut Vec<Integer>, allowed: usize, trusted: &[Integer]) -> bool {
        let j = symbols.len();
        if symbols.starts_with(trusted) {
            return false;
        }
        // The rest can follow the received symbols, whatever that costs in coefficients.
        if j >= trusted.len() && self.a[j..].iter().flatten().count() <= allowed {
            return true;
        }
        let earlier = self.coefficient(j, symbols);
        for symbol in self.choices(j, &earlier) {
            let cost = self.cost(j, &symbol, &plus_multiple(&earlier, &self.rows[j][j], &symbol));
            symbols.push(symbol);
            if cost <= allowed && self.finds_rival(symbols, allowed - cost, trusted) {
                return true;
            }
            symbols.pop();
        }
        false
    }

    fn check(&self, verdict: &Verdict, context: &dyn Fn() -> String) {
        let (message, mut rival) = (&verdict.judged_message, Vec::new());
        let distance = self.distance(message);
        let is_beaten = self.finds_rival(&mut rival, distance, &message[..verdict.trusted_prefix]);
        assert!(!is_beaten, "{rival:?} is as near as {verdict:?}\n{}", context());
        assert_eq!(verdict.z_errors.len() + verdict.a_errors.len(), distance, "{verdict:?}\n{}", context());
    }
}

/// A short word with errors, erasures or both, and the oracle that knows it.
fn damaged<'a>(code: &Code, rows: &'a [Vec<Parts>], rng: &mut ChaCha8Rng) -> (Vec<Integer>, Word, Oracle<'a>) {
    let (n, bits) = (code.length(), [1, 2, 3, 4, 6, 8, 16, 32, 64][rng.random_range(0..9)]);
    let message: Vec<Integer> = (0..n).map(|_| rng.random_range(-1..=1).into()).collect();
    let mut word = treecode::encode(code, &message, bits).unwrap();
    let mut oracle = Oracle { rows, z: Vec::new(), a: Vec::new(), margin: Integer::from(1) << (FRACTION - EXACT_BITS) };
    let mut exact: Vec<Parts> = (0..n).map(|j| oracle.coefficient(j, &message)).collect();

    let (errors, erasures) = [(2, 0), (1, 0), (0, 3), (1, 2), (1, 4), (2, 1)][rng.random_range(0..6)];
    for _ in 0..errors {
        let (position, u) = (rng.random_range(0..n), rng.random_range(-2..=2));
        // An error with `v = u` starts another codeword.
        let v = if rng.random() { complex(u, 0) } else { complex(rng.random_range(-2..=2), 0) };
        word.shift(position, &u.into(), &v);
        exact[position] = plus_multiple(&exact[position], &parts(&v), &1.into());
    }
    for _ in 0..erasures {
        word.erase(rng.random_range(0..n), rng.random_bool(0.8), rng.random_bool(0.8));
    }

    oracle.z = word.pairs().iter().map(|pair| pair.z.as_ref().map(|z| z.numer().clone())).collect();
    if code.is_integral() || rng.random() {
        oracle.a = word.pairs().iter().zip(exact).map(|(pair, exact)| pair.a.as_ref().and(Some(exact))).collect();
    } else {
        word = without_image(&word, bits);
        oracle.a = word.pairs().iter().map(|pair| pair.a.as_ref().map(parts)).collect();
        // The judge recomputes twenty bits more finely than the word, and lets two such units pass.
        oracle.margin += Integer::from((1 << 20) + 2) << (FRACTION - bits - 20);
    }
    (message, word, oracle)
}

#[test]
fn no_integer_message_as_near_differs_inside_a_trusted_prefix() {
    let words = USUAL_WORDS.max(soundness_words(USUAL_WORDS) / 7);
    PROVED_FAMILIES.into_par_iter().for_each(|name| {
        let codes = [5, 6, 7, 8].map(|n| code(name, n));
        let inverse = |code: &Code| code.matrix_to_digits(MatrixForm::Inverse, 140).unwrap();
        let tables: Vec<Vec<Vec<Parts>>> = codes
            .iter()
            .map(|code| inverse(code).iter().map(|row| row.iter().map(parts).collect()).collect())
            .collect();
        let mut trusted = 0;
        for seed in 0..words {
            let k = seed as usize % codes.len();
            let (message, word, oracle) = damaged(&codes[k], &tables[k], &mut rng(seed));
            let decoders = [Decoder::L1, Decoder::Window, Decoder::Polynomial, Decoder::RoundedWindow, Decoder::LogSum];
            let found = decoders.into_iter().filter(|decoder| applies(decoder, &word));
            let mut verdicts: Vec<Verdict> = found.map(|decoder| run(&word, decoder).verdict).collect();
            verdicts.push(treecode::judge(&word, whole(&message)).unwrap());
            verdicts.dedup();
            verdicts.iter().for_each(|verdict| oracle.check(verdict, &|| text_of(&word)));
            trusted += verdicts[0].trusted_prefix;
        }
        assert!(trusted > words as usize, "{name}: a judge that trusts nothing would pass");
    });
}
