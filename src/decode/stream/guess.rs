//! The best message so far, held against every position that has come.

use num_complex::{Complex, Complex64};
use rug::Integer;

use super::count::RunningCount;
use super::options::StreamOptions;
use super::track::Track;
use crate::algebraic::{Block, decode_block};
use crate::code::encoder::DEFAULT_BITS;
use crate::code::stream::Position;
use crate::code::trust::count::cost;
use crate::code::word::{Pair, Word};
use crate::decode::decoder::Decoder;
use crate::decode::decoders::{DigitsFit, Fit};
use crate::decode::run::{DecodeOptions, measured_run};
use crate::error::Result;
use crate::family::growing::Growing;
use crate::family::online::Values;
use crate::family::{Code, Image};
use crate::lattice::{Lattices, RESIDUAL_BITS, Window};
use crate::number::field::Field;
use crate::number::fixed::{ComplexInteger, from_rational, rescale, to_double};
use crate::number::magnitude::power_of_two;
use crate::relaxation::options::L1Options;
use crate::relaxation::weights::Weights;
use crate::relaxation::{StreamWindow, Workspace};

/// Values are compared to at most this many fractional bits, about as many as a solve in doubles can use.
const COMPARED_BITS: i32 = 36;
const VALUES: Values = Values { bits: COMPARED_BITS as u32 + 12 };
const DIGITS: Values = Values { bits: RESIDUAL_BITS };
/// So many earlier symbols tell the lattice decoder what errors to expect.
const HISTORY: usize = 256;

#[derive(Clone)]
pub struct Guess {
    pub symbols: Vec<Integer>,
    /// One past the last coefficient that agrees. The symbols before it have been borne out.
    pub borne_out: usize,
    pub count: RunningCount,
    received: Vec<Option<Integer>>,
    margins: Vec<f64>,
    values: Option<Track<Values>>,
    image: Option<Track<Image>>,
    /// Beside the values: each coefficient with all the digits that a decoder may read, and how many are right.
    coefficients: Vec<(Option<ComplexInteger>, i32)>,
    /// Their residuals, as far as a decoder has asked for them.
    digits: Track<Values>,
    lattices: Lattices,
    /// Once over half of the positions are damaged, the received symbols have fewer wrong entries than the sent ones. From
    /// the first sign of that, nearness is counted in positions.
    counts_positions: bool,
}

fn in_doubles(residual: &ComplexInteger) -> Complex64 {
    Complex64::new(to_double(&residual.re, VALUES.fraction()), to_double(&residual.im, VALUES.fraction()))
}

impl Guess {
    pub fn new(has_values: bool, image: Option<Image>) -> Self {
        let (symbols, received, margins, coefficients, lattices) = Default::default();
        let values = has_values.then(|| Track::new(VALUES));
        let image = image.map(Track::new);
        Self {
            symbols,
            borne_out: 0,
            count: RunningCount::new(),
            received,
            margins,
            values,
            image,
            coefficients,
            digits: Track::new(DIGITS),
            lattices,
            counts_positions: false,
        }
    }

    pub fn len(&self) -> usize {
        self.symbols.len()
    }

    pub fn drop_values(&mut self) {
        self.values = None;
    }

    /// As [`Code::supports_counting`], at the precision of the latest position.
    pub fn supports_counting(&self, code: &Code) -> Result<bool> {
        code.supports_counting(self.margin().unwrap_or(0.0))
    }

    /// Within so much a coefficient agrees; `None` if images are compared.
    fn margin(&self) -> Option<f64> {
        self.margins.last().copied().filter(|_| self.image.is_none())
    }

    /// `None` for an erased symbol that nothing has borne out.
    pub fn estimate(&self, i: usize) -> Option<&Integer> {
        (self.received[i].is_some() || i < self.borne_out).then(|| &self.symbols[i])
    }

    /// Takes the new symbol as received. `bits` serves a position that does not tell its own.
    pub fn push(&mut self, Growing { code, whole, .. }: &Growing, position: &Position, bits: u32) -> Result<()> {
        let j = self.len();
        let a = position.pair.a.as_ref();
        self.received.push(position.pair.z.as_ref().map(|z| z.round_ref().into()));
        self.symbols.push(self.received[j].clone().unwrap_or_default());
        let bits = position.bits.unwrap_or(bits as i32);
        self.margins.push(1.01 * power_of_two(-i64::from(bits.min(COMPARED_BITS))));
        if let Some(track) = &mut self.values {
            let long = a.map(|a| {
                Complex::new(from_rational(&a.re, DIGITS.fraction()), from_rational(&a.im, DIGITS.fraction()))
            });
            let part = |part| rescale(part, DIGITS.fraction(), VALUES.fraction());
            track.push(code, &self.symbols, long.as_ref().map(|a| Complex::new(part(&a.re), part(&a.im))))?;
            self.coefficients.push((long, bits));
        }
        if let Some(track) = &mut self.image {
            let field = track.product.sums.field;
            track.push(
                code,
                &self.symbols,
                a.and_then(|a| if whole.is_integral() { field.exact(a) } else { position.residue }),
            )?;
        }
        self.recount_from(j);
        Ok(())
    }

