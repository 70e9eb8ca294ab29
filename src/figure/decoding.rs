//! One decode at a glance: the damage, the corrections, the trusted prefix and the dual vector.

use rug::{Float, Integer, Rational};

use super::file::Figure;
use super::strips::{MOST_MARKS, Series, Strip, Strips};
use crate::code::trust::Basis;
use crate::code::word::Word;
use crate::decode::Decoder;
use crate::decode::Decoding;
use crate::decode::real::RealDecoding;
use crate::error::Result;
use crate::number::fixed::{Fixed, from_rational, real, to_rational};
use crate::number::{ExactComplex, exact_real};
use crate::relaxation::options::Norm;
use crate::relaxation::report::{Relaxation, Status};

/// Fractional bits of the products, beyond the word's own.
const BITS: u32 = 64;

/// What integer and real answers have in common.
struct Picture<'a> {
    word: &'a Word,
    message: Vec<Rational>,
    errors: [&'a [usize]; 2],
    trusted: usize,
    claim: String,
    relaxation: Option<&'a Relaxation>,
}

pub fn of_integers(word: &Word, decoding: &Decoding) -> Result<Figure> {
    let (best, n) = (decoding.best(), word.len());
    let (verdict, trusted) = (&best.verdict, best.verdict.trusted_prefix);
    let basis = match verdict.basis {
        Basis::Exact => "proved",
        Basis::Numerical => "evidence, not a proof",
        Basis::Unproved => "evidence: the distance is only measured",
    };
    let trust = match trusted {
        0 => "No symbol is trusted, so the corrections are a guess".into(),
        _ => format!("Shaded: the {trusted} trusted symbols of {n} ({basis})"),
    };
    let name = if best.decoder == Decoder::L1 { "ℓ1" } else { best.decoder.name() };
    let picture = Picture {
        word,
        message: verdict.judged_message.iter().map(Rational::from).collect(),
        errors: [&verdict.z_errors, &verdict.a_errors],
        trusted,
        claim: format!("The answer of {name}. {trust}."),
        relaxation: decoding.runs().iter().find_map(|run| run.relaxation.as_ref()),
    };
    picture.draw()
}

pub fn of_reals(word: &Word, found: &RealDecoding) -> Result<Figure> {
    let picture = Picture {
        word,
        message: found.relaxation.minimiser().into_iter().map(|symbol| symbol.re).collect(),
        errors: [&found.z_errors, &found.a_errors],
        trusted: 0,
        claim: "The answer of ℓ1. No symbol of a real message is called trusted.".into(),
        relaxation: Some(&found.relaxation),
    };
    picture.draw()
}

/// `log10` of the modulus; `None` for zero.
fn size(value: &ExactComplex) -> Option<f64> {
    let modulus = Float::with_val(53, &value.re).hypot(&Float::with_val(53, &value.im));
    Some(modulus.log10().to_f64()).filter(|size| size.is_finite())
}

