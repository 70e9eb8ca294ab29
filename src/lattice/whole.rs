//! The decoder on a whole word.

use num_complex::Complex;
use rug::Integer;

use super::search::{Decoded, Effort, Purpose};
use super::window::{Decoder, Window, require_rounded};
use crate::code::candidate::Candidate;
use crate::code::entries::PairView;
use crate::code::word::Word;
use crate::error::Result;
use crate::number::fixed::{ComplexInteger, Fixed, from_rational};

/// A symbol that is so many bits longer than the short ones is treated as erased.
const OUTLIER_BITS: u32 = 20;
/// The search for another codeword among the positions that an answer leaves. It mostly finds none, and must be cheap.
const RIVAL_EFFORT: Effort = Effort { lattices: 200, unknowns: 28 };

/// What a message leaves of each surviving coefficient.
pub struct Residuals {
    pub entries: Vec<Option<ComplexInteger>>,
    pub fraction: u32,
}

impl Decoder<'_> {
    pub(super) fn residuals(&self, word: &Word, message: impl Iterator<Item = Integer>) -> Result<Residuals> {
        let Fixed { entries, fraction } =
            self.code.inverse_times(&Fixed::from_integers(message), self.residual_bits()?)?;
        let residual = |(pair, own): (PairView, ComplexInteger)| {
            let [re, im] = pair.a?.map(|part| from_rational(&part.exact(), fraction));
            Some(Complex::new(re - own.re, im - own.im))
        };
        Ok(Residuals { entries: word.entries.iter().zip(entries).map(residual).collect(), fraction })
    }

    /// One message. If that leaves most positions unexplained and those hold another codeword, that one too.
    pub fn candidates(&self, word: &Word) -> Result<Vec<Candidate>> {
        require_rounded(self.code)?;
        let symbols = without_outliers(word.symbols());
        let Residuals { entries, fraction } =
            self.residuals(word, symbols.iter().cloned().map(Option::unwrap_or_default))?;
        let decode_without = |left_out: &dyn Fn(usize) -> bool, effort| {
            let residuals = Vec::from_iter((0..word.len()).map(|j| entries[j].clone().filter(|_| !left_out(j))));
            let window = Window { start: 0, symbols: &symbols, residuals: &residuals, fraction, history: &[] };
            Decoder { effort, ..*self }.decoded(&window, Purpose::Word)
        };
        let is_blank = |j: usize| word.entries.at(j).is_blank();
        let telling = |found: &Decoded| (0..found.clean.len()).filter(|&j| found.clean[j] && !is_blank(j)).count();

        // Positions that were filled with zeros would agree with the zero message, so zeros are believed last.
        let mut first = decode_without(&is_blank, self.effort)?;
        if (first.corrections.len()..word.len()).any(is_blank) {
            let with_zeros = decode_without(&|_| false, self.effort)?;
            if telling(&first) == 0 || telling(&with_zeros) > telling(&first) {
                first = with_zeros;
            }
        }
        let mut found = vec![first];
        if (1..=word.len() / 2).contains(&telling(&found[0])) {
            let is_explained = |j: usize| is_blank(j) || found[0].clean.get(j) == Some(&true);
            let second = decode_without(&is_explained, RIVAL_EFFORT)?;
            found.extend(Some(second).filter(|second| telling(second) > telling(&found[0])));
        }
        let message = |found: &Decoded| {
            let corrected =
                |(symbol, &correction): (&Option<Integer>, &i64)| Some(symbol.clone().unwrap_or_default() + correction);
            let rest = word.symbols().split_off(found.corrections.len());
            symbols.iter().zip(&found.corrections).map(corrected).chain(rest).collect()
        };
        Ok(found.iter().map(message).collect())
    }
}

/// The correction of a huge error would take more digits of the matrix.
pub fn without_outliers(symbols: Vec<Option<Integer>>) -> Vec<Option<Integer>> {
    let mut sizes = Vec::from_iter(symbols.iter().flatten().map(Integer::significant_bits).filter(|&bits| bits > 0));
    let tenth = sizes.len() / 10;
    let short = if sizes.is_empty() { 0 } else { *sizes.select_nth_unstable(tenth).1 };
    symbols
        .into_iter()
        .map(|symbol| symbol.filter(|symbol| symbol.significant_bits() <= short + OUTLIER_BITS))
        .collect()
}
