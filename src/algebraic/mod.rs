//! The exact decoders. They work modulo a prime, and lift their answers to integers.

mod block;
mod budget;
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

pub use self::block::{Block, decode_block};
pub use self::budget::Budget;
pub use self::guarantee::{guaranteed_errors, has_product_form};
pub use self::lift::decode_rounded;
pub use self::polynomial::{PolynomialOptions, PolynomialReport};
pub use self::residues::missing_image;
use crate::code::candidate::{Candidate, Test};
use crate::code::word::Word;
use crate::cost::TimeLimit;
use crate::error::{Result, refuse};
use crate::progress::Progress;

pub fn decode_window(
    word: &Word,
    budget: Option<Budget>,
    test: &dyn Test,
    progress: &Progress,
    limit: &TimeLimit,
) -> Result<Vec<Candidate>> {
    lift::decode_modular(word, test, |state| {
        state.progress = progress.clone();
        state.budget = budget;
        state.limit = limit.clone();
        window::decode(state)
    })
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

pub fn decode_polynomial(
    word: &Word,
    options: &PolynomialOptions,
    test: &dyn Test,
) -> Result<(Vec<Candidate>, PolynomialReport)> {
    let mut report = polynomial_report(&word.code, options)?;
    let candidates = lift::decode_modular(word, test, |state| polynomial::decode(state, options, &mut report))?;
    Ok((candidates, report))
}

pub fn has_polynomial_decoder(code: &crate::family::Code) -> bool {
    code.construction().has_factorials()
}
