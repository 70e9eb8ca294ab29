//! A codeword as it was received.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rug::{Float, Integer, Rational};

use super::entries::Entries;
pub use super::entries::Pair;
use super::latest::LatestResiduals;
use crate::error::{Result, refuse};
use crate::family::Code;
use crate::family::Image;
use crate::number::ExactComplex;
use crate::number::compact::Number;
use crate::number::format::NumberFormat;
use crate::number::integers::Integers;
use crate::number::magnitude::power_of_two;

/// A coefficient is recomputed this much more finely than the word gives it.
const GUARD_BITS: u32 = 20;

/// How near each part of a correct `a` lies to its true value.
#[derive(Clone, Debug, PartialEq)]
pub enum Precision {
    Exact,
    /// Within `2^-bits`.
    Stated(u32),
    /// Within `2^-bits[j]`, by the digits that a file gave.
    Inferred(Vec<i32>),
    /// Within a unit in the last place of the larger part.
    Float(NumberFormat),
}

/// The exact images of the entries `a`, as field elements.
#[derive(Clone, Debug, PartialEq)]
pub struct Residues {
    pub image: Image,
    pub values: Vec<Option<u64>>,
}

/// Tells whether anything has read the image of a word or of its copies. It is no part of the word's value.
#[derive(Clone, Debug, Default)]
pub struct ImageUse(Option<Arc<AtomicBool>>);

impl ImageUse {
    pub fn was_read(&self) -> bool {
        self.0.as_ref().is_some_and(|was_read| was_read.load(Ordering::Relaxed))
    }
}

impl PartialEq for ImageUse {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// A codeword, perhaps damaged, together with its code.
#[derive(Clone, Debug, PartialEq)]
pub struct Word {
    pub(crate) code: Code,
    /// Change them through [`Word::update`].
    pub(crate) entries: Entries,
    pub(crate) precision: Precision,
    pub(crate) residues: Option<Residues>,
    pub(crate) alphabet: Option<u64>,
    pub(crate) image_use: ImageUse,
    pub(super) latest_residuals: LatestResiduals,
}

impl Word {
    /// A word from its entries. Each part of a correct `a` lies within `2^-bits` of its true value;
    /// for an integral code it is exact, and `bits` is not used.
    ///
    /// Such a word has no exact image, so only ℓ1 decodes it unless the code is integral.
    pub fn new(code: &Code, pairs: Vec<Pair>, bits: u32) -> Result<Self> {
        Self::with_bits(code, Entries::Exact(pairs), bits)
    }

    pub(crate) fn with_bits(code: &Code, entries: Entries, bits: u32) -> Result<Self> {
        if entries.len() != code.length() {
            refuse!("the word has {} positions, and the code {}", entries.len(), code.length());
        }
        crate::limits::require_at_most("the number of bits", bits, crate::limits::MAX_BITS)?;
        Ok(Self::of(code, entries, if code.is_integral() { Precision::Exact } else { Precision::Stated(bits) }))
    }

    pub(crate) fn of(code: &Code, entries: Entries, precision: Precision) -> Self {
        Self {
            code: code.clone(),
            entries,
            precision,
            residues: None,
            alphabet: None,
            image_use: ImageUse::default(),
            latest_residuals: LatestResiduals::default(),
        }
    }

    /// The codeword of the zero message, with no exact image.
    pub(crate) fn zero(code: &Code) -> Result<Self> {
        Self::new(code, vec![Pair { z: Some(Rational::new()), a: Some(ExactComplex::default()) }; code.length()], 64)
    }

    pub(crate) fn without_image(&self) -> Cow<'_, Self> {
        match self.residues {
            Some(_) => Cow::Owned(Self {
                alphabet: self.alphabet,
                ..Self::of(&self.code, self.entries.clone(), self.precision.clone())
            }),
            None => Cow::Borrowed(self),
        }
    }

    /// The code that the word belongs to.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The `Q` of a word that records that its symbols were sent from among 0 to `Q − 1`.
    pub fn alphabet(&self) -> Option<u64> {
        self.alphabet
    }

    /// A copy that tells whether its image is read.
    pub(crate) fn watched(&self) -> Self {
        Self { image_use: ImageUse(Some(Arc::default())), ..self.clone() }
    }

    /// The exact image, for whoever draws a conclusion from it.
    pub(crate) fn read_residues(&self) -> Option<&Residues> {
        self.image_use.0.iter().for_each(|was_read| was_read.store(true, Ordering::Relaxed));
        self.residues.as_ref()
    }

    /// The bits before the point in the largest part of any `a`, once that is rounded.
    pub(crate) fn whole_bits(&self) -> u32 {
        let parts = || self.entries.iter().flat_map(|pair| pair.a).flatten();
        let about = parts().map(Number::whole_bits).max().unwrap_or(0);
        let largest = parts().filter(|part| part.whole_bits() + 3 >= about);
        largest.map(|part| part.rounded().significant_bits()).max().unwrap_or(0)
    }

    /// The entries, position by position.
    pub fn pairs(&self) -> &[Pair] {
        self.entries.pairs()
    }

    pub(crate) fn update<T>(&mut self, position: usize, change: impl FnOnce(&mut Pair) -> T) -> T {
        self.latest_residuals = LatestResiduals::default();
        self.entries.update(position, change)
    }

