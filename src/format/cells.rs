//! The value of a cell, with its place in every complaint.

use num_complex::Complex;
use rug::Integer;

use super::CutIntegers;
use crate::error::refuse;
use crate::error::{Error, Result, quoted};
use crate::number::literal::{Literal, exact_complex, parse_complex, parse_real};
use crate::number::{DOUBLE_BITS, ExactComplex, is_exact_integer};

/// Digits that the exponents of one file may add beyond those of doubles.
const EXPANSION_LIMIT: u64 = 10_000_000;
const DOUBLE_EXPONENT: u64 = 400;

/// Starts a cell that holds the reason why it cannot be used.
pub const FAULT_MARK: char = '\u{2}';

pub fn is_number_like(cell: &str) -> bool {
    cell.trim_start_matches(['(', '+', '-', '.', ',', ' ', '[']).starts_with(|c: char| c.is_ascii_digit())
}

/// `?`, and the marks that other programs leave for a missing value.
pub fn is_erasure_mark(cell: &str) -> bool {
    // Digits, signs and the point all come before `?` and the letters.
    if cell.bytes().fold(0, u8::max) < b'?' {
        return false;
    }
    let lower = cell.to_lowercase();
    let is_number_with_nan = || parse_complex(&lower.replace("nan", "0")).is_ok();
    (lower.contains("nan") && is_number_with_nan())
        || matches!(lower.as_str(), "?" | "na" | "<na>" | "n/a" | "#n/a" | "missing")
}

#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub text: &'a str,
    pub line: usize,
    pub column: &'a str,
}

impl Cell<'_> {
    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::Invalid(format!("line {}, column {}: {cause}", self.line, self.column))
    }
}

pub struct CellReader {
    cut_integers: CutIntegers,
    expansion: u64,
    has_met_cut_integer: bool,
}

impl CellReader {
    pub fn new(cut_integers: CutIntegers) -> Self {
        Self { cut_integers, expansion: 0, has_met_cut_integer: false }
    }

    /// Fails if the entries, which define a code exactly, are integers that seem to have gone through doubles.
    pub fn require_unrounded<'a>(&self, entries: impl Iterator<Item = &'a ExactComplex> + Clone) -> Result<()> {
        let lengths =
            entries.clone().map(|entry| entry.re.numer()).filter(|value| value.significant_bits() > DOUBLE_BITS + 1);
        let mantissas = || lengths.clone().map(|value| value.significant_bits() - value.find_one(0).unwrap_or(0));
        // Written out in full, doubles still end in zero bits, after nearly all the bits that they can hold.
        let are_doubles = mantissas().count() >= 4
            && mantissas().max().is_some_and(|most| (DOUBLE_BITS - 4..=DOUBLE_BITS).contains(&most));
        let is_rounded = (self.has_met_cut_integer || are_doubles) && entries.clone().all(is_exact_integer);
        if is_rounded && self.cut_integers != CutIntegers::Exact {
            refuse!(
                "the large integers seem to have been rounded to doubles or singles, so they are not exact and may define \
                 another code than you meant; save them as integers in text, or give --cut-integers exact"
            );
        }
        Ok(())
    }

    pub fn complex(&mut self, cell: Cell) -> Result<Complex<Literal>> {
        if cell.text.is_empty() {
            return Err(cell.error("the cell is empty"));
        }
        if let Some(fault) = cell.text.strip_prefix(FAULT_MARK) {
            return Err(Error::Invalid(fault.chars().take(200).filter(|c| !c.is_control()).collect()));
        }
        let literal = parse_complex(cell.text).map_err(|cause| cell.error(cause))?;
        self.has_met_cut_integer |= literal.im.value.is_zero() && literal.re.is_cut_integer();
        self.expansion += [&literal.re, &literal.im]
            .map(|part| part.last_place.unsigned_abs())
            .iter()
            .filter(|&&size| size > DOUBLE_EXPONENT)
            .sum::<u64>();
        if self.expansion > EXPANSION_LIMIT {
            return Err(cell.error(format!(
                "the file's large exponents add up past the limit; a total of {EXPANSION_LIMIT} would fit"
            )));
        }
        Ok(literal)
    }

    pub fn exact(&mut self, cell: Cell) -> Result<ExactComplex> {
        self.complex(cell).map(exact_complex)
    }

    pub fn real(&mut self, cell: Cell) -> Result<Literal> {
        if let Some(plain) =
            parse_real(cell.text).ok().filter(|plain| plain.last_place.unsigned_abs() <= DOUBLE_EXPONENT)
        {
            return Ok(plain);
        }
        let Complex { re, im } = self.complex(cell)?;
        if im.value.is_zero() { Ok(re) } else { Err(cell.error(format!("{} is not real", quoted(cell.text)))) }
    }

    /// Whether a value that must be exact can be used; false when it is to count as erased.
    pub fn is_intact(&self, cell: Cell, literal: &Literal, may_erase: bool) -> Result<bool> {
        match self.cut_integers {
            _ if !literal.is_cut_integer() => Ok(true),
            CutIntegers::Exact => Ok(true),
            CutIntegers::Erase if may_erase => Ok(false),
            _ => Err(cell.error(format!(
                "{} is not exact: a spreadsheet, a double or single precision has cut this integer's digits; save it as text, or give --cut-integers {}",
                quoted(cell.text),
                if may_erase { "erase or exact" } else { "exact" }
            ))),
        }
    }

    pub fn integer(&mut self, cell: Cell) -> Result<Integer> {
        let literal = self.real(cell)?;
        self.is_intact(cell, &literal, false)?;
        match literal.exact().into_numer_denom() {
            (value, denominator) if denominator == 1 => Ok(value),
            _ => Err(cell.error(format!("{} is not an integer", quoted(cell.text)))),
        }
    }
}
