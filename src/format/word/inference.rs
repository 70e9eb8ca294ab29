//! The precision of a word, from the digits that its file gives.

use num_complex::Complex;
use rug::Float;

use crate::code::encoder::{written_part, written_places};
use crate::code::word::Precision;
use crate::format::array::saved::nearest_double;
use crate::format::layout::distinct;
use crate::limits::MAX_BITS;
use crate::number::DOUBLE_BITS;
use crate::number::compact::Compact;
use crate::number::fixed::from_rational;
use crate::number::literal::Literal;

/// With fewer fractional bits, a wrong symbol can change later coefficients by less than their rounding.
const TELLING_BITS: i32 = 8;
/// More significant digits than this did not come from a double.
const DOUBLE_DIGITS: usize = 21;
/// A coefficient computed in doubles is a long sum, and is expected to keep only half of their bits.
/// Where a wrong symbol could hide in so wide a margin, it is held to more of them.
const DOUBLE_BITS_KEPT: (i32, i32) = (26, 44);
/// The same for single precision.
const SINGLE_BITS_KEPT: (i32, i32) = (12, 21);
const HALF_BITS: i32 = 11;
/// With fewer significant digits, nearly any decimal is the spelling of some single.
const TELLING_DIGITS: usize = 8;
/// Digits lie on a grid by design if chance would put them there once in two to this power.
const GRID_EVIDENCE_BITS: f64 = 12.0;
const MOST_EXAMINED: usize = 1000;
const NEIGHBOURS: usize = 8;
const LOG2_10: f64 = std::f64::consts::LOG2_10;

type Coefficients = [Option<Complex<Literal>>];

/// `stated` is the header's claim, which stands unless the digits are too few to bear it out.
pub fn precision(coefficients: &Coefficients, stated: Option<u32>, notes: &mut Vec<String>) -> Precision {
    let parts = || coefficients.iter().flatten().flat_map(|a| [&a.re, &a.im]).filter(|part| !part.value.is_zero());
    let mut lengths: Vec<usize> = parts().filter(|part| part.is_float).map(|part| part.significant).collect();
    let is_mostly_float = 2 * lengths.len() > parts().count();
    lengths.sort_unstable();
    // Most cells show the full count; a few lose trailing zeros, or gained digits with an error.
    let significant = lengths.get(lengths.len() * 7 / 10).copied();
    if let Some(stated) =
        stated.filter(|&stated| !is_mostly_float || significant > Some(DOUBLE_DIGITS) || is_uncut(parts(), stated))
    {
        return Precision::Stated(stated);
    }
    if let Some(bits) = stated.is_none().then(|| of_short_floats(coefficients)).flatten() {
        notes.push(
            "no `bits` header: each `a` is a number in half precision, so that is assumed; --bits states it".into(),
        );
        return Precision::Inferred(bits);
    }
    if let Some(bits) = stated.is_none().then(|| grid_bits(parts())).flatten() {
        notes.push(format!(
            "no `bits` header: each `a` is a multiple of 2^-{bits}, so that is assumed to be its precision; --bits states it"
        ));
        return Precision::Inferred(vec![bits as i32; coefficients.len()]);
    }
    let finest_place = parts().map(|part| part.last_place).min().unwrap_or(0).min(0);
    let exponent = |a: &Complex<Literal>| {
        [&a.re, &a.im].into_iter().filter(|part| !part.value.is_zero()).map(Literal::leading_exponent).max()
    };
    let exponents: Vec<Option<i64>> = coefficients.iter().map(|a| a.as_ref().and_then(exponent)).collect();
    let by_digits = |exponent: &Option<i64>| {
        let by_length = exponent
            .zip(significant.filter(|_| is_mostly_float))
            .map(|(exponent, digits)| exponent + 1 - digits as i64);
        (1.0 - by_length.unwrap_or(finest_place).max(finest_place) as f64 * LOG2_10).floor() as i32
    };
    let mut bits: Vec<i32> = exponents.iter().map(by_digits).collect();
    let digits = significant.map_or("whole numbers".into(), |digits| format!("{digits} significant digits"));

    if let Some(stated) = stated {
        // A short word of few bits is written in few digits; only a length that most cells share,
        // or that of a double, was imposed.
        let shared = lengths.iter().filter(|&&length| Some(length) == significant).count();
        let is_imposed = 2 * shared >= lengths.len() || significant >= Some(f64::DIGITS as usize);
        let was_cut = stated > 24 && (is_imposed || finest_place as f64 * -LOG2_10 < f64::from(stated));
        if !was_cut || 2 * bits.iter().filter(|&&bits| bits + 2 < stated as i32).count() <= bits.len() {
            return Precision::Stated(stated);
        }
        bits.iter_mut().for_each(|bits| *bits = (*bits - 1).min(stated as i32));
    }
    let is_single = stated.is_none() && came_from_singles(parts());
    if is_single || significant.is_some_and(|digits| digits <= DOUBLE_DIGITS) {
        let kept = if is_single { SINGLE_BITS_KEPT } else { DOUBLE_BITS_KEPT };
        bits.iter_mut()
            .enumerate()
            .for_each(|(j, bits)| *bits = (*bits).min(kept_by_floats(kept, &exponents, j, finest_place)));
    }
    let digits = if is_single { "values in single precision".into() } else { digits };
    let (least, most) = (bits.iter().min().unwrap_or(&0), bits.iter().max().unwrap_or(&0));
    let claim =
        stated.map_or("no `bits` header".into(), |stated| format!("too few digits for the header's {stated} bits"));
    let range = if least == most { least.to_string() } else { format!("{least} to {most}") };
    notes.push(format!(
        "{claim}: from {digits}, the precision of `a` is assumed to be {range} fractional bits; --bits states it"
    ));
    Precision::Inferred(bits)
}

