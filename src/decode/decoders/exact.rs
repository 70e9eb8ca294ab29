//! The algebraic methods as decoders.

use super::kind::{DecoderKind, Fit, StreamMethod};
use crate::algebraic::{Budget, guaranteed_errors, has_product_form};
use crate::algebraic::{decode_polynomial, decode_rounded, decode_window, polynomial_report};
use crate::code::word::Word;
use crate::cost;
use crate::decode::request::{Options, Proposals, Request};
use crate::decode::schedule::{LONG_SECONDS, Offer, Standing};
use crate::error::Result;
use crate::family::Code;

/// Past this share of damaged positions, the window decoder spends most of its time searching.
const EASY_DAMAGE: f64 = 0.08;

pub struct Window;

impl DecoderKind for Window {
    fn title(&self) -> (&'static str, &'static str) {
        ("window", "The exact window decoder")
    }

    fn propose(&self, request: &Request) -> Result<Proposals> {
        let Options { l1, budget, .. } = request.options;
        decode_window(request.word, budget, request.test, &l1.progress, &l1.limit).map(Proposals::of_candidates)
    }

    fn options(&self) -> &'static [&'static str] {
        &["budget"]
    }

    fn reads_image(&self) -> bool {
        true
    }

    /// The last symbol of the first half has the fewest positions after it.
    fn guaranteed(&self, code: &Code, options: &Options) -> Result<Option<usize>> {
        let n = code.length();
        let is_covered = options.budget != Some(Budget::Small) && has_product_form(code)?;
        Ok(is_covered.then(|| guaranteed_errors(n + 1 - (n / 2).max(1))))
    }

    fn attack_decodes(&self, _: &Code) -> Result<usize> {
        Ok(150)
    }

    /// A run of `2t` clean positions reveals `t` errors, so after a burst each gap stays just below that.
    fn weak_patterns(&self, n: usize) -> Vec<Vec<usize>> {
        let order = |(burst, slope): (usize, usize)| {
            let next =
                |&(place, t): &(usize, usize)| Some((place + 1 + if t < burst { 0 } else { slope * t / 4 - 1 }, t + 1));
            let places = std::iter::successors(Some(((n / 2).max(1) - 1, 1)), next);
            places.map(|(place, _)| place).take_while(|&place| place < n).collect()
        };
        [(8, 8), (1, 8), (4, 8), (12, 8), (8, 7), (4, 6), (8, 5)].map(order).into()
    }

    fn offer(&self, word: &Word, _: &Options, wrong_entries: Option<usize>) -> Result<Option<Offer>> {
        let n = word.len();
        let corrections = cost::window_corrections(n, wrong_entries.unwrap_or(0), cost::RESIDUE_PRODUCT);
        let is_easy = wrong_entries.is_some_and(|wrong| wrong as f64 <= 2.0 * EASY_DAMAGE * n as f64);
        Ok(Some(Offer::new(0.0, corrections + if is_easy { 0.0 } else { cost::window_search(n) })))
    }

    fn needless_from(&self) -> Option<Standing> {
        None
    }

    fn for_streams(&self) -> Option<StreamMethod> {
        Some(StreamMethod { suits: |_| Ok(true), needs: "the column `a_mod`", horizon: Some(512), fit: Fit::Image })
    }
}

pub struct Polynomial;

impl DecoderKind for Polynomial {
    fn title(&self) -> (&'static str, &'static str) {
        ("polynomial", "The paper's exact decoder, for binomials and q-binomials")
    }

    fn propose(&self, request: &Request) -> Result<Proposals> {
        let (candidates, report) = decode_polynomial(request.word, request.options.polynomial, request.test)?;
        Ok(Proposals { polynomial: Some(report), ..Proposals::of_candidates(candidates) })
    }

    fn options(&self) -> &'static [&'static str] {
        &["alpha", "attempts"]
    }

    fn reads_image(&self) -> bool {
        true
    }

    fn guaranteed(&self, code: &Code, options: &Options) -> Result<Option<usize>> {
        let n = code.length();
        // The paper's theorem is about the first symbol, so it is taken for the positions from the middle on.
        let later = Code::new(code.family().clone(), n + 1 - (n / 2).max(1))?;
        Ok(Some(polynomial_report(&later, options.polynomial)?.paper_epsilon))
    }

    fn require_applicable(&self, code: &Code, options: &Options) -> Result<()> {
        polynomial_report(code, options.polynomial).map(drop)
    }
}

pub struct RoundedWindow;

impl DecoderKind for RoundedWindow {
    fn title(&self) -> (&'static str, &'static str) {
        ("rounded-window", "The window decoder on the rounded symbols, with no exact image")
    }

    fn propose(&self, request: &Request) -> Result<Proposals> {
        Ok(Proposals::of_candidates([decode_rounded(request.word, request.options.budget, &request.options.l1.limit)?]))
    }

    fn options(&self) -> &'static [&'static str] {
        &["budget"]
    }

    /// It stands in for the exact one. With 1% errors its corrections are quadratic, so a long word is left to others.
    fn offer(&self, word: &Word, _: &Options, _: Option<usize>) -> Result<Option<Offer>> {
        let n = word.len();
        let entries = if word.code.construction().is_toeplitz() { n } else { n * n / 2 };
        let table = cost::ball_table(entries as f64);
        let usual = table + cost::window_corrections(n, n / 100, cost::BALL_PRODUCT);
        let stands_in = word.residues.is_none() && !word.code.is_integral() && usual < LONG_SECONDS;
        Ok(stands_in.then(|| Offer::new(table, usual)))
    }
}
