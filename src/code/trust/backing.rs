//! What entitles the judge to count. The counting rule needs a distance, and nothing is trusted on the count alone.
//!
//! A code's distance must be proved or else measured. On a rounded word, a sound exact image must restore it, or else
//! it must be measured at the word's precision.

use crate::code::word::Word;
use crate::error::Result;

/// From so many bits on, entries that are as good as random need only their least changes measured.
const AMPLE_BITS: f64 = 32.0;

/// Why the count does not hold for this word, if it does not. `has_sound_image` says that the standard image covers it.
pub fn objection(word: &Word, has_sound_image: bool) -> Result<Option<&'static str>> {
    let code = &word.code;
    let is_proved = code.distance_warning().is_none();
    if !is_proved && code.hides_changes(None)? {
        return Ok(Some(
            "this code lacks the distance for that: a short change of the message leaves coefficients as they are",
        ));
    }
    let Some(bits) = word.coarsest_bits().filter(|_| !has_sound_image) else { return Ok(None) };
    let generic_bits = code.construction().generic_bits().filter(|_| is_proved).unwrap_or(0.0);
    let is_hidden = generic_bits.min(bits.into()) < AMPLE_BITS && code.hides_changes(Some(bits))?;
    Ok(is_hidden.then_some(
        "`a` is too coarse for this code: a short change of the message hides in the rounding; more bits, or an exact \
         image `a_mod`, would show it",
    ))
}
