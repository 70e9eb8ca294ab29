//! Lattice reduction as a decoder.

use super::kind::{DecoderKind, Fit, StreamMethod};
use crate::algebraic::Budget;
use crate::code::word::Word;
use crate::cost::{self, TimeLimit};
use crate::decode::request::{Options, Proposals, Request};
use crate::decode::schedule::Offer;
use crate::error::Result;
use crate::family::Code;
use crate::lattice::{Decoder, Effort, Lattices, Window, bits_read, require_rounded};
use crate::progress::Progress;

/// With fewer fractional bits, log-sum takes more errors.
const USEFUL_BITS: i32 = 12;

/// In a stream, until it has mended what the others could not.
const FIRST_TRY: Effort = Effort { lattices: 150, unknowns: 26 };

pub struct Lattice;

fn effort(budget: Budget) -> Effort {
    match budget {
        Budget::Small => Effort { lattices: 1000, unknowns: 42 },
        Budget::Large => Effort { lattices: 3000, unknowns: 52 },
    }
}

impl DecoderKind for Lattice {
    fn title(&self) -> (&'static str, &'static str) {
        ("lattice", "Lattice reduction on the digits of rounded coefficients: the strongest on random errors")
    }

    fn propose(&self, &Request { word, options, workspace, .. }: &Request) -> Result<Proposals> {
        let usual = if options.follows_l1 { Budget::Small } else { Budget::Large };
        let decoder = Decoder {
            code: &word.code,
            bits: word.coarsest_bits().unwrap_or(0),
            alphabet: word.alphabet,
            effort: effort(options.budget.unwrap_or(usual)),
            lattices: &workspace.lattices,
            progress: &options.l1.progress,
            limit: &options.l1.limit,
        };
        decoder.candidates(word).map(Proposals::of_candidates)
    }

    fn options(&self) -> &'static [&'static str] {
        &["budget"]
    }

    fn revision(&self) -> u32 {
        2
    }

    fn attack_decodes(&self, _: &Code) -> Result<usize> {
        Ok(100)
    }

    fn spares_bits(&self) -> bool {
        true
    }

    fn bits_read(&self, code: &Code, bits: i32) -> Result<i32> {
        bits_read(code, bits)
    }

    fn require_applicable(&self, code: &Code, _: &Options) -> Result<()> {
        require_rounded(code)
    }

    fn offer(&self, word: &Word, _: &Options, _: Option<usize>) -> Result<Option<Offer>> {
        let n = word.len();
        let table = if word.code.construction().is_toeplitz() { 0.0 } else { cost::ball_table((n * n / 2) as f64) };
        let of_a_position =
            if word.code.is_shift_invariant() { cost::LATTICE_SEARCH } else { cost::lattice_reduction(20) };
        Ok((word.coarsest_bits() >= Some(USEFUL_BITS)).then(|| Offer::new(table, table + n as f64 * of_a_position)))
    }

    fn for_streams(&self) -> Option<StreamMethod> {
        let suits = |code: &Code| Ok(!code.is_integral());
        Some(StreamMethod { suits, needs: "rounded coefficients", horizon: Some(128), fit: Fit::Digits(fit_window) })
    }
}

fn fit_window(code: &Code, window: &Window, bits: i32, lattices: &Lattices, leads: bool) -> Result<Vec<i64>> {
    let effort = if leads { effort(Budget::Small) } else { FIRST_TRY };
    Decoder {
        code,
        bits,
        alphabet: None,
        effort,
        lattices,
        progress: &Progress::default(),
        limit: &TimeLimit::default(),
    }
    .corrections(window)
}
