//! The entries of a word, held as short decimals unless they came as rationals.

use std::sync::OnceLock;

use num_complex::Complex;
use rug::Rational;

use crate::number::ExactComplex;
use crate::number::compact::{Compact, Number};

/// One position of a word. `None` is an erased entry.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pair {
    /// The message symbol: an integer, unless the word has dense noise.
    pub z: Option<Rational>,
    /// Its coefficient: exact for an integral code, and rounded otherwise.
    pub a: Option<ExactComplex>,
}

#[derive(Clone, Debug, Default)]
pub struct CompactPair {
    pub z: Option<Compact>,
    pub a: Option<Complex<Compact>>,
}

impl From<CompactPair> for Pair {
    fn from(CompactPair { z, a }: CompactPair) -> Self {
        Self { z: z.map(Into::into), a: a.map(|a| Complex::new(a.re.into(), a.im.into())) }
    }
}

impl From<Pair> for CompactPair {
    fn from(Pair { z, a }: Pair) -> Self {
        Self { z: z.map(Into::into), a: a.map(|a| Complex::new(a.re.into(), a.im.into())) }
    }
}

/// One position, to be read in place.
#[derive(Clone, Copy)]
pub struct PairView<'a> {
    pub z: Option<Number<'a>>,
    pub a: Option<[Number<'a>; 2]>,
}

impl PairView<'_> {
    /// Whether the coefficient is zero, as it often is in a position that was lost.
    pub fn is_blank(&self) -> bool {
        self.a.is_some_and(|a| a.iter().all(|part| part.to_double() == 0.0))
    }
}

impl Pair {
    pub(crate) fn shift_coefficient(&mut self, error: &ExactComplex) {
        if let Some(a) = &mut self.a {
            a.re += &error.re;
            a.im += &error.im;
        }
    }

    pub(crate) fn view(&self) -> PairView<'_> {
        PairView { z: self.z.as_ref().map(Number::Long), a: self.a.as_ref().map(|a| [&a.re, &a.im].map(Number::Long)) }
    }
}

#[derive(Debug)]
pub enum Entries {
    Exact(Vec<Pair>),
    /// With the same as rationals, once those have been asked for.
    Compact(Vec<CompactPair>, OnceLock<Vec<Pair>>),
}

impl Entries {
    /// An integral code's entries are long, and are always read as rationals.
    pub fn of_compact(pairs: Vec<CompactPair>, is_integral: bool) -> Self {
        match is_integral {
            true => Self::Exact(pairs.into_iter().map(Pair::from).collect()),
            false => Self::Compact(pairs, OnceLock::new()),
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Exact(pairs) => pairs.len(),
            Self::Compact(pairs, _) => pairs.len(),
        }
    }

    #[inline]
    pub fn at(&self, j: usize) -> PairView<'_> {
        match self {
            Self::Exact(pairs) => pairs[j].view(),
            Self::Compact(pairs, _) => PairView {
                z: pairs[j].z.as_ref().map(Compact::number),
                a: pairs[j].a.as_ref().map(|a| [a.re.number(), a.im.number()]),
            },
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = PairView<'_>> + Clone {
        (0..self.len()).map(|j| self.at(j))
    }

    pub fn pairs(&self) -> &[Pair] {
        match self {
            Self::Exact(pairs) => pairs,
            Self::Compact(pairs, exact) => exact.get_or_init(|| pairs.iter().cloned().map(Pair::from).collect()),
        }
    }

    pub fn update<T>(&mut self, j: usize, change: impl FnOnce(&mut Pair) -> T) -> T {
        match self {
            Self::Exact(pairs) => change(&mut pairs[j]),
            Self::Compact(pairs, exact) => {
                let mut pair = std::mem::take(&mut pairs[j]).into();
                let outcome = change(&mut pair);
                exact.get_mut().into_iter().for_each(|exact| exact[j] = pair.clone());
                pairs[j] = pair.into();
                outcome
            }
        }
    }
}

impl Clone for Entries {
    fn clone(&self) -> Self {
        match self {
            Self::Exact(pairs) => Self::Exact(pairs.clone()),
            Self::Compact(pairs, _) => Self::of_compact(pairs.clone(), false),
        }
    }
}

impl PartialEq for Entries {
    fn eq(&self, other: &Self) -> bool {
        self.pairs() == other.pairs()
    }
}