    /// Takes an equal code in place of its own, whose tables may be built already.
    #[doc(hidden)]
    pub fn share_tables(&mut self, code: &Code) {
        self.code = code.clone();
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// The fractional bits to which `a_j` is right; `None` when it is exact.
    pub(crate) fn bits_at(&self, j: usize) -> Option<i32> {
        match &self.precision {
            Precision::Exact => None,
            Precision::Stated(bits) => Some(*bits as i32),
            Precision::Inferred(bits) => Some(bits[j]),
            Precision::Float(format) => Some(format.fractional_bits(self.entries.at(j).a)),
        }
    }

    /// The fractional bits to which every undamaged `a` is right; `None` if they are exact.
    pub fn coarsest_bits(&self) -> Option<i32> {
        (0..self.len()).filter_map(|j| self.bits_at(j)).min()
    }

    /// As [`Code::supports_counting`], at this word's precision.
    pub(crate) fn supports_counting(&self) -> Result<bool> {
        let is_rounded = self.code.distance_warning().is_some() && !self.has_standard_image();
        let bits = is_rounded.then(|| self.coarsest_bits()).flatten();
        self.code.supports_counting(bits.map_or(0.0, |bits| power_of_two(-i64::from(bits))))
    }

    /// The fractional bits to which coefficients are recomputed for comparison with this word.
    pub(crate) fn comparison_bits(&self) -> u32 {
        (0..self.len()).filter_map(|j| self.bits_at(j)).max().unwrap_or(0).max(0) as u32 + GUARD_BITS
    }

    /// The received symbols, with dense noise rounded away.
    pub(crate) fn symbols(&self) -> Vec<Option<Integer>> {
        self.entries.iter().map(|pair| pair.z.map(Number::rounded)).collect()
    }

    /// The same, with zero for an erasure.
    pub(crate) fn symbols_or_zero(&self) -> Integers {
        let short = self.entries.iter().map(|pair| pair.z.map_or(Some(0), Number::to_i64)).collect::<Option<_>>();
        short.map_or_else(|| self.symbols().into_iter().map(Option::unwrap_or_default).collect(), Integers::Short)
    }

    /// Whether the exact image is one that can be relied on for the distance.
    pub(crate) fn bits_of_image(&self) -> u32 {
        self.residues.as_ref().map_or(0, |residues| residues.image.field.modulus().ilog2() + 1)
    }

    pub(crate) fn has_standard_image(&self) -> bool {
        self.residues.as_ref().is_some_and(|residues| self.code.is_standard(&residues.image))
    }

    pub(crate) fn has_dense_noise(&self) -> bool {
        self.entries.iter().any(|pair| pair.z.is_some_and(|z| !z.is_integer()))
    }

    /// How many `z` are no integers, and the farthest that rounding moves one.
    pub(crate) fn symbol_rounding(&self) -> (usize, f64) {
        let fractional = self.entries.iter().flat_map(|pair| pair.z).filter(|z| !z.is_integer());
        let moves: Vec<f64> = fractional
            .map(|z| (z.exact().into_owned() - z.rounded()).abs())
            .map(|size| Float::with_val(53, size).to_f64())
            .collect();
        (moves.len(), moves.into_iter().fold(0.0, f64::max))
    }

    /// The bits by which the largest entry exceeds the median of its half, if they are at least `least`.
    pub(crate) fn outlier_bits(&self, least: u32) -> Option<u32> {
        let excess = |mut sizes: Vec<u32>| {
            let largest = sizes.iter().copied().max().filter(|&largest| largest >= least)?;
            let middle = sizes.len() / 2;
            Some(largest - *sizes.select_nth_unstable(middle).1)
        };
        let z = self.entries.iter().filter_map(|pair| Some(pair.z?.whole_bits()));
        let a = self.entries.iter().filter_map(|pair| pair.a?.map(Number::whole_bits).into_iter().max());
        excess(z.collect()).max(excess(a.collect())).filter(|&bits| bits >= least)
    }

    /// Which `z`, and which `a`, were not erased.
    pub(crate) fn surviving(&self) -> (Vec<bool>, Vec<bool>) {
        self.entries.iter().map(|pair| (pair.z.is_some(), pair.a.is_some())).unzip()
    }
}

impl Word {
    /// What weakens any verdict on this word, as sentences for the user.
    pub fn cautions(&self) -> Vec<String> {
        let distance = self.code.distance_warning().map(String::from);
        [distance, self.coarse_entry(), self.unchecked_symbols()].into_iter().flatten().collect()
    }

    /// An exact image shows what the rounding hides, so only a word without one is warned of.
    fn coarse_entry(&self) -> Option<String> {
        let is_coarse = |&j: &usize| self.entries.at(j).a.is_some() && self.bits_at(j).is_some_and(|bits| bits < 0);
        let j = (0..self.len()).find(is_coarse).filter(|_| !self.has_standard_image())?;
        Some(format!(
            "`a` is not known to within 1 at position {j}, and the trusted prefix cannot rest on such an entry; \
             write it with more digits"
        ))
    }

    /// The nearest codeword keeps a symbol that no coefficient follows, whatever was sent.
    fn unchecked_symbols(&self) -> Option<String> {
        let first = (0..self.len()).rfind(|&j| self.entries.at(j).a.is_some()).map_or(0, |last| last + 1);
        let erased =
            if first == 0 { "every `a` is erased".into() } else { format!("`a` is erased from position {first} on") };
        let has_symbols = (first..self.len()).any(|i| self.entries.at(i).z.is_some());
        has_symbols.then(|| format!("{erased}, so nothing checks the symbols there: they are only as received"))
    }
}
