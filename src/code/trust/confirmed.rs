//! The confirmed prefix, as far as the candidate's own agreement decides it. docs/guarantees.md has the theorem.
//!
//! The claim is that no other message whose agreement is no coincidence agrees with as many positions, unless it starts
//! with the confirmed symbols. After two messages split they agree with different positions, barring a coincidence. So a
//! candidate that has most of the later positions has no such rival. Short of that, a second search must look for one.

use std::f64::consts::{E, LN_2};

use crate::code::word::{Precision, Word};
use crate::error::Result;
use crate::family::{Code, Sizes};

/// The strengths must exceed the length of the description by this.
const MARGIN_BITS: f64 = 64.0;
const LONGEST_STRETCH: usize = 1024;
/// Past this, the entries of a code are too unlike for the model.
const MOST_GROWTH_BITS: u32 = 22;

// The description gives each position one of three kinds, and each correction a size. These lengths obey Kraft's inequality.

const WITNESS_BITS: f64 = 1.6;
const UNCORRECTED_BITS: f64 = 3.0;
const CORRECTED_BITS: f64 = 0.9;
/// A size is coded as geometric, on one of 64 scales, or else by Elias's gamma code.
const SCALE_BITS: f64 = 6.0;
const GEOMETRIC_BITS: f64 = 0.1;
const GAMMA_BITS: f64 = 4.0;

/// The odds, in bits, against a rival making up the candidate's lead by chance.
const LEAD_BITS: f64 = 32.0;
/// A gap in the agreement is too long if the odds against it, under evenly spread damage, have so many bits: anywhere, and at the end.
const GAP_BITS: (f64, f64) = (12.0, 8.0);
/// Fewer agreeing positions do not show how the damage is spread.
const FEWEST_AGREEING: usize = 8;
/// The second search sees so many positions from a split, and needs a few among them that the candidate leaves.
const SIGHT: usize = 32;
const FEWEST_IN_SIGHT: usize = 4;
/// It finds a message as sparse as the candidate only if the witnesses hold so many times the bits that describe it.
/// The lattice decoder's thresholds at 16, 32 and 64 bits lie at ratios of 1.3 to 2.5.
const SEARCHABLE_RATIO: f64 = 2.0;

/// One position of a word, held against a candidate.
#[derive(Clone, Copy)]
pub struct Observation {
    /// The candidate's symbol less the received one, or less zero if that is erased.
    pub correction: f64,
    /// Whether both entries survive, and whether those that do agree.
    pub is_whole: bool,
    pub is_met: bool,
    /// A lost position is often filled with zeros, so a zero coefficient is no witness.
    pub is_blank: bool,
    /// The fractional bits of the coefficient, as far as the matrix is as good as random.
    pub bits: f32,
}

impl Observation {
    fn agrees(&self) -> bool {
        self.is_whole && self.is_met
    }

    /// Whether it could agree with some other message.
    fn is_against(&self) -> bool {
        self.is_whole && !self.is_met
    }

    fn is_witness(&self) -> bool {
        self.agrees() && !self.is_blank
    }
}

#[derive(Default)]
pub struct Support {
    /// The leading symbols whose agreement is no coincidence.
    pub significant: usize,
    /// Those of them that are confirmed, unless the second search finds a rival.
    pub prefix: usize,
    /// The splits in that prefix after which the candidate lacks a majority.
    pub contested: Vec<usize>,
}

/// The fractional bits up to which the entries are as good as random; `None` if the model does not hold.
pub fn usable_bits(word: &Word) -> Result<Option<f64>> {
    let applies = word.precision != Precision::Exact && word.code.distance_warning().is_none();
    let Some(bits) = word.code.construction().generic_bits().filter(|_| applies) else { return Ok(None) };
    Ok((word.code.growth_bits()? <= MOST_GROWTH_BITS).then_some(bits))
}

pub fn support(code: &Code, word: &[Observation]) -> Result<Support> {
    let sizes = code.entry_sizes()?;
    let test = Test { word, sizes: &sizes, is_real: code.is_real(), lengths: lengths(word) };
    let significant = (0..word.len()).take_while(|&s| test.is_no_coincidence(s)).count();
    let mut support = Support { significant, prefix: significant, contested: Vec::new() };
    if significant == 0 {
        return Ok(support);
    }
    let strength = test.weak_strength();
    let mut suffix = Suffix::default();
    for s in (0..word.len()).rev() {
        suffix.prepend(&word[s], test.lengths[s]);
        if s >= significant || suffix.has_majority(strength) {
            continue;
        }
        if suffix.agreement_lasts() && suffix.is_searchable(strength) && is_in_sight(&word[s..]) {
            support.contested.push(s);
        } else {
            support.prefix = s;
            support.contested.clear();
        }
    }
    support.contested.reverse();
    Ok(support)
}

