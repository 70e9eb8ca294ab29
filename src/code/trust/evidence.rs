//! Whether a rounded word is fine enough to show a rival message, which the counting rule takes for granted.
//!
//! Take a rival that first differs from the candidate at symbol `s`, by 1, and that fits the word as well.
//!
//! 1. Each agreeing coefficient is a *witness* against it. Its *strength* is the number of bits by which the rival's
//!    change there exceeds the word's rounding: `log₂ L + bits − 1` for the least change `L`, or 0 if that is negative.
//! 2. The rival has some *moves*, and each lets it escape one witness. It may miss as many entries as the candidate
//!    does, which is `h`, and it may change any of the `g` wrong or erased symbols for free. One move is spent on
//!    symbol `s` itself, which leaves `k = h + g − 1`.
//! 3. We strike out the `k` strongest witnesses. Symbol `s` is supported if, on some stretch that starts there, the
//!    others add up to over `16 + 2k` bits. A complex code needs half as much, since luck must cancel two parts. With
//!    `k = 0`, any positive sum will do.
//!
//! With an exact image, only a rival that differs by a multiple of the prime can hide. So each strength gains 61 bits.
//! Such a rival has the candidate's own image, and cannot mend an error that shows there.

use std::cell::OnceCell;

use super::agreement::{Agreement, Entry};
use super::enumeration::{MOST_MOVES, Rival, STRETCH};
use crate::code::word::Word;
use crate::error::Result;
use crate::family::Sizes;
use crate::family::hidden_changes::{LUCK_BITS, LUCK_BITS_PER_MOVE};

/// Two values within one margin of the word may be two margins apart. The rest covers the table's rounding.
const MARGIN_BITS: f32 = 1.05;
/// The shortest stretch that is examined. It changes only the time.
const FIRST_HORIZON: usize = 8;

/// How many of the first `counted` symbols the word's precision supports.
pub fn supported_prefix(word: &Word, agreement: &Agreement, counted: usize) -> Result<usize> {
    let counted = (0..counted).find(|&j| is_too_coarse(word, agreement, j)).unwrap_or(counted);
    let errors_remaining = errors_remaining(agreement, counted);
    // With nothing to gain, a rival that gives up a symbol is farther at any precision.
    let contested: Vec<usize> =
        (0..counted).filter(|&s| errors_remaining[s] > 0 || agreement.z[s] != Entry::Agrees).collect();
    if contested.is_empty() {
        return Ok(counted);
    }
    // A rival that hides from an image is worth the finer measure only where some error has done so.
    let sizes = if agreement.has_telling_image() { word.code.entry_sizes()? } else { word.code.least_changes()? };
    let evidence = Evidence::new(word, agreement, &sizes, errors_remaining);
    for s in contested.into_iter().filter(|&s| !evidence.supports(s)) {
        let rival = evidence.rival(agreement, s);
        if rival.moves > MOST_MOVES || !word.code.toeplitz_doubles()?.is_some_and(|form| rival.is_impossible(&form)) {
            return Ok(s);
        }
    }
    Ok(counted)
}

/// Agreement within a margin wider than 1 does not vouch for a symbol.
fn is_too_coarse(word: &Word, agreement: &Agreement, j: usize) -> bool {
    agreement.modulus_bits.is_none() && agreement.a[j] == Entry::Agrees && word.bits_at(j).is_some_and(|bits| bits < 0)
}

/// For each `s`, the wrong entries from `s` on, which a rival could get right. With an image the count has already ruled
/// out a rival whose residues differ before `counted`, so there it gains only what the image does not show.
fn errors_remaining(agreement: &Agreement, counted: usize) -> Vec<usize> {
    let can_gain = |entry: Entry, j: usize| match agreement.modulus_bits {
        Some(_) if j < counted => entry == Entry::WrongUnseen,
        _ => entry.is_wrong(),
    };
    suffix_sums(agreement.z.len(), |j| {
        usize::from(can_gain(agreement.z[j], j)) + usize::from(can_gain(agreement.a[j], j))
    })
}

fn suffix_sums(n: usize, term: impl Fn(usize) -> usize) -> Vec<usize> {
    let mut sums = vec![0; n + 1];
    (0..n).rev().for_each(|j| sums[j] = sums[j + 1] + term(j));
    sums
}

struct Evidence<'a> {
    sizes: &'a Sizes,
    /// The real equations in one coefficient.
    parts: f32,
    /// For each agreeing coefficient, the bits by which a change of 1 in it would exceed its margin.
    resolution_bits: Vec<Option<f32>>,
    /// These three count from each position on: wrong entries, wrong or erased symbols, and witnesses.
    errors_remaining: Vec<usize>,
    open_symbols: Vec<usize>,
    witnesses: Vec<usize>,
    /// For a Toeplitz form and the last `2^k` positions: the witnesses' own shares of their strength, and the kernel's,
    /// both ascending.
    ranked: Vec<OnceCell<[Vec<f32>; 2]>>,
}

