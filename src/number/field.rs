//! What the matrices and the exact decoders need from a number system.

use rug::Integer;

use super::ExactComplex;

/// A field, or an enclosure of one. The value holds what elements share: a modulus or a precision.
pub trait Field: Clone + Send + Sync {
    type Element: Clone + Send + Sync;

    fn integer(&self, value: &Integer) -> Self::Element;
    /// `None` when a denominator vanishes in the field.
    fn exact(&self, value: &ExactComplex) -> Option<Self::Element>;
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn inverse(&self, a: &Self::Element) -> Option<Self::Element>;
    /// True also for an enclosure that cannot be told from zero.
    fn is_zero(&self, a: &Self::Element) -> bool;
    fn zero(&self) -> Self::Element;
    fn one(&self) -> Self::Element;

    fn neg(&self, a: &Self::Element) -> Self::Element {
        self.sub(&self.zero(), a)
    }

    /// `a − b·c`.
    fn sub_product(&self, a: &Self::Element, b: &Self::Element, c: &Self::Element) -> Self::Element {
        self.sub(a, &self.mul(b, c))
    }

    fn dot(&self, a: &[Self::Element], b: &[Self::Element]) -> Self::Element {
        a.iter().zip(b).fold(self.zero(), |sum, (a, b)| self.add(&sum, &self.mul(a, b)))
    }

    /// Entry `j` is `Σ_{i ≤ j} kernel[j − i] · x[i]`, for `j < x.len()`.
    fn convolve(&self, kernel: &[Self::Element], x: &[Self::Element]) -> Vec<Self::Element> {
        schoolbook_convolution(self, kernel, x)
    }

    /// The entry to divide by in an elimination, if any is nonzero.
    fn pivot(&self, entries: &[Self::Element]) -> Option<usize> {
        entries.iter().position(|entry| !self.is_zero(entry))
    }

    /// The sequence that starts at 1 and has a quadratic exponent:
    /// term `k + 1` is term `k` times `first · ratio^k`.
    fn quadratic_powers(&self, first: &Self::Element, ratio: &Self::Element, n: usize) -> Vec<Self::Element> {
        let (mut term, mut step) = (self.one(), first.clone());
        let mut next = || {
            let following = self.mul(&term, &step);
            step = self.mul(&step, ratio);
            std::mem::replace(&mut term, following)
        };
        (0..n).map(|_| next()).collect()
    }

    /// `base^0, …, base^(n−1)`.
    fn powers(&self, base: &Self::Element, n: usize) -> Vec<Self::Element> {
        std::iter::successors(Some(self.one()), |term| Some(self.mul(term, base))).take(n).collect()
    }

    /// The `len + 1` products of the leading factors, the empty product first.
    fn running_products(&self, factors: &[Self::Element]) -> Vec<Self::Element> {
        let mut products = vec![self.one()];
        for (k, factor) in factors.iter().enumerate() {
            products.push(self.mul(&products[k], factor));
        }
        products
    }

    /// The inverses of [`Field::running_products`], for one division.
    fn inverse_products(&self, factors: &[Self::Element], whole: &Self::Element) -> Option<Vec<Self::Element>> {
        let mut inverses = vec![self.inverse(whole)?];
        for (k, factor) in factors.iter().rev().enumerate() {
            inverses.push(self.mul(&inverses[k], factor));
        }
        inverses.reverse();
        Some(inverses)
    }

    /// The inverse of every entry, for one division.
    fn inverses(&self, entries: &[Self::Element]) -> Option<Vec<Self::Element>> {
        let products = self.running_products(entries);
        let inverses = self.inverse_products(entries, &products[entries.len()])?;
        Some(products.iter().zip(&inverses[1..]).map(|(before, through)| self.mul(before, through)).collect())
    }
}

pub fn schoolbook_convolution<F: Field>(field: &F, kernel: &[F::Element], x: &[F::Element]) -> Vec<F::Element> {
    let backward: Vec<F::Element> = x.iter().rev().cloned().collect();
    (0..x.len()).rev().map(|start| field.dot(kernel, &backward[start..])).collect()
}