/// The fractional bits of each coefficient, if all parts are floats of at most eleven significant bits.
fn of_short_floats(coefficients: &Coefficients) -> Option<Vec<i32>> {
    let span = |part: &Literal| {
        let (mantissa, exponent) = Float::with_val(DOUBLE_BITS, &*part.value.number().exact()).to_integer_exp()?;
        Some((exponent + mantissa.find_one(0)? as i32, exponent + DOUBLE_BITS as i32))
    };
    let mut spans = Vec::new();
    for (low, high) in coefficients.iter().flatten().flat_map(|a| [&a.re, &a.im]).filter_map(span) {
        spans.push((high - low <= HALF_BITS).then_some((low, high))?);
    }
    let width = spans.iter().map(|(low, high)| high - low).max()?;
    // On a fixed grid only the largest parts have the full width. Of floats, half do, whatever their size.
    let full = distinct(spans.iter().filter(|(low, high)| high - low == width && *low < 0).map(|span| span.1));
    let finest = -spans.iter().map(|span| span.0).min()?;
    let bits = |a: &Option<Complex<Literal>>| {
        let high = a.iter().flat_map(|a| [&a.re, &a.im]).filter_map(span).map(|span| span.1).max();
        high.map_or(finest, |high| finest.min(width - high))
    };
    (full.len() >= 2 && spans.len() >= 8 && width >= 8).then(|| coefficients.iter().map(bits).collect())
}

/// The fewest bits for which `encode` would have written these very digits, if that cannot be chance.
fn grid_bits<'a>(parts: impl Iterator<Item = &'a Literal> + Clone) -> Option<u32> {
    let fractional = || parts.clone().filter(|part| !part.value.number().is_integer());
    let places =
        u32::try_from(-fractional().map(|part| part.last_place).min()?).ok().filter(|&places| places < MAX_BITS)?;
    let around = (f64::from(places) * LOG2_10) as u32;
    let candidates = std::iter::once(places).chain(around.saturating_sub(11)..around);
    candidates.filter(|&bits| written_places(bits) == places).find(|&bits| {
        // Of the decimals with so many places, one in `10^places / 2^bits` is such a multiple.
        let telling = (GRID_EVIDENCE_BITS / (f64::from(places) * LOG2_10 - f64::from(bits))).ceil() as usize;
        fractional().nth(telling - 1).is_some() && is_uncut(parts.clone().take(MOST_EXAMINED), bits)
    })
}

