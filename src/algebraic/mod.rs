//! The exact decoders. They work modulo a prime, lift, and are judged on the word itself.

mod elimination;
mod guarantee;
mod lift;
mod locator;
mod nearest_plane;
mod polynomial;
mod residues;
mod search;
mod state;
mod symbols;
mod window;

pub use self::guarantee::guaranteed_errors;
pub use self::lift::decode_rounded;
pub use self::polynomial::{PolynomialOptions, PolynomialReport};
pub use self::residues::missing_image;
use crate::code::trust::Verdict;
use crate::code::word::Word;
use crate::error::{Result, refuse};

pub fn decode_window(word: &Word) -> Result<Verdict> {
    lift::decode_modular(word, window::decode)
}

/// The parameters of a run that has not begun; fails where there can be none.
pub fn polynomial_report(code: &crate::family::Code, options: &PolynomialOptions) -> Result<PolynomialReport> {
    if !has_polynomial_decoder(code) {
        refuse!(
            "the polynomial decoder needs binomials, or q-binomials on distinct nodes, and this is {code}; use `window`"
        );
    }
    PolynomialReport::new(code.length(), options)
}

pub fn decode_polynomial(word: &Word, options: &PolynomialOptions) -> Result<(Verdict, PolynomialReport)> {
    let mut report = polynomial_report(&word.code, options)?;
    let verdict = lift::decode_modular(word, |state| polynomial::decode(state, options, &mut report))?;
    Ok((verdict, report))
}

pub fn has_polynomial_decoder(code: &crate::family::Code) -> bool {
    code.construction().is_toeplitz()
}
