//! The worst-case guarantee of the window decoder, which docs/guarantees.md proves.

use super::locator::Scan;
use super::state::{A, Fix, State, Z};
use super::symbols::Symbols;
use crate::error::Result;
use crate::family::Code;

/// The largest `ε` with `length > 2ε(ε + 2)`. With a product-form matrix, the window decoder finds the first
/// of `length` symbols whenever at most that many of the positions are wrong.
///
/// The theorem is about the word modulo a 62-bit prime, which must divide none of the minors involved. In a rounded
/// word, a symbol and its error that are both wider than the prime also need enough bits in `a`.
pub fn guaranteed_errors(length: usize) -> usize {
    (1..).take_while(|errors| 2 * errors * (errors + 2) < length).count()
}

/// Whether the code comes from interpolation at distinct nodes, as the theorem needs.
pub fn has_product_form(code: &Code) -> Result<bool> {
    let image = code.standard_image()?;
    Ok(code.construction().nodes(&image.field, &image.q, code.length()).is_some())
}

/// Checks each symbol past the trusted prefix: a candidate with at most `ε` wrong positions among the `4ε`
/// from that symbol on has it right. Where the check fails, looks for such a candidate and calls
/// `advance(state, floor)` to go on from it. Ends where there is none, for then the guarantee is void.
pub fn enforce<F: Symbols>(state: &mut State<F>, advance: impl Fn(&mut State<F>, usize)) {
    if state.frames[Z].nodes.is_none() {
        return;
    }
    let n = state.len();
    for s in state.trusted_prefix()..n {
        let errors = guaranteed_errors(n - s);
        let span = (4 * errors).max(1);
        if !state.spend(span) {
            return;
        }
        let is_bad = |&j: &usize| state.has_erasure(j) || state.is_wrong(Z, j) || state.is_wrong(A, j);
        if (s..s + span).filter(is_bad).count() <= errors {
            continue;
        }
        if !state.spend(state.frontier.saturating_sub(s) * (n - s)) {
            return;
        }
        let mut fresh = state.clone();
        fresh.reopen(s);
        fresh.apply(Fix { half: Z, changes: Vec::new(), end: s, open: Vec::new() });
        let is_close = |fix: &Fix<F::Element>| fix.end >= s + span && bad_positions(&fresh, fix).nth(errors).is_none();
        let Some(fix) = Scan { state: &fresh, half: Z, floor: s }.run(s + span..=n, |_| (2 * errors).max(1), is_close)
        else {
            return;
        };
        fresh.apply(fix);
        advance(&mut fresh, s + 1);
        *state = fresh;
    }
}

/// The positions from the frontier to the end of `fix` at which it would disagree with the word.
fn bad_positions<'a, F: Symbols>(state: &'a State<F>, fix: &'a Fix<F::Element>) -> impl Iterator<Item = usize> + 'a {
    let field = &state.field;
    (state.frontier..fix.end).filter(move |&j| {
        state.has_erasure(j)
            || fix.changes.iter().any(|(i, change)| *i == j && !field.is_zero(change))
            || !field.is_zero(&state.residual_after(&fix.changes, j))
    })
}
