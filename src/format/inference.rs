//! The precision of a word, from the digits that its file gives.

use num_complex::Complex;

use crate::code::word::Precision;
use crate::number::decimal::leading_exponent;
use crate::number::literal::Literal;

/// More significant digits than this did not come from a double.
const DOUBLE_DIGITS: usize = 21;
/// A symbol computed in doubles is a long sum, and is granted half their bits.
const DOUBLE_BITS_KEPT: f64 = 26.0;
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
    if let Some(stated) = stated.filter(|_| !is_mostly_float || significant > Some(DOUBLE_DIGITS)) {
        return Precision::Stated(stated);
    }
    let finest_place = parts().map(|part| part.last_place).min().unwrap_or(0).min(0);
    let exponent = |a: &Complex<Literal>| {
        [&a.re, &a.im].into_iter().filter(|part| !part.value.is_zero()).map(|part| leading_exponent(&part.value)).max()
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
        // A short word of few bits is written in few digits; only a length that most cells share was imposed.
        let shared = lengths.iter().filter(|&&length| Some(length) == significant).count();
        let was_cut =
            stated > 24 && (2 * shared >= lengths.len() || finest_place as f64 * -LOG2_10 < f64::from(stated));
        if !was_cut || 2 * bits.iter().filter(|&&bits| bits + 2 < stated as i32).count() <= bits.len() {
            return Precision::Stated(stated);
        }
        notes.push(format!(
            "the header says {stated} bits, but `a` has only {digits}; it is taken to be right to those"
        ));
        return Precision::Inferred(bits.into_iter().map(|bits| (bits - 1).min(stated as i32)).collect());
    }
    if significant.is_some_and(|digits| digits <= DOUBLE_DIGITS) {
        for (j, bits) in bits.iter_mut().enumerate() {
            let mut around: Vec<i64> = exponents[j.saturating_sub(NEIGHBOURS)..]
                .iter()
                .take(2 * NEIGHBOURS + 1)
                .map(|e| e.unwrap_or(i64::MIN))
                .collect();
            around.sort_unstable();
            let scale = around[around.len() / 2].max(exponents[j].unwrap_or(i64::MIN)).max(finest_place);
            *bits = (*bits).min((DOUBLE_BITS_KEPT - (scale + 1) as f64 * LOG2_10).floor() as i32);
        }
    }
    let (least, most) = (bits.iter().min().unwrap_or(&0), bits.iter().max().unwrap_or(&0));
    notes.push(format!(
        "no `bits` header: from {digits}, the precision of `a` is assumed to be {least} to {most} fractional bits"
    ));
    Precision::Inferred(bits)
}
