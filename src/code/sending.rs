//! How the coefficients are sent: in fixed or floating point, and all of them or every `K`-th.

use num_complex::Complex;

use super::encoder::{DEFAULT_BITS, GUARD_BITS};
use super::message::Message;
use super::word::{Precision, Word};
use crate::error::{Result, refuse};
use crate::family::Code;
use crate::number::format::NumberFormat;

/// The flags `--bits`, `--number-format` and `--puncture`.
#[derive(Clone, Copy, Debug)]
pub struct Sending {
    /// The fractional bits, where there is no format.
    bits: u32,
    format: Option<NumberFormat>,
    puncture: usize,
}

impl Sending {
    /// Refuses those that contradict each other.
    pub fn new(bits: Option<u32>, format: Option<NumberFormat>, puncture: Option<usize>) -> Result<Self> {
        if format.is_some() && bits.is_some_and(|bits| bits != DEFAULT_BITS) {
            refuse!("--number-format takes the place of --bits; give one of them");
        }
        if puncture == Some(0) {
            refuse!("--puncture must be at least 1, which sends every coefficient");
        }
        Ok(Self { bits: bits.unwrap_or(DEFAULT_BITS), format, puncture: puncture.unwrap_or(1) })
    }

    /// The word, and the number of its coefficients that overflowed.
    pub fn send(self, message: &Message, code: &Code, alphabet: Option<u64>) -> Result<(Word, usize)> {
        if self.puncture > code.length() {
            refuse!("--puncture {} sends no coefficient of a word of {} positions", self.puncture, code.length());
        }
        let bits = self.format.map_or(self.bits, |format| format.finest_bits() + GUARD_BITS);
        let mut word = message.encode_over(code, bits, alphabet)?;
        (0..word.len()).filter(|j| (j + 1) % self.puncture != 0).for_each(|j| word.erase(j, false, true));
        let overflows = self.format.map_or(0, |format| word.round_to(format));
        Ok((word, overflows))
    }

    /// The same, with a warning in place of the number.
    pub fn send_with_warning(
        self,
        message: &Message,
        code: &Code,
        alphabet: Option<u64>,
    ) -> Result<(Word, Option<String>)> {
        let (word, overflows) = self.send(message, code, alphabet)?;
        let sent = word.len() / self.puncture;
        let warning = |format: NumberFormat| {
            format!("{overflows} of {sent} coefficients overflow {}, and are erased", format.name())
        };
        Ok((word, self.format.filter(|_| overflows > 0).map(warning)))
    }
}

impl Word {
    pub(crate) fn number_format(&self) -> Option<NumberFormat> {
        if let Precision::Float(format) = self.precision { Some(format) } else { None }
    }

    /// Rounds each part of `a` to a floating-point format, such as `"f16".parse()?`, and drops the exact image.
    /// A coefficient that overflows is erased. Returns how many did.
    pub fn round_to(&mut self, format: NumberFormat) -> usize {
        (self.precision, self.residues) = (Precision::Float(format), None);
        self.round_positions(format, 0..self.len())
    }

    pub(super) fn round_positions(&mut self, format: NumberFormat, positions: impl Iterator<Item = usize>) -> usize {
        let overflows = |&j: &usize| {
            self.update(j, |pair| {
                let Some(a) = pair.a.take() else { return false };
                pair.a = format.round(&a.re).zip(format.round(&a.im)).map(|(re, im)| Complex::new(re, im));
                pair.a.is_none()
            })
        };
        positions.filter(overflows).count()
    }
}
