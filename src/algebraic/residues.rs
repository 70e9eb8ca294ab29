//! A word modulo one prime, and an exact word's symbols from their residues modulo many.

use std::sync::Arc;

use rug::Integer;
use sha2::{Digest, Sha256};

use super::state::{A, Frame, Nodes, State, Z};
use super::window;
use crate::code::candidate::Candidate;
use crate::code::word::Word;
use crate::error::{Error, Result};
use crate::family::Side;
use crate::number::field::Field;
use crate::number::prime_field::PrimeField;

/// Why the exact decoders cannot run on this word.
pub fn missing_image(word: &Word) -> Option<&'static str> {
    if word.code.is_integral() && word.coarsest_bits().is_some() {
        return Some("`a` is rounded to a number format, so the word has no exact image");
    }
    if !word.code.is_integral() {
        return word
            .residues
            .is_none()
            .then_some("the word has no usable `a_mod` column, the exact image that they work on");
    }
    let fractional = word.pairs().iter().flat_map(|pair| &pair.a).filter(|a| !a.re.is_integer()).count();
    (4 * fractional > 3 * word.len().max(8))
        .then_some("most of `a` is no integer, so the word is real or noisy and has no exact image")
}

/// A cryptographic hash of every digit, so that finding a word whose prime divides its error takes some 2^50 tries.
fn digest(word: &Word, draw: u32) -> u64 {
    let mut hash = Sha256::new_with_prefix(draw.to_le_bytes());
    for pair in word.pairs() {
        let a = pair.a.as_ref();
        for part in [pair.z.as_ref(), a.map(|a| &a.re), a.map(|a| &a.im)] {
            hash.update(part.map_or(String::new(), |part| part.to_string_radix(32)) + ",");
        }
    }
    hash.finalize()[..8].iter().fold(0, |salt, &byte| salt << 8 | u64::from(byte))
}

/// An integral word gets a prime drawn from its own digits and `draw`, so that no error can be aimed at the prime.
pub fn state_of(word: &Word, draw: u32) -> Result<State<PrimeField>> {
    if let Some(cause) = missing_image(word) {
        return Err(Error::Invalid(format!("the exact decoders cannot run: {cause}")));
    }
    let (code, n) = (&word.code, word.len());
    let (image, coefficients) = match word.read_residues() {
        Some(residues) => (residues.image, residues.values.clone()),
        None => {
            let image = code.salted_image(digest(word, draw))?;
            (image, word.pairs().iter().map(|pair| pair.a.as_ref().and_then(|a| image.field.exact(a))).collect())
        }
    };
    let field = image.field;
    let received = [word.symbols().iter().map(|z| z.as_ref().map(|z| field.integer(z))).collect(), coefficients];
    State::new(field, received, |values| {
        // The inverse of a q-binomial matrix is a diagonal scaling of the one for 1/q.
        let dual_base = field.inverse(&image.q).filter(|_| code.construction().has_factorials());
        let views = std::iter::once((Z, Side::Inverse, image.q)).chain(dual_base.map(|q| (A, Side::Forward, q)));
        let frame = |(half, side, q): (usize, Side, u64)| {
            let matrix = code.image_matrix(&image, side)?;
            let residuals = values[1 - half]
                .iter()
                .zip(matrix.times(&field, &values[half]))
                .map(|(got, predicted)| field.sub(got, &predicted))
                .collect();
            let nodes = code.construction().nodes(&field, &q, n).and_then(|x| Nodes::new(&field, x, &matrix));
            Ok(Frame { matrix, nodes: nodes.map(Arc::new), residuals })
        };
        views.map(frame).collect()
    })
}

/// The first `n` symbols of an exact word, by Chinese remaindering until another prime changes none of them
/// and `is_right` agrees. One that still changes past `most_bits` is `None`.
pub fn by_remainders(
    word: &Word,
    n: usize,
    most_bits: u32,
    is_right: impl Fn(&Candidate) -> Result<bool>,
) -> Result<Candidate> {
    let settled = |symbols: &[(Integer, bool)]| {
        symbols.iter().map(|(symbol, is_settled)| is_settled.then(|| symbol.clone())).collect()
    };
    let mut head = word.clone();
    (n..word.len()).for_each(|j| head.erase(j, true, true));
    let (mut symbols, mut modulus) = (vec![(Integer::new(), false); n], Integer::from(1));
    for draw in 1..=most_bits / 60 + 2 {
        let mut state = state_of(&head, draw)?;
        let field = state.field;
        let Some(inverse) = field.inverse(&field.integer(&modulus)) else { continue };
        window::decode(&mut state);
        symbols.truncate(state.frontier);
        for ((symbol, is_settled), residue) in symbols.iter_mut().zip(&state.values[Z]) {
            let digit = field.lift(field.mul(&field.sub(residue, &field.integer(symbol)), &inverse));
            *symbol += &modulus * digit;
            *is_settled = digit == 0;
        }
        modulus *= field.modulus();
        if symbols.iter().all(|symbol| symbol.1) && is_right(&settled(&symbols))? {
            break;
        }
    }
    Ok(settled(&symbols))
}
