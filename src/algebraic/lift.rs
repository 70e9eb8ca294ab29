//! From a word to its image in a field, and from a corrected image back to integers.
//!
//! Small symbols or small errors are read off their residues. When the word contradicts that reading, the
//! located entries are erased and the decoder runs again in ball arithmetic, which handles any size
//! and sees errors that vanish modulo the prime.

use std::sync::Arc;

use rug::Integer;

use super::state::{A, Frame, Nodes, State, Z};
use super::symbols::Symbols;
use super::window;
use crate::code::trust::{Verdict, judge, judge_with};
use crate::code::word::{Precision, Word};
use crate::error::{Error, Result};
use crate::family::Side;
use crate::family::image::Image;
use crate::family::triangular::Triangular;
use crate::limits::require_memory;
use crate::number::ball::{Ball, Balls};
use crate::number::field::Field;
use crate::number::fixed::Fixed;
use crate::number::magnitude::Magnitude;
use crate::number::prime_field::PrimeField;
use crate::number::random::fingerprint;

type Message = Vec<Option<Integer>>;

/// Why the exact decoders cannot run on this word.
pub fn missing_image(word: &Word) -> Option<&'static str> {
    (!word.code.is_integral() && word.residues.is_none())
        .then_some("the word has no usable `a_mod` column, the exact image that they work on")
}

/// An integral word gets a prime drawn from its own digits, so that no error can be aimed at the prime.
fn image_of(word: &Word) -> Result<(Image, Vec<Option<u64>>)> {
    if let Some(residues) = &word.residues {
        return Ok((residues.image, residues.values.clone()));
    }
    if let Some(cause) = missing_image(word) {
        return Err(Error::Invalid(format!("the exact decoders cannot run: {cause}")));
    }
    let numbers = word.pairs.iter().flat_map(|pair| pair.z.iter().chain(pair.a.iter().map(|a| &a.re)));
    let image = word
        .code
        .salted_image(fingerprint(numbers.flat_map(|number| number.numer().mod_u(u32::MAX - 4).to_le_bytes())))?;
    Ok((image, word.pairs.iter().map(|pair| pair.a.as_ref().and_then(|a| image.field.exact(a))).collect()))
}

pub fn decode_modular(word: &Word, decoder: impl FnOnce(&mut State<PrimeField>)) -> Result<Verdict> {
    let (code, n, symbols) = (&word.code, word.len(), word.symbols());
    let (image, coefficients) = image_of(word)?;
    let field = image.field;
    let received = [symbols.iter().map(|z| z.as_ref().map(|z| field.integer(z))).collect(), coefficients];
    let mut state = State::new(field, received, |values| {
        // The inverse of a q-binomial matrix is a diagonal scaling of the one for 1/q.
        let dual_base = field.inverse(&image.q).filter(|_| code.construction().is_toeplitz());
        let views = std::iter::once((Z, Side::Inverse, image.q)).chain(dual_base.map(|q| (A, Side::Forward, q)));
        let frame = |(half, side, q): (usize, Side, u64)| {
            let matrix = code.image_matrix(&image, side)?;
            let residuals = values[1 - half]
                .iter()
                .zip(matrix.times(&field, &values[half]))
                .map(|(got, due)| field.sub(got, &due))
                .collect();
            let nodes = code.construction().nodes(&field, &q, n).and_then(|x| Nodes::new(&field, x, &matrix));
            Ok::<_, Error>(Frame { matrix, nodes: nodes.map(Arc::new), residuals })
        };
        views.map(frame).collect()
    })?;
    decoder(&mut state);

    let wrong_coefficients: Vec<usize> = (0..n).filter(|&j| state.is_wrong(A, j)).collect();
    let smallest_lift = |i: usize| {
        let (symbol, received) = (field.lift(state.values[Z][i]), symbols[i].clone().unwrap_or_default());
        let error = field.lift(field.sub(&field.integer(&received), &state.values[Z][i]));
        if error.abs() < symbol.abs() { received - error } else { symbol.into() }
    };
    let message = read_off(&state, smallest_lift);
    let first = judge_with(word, message.clone(), &wrong_coefficients)?;
    if first.trusted_prefix == n
        || first.a_errors.iter().all(|j| *j >= state.frontier || wrong_coefficients.binary_search(j).is_ok())
    {
        return Ok(first);
    }

    let mut located = word.clone();
    (0..state.frontier).for_each(|j| located.erase(j, state.is_wrong(Z, j), state.is_wrong(A, j)));
    let mut best = first;
    for effort in if word.precision == Precision::Exact { [1, 4].as_slice() } else { &[1] } {
        let (lifted, frontier) = match in_balls(&located, state.frontier, *effort) {
            Err(Error::Limit(_)) => break,
            other => other?,
        };
        // A residue that neither arithmetic could turn into an integer is no symbol.
        let fallback =
            |i: usize| message[i].clone().filter(|_| field.is_plausible(&state.values[Z][i])).or(symbols[i].clone());
        let is_congruent = |i: usize, symbol: &Integer| field.integer(symbol) == state.values[Z][i];
        let merged = (0..n).map(|i| {
            lifted
                .get(i)
                .cloned()
                .flatten()
                .filter(|symbol| i < frontier && is_congruent(i, symbol))
                .or_else(|| fallback(i))
        });
        let verdict = judge_with(word, merged.collect(), &wrong_coefficients)?;
        if verdict.merit() >= best.merit() {
            best = verdict;
        }
        if frontier == state.frontier && best.message[..frontier] == lifted[..] {
            break;
        }
    }
    Ok(best)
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
    let widest = pairs
        .iter()
        .flat_map(|pair| &pair.a)
        .map(|a| a.re.numer().significant_bits().max(a.im.numer().significant_bits()))
        .max();
    let wanted = effort * (widest.unwrap_or(0).max(z.width()).max(expected.width()) + 256);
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
