//! A systematic, shortened Reed-Solomon code over GF(2¹⁶), decoded from errors and erasures together.
//!
//! A block lists the coefficients, constant term first, of a polynomial that vanishes at `x^0, …, x^(checks − 1)`.
//! Its data are the top coefficients.

use super::galois::{FIELD, ORDER};

#[derive(Clone, Debug)]
pub struct ReedSolomon {
    length: usize,
    /// The logarithms of the monic generator's lower coefficients. None is zero, as no codeword has a lower weight.
    generator: Vec<usize>,
}

impl ReedSolomon {
    pub fn new(length: usize, dimension: usize) -> Self {
        let reversed = FIELD.locator(0..length - dimension);
        Self { length, generator: reversed[1..].iter().rev().filter_map(|&value| FIELD.log(value)).collect() }
    }

    pub fn encode(&self, data: &[u16]) -> Vec<u16> {
        let (field, checks) = (&*FIELD, self.generator.len());
        let mut block = [&vec![0; checks], data].concat();
        for top in (checks..self.length).rev() {
            if let Some(log) = field.log(block[top]) {
                let terms = block[top - checks..top].iter_mut().zip(&self.generator);
                terms.for_each(|(entry, factor)| *entry ^= field.power(log + factor));
            }
        }
        block[checks..].copy_from_slice(data);
        block
    }

    /// The data of the one codeword with `2 · errors + erasures ≤ checks`, if there is one.
    pub fn decode(&self, received: &[Option<u16>]) -> Option<Vec<u16>> {
        let (field, checks) = (&*FIELD, self.generator.len());
        let erased: Vec<usize> = (0..self.length).filter(|&k| received[k].is_none()).collect();
        if erased.len() > checks {
            return None;
        }
        let mut block: Vec<u16> = received.iter().map(|symbol| symbol.unwrap_or(0)).collect();
        let mut syndromes = vec![0; checks];
        block.iter().enumerate().for_each(|(k, &symbol)| field.add_geometric(&mut syndromes, symbol, k));

        let locator = shortest_locator(&syndromes, &erased)?;
        let values = field.at_inverse_powers(&locator, self.length);
        let roots: Vec<usize> = (0..self.length).filter(|&k| values[k] == 0).collect();
        if roots.len() + 1 != locator.len() {
            return None;
        }
        // Forney's formula. In characteristic 2, `T Λ'(T)` is the odd part of `Λ`.
        let evaluator: Vec<u16> = (0..roots.len()).map(|k| convolution(&locator, &syndromes, k)).collect();
        let odd_part: Vec<u16> = locator.iter().zip(0u16..).map(|(&term, degree)| term * (degree & 1)).collect();
        for k in roots.into_iter().filter(|&k| k >= checks) {
            let at = |terms: &[u16]| terms.iter().rev().fold(0, |value, term| field.shifted(value, ORDER - k) ^ term);
            block[k] ^= field.div(at(&evaluator), at(&odd_part))?;
        }
        Some(block.split_off(checks))
    }
}

fn convolution(locator: &[u16], syndromes: &[u16], degree: usize) -> u16 {
    let field = &*FIELD;
    locator.iter().zip(syndromes[..=degree].iter().rev()).fold(0, |sum, (&a, &b)| sum ^ field.mul(a, b))
}

/// Berlekamp-Massey, started from the locator of the erasures; `None` if the result lies past the radius.
fn shortest_locator(syndromes: &[u16], erased: &[usize]) -> Option<Vec<u16>> {
    let field = &*FIELD;
    let mut locator = field.locator(erased.iter().copied());
    let (mut previous, mut previous_discrepancy, mut shift) = (locator.clone(), 1, 1);
    for k in erased.len()..syndromes.len() {
        let discrepancy = convolution(&locator, syndromes, k);
        if let Some(factor) = field.log(field.div(discrepancy, previous_discrepancy)?) {
            let mut next = locator.clone();
            next.resize(locator.len().max(previous.len() + shift), 0);
            next[shift..].iter_mut().zip(&previous).for_each(|(entry, &term)| *entry ^= field.shifted(term, factor));
            if next.len() > locator.len() {
                (previous, previous_discrepancy, shift) = (locator, discrepancy, 0);
            }
            locator = next;
        }
        shift += 1;
    }
    (2 * (locator.len() - 1) <= syndromes.len() + erased.len()).then_some(locator)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::random::{below, stream, subset};

    #[test]
    fn every_mix_of_errors_and_erasures_up_to_the_radius_is_corrected() {
        let mut rng = stream(1, "blocks", 0);
        for (length, dimension) in [(1, 1), (3, 1), (8, 2), (32, 6), (64, 12)] {
            let (code, checks) = (ReedSolomon::new(length, dimension), length - dimension);
            for (erasures, errors) in (0..=checks).flat_map(|e| (0..=(checks - e) / 2 + 1).map(move |t| (e, t))) {
                let data: Vec<u16> = (0..dimension).map(|_| below(&mut rng, 1 << 16) as u16).collect();
                let mut block: Vec<_> = code.encode(&data).into_iter().map(Some).collect();
                let mut hit = subset(&mut rng, length, erasures + errors);
                (0..erasures).for_each(|_| block[hit.remove(below(&mut rng, hit.len()))] = None);
                hit.iter().for_each(|&k| block[k] = block[k].map(|sent| sent ^ (1 + below(&mut rng, ORDER) as u16)));
                assert_eq!(
                    code.decode(&block) == Some(data),
                    2 * errors + erasures <= checks,
                    "{length} {erasures} {errors}"
                );
            }
        }
    }
}