    /// Whether coefficient `j` agrees, given these residuals; `None` if it is erased.
    fn agrees(&self, j: usize, value: Option<&ComplexInteger>, residue: Option<u64>) -> Option<bool> {
        let is_small = |error: Complex64| error.re.abs().max(error.im.abs()) <= self.margins[j];
        let findings = [value.map(in_doubles).map(is_small), residue.map(|residue| residue == 0)];
        findings.into_iter().flatten().reduce(|first, second| first && second)
    }

    fn agrees_now(&self, j: usize) -> Option<bool> {
        let value = self.values.as_ref().and_then(|track| track.residuals[j].as_ref());
        self.agrees(j, value, self.image.as_ref().and_then(|track| track.residuals[j]))
    }

    fn cost(&self, j: usize, symbol: &Integer, a_agrees: Option<bool>) -> usize {
        let of_entry = |agrees: Option<bool>| cost(agrees == Some(false), agrees.is_none());
        of_entry(self.received[j].as_ref().map(|received| received == symbol)) + of_entry(a_agrees)
    }

    fn recount_from(&mut self, start: usize) {
        self.count.truncate(start);
        (start..self.len()).for_each(|j| self.count.push(self.cost(j, &self.symbols[j], self.agrees_now(j))));
        let unchanged = if self.borne_out <= start { self.borne_out..start } else { 0..0 };
        let mut candidates = (0..unchanged.start).chain(unchanged.end..self.len());
        self.borne_out = candidates.rfind(|&j| self.agrees_now(j) == Some(true)).map_or(0, |j| j + 1);
    }

    /// Nothing without an image.
    fn exact_proposal(&self, code: &Code, start: usize) -> Result<Vec<Integer>> {
        let Some(track) = &self.image else { return Ok(Vec::new()) };
        let guess = &self.symbols[start..];
        let received = &self.received[start..];
        decode_block(code, &track.product.sums, Block { start, guess, received, residuals: &track.residuals[start..] })
    }

    /// Brings the residuals in full up to date, and returns the bits to which those from `start` on are right.
    fn digits_from(&mut self, code: &Code, start: usize) -> Result<i32> {
        for j in self.digits.residuals.len()..self.len() {
            self.digits.push(code, &self.symbols[..=j], self.coefficients[j].0.clone())?;
        }
        Ok(self.coefficients[start..].iter().map(|coefficient| coefficient.1).min().unwrap_or(0))
    }

    /// The open positions are a word of the block `A[s:, s:]`, once the settled symbols are subtracted from its `a`.
    fn proposal_from_word(
        &mut self,
        decoder: &Decoder,
        code: &Code,
        start: usize,
        options: &StreamOptions,
    ) -> Result<Vec<Integer>> {
        let bits = self.digits_from(code, start)?.min(DEFAULT_BITS as i32);
        let undone = Vec::from_iter(self.symbols[start..].iter().map(|symbol| Integer::from(-symbol)));
        let coefficients = self.digits.shifted(code, start, &undone)?;
        let pair = |(z, a): (&Option<Integer>, Option<ComplexInteger>)| Pair {
            z: z.clone().map(Into::into),
            a: a.map(|a| DIGITS.exact(code, a)),
        };
        let pairs = self.received[start..].iter().zip(coefficients).map(pair).collect();
        let word = Word::new(&DIGITS.block_code(code, start..self.len())?, pairs, bits.max(0) as u32)?;
        let options = DecodeOptions::default().with_l1(L1Options::default().with_norm(options.norm));
        let found = measured_run(&word, decoder, &options, &Workspace::default())?;
        Ok(found.message.into_iter().map_while(|symbol| symbol).collect())
    }

