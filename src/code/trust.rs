//! The one rule that says how much of a candidate message can be trusted. See docs/guarantees.md.

use rug::{Integer, Rational};

use super::erasures::open_stretch;
use super::word::{Precision, Word};
use crate::error::{Result, refuse};
use crate::number::fixed::{Fixed, from_rational, rescale};

/// A symbol is recomputed this much more finely than the word gives it.
const GUARD_BITS: u32 = 8;

/// What a trusted prefix rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Basis {
    /// A proof, in integer arithmetic.
    Exact,
    /// The same proof, with entries compared up to the word's precision.
    Numerical,
    /// Only a count: the code's distance is not known.
    Unproved,
}

/// A candidate message, judged against a word.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// The candidate. `None` is a symbol that nothing determines.
    pub message: Vec<Option<Integer>>,
    /// Every nearest codeword starts with this many of the candidate's symbols.
    pub trusted_prefix: usize,
    /// What that claim rests on.
    pub basis: Basis,
    /// The positions where the word's `z` disagrees with the candidate.
    pub z_errors: Vec<usize>,
    /// The positions where the word's `a` does.
    pub a_errors: Vec<usize>,
}

impl Verdict {
    /// Orders candidates: a longer trusted prefix first, then fewer corrections.
    pub(crate) fn merit(&self) -> (usize, std::cmp::Reverse<usize>) {
        (self.trusted_prefix, std::cmp::Reverse(self.z_errors.len() + self.a_errors.len()))
    }
}

/// The first `s` with `2 h_s + e_s > n − s`, where `cost(j)` is twice the wrong entries at `j` plus the erased.
pub fn trusted_prefix(n: usize, cost: impl Fn(usize) -> usize) -> usize {
    first_doubt(n, cost, |lag| lag + 1)
}

/// The first `s` at which the cost of `[s, n)` reaches `distance(n − s)`, or `n`.
pub fn first_doubt(n: usize, cost: impl Fn(usize) -> usize, distance: impl Fn(usize) -> usize) -> usize {
    let (mut prefix, mut total) = (n, 0);
    for s in (0..n).rev() {
        total += cost(s);
        if total >= distance(n - s) {
            prefix = s;
        }
    }
    prefix
}

/// Judges any candidate by re-encoding it, whatever decoder it came from.
pub fn judge(word: &Word, message: Vec<Option<Integer>>) -> Result<Verdict> {
    judge_with(word, message, &[])
}

/// As [`judge`], where the exact image has shown the entries `a` at `known_wrong` to disagree.
pub fn judge_with(word: &Word, message: Vec<Option<Integer>>, known_wrong: &[usize]) -> Result<Verdict> {
    let n = word.len();
    if message.len() != n {
        refuse!("the message has {} symbols, and the word {n} positions", message.len());
    }
    let (has_z, has_a) = word.surviving();
    let is_proved = word.code.distance_warning().is_none();
    let z_wrong: Vec<bool> =
        word.symbols().iter().zip(&message).map(|(received, z)| received.is_some() && received != z).collect();

    // Coefficients from the first open symbol on cannot be recomputed. In the open stretch some
    // completion meets them all; elsewhere they count as wrong, though they are not listed.
    let known: Vec<Integer> = message.iter().map_while(Option::clone).collect();
    let stretch = if is_proved && known.len() < n { open_stretch(&has_z, &has_a) } else { n };
    let absorbed_from = if stretch <= known.len() { stretch } else { n };
    let mut a_wrong = disagreements(word, &known)?;
    known_wrong.iter().filter(|&&j| j < known.len() && has_a[j]).for_each(|&j| a_wrong[j] = true);

    let a_counts = |j: usize| has_a[j] && a_wrong.get(j).copied().unwrap_or(j < absorbed_from);
    let cost = |j: usize| {
        2 * (usize::from(z_wrong[j]) + usize::from(a_counts(j))) + usize::from(!has_z[j]) + usize::from(!has_a[j])
    };
    let listed = |wrong: &[bool]| (0..wrong.len()).filter(|&j| wrong[j]).collect();
    let basis = match word.precision {
        _ if !is_proved => Basis::Unproved,
        Precision::Exact if !word.has_dense_noise() => Basis::Exact,
        _ => Basis::Numerical,
    };
    // Agreement within a margin wider than 1 does not vouch for a symbol.
    let is_blind = |&j: &usize| has_a[j] && !a_wrong[j] && word.bits_at(j).is_some_and(|bits| bits < 0);
    let trusted_prefix = trusted_prefix(n, cost).min((0..known.len()).find(is_blind).unwrap_or(known.len()));
    Ok(Verdict { trusted_prefix, basis, z_errors: listed(&z_wrong), a_errors: listed(&a_wrong), message })
}

/// For each position of `prefix`, whether a surviving `a` differs by more than the word's precision.
fn disagreements(word: &Word, prefix: &[Integer]) -> Result<Vec<bool>> {
    if prefix.is_empty() {
        return Ok(Vec::new());
    }
    let finest = (0..prefix.len()).filter_map(|j| word.bits_at(j)).max().unwrap_or(0).max(0) as u32;
    let fraction = finest + GUARD_BITS;
    let a = word.code.inverse_times(&Fixed::from_integers(prefix.iter().cloned()), fraction)?;
    let differs = |j: usize, received: &Rational, computed: &Integer| match word.bits_at(j) {
        None => *received != rescale(computed, a.fraction, 0),
        Some(bits) => {
            let difference = from_rational(received, fraction) - rescale(computed, a.fraction, fraction);
            difference.abs() > (Integer::from(1) << (fraction as i32 - bits) as u32) + 2u32
        }
    };
    let entries = word.pairs.iter().zip(&a.entries).enumerate();
    Ok(entries
        .map(|(j, (pair, a))| {
            pair.a.as_ref().is_some_and(|got| differs(j, &got.re, &a.re) || differs(j, &got.im, &a.im))
        })
        .collect())
}
