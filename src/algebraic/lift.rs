//! From a corrected image back to integers.
//!
//! Small symbols or small errors are read off their residues. When the word contradicts that reading, the
//! located entries are erased and the decoder runs again, modulo further primes or in ball arithmetic.
//! Either handles any size, and sees errors that vanish modulo the first prime.

use std::sync::Arc;

use rug::Integer;

use super::residues::{by_remainders, state_of};
use super::state::{A, Frame, Nodes, State, Z};
use super::symbols::Symbols;
use super::window;
use crate::code::trust::{Verdict, judge};
use crate::code::word::{Pair, Precision, Word};
use crate::error::{Error, Result};
use crate::family::Side;
use crate::family::triangular::Triangular;
use crate::limits::require_memory;
use crate::number::ball::{Ball, Balls};
use crate::number::field::Field;
use crate::number::fixed::Fixed;
use crate::number::magnitude::Magnitude;
use crate::number::prime_field::PrimeField;

type Message = Vec<Option<Integer>>;

/// The time of remaindering is quadratic in the size of the entries, so balls serve past this.
const REMAINDERS_REACH_BITS: u32 = 1 << 15;

pub fn decode_modular(word: &Word, decoder: impl FnOnce(&mut State<PrimeField>)) -> Result<Verdict> {
    let (n, symbols, mut state) = (word.len(), word.symbols(), state_of(word, 0)?);
    let field = state.field;
    decoder(&mut state);

    let wrong_coefficients: Vec<usize> = (0..n).filter(|&j| state.is_wrong(A, j)).collect();
    let smallest_lift = |i: usize| {
        let (symbol, received) = (field.lift(state.values[Z][i]), symbols[i].clone().unwrap_or_default());
        let error = field.lift(field.sub(&field.integer(&received), &state.values[Z][i]));
        if error.abs() < symbol.abs() { received - error } else { symbol.into() }
    };
    let message = read_off(&state, smallest_lift);
    let first = judge(word, message.clone())?;
    if first.trusted_prefix == n
        || first.a_errors.iter().all(|j| *j >= state.frontier || wrong_coefficients.binary_search(j).is_ok())
    {
        return Ok(first);
    }

    let mut located = word.clone();
    (0..state.frontier).for_each(|j| located.erase(j, state.is_wrong(Z, j), state.is_wrong(A, j)));
    let (mut best, widest) = (first, widest_entry(&located.pairs));
    let is_exact = word.precision == Precision::Exact;
    let uses_remainders = is_exact && widest <= REMAINDERS_REACH_BITS;
    for effort in if is_exact && !uses_remainders { [1, 4].as_slice() } else { &[1] } {
        let lifted = match uses_remainders {
            true => by_remainders(&located, state.frontier, 2 * widest + 256),
            false => in_balls(&located, state.frontier, *effort).map(|(lifted, reach)| lifted[..reach].to_vec()),
        };
        let lifted = match lifted {
            Err(Error::Limit(_)) => break,
            other => other?,
        };
        // A residue that neither arithmetic could turn into an integer is no symbol.
        let fallback =
            |i: usize| message[i].clone().filter(|_| field.is_plausible(&state.values[Z][i])).or(symbols[i].clone());
        let is_congruent =
            |i: usize, symbol: &Integer| message[i].is_some() && field.integer(symbol) == state.values[Z][i];
        let merged = (0..n)
            .map(|i| lifted.get(i).cloned().flatten().filter(|symbol| is_congruent(i, symbol)).or_else(|| fallback(i)));
        let verdict = judge(word, merged.collect())?;
        if verdict.merit() >= best.merit() {
            best = verdict;
        }
        if best.message[..state.frontier] == lifted[..] {
            break;
        }
    }
    Ok(best)
}

/// The bits of the longest numerator.
fn widest_entry(pairs: &[Pair]) -> u32 {
    let parts = pairs.iter().flat_map(|pair| pair.z.iter().chain(pair.a.iter().flat_map(|a| [&a.re, &a.im])));
    parts.map(|part| part.numer().significant_bits()).max().unwrap_or(0)
}

/// The window decoder on the rounded symbols themselves, with no exact image.
pub fn decode_rounded(word: &Word) -> Result<Verdict> {
    judge(word, in_balls(word, word.len(), 1)?.0)
}

fn read_off<F: Field>(state: &State<F>, symbol: impl Fn(usize) -> Integer) -> Message {
    let mut message: Message =
        (0..state.len()).map(|i| (i < state.frontier || !state.is_erased(Z, i)).then(|| symbol(i))).collect();
    state.open.iter().for_each(|&i| message[i] = None);
    message
}

/// Decodes the first `n` positions; returns their symbols and how far the decoder got.
fn in_balls(word: &Word, n: usize, effort: u32) -> Result<(Message, usize)> {
    let (code, construction) = (&word.code, word.code.construction());
    let (symbols, pairs) = (&word.symbols()[..n], &word.pairs[..n]);
    let z = Fixed::from_integers(symbols.iter().cloned().map(Option::unwrap_or_default));
    let fraction = (0..n).filter_map(|j| word.bits_at(j)).max().unwrap_or(0).max(0) as u32 + 32;
    let expected = code.inverse_times(&z, fraction)?;
    let wanted = effort * (widest_entry(pairs).max(expected.width()) + 256);
    let spare = if construction.is_toeplitz() { 64 } else { construction.lost_bits(n) };

    let state = code.with_rising_precision(wanted, spare, |balls: &Balls, q| {
        let cells = |n: f64| if construction.is_toeplitz() { 16.0 * n } else { n * n / 2.0 };
        require_memory("decoding in ball arithmetic", n, |n| cells(n) * (150.0 + f64::from(balls.precision) / 4.0))?;
        let Some(matrix) = Triangular::new(construction, balls, q, n, Side::Inverse) else { return Ok(None) };
        let rounding = |j: usize| word.bits_at(j).map_or(Magnitude::ZERO, |bits| Magnitude::two_to((-bits).into()));
        let a = pairs
            .iter()
            .enumerate()
            .map(|(j, pair)| Some(balls.exact(pair.a.as_ref()?)?.widened(rounding(j))))
            .collect();
        let z = symbols.iter().map(|z| z.as_ref().map(|z| balls.integer(z))).collect();
        let state = State::new(*balls, [z, a], |values| {
            let due =
                |value| balls.exact(value).map(|ball: Ball| ball.widened(Magnitude::two_to(-i64::from(fraction))));
            let due: Vec<Ball> = match word.precision {
                Precision::Exact => expected.rounded().iter().map(|value| balls.integer(value)).collect(),
                _ => expected.to_exact().iter().map(due).collect::<Option<_>>().ok_or(())?,
            };
            let nodes = construction.nodes(balls, q, n).and_then(|x| Nodes::new(balls, x, &matrix));
            let residuals = values[A].iter().zip(&due).map(|(got, due)| balls.sub(got, due)).collect();
            Ok::<_, ()>(vec![Frame { matrix: Arc::new(matrix), nodes: nodes.map(Arc::new), residuals }])
        });
        Ok(state.ok())
    });
    let mut state = state?;
    window::decode(&mut state);
    Ok((read_off(&state, |i| state.values[Z][i].re.to_integer().unwrap_or_default()), state.frontier))
}
