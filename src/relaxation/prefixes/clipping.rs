//! Huge errors need no big numbers: an entry beyond a bound that the sent ones obey is wrong, whatever its size.

use std::borrow::Cow;

use rug::{Integer, Rational};

use crate::code::word::Word;
use crate::error::Result;

/// Most symbols lie within this share of the first bound, and no bound is below a byte.
const ROOM: u32 = 8;
const LEAST_RADIUS: u32 = 256;
/// Each later bound is wider than the first by so many bits.
const WIDENINGS: [u32; 4] = [0, 12, 40, 160];
const DOUBLES_REACH_BITS: u32 = 26;

/// The symbols are taken to lie within `radius` of `centre`.
pub struct Bound {
    centre: Integer,
    radius: Integer,
}

impl Bound {
    /// That of the word's alphabet; or else a robust scale of its symbols, and wider ones up to the whole word.
    pub fn widening(word: &Word) -> Vec<Self> {
        if let Some(size) = word.alphabet {
            return vec![Self { centre: (size / 2).into(), radius: size.div_ceil(2).into() }];
        }
        let mut symbols = Vec::from_iter(word.symbols().into_iter().flatten());
        let count = symbols.len();
        if count == 0 {
            return vec![Self { centre: Integer::new(), radius: Integer::from(1) << word.whole_bits() << word.len() }];
        }
        let centre = symbols.select_nth_unstable(count / 2).1.clone();
        symbols.iter_mut().for_each(|symbol| *symbol -= &centre);
        let typical = symbols.select_nth_unstable_by(2 * count / 3, Integer::cmp_abs).1.clone().abs();
        let first = (typical * ROOM).max(LEAST_RADIUS.into());
        let all = WIDENINGS
            .map(|bits| first.clone() << bits)
            .into_iter()
            .chain([first.clone() << word.whole_bits() << WIDENINGS[3]]);
        all.map(|radius| Self { centre: centre.clone(), radius }).collect()
    }

    pub fn suits_doubles(&self) -> bool {
        self.radius.significant_bits() <= DOUBLES_REACH_BITS
    }

    /// A symbol beyond the bound is put at its centre, so that its error stays on its position. A coefficient that no
    /// message within the bound could have is erased.
    pub fn clipped<'a>(&self, word: &'a Word) -> Result<Cow<'a, Word>> {
        let largest = self.centre.clone().abs() + &self.radius;
        let reach = word.code.whole_bits(1)? + largest.significant_bits() + 1;
        let (low, high) = (Integer::from(&self.centre - &self.radius), Integer::from(&self.centre + &self.radius));
        let mut clipped = Cow::Borrowed(word);
        for (i, symbol) in word.symbols().iter().enumerate() {
            if symbol.as_ref().is_some_and(|symbol| *symbol < low || *symbol > high) {
                clipped.to_mut().update(i, |pair| pair.z = Some(Rational::from(&self.centre)));
            }
        }
        if word.whole_bits() > reach {
            let limit = Rational::from(Integer::from(1) << reach);
            let is_beyond = |j: &usize| {
                word.pairs()[*j].a.iter().flat_map(|a| [&a.re, &a.im]).any(|part| part.cmp_abs(&limit).is_gt())
            };
            (0..word.len()).filter(is_beyond).for_each(|j| clipped.to_mut().erase(j, false, true));
        }
        Ok(clipped)
    }
}