/// The positions from a split on.
#[derive(Default)]
struct Suffix {
    agreeing: usize,
    against: usize,
    /// The positions against the candidate before the first that agrees, and in the longest such run.
    gap: usize,
    longest_gap: usize,
    last_gap: usize,
    description_bits: f64,
}

impl Suffix {
    fn prepend(&mut self, position: &Observation, length: f32) {
        self.agreeing += usize::from(position.agrees());
        self.against += usize::from(position.is_against());
        self.gap = if position.agrees() { 0 } else { self.gap + usize::from(position.is_against()) };
        self.longest_gap = self.longest_gap.max(self.gap);
        self.last_gap = if self.agreeing == 0 { self.gap } else { self.last_gap };
        self.description_bits += if position.agrees() { 0.0 } else { length.into() };
    }

    /// A rival shares `μ` of the candidate's positions by chance, and `k` with a chance below `(e μ / k)^k` (Chernoff).
    fn has_majority(&self, strength: f64) -> bool {
        let lead = self.agreeing as f64 - self.against as f64;
        let shared = self.agreeing as f64 * (-strength).exp2();
        let is_ample = lead >= LEAD_BITS && lead >= 2.0 * E * shared;
        is_ample || (lead > 0.0 && lead * (lead / (E * shared)).log2() >= LEAD_BITS)
    }

    /// Whether the agreement goes on to the end of the word, with no gap in which a rival could have its positions.
    fn agreement_lasts(&self) -> bool {
        let (agreeing, all) = (self.agreeing as f64, (self.agreeing + self.against) as f64);
        let odds = |gap: usize| -agreeing * (1.0 - gap as f64 / all).log2();
        self.agreeing >= FEWEST_AGREEING
            && odds(self.longest_gap) <= GAP_BITS.0 + agreeing.log2()
            && odds(self.last_gap) <= GAP_BITS.1
    }

    fn is_searchable(&self, strength: f64) -> bool {
        self.agreeing as f64 * strength >= SEARCHABLE_RATIO * self.description_bits
    }
}

fn is_in_sight(later: &[Observation]) -> bool {
    later.len() <= SIGHT || later[..SIGHT].iter().filter(|position| position.is_against()).count() >= FEWEST_IN_SIGHT
}

/// The bits that describe the candidate's symbol at each position, if that is no witness.
fn lengths(word: &[Observation]) -> Vec<f32> {
    let mut sizes =
        Vec::from_iter(word.iter().map(|own| own.correction.abs()).filter(|&size| size > 0.0).take(LONGEST_STRETCH));
    sizes.sort_by(f64::total_cmp);
    // The chance of a size halves over this distance.
    let scale = sizes.get(sizes.len() / 2).map_or(1.0, |median| median.log2().round().min(63.0).exp2());
    let of_one = -(-(-LN_2 / scale).exp_m1()).log2();
    let of_size =
        |size: f64| (GEOMETRIC_BITS + of_one + (size - 1.0) / scale).min(GAMMA_BITS + 1.0 + 2.0 * size.log2());
    let length = |own: &Observation| {
        if own.correction == 0.0 { UNCORRECTED_BITS } else { CORRECTED_BITS + 1.0 + of_size(own.correction.abs()) }
    };
    word.iter().map(|own| length(own) as f32).collect()
}

struct Test<'a> {
    word: &'a [Observation],
    sizes: &'a Sizes,
    is_real: bool,
    lengths: Vec<f32>,
}

impl Test<'_> {
    /// The bits by which a wrong symbol would be unlikely to leave a coefficient in agreement, through an entry of this size.
    fn strength(&self, size: f32, bits: f32) -> f64 {
        let of_a_part = f64::from(bits + size);
        if self.is_real { of_a_part - 0.3 } else { 2.0 * of_a_part - 1.6 }.max(0.0)
    }

    /// That of the coarsest witness, through the lower quartile of the first column.
    fn weak_strength(&self) -> f64 {
        let n = self.word.len();
        let mut column = Vec::from_iter((0..n).step_by(n.div_ceil(LONGEST_STRETCH)).map(|j| self.sizes.at(j, 0)));
        column.sort_by(f32::total_cmp);
        let bits = self.word.iter().filter(|own| own.agrees()).map(|own| own.bits).fold(f32::INFINITY, f32::min);
        self.strength(column[column.len() / 4], bits)
    }

    /// Whether on some stretch from `s` the strengths exceed the description. Its own coefficient is no witness to `s`.
    fn is_no_coincidence(&self, s: usize) -> bool {
        let mut balance = -(MARGIN_BITS + SCALE_BITS + (LONGEST_STRETCH as f64).log2());
        (s..self.word.len().min(s + LONGEST_STRETCH)).any(|j| {
            balance += match self.word[j].is_witness() {
                true if j == s => -WITNESS_BITS,
                true => self.strength(self.sizes.at(j, s), self.word[j].bits) - WITNESS_BITS,
                false => -f64::from(self.lengths[j]),
            };
            balance > 0.0
        })
    }
}