impl<'a> Evidence<'a> {
    fn new(word: &Word, agreement: &Agreement, sizes: &'a Sizes, errors_remaining: Vec<usize>) -> Self {
        let n = word.len();
        // A rival that the image cannot see changes a symbol by a multiple of the prime.
        let least_change = agreement.modulus_bits.unwrap_or(0) as f32;
        // The larger part of a complex number may be only 1/√2 of its modulus.
        let loss = MARGIN_BITS + if word.code.is_real() { 0.0 } else { 0.5 };
        let resolution = |j: usize| word.bits_at(j).filter(|_| agreement.a[j] == Entry::Agrees);
        let resolution_bits: Vec<_> = (0..n).map(|j| Some(resolution(j)? as f32 + least_change - loss)).collect();
        Self {
            open_symbols: suffix_sums(n, |j| usize::from(agreement.z[j] != Entry::Agrees)),
            witnesses: suffix_sums(n, |j| usize::from(resolution_bits[j].is_some())),
            sizes,
            parts: if word.code.is_real() { 1.0 } else { 2.0 },
            resolution_bits,
            errors_remaining,
            ranked: vec![OnceCell::new(); n.next_power_of_two().ilog2() as usize + 1],
        }
    }

    /// Symbols from `end` on cannot cancel earlier coefficients, so any stretch with enough witnesses will do.
    fn supports(&self, s: usize) -> bool {
        let n = self.resolution_bits.len();
        let doubled = |&end: &usize| (end < n).then(|| n.min(s + 2 * (end - s)));
        let mut horizons = std::iter::successors(Some(n.min(s + FIRST_HORIZON)), doubled);
        self.surely_has_enough_witnesses(s) || horizons.any(|end| self.has_enough_witnesses(s, end))
    }

    fn rival(&self, agreement: &Agreement, split: usize) -> Rival {
        let end = self.resolution_bits.len().min(split + STRETCH);
        let witnesses = (split..end).filter_map(|j| Some((j, f64::from(-self.resolution_bits[j]?).exp2()))).collect();
        let (costly, free) = (split + 1..end).partition(|&i| agreement.z[i] == Entry::Agrees);
        Rival { split, witnesses, free, costly, moves: self.moves(split, split + 1) }
    }

    /// The witnesses in `[s, end)` that a rival can escape. Symbol `s` itself is spent on the split.
    fn moves(&self, s: usize, end: usize) -> usize {
        self.errors_remaining[s] + self.open_symbols[s] - self.open_symbols[end] - 1
    }

    /// Luck must cancel both parts of a complex coefficient, so there each bit counts twice.
    fn needed_bits(&self, s: usize, end: usize) -> f32 {
        match self.moves(s, end) {
            0 => 0.0,
            moves => (LUCK_BITS + LUCK_BITS_PER_MOVE * moves as f32) / self.parts,
        }
    }

    /// Those that are left after the moves.
    fn spare_witnesses(&self, s: usize, end: usize) -> usize {
        (self.witnesses[s] - self.witnesses[end]).saturating_sub(self.moves(s, end))
    }

    /// Steps 1 to 3, on the stretch `[s, end)`.
    fn has_enough_witnesses(&self, s: usize, end: usize) -> bool {
        let Some(last) = self.spare_witnesses(s, end).checked_sub(1) else { return false };
        let strength = |j: usize| Some((self.resolution_bits[j]? + self.sizes.at(j, s)).max(0.0));
        let mut strengths: Vec<f32> = (s..end).filter_map(strength).collect();
        strengths.select_nth_unstable_by(last, f32::total_cmp);
        strengths[..=last].iter().sum::<f32>() > self.needed_bits(s, end)
    }

    /// A lower bound on what [`Self::has_enough_witnesses`] sums over the whole word, in constant time: all but `2k`
    /// witnesses have a row and a kernel entry that are both outside the `k` weakest.
    fn surely_has_enough_witnesses(&self, s: usize) -> bool {
        let Some(form) = self.sizes.toeplitz() else { return false };
        let n = self.resolution_bits.len();
        let spare = self.spare_witnesses(s, n);
        let ranked_tail = |length: usize| {
            let rows = (n - length..n).filter_map(|j| Some(self.resolution_bits[j]? + form.left[j]));
            [rows.collect(), form.kernel[..length].to_vec()].map(|mut shares: Vec<f32>| {
                shares.sort_unstable_by(f32::total_cmp);
                shares
            })
        };
        let suffices = |level: usize| {
            let [rows, kernel] = self.ranked[level].get_or_init(|| ranked_tail(n.min(1 << level)));
            let shown = |k: usize| (spare - 2 * k) as f32 * (rows[k] + kernel[k] + form.right[s]);
            shown(0).max(shown(spare / 4)) > self.needed_bits(s, n)
        };
        // A late symbol meets only the kernel's first entries, which are its largest.
        spare > 0 && (suffices(self.ranked.len() - 1) || suffices((n - s).next_power_of_two().ilog2() as usize))
    }
}