/// Whether the parts are short because they are exact. Each must be what `encode` writes for a multiple of `2^-bits`,
/// which a cut decimal is only by chance. Doubles are such multiples too, so the largest must show its last bit.
fn is_uncut<'a>(parts: impl Iterator<Item = &'a Literal> + Clone, bits: u32) -> bool {
    let (written, multiple) = (written_part(bits), |part: &Literal| from_rational(&part.value.number().exact(), bits));
    if !parts.clone().all(|part| part.last_place <= 0 && written(multiple(part)) == *part.value.number().exact()) {
        return false;
    }
    let spans = parts.map(multiple).filter_map(|multiple| Some((multiple.find_one(0)?, multiple.significant_bits())));
    let (lowest, highest) = (spans.clone().map(|span| span.0).min(), spans.clone().map(|span| span.1).max());
    highest.zip(lowest).is_none_or(|(highest, lowest)| highest - lowest <= DOUBLE_BITS)
        || spans.into_iter().any(|(low, high)| low < bits && high - low > DOUBLE_BITS)
}

/// The precision of a stream, position by position.
pub struct Running {
    stated: Option<u32>,
    /// Whether `stated` holds whatever the digits say.
    is_binding: bool,
    recent: Vec<Option<Complex<Literal>>>,
}

impl Running {
    /// The precision of a position is inferred from so many of the latest.
    const REMEMBERED: usize = 12;

    pub fn new(stated: Option<u32>, is_binding: bool) -> Self {
        Self { stated, is_binding, recent: Vec::new() }
    }

    pub fn bits_of(&mut self, a: &Option<Complex<Literal>>) -> Option<i32> {
        if !self.is_binding {
            self.recent.drain(..self.recent.len().saturating_sub(Self::REMEMBERED - 1));
            self.recent.push(a.clone());
            if let Precision::Inferred(bits) = precision(&self.recent, self.stated, &mut Vec::new()) {
                return bits.last().copied();
            }
        }
        self.stated.map(|bits| bits as i32)
    }
}

/// Whether nearly all of the long numbers are singles, to within their last digit or a double's.
fn came_from_singles<'a>(parts: impl Iterator<Item = &'a Literal>) -> bool {
    let is_single = |part: &Literal| {
        let value = match part.value {
            // Rust reads a decimal to the nearest double too, and far sooner than MPFR.
            Compact::Short(_) => part.value.number().text().parse().unwrap_or(f64::NAN),
            Compact::Long(ref value) => nearest_double(value),
        };
        (f64::from(value as f32) - value).abs() <= 0.5 * 10f64.powf(part.last_place as f64)
    };
    let long: Vec<_> =
        parts.filter(|part| part.is_float && part.significant >= TELLING_DIGITS).take(MOST_EXAMINED).collect();
    long.len() >= 4 && long.iter().filter(|part| !is_single(part)).nth(long.len() / 10).is_none()
}

/// Rounding follows the size of the terms, which the neighbours show better than a sum that may have cancelled.
fn kept_by_floats(kept: (i32, i32), exponents: &[Option<i64>], j: usize, finest_place: i64) -> i32 {
    let around = &exponents[j.saturating_sub(NEIGHBOURS)..];
    let around = &around[..around.len().min(2 * NEIGHBOURS + 1)];
    // The larger of its own exponent and their median.
    let mut scale = exponents[j].unwrap_or(finest_place).max(finest_place);
    let above = |scale: i64| around.iter().flatten().filter(move |&&exponent| exponent > scale);
    while above(scale).count() >= around.len() - around.len() / 2 {
        scale = above(scale).copied().min().unwrap_or(scale);
    }
    let whole_bits = ((scale + 1) as f64 * LOG2_10).ceil() as i32;
    TELLING_BITS.clamp(kept.0 - whole_bits, kept.1 - whole_bits)
}
