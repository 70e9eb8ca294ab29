//! Choosing the ladder for a family from the size of its pairs.

use super::inner::{Growth, Inner};
use super::ladder::{Ladder, Rounded, carried_for, require_length};
use super::level::{LANE_BITS, Level};
use crate::error::{Error, Result, refuse};
use crate::family::{Family, Parameters};
use crate::limits::{MAX_BITS, MAX_LENGTH, require_at_most};

/// The fractional bits that `binary encode` keeps unless asked.
const USUAL_BITS: u32 = 16;
const LOWEST_BLOCKS: [usize; 2] = [32, 64];
/// Reed-Solomon decoding takes time quadratic in the block.
const LARGEST_BLOCK: usize = 4096;
/// With more, a symbol would pass 128 bits.
const MOST_LEVELS: usize = 3;
/// The table of a family without a Toeplitz form takes time cubic in the window.
const LONGEST_DENSE_WINDOW: usize = 512;
/// No block of the lowest level holds a part of more bits.
const WIDEST_FRACTION: u32 = 160;

impl Ladder {
    /// The narrowest ladder around a family whose coefficients are rounded to `bits` fractional bits.
    /// Its distance is not proved. Newton's family is exact, and gives [`Ladder::for_length`].
    ///
    /// ```
    /// use treecode::{Family, Ladder};
    ///
    /// let ladder = Ladder::for_family(&Family::named("chaos", &[])?, 16, 8192)?;
    /// assert_eq!((ladder.levels(), ladder.bits_per_symbol(), ladder.is_distance_proved()), (vec![(32, 256)], 37, false));
    /// # Ok::<(), treecode::Error>(())
    /// ```
    pub fn for_family(family: &Family, bits: u32, length: usize) -> Result<Self> {
        if *family == Family::Newton {
            return Self::for_length(length);
        }
        require_length(length)?;
        require_at_most("the number of bits", bits, MAX_BITS)?;
        if Parameters::of(family).own_length().is_some() {
            refuse!("the binary code takes a named family, and not a matrix, a kernel or nodes");
        }
        let (mut growth, name) = (Growth::new(family), family.name());
        let least = growth.least_bits()?;
        if least > WIDEST_FRACTION {
            refuse!(
                "the entries of this {name} code are too small for any practical symbol; sunflower or chaos would work"
            );
        }
        if bits < least {
            refuse!(
                "{bits} fractional bits are too few for {name}, whose rounding would hide most changes of a symbol; give --bits {least} or more"
            );
        }
        match narrowest(&mut growth, bits, length)? {
            Some((levels, inner)) => {
                let rounded = Some(Rounded { family: family.clone(), bits, inner }.into());
                Ok(Self { length, carried: carried_for(levels[0].block), levels, rounded })
            }
            None => Err(Error::Limit(format!(
                "{name} with {bits} fractional bits needs too wide a symbol for {length} input bits; {}",
                advice(&mut growth, least..bits.min(WIDEST_FRACTION), length)?
            ))),
        }
    }

    /// The ladder that a family's flags or a header name. Without a family it is Newton's.
    pub(crate) fn named(parameters: &Parameters, bits: Option<u32>, length: usize) -> Result<Self> {
        let family = if *parameters == Parameters::default() { Family::Newton } else { parameters.family()? };
        if family == Family::Newton && bits.is_some() {
            refuse!("--bits belongs to a family whose coefficients are rounded, and Newton's are exact; give --family");
        }
        Self::for_family(&family, bits.unwrap_or(USUAL_BITS), length)
    }
}

/// The sequences of blocks, by the width of their symbols and then from the smallest.
fn candidates() -> Vec<Vec<usize>> {
    let larger = |blocks: &Vec<usize>| {
        let next = std::iter::successors(Some(2 * blocks[blocks.len() - 1]), |block| Some(2 * block));
        next.take_while(|&block| block <= LARGEST_BLOCK)
            .map(|block| [&blocks[..], &[block]].concat())
            .collect::<Vec<_>>()
    };
    let single = LOWEST_BLOCKS.map(|block| vec![block]).to_vec();
    let by_levels = std::iter::successors(Some(single), |shorter| Some(shorter.iter().flat_map(larger).collect()));
    by_levels.take(MOST_LEVELS).flatten().collect()
}

fn narrowest(growth: &mut Growth, bits: u32, length: usize) -> Result<Option<(Vec<Level>, Vec<Inner>)>> {
    for blocks in candidates() {
        // Half a window must reach two blocks of the next level, and the last window covers the input.
        let reaches = blocks[1..].iter().map(|next| 4 * next).chain([length]);
        let levels =
            blocks.iter().zip(reaches).map(|(&block, reach)| level(growth, bits, block, reach.div_ceil(block)));
        if let Some(levels) = levels.map(Result::transpose).collect::<Option<Result<Vec<_>>>>() {
            return levels.map(|levels| Some(levels.into_iter().unzip()));
        }
    }
    Ok(None)
}

/// `None` unless the pair fills at most half of a block, which leaves the block code its distance.
fn level(growth: &mut Growth, bits: u32, block: usize, integers: usize) -> Result<Option<(Level, Inner)>> {
    let longest = if growth.at(1)?.0.construction().is_toeplitz() { MAX_LENGTH } else { LONGEST_DENSE_WINDOW };
    let (room_for_part, without_growth) = ((LANE_BITS * block / 2 - block) as u32 / 2, block as u32 + bits + 1);
    let Some(room) = room_for_part.checked_sub(without_growth).filter(|_| integers <= longest) else { return Ok(None) };
    Ok(growth.within(integers, room)?.map(|(code, growth_bits)| {
        let part_bits = without_growth + growth_bits;
        (Level { block, integers, coefficient_bits: 2 * part_bits }, Inner { code, bits, part_bits })
    }))
}

fn advice(growth: &mut Growth, fewer_bits: std::ops::Range<u32>, length: usize) -> Result<String> {
    let least = fewer_bits.start;
    for bits in fewer_bits.rev() {
        if narrowest(growth, bits, length)?.is_some() {
            return Ok(format!("--bits {bits} would fit"));
        }
    }
    for shorter in (3..length.ilog2() + 1).rev().map(|power| 1 << power) {
        if narrowest(growth, least, shorter)?.is_some() {
            return Ok(format!(
                "{} bytes would fit with --bits {least}, and sunflower or chaos takes any input",
                shorter / 8
            ));
        }
    }
    Ok("sunflower or chaos would work".into())
}