    fn proposal_from_digits(&mut self, code: &Code, start: usize, fit: DigitsFit, leads: bool) -> Result<Vec<Integer>> {
        if self.values.is_none() {
            return Ok(Vec::new());
        }
        let bits = self.digits_from(code, start)?;
        let is_zero = |j: usize| self.coefficients[j].0.as_ref().is_some_and(|a| a.re.is_zero() && a.im.is_zero());
        let residuals =
            Vec::from_iter((start..self.len()).map(|j| self.digits.residuals[j].clone().filter(|_| !is_zero(j))));
        let is_known = |&i: &usize| self.received[i].is_some() || !self.symbols[i].is_zero();
        let symbols = Vec::from_iter((start..self.len()).map(|i| is_known(&i).then(|| self.symbols[i].clone())));
        let earlier = (start.saturating_sub(HISTORY)..start)
            .filter_map(|i| Some((self.received[i].as_ref()?.to_f64(), self.correction(i))));
        let window = Window {
            start,
            symbols: &symbols,
            residuals: &residuals,
            fraction: DIGITS.fraction(),
            history: &Vec::from_iter(earlier),
        };
        Ok(fit(code, &window, bits, &self.lattices, leads)?
            .into_iter()
            .zip(&self.symbols[start..])
            .map(|(shift, symbol)| symbol.clone() + shift)
            .collect())
    }

    fn correction(&self, i: usize) -> f64 {
        Integer::from(&self.symbols[i] - self.received[i].as_ref().unwrap_or(&Integer::ZERO)).to_f64()
    }

    /// What a decoder makes of the symbols from `start` on.
    pub fn proposal(
        &mut self,
        decoder: &Decoder,
        code: &Code,
        start: usize,
        options: &StreamOptions,
        leads: bool,
    ) -> Result<Vec<Integer>> {
        let fit = match decoder.for_streams().map(|method| method.fit) {
            Some(Fit::Doubles(fit)) => fit,
            Some(Fit::Digits(fit)) => return self.proposal_from_digits(code, start, fit, leads),
            Some(Fit::Image) => return self.exact_proposal(code, start),
            None => return self.proposal_from_word(decoder, code, start, options),
        };
        let Some(track) = &self.values else { return Ok(Vec::new()) };
        let z_error = |i: usize| Some(Integer::from(self.received[i].as_ref()? - &self.symbols[i]).to_f64());
        let window = StreamWindow {
            start,
            z_errors: (start..self.len()).map(z_error).collect(),
            a_errors: track.residuals[start..].iter().map(|residual| residual.as_ref().map(in_doubles)).collect(),
            margins: self.margins[start..].to_vec(),
            is_balanced: options.weights == Weights::Balanced,
            norm: options.norm,
        };
        let shifts = fit(code, window)?.into_iter().map_while(Integer::from_f64);
        Ok(shifts.zip(&self.symbols[start..]).map(|(shift, symbol)| shift + symbol).collect())
    }

    /// Adopts the proposal, continued by the received symbols, if that is nearer to the word. One that its decoder is sure
    /// of need only be nearer in positions.
    /// Returns the first position that changed.
    pub fn adopt_if_nearer(
        &mut self,
        code: &Code,
        start: usize,
        mut proposal: Vec<Integer>,
        is_sure: bool,
    ) -> Result<Option<usize>> {
        let Some(same) = proposal.iter().zip(&self.symbols[start..]).position(|(new, old)| new != old) else {
            return Ok(None);
        };
        let rest = start + proposal.len()..self.len();
        proposal.extend(rest.map(|i| self.received[i].as_ref().unwrap_or(&self.symbols[i]).clone()));
        let start = start + same;
        let proposal = proposal.split_off(same);

        let shifts: Vec<Integer> =
            proposal.iter().zip(&self.symbols[start..]).map(|(new, old)| (new - old).into()).collect();
        let values = self.values.as_ref().map(|track| track.shifted(code, start, &shifts)).transpose()?;
        let residues = self.image.as_ref().map(|track| track.shifted(code, start, &shifts)).transpose()?;
        let cost = |(k, symbol): (usize, &Integer)| {
            let value = values.as_ref().and_then(|all| all[k].as_ref());
            let residue = residues.as_ref().and_then(|all| all[k]);
            self.cost(start + k, symbol, self.agrees(start + k, value, residue))
        };
        let costs = Vec::from_iter(proposal.iter().enumerate().map(cost));
        let by_entries = costs.iter().sum::<usize>().cmp(&self.count.cost_from(start));
        let damaged_now = (start..self.len()).filter(|&j| self.count.has_cost(j..j + 1)).count();
        let by_positions = costs.iter().filter(|&&cost| cost > 0).count().cmp(&damaged_now);
        self.counts_positions |= is_sure && by_positions.is_lt() && by_entries.is_ge();
        let nearness = if self.counts_positions { by_positions.then(by_entries) } else { by_entries };
        if nearness.is_ge() {
            return Ok(None);
        }

        self.symbols.splice(start.., proposal);
        if start < self.digits.residuals.len() {
            self.digits.replace_from(start, Vec::new());
        }
        self.values.iter_mut().zip(values).for_each(|(track, residuals)| track.replace_from(start, residuals));
        self.image.iter_mut().zip(residues).for_each(|(track, residuals)| track.replace_from(start, residuals));
        self.recount_from(start);
        Ok(Some(start))
    }
}