impl Picture<'_> {
    fn draw(&self) -> Result<Figure> {
        let (n, damage) = (self.word.len(), self.damage()?);
        let legend = ["symbols z", "coefficients a", "erased"][..if damage.erased.is_empty() { 2 } else { 3 }].into();
        let mut strips = vec![damage, self.corrections()?];
        let dual = match self.relaxation {
            Some(solve) if solve.status == Status::Optimal => {
                strips.push(self.dual(solve)?);
                "The dual vector certifies ℓ1’s optimum, which corrects only where it reaches 1."
            }
            Some(solve) if solve.status == Status::Unsettled => "ℓ1 is unsettled, so no dual vector is drawn.",
            _ => "ℓ1 did not run to its optimum, so no dual vector is drawn.",
        };
        let thinning = if n > MOST_MARKS { " A mark is the largest of its neighbours." } else { "" };
        let (title, caption) = (format!("One decode: {}", self.word.code), format!("{} {dual}{thinning}", self.claim));
        Ok(Strips { title, caption, legend, length: n, shaded: self.trusted }.draw(&strips))
    }

    /// The received `a` less the coefficients of these symbols.
    fn misfits(&self, symbols: &[Rational]) -> Result<Vec<Option<ExactComplex>>> {
        let bits = self.word.comparison_bits() + BITS;
        let fraction = if symbols.iter().all(Rational::is_integer) {
            0
        } else {
            bits + self.word.code.construction().lost_bits(symbols.len())
        };
        let entries = symbols.iter().map(|symbol| real(from_rational(symbol, fraction))).collect();
        let predicted = self.word.code.inverse_times(&Fixed { entries, fraction }, bits)?.to_exact();
        let less = |(got, predicted): (Option<&ExactComplex>, ExactComplex)| {
            got.map(|got| ExactComplex::new(&got.re - predicted.re, &got.im - predicted.im))
        };
        Ok(self.word.pairs().iter().map(|pair| pair.a.as_ref()).zip(predicted).map(less).collect())
    }

    /// The syndrome, which is all that a decoder sees of the errors. An erased symbol counts as the answer's.
    fn damage(&self) -> Result<Strip> {
        let pairs = self.word.pairs();
        let received: Vec<Rational> =
            pairs.iter().zip(&self.message).map(|(pair, own)| pair.z.as_ref().unwrap_or(own).clone()).collect();
        let beyond_rounding = |(j, misfit): (usize, Option<ExactComplex>)| {
            let rounding = self.word.bits_at(j).map_or(f64::MIN, |bits| f64::from(1 - bits) * 2f64.log10());
            size(&misfit?).filter(|&size| size > rounding).map(|size| (j, size))
        };
        Ok(Strip {
            heading: "Damage as received: |â − Aẑ|".into(),
            is_logarithmic: true,
            series: [
                Vec::new(),
                self.misfits(&received)?.into_iter().enumerate().filter_map(beyond_rounding).collect(),
            ],
            erased: (0..pairs.len()).filter(|&j| pairs[j].z.is_none() || pairs[j].a.is_none()).collect(),
        })
    }

    fn corrections(&self) -> Result<Strip> {
        let misfits = self.misfits(&self.message)?;
        let of_symbol = |&i: &usize| {
            Some((i, size(&exact_real(Rational::from(self.word.pairs()[i].z.as_ref()? - &self.message[i])))?))
        };
        let of_coefficient = |&j: &usize| Some((j, size(misfits[j].as_ref()?)?));
        let [z, a] = self.errors;
        Ok(Strip {
            heading: format!("Size of the corrections: {} of z and {} of a", z.len(), a.len()),
            is_logarithmic: true,
            series: [z.iter().filter_map(of_symbol).collect(), a.iter().filter_map(of_coefficient).collect()],
            erased: Vec::new(),
        })
    }

    fn dual(&self, solve: &Relaxation) -> Result<Strip> {
        let (weights, n) = (&solve.weights, self.word.len());
        let finest = weights.iter().filter_map(Float::get_exp).min().unwrap_or(0).min(0).unsigned_abs();
        let on_symbols = self.word.code.adjoint_times(&solve.dual_vector(), BITS + finest)?;
        let is_complex = !solve.minimiser.is_real();
        let shares = |vector: &Fixed, weights: &[Float], has_both_parts: bool| -> Series {
            let part = |part: &Integer| Float::with_val(53, to_rational(part, vector.fraction));
            let weighted = vector.entries.iter().zip(weights).enumerate().filter(|(_, (_, weight))| !weight.is_zero());
            let modulus = |re, im| if has_both_parts { part(re).hypot(&part(im)) } else { part(re).abs() };
            weighted.map(|(k, (entry, weight))| (k, (modulus(&entry.re, &entry.im) / weight).to_f64())).collect()
        };
        Ok(Strip {
            heading: match solve.norm {
                Norm::Entries => "Dual vector, as a share of its bound".into(),
                Norm::Positions => "Dual vector over the weights; a position's two squares sum to at most 1".into(),
            },
            is_logarithmic: false,
            series: [shares(&on_symbols, &weights[..n], is_complex), shares(&solve.dual_vector(), &weights[n..], true)],
            erased: Vec::new(),
        })
    }
}
