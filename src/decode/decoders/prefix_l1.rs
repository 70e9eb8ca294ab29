//! ℓ1 on prefixes as a decoder.

use super::kind::DecoderKind;
use super::l1::L1;
use crate::algebraic::Budget;
use crate::code::word::Word;
use crate::decode::judge::passing_prefix;
use crate::decode::request::{Options, Proposals, Request};
use crate::decode::schedule::{Offer, Standing};
use crate::error::Result;
use crate::family::Code;
use crate::relaxation::suits_doubles;
use crate::relaxation::weights::Weights;
use crate::relaxation::{estimated_seconds, prefixes};

/// The prefixes that are tried at one place, under a small budget and under a large one.
const ENDS: [usize; 2] = [6, 21];

pub struct PrefixL1;

impl DecoderKind for PrefixL1 {
    fn title(&self) -> (&'static str, &'static str) {
        ("prefix-l1", "l1 on prefixes of the word, weighted by age: the strongest on chosen errors")
    }

    fn propose(&self, &Request { word, options, workspace, .. }: &Request) -> Result<Proposals> {
        let is_small =
            options.budget.map_or(options.follows_l1 || !suits_doubles(&word.code)?, |budget| budget == Budget::Small);
        prefixes::candidates(word, options.l1, ENDS[usize::from(!is_small)], workspace, passing_prefix)
            .map(Proposals::of_candidates)
    }

    fn options(&self) -> &'static [&'static str] {
        &["weights", "norm", "budget"]
    }

    fn usual_weights(&self) -> Weights {
        Weights::Age
    }

    fn attack_decodes(&self, code: &Code) -> Result<usize> {
        Ok(if suits_doubles(code)? { 200 } else { 40 })
    }

    fn require_applicable(&self, code: &Code, options: &Options) -> Result<()> {
        L1.require_applicable(code, &Options { l1: &options.l1.objective_only(), ..*options })
    }

    /// Clipping spares it the cost of huge errors.
    fn offer(&self, word: &Word, options: &Options, _: Option<usize>) -> Result<Option<Offer>> {
        let seconds = estimated_seconds(&Word::zero(&word.code)?, &options.l1.objective_only())?;
        Ok(Some(Offer::new(seconds, ENDS[0] as f64 * seconds)))
    }

    fn needless_from(&self) -> Option<Standing> {
        Some(Standing::Answer)
    }
}
