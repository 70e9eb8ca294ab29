//! A whole integer message, re-encoded and held against a word entry by entry.

use num_complex::Complex64;
use rug::{Integer, Rational};

use super::count::cost;
use crate::code::word::{Precision, Residues, Word};
use crate::error::{Error, Result};
use crate::family::Side;
use crate::number::field::Field;
use crate::number::fixed::{from_rational, rescale};
use crate::number::integers::Integers;
use crate::number::magnitude::power_of_two;
use crate::number::wide::UPWARD;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    Agrees,
    Erased,
    Wrong,
    /// Wrong, by an amount that the exact image does not show.
    WrongUnseen,
}

impl Entry {
    pub fn is_wrong(self) -> bool {
        matches!(self, Self::Wrong | Self::WrongUnseen)
    }

    /// `images_agree` is `None` where there is no image.
    fn of(values_agree: bool, images_agree: Option<bool>) -> Self {
        match (values_agree, images_agree) {
            (_, Some(false)) | (false, None) => Self::Wrong,
            (false, Some(true)) => Self::WrongUnseen,
            (true, _) => Self::Agrees,
        }
    }
}

pub struct Agreement {
    pub z: Vec<Entry>,
    pub a: Vec<Entry>,
    /// `⌊log2 p⌋`, if every surviving coefficient was also compared modulo the standard prime `p`.
    pub modulus_bits: Option<u32>,
}

pub fn positions(entries: &[Entry], test: impl Fn(Entry) -> bool) -> Vec<usize> {
    (0..entries.len()).filter(|&j| test(entries[j])).collect()
}

impl Agreement {
    /// Over the positions of `message`, which may be a prefix.
    pub fn new(word: &Word, message: &Integers) -> Result<Self> {
        let (values, images) = (values_agree(word, message)?, images_agree(word, message)?);
        let (field, short) = (word.residues.as_ref().map(|residues| residues.image.field), message.short());
        let symbol = |i: usize| match word.entries.at(i).z {
            None => Entry::Erased,
            Some(received) if short.is_some_and(|own| received.to_i64() == Some(own[i])) => Entry::Agrees,
            Some(received) => {
                let (received, own) = (received.rounded(), message.get(i));
                Entry::of(received == own, field.map(|field| field.integer(&received) == field.integer(&own)))
            }
        };
        let coefficient = |j: usize| values[j].map_or(Entry::Erased, |agrees| Entry::of(agrees, images[j]));
        let is_covered = values.iter().zip(&images).all(|(value, image)| value.is_none() || image.is_some());
        let modulus_bits = field.map(|field| field.modulus().ilog2());
        Ok(Self {
            z: (0..message.len()).map(symbol).collect(),
            a: (0..message.len()).map(coefficient).collect(),
            modulus_bits: modulus_bits.filter(|_| is_covered && word.has_standard_image()),
        })
    }

    pub fn cost(&self, position: usize) -> usize {
        [self.z[position], self.a[position]]
            .into_iter()
            .map(|entry| cost(entry.is_wrong(), entry == Entry::Erased))
            .sum()
    }

    /// Whether the standard image covers the word, and shows each of its errors.
    pub fn has_telling_image(&self) -> bool {
        self.modulus_bits.is_some() && !self.z.iter().chain(&self.a).any(|&entry| entry == Entry::WrongUnseen)
    }

    /// The number of surviving entries that disagree.
    pub fn distance(&self) -> usize {
        self.z.iter().chain(&self.a).filter(|entry| entry.is_wrong()).count()
    }
}

/// For each surviving `a`, whether it is the message's own to within the word's precision.
fn values_agree(word: &Word, message: &Integers) -> Result<Vec<Option<bool>>> {
    let fraction = word.comparison_bits();
    match word.machine_residuals(message, fraction)?.filter(|_| word.precision != Precision::Exact) {
        Some(residuals) => Ok(machine_values_agree(word, &residuals.values, fraction)),
        None => big_values_agree(word, &message.long(), fraction),
    }
}

/// The margin is the word's precision, and two units of `2^-fraction` for the error of the product.
fn machine_values_agree(word: &Word, residuals: &[Complex64], fraction: u32) -> Vec<Option<bool>> {
    let agrees = |(j, residual): (usize, &Complex64)| {
        let margin = power_of_two(-i64::from(word.bits_at(j)?)) + power_of_two(1 - i64::from(fraction));
        word.entries.at(j).a.map(|_| residual.re.abs().max(residual.im.abs()) <= margin * UPWARD)
    };
    residuals.iter().enumerate().map(agrees).collect()
}

fn big_values_agree(word: &Word, message: &[Integer], fraction: u32) -> Result<Vec<Option<bool>>> {
    let own = word.code.coefficients_of(message, fraction)?;
    let part_agrees = |j: usize, received: &Rational, computed: &Integer| match word.bits_at(j) {
        None => *received == rescale(computed, own.fraction, 0),
        Some(bits) => {
            let difference = from_rational(received, fraction) - rescale(computed, own.fraction, fraction);
            difference.abs() <= (Integer::from(1) << (fraction as i32 - bits) as u32) + 2u32
        }
    };
    let agrees = |j: usize| {
        let (received, computed) = (word.pairs()[j].a.as_ref()?, &own.entries[j]);
        Some(part_agrees(j, &received.re, &computed.re) && part_agrees(j, &received.im, &computed.im))
    };
    Ok((0..message.len()).map(agrees).collect())
}

/// For each `a` that has a residue, whether that is the message's own.
fn images_agree(word: &Word, message: &Integers) -> Result<Vec<Option<bool>>> {
    let unknown = || Ok(vec![None; message.len()]);
    let Some(Residues { image, values }) = word.read_residues() else { return unknown() };
    let matrix = match word.code.image_matrix(image, Side::Inverse) {
        // A header may name a field in which the matrix has no image.
        Err(Error::Invalid(_)) => return unknown(),
        built => built?,
    };
    let symbols: Vec<u64> = message.iter().map(|symbol| image.field.integer(&symbol)).collect();
    let own = matrix.times(&image.field, &symbols);
    Ok(values.iter().zip(own).map(|(received, own)| received.map(|received| received == own)).collect())
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::code::encoder::encode;
    use crate::family::{Code, Family};
    use crate::number::exact_real;
    use crate::number::random::stream;

    /// `make test` runs this with checks for overflow.
    #[test]
    fn machine_numbers_serve_where_they_are_fine_enough_and_agree_with_big_ones() {
        let mut rng = stream(1, "agreement", 0);
        let mut served = 0;
        for (name, gain) in [("harmonic", "1"), ("harmonic", "1e-45"), ("harmonic", "-64"), ("chaos", "1")] {
            let code = Code::new(Family::named(name, &[("gain", gain)]).unwrap(), 70).unwrap();
            for (bits, size) in
                [0, 64, 100, 107, 300].into_iter().flat_map(|bits| [0, 255, i64::MAX].map(|size| (bits, size)))
            {
                let sent: Vec<Integer> = (0..70).map(|_| rng.random_range(-size..=size).into()).collect();
                let mut word = encode(&code, &sent, bits).unwrap();
                word.shift(5, &Integer::new(), &exact_real(Rational::from(3) >> bits));
                let fraction = word.comparison_bits();
                let message: Integers = sent.iter().collect();
                let is_served = word.machine_residuals(&message, fraction).unwrap().is_some();
                assert!(is_served || bits > 64 || size > 255, "{code} at {bits} bits should fit");
                assert!(!is_served || fraction < 127, "{code} at {bits} bits cannot fit");
                served += usize::from(is_served);
                let expected: Vec<_> = (0..70).map(|j| Some(j != 5)).collect();
                assert_eq!(values_agree(&word, &message).unwrap(), expected, "{code}, {bits} bits, symbols to {size}");
                assert_eq!(big_values_agree(&word, &sent, fraction).unwrap(), expected);
            }
        }
        assert!(served >= 16);
    }
}
