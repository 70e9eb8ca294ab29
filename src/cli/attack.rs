use std::path::PathBuf;

use super::flags::{CodeFlags, WeightsFlag};
use super::meter::Meter;
use super::output::{Ending, Output, warn};
use crate::analysis::attack::{Attack, RadiusProof, Target, Within};
use crate::error::Result;
use crate::experiment::jobs::AttackSettings;
use crate::format::json::{attack_json, name_of};
use crate::number::decimal::{Rounding, rounded_text, to_significant};

const EXAMPLES: &str = "\
Examples:
  treecode attack --family sunflower -n 256 --target weakest -o trap.csv
  treecode decode trap.csv --stop optimum
  treecode attack --family sunflower -n 256 --weights balanced
  treecode attack --family chaos -n 256 --target weakest --within head --effort 10";

/// Find few errors that defeat l1, and prove a number that never do
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The length
    #[arg(short)]
    n: Option<usize>,
    /// The symbol to make wrong; "weakest" searches the first half
    #[arg(long, value_name = "I|weakest", default_value = "0")]
    target: Target,
    #[command(flatten)]
    weights: WeightsFlag,
    /// Where the errors may lie
    #[arg(long, value_enum, default_value_t)]
    within: Within,
    /// Multiplies the work of the search
    #[arg(long, value_name = "E", default_value_t = AttackSettings::default().effort, allow_negative_numbers = true)]
    effort: f64,
    /// Stop the proof of a radius at this estimated time, and keep what it has proved
    #[arg(long, value_name = "S", default_value_t = AttackSettings::default().proof_seconds)]
    proof_seconds: f64,
    /// Write the damaged word of the zero message
    #[arg(short, long, value_name = "WORD")]
    output: Option<PathBuf>,
    #[command(flatten)]
    code: CodeFlags,
}

impl Args {
    pub fn run(self, output: &Output) -> Result<Ending> {
        let Self { n, target, within, effort, proof_seconds, .. } = self;
        let settings = AttackSettings {
            n,
            target,
            within,
            effort,
            weights: self.weights.weights.unwrap_or_default(),
            proof_seconds,
            code: self.code.settings(),
        };
        output.guard_data(self.output.as_deref(), settings.code.inputs(settings.weights.files()))?;
        let found = settings.run(&Meter::new())?;
        if let Some(path) = &self.output {
            found.word.save(path)?.iter().for_each(warn);
        }
        let text = || {
            format!("{}, weights {}\n{}", found.word.code(), String::from(settings.weights.clone()), as_text(&found))
        };
        output.result_beside(&[&self.output], || attack_json(&found), text)?;
        Ok(Ending::done_if(found.confirmed))
    }
}

fn as_text(found: &Attack) -> String {
    let Attack { target, positions, confirmed, .. } = found;
    let (verb, status) = if *confirmed { ("make", "proved by certificate") } else { ("may make", "NOT CONFIRMED") };
    let place = if found.within == Within::Head { "in the first half" } else { "anywhere" };
    let size = rounded_text(&to_significant(&found.largest_error.clone().into(), 2, Rounding::Up), 2);
    format!(
        "attack  errors at {} positions {verb} l1 get symbol {target} wrong ({status}; fewer may do)\n        {positions:?}\n        \
         of size up to {size}, allowed {place}; method {}, targets tried {}\nradius  {}",
        positions.len(),
        name_of(found.method),
        found.targets_tried,
        radius_text(found)
    )
}

fn radius_text(found: &Attack) -> String {
    let RadiusProof { radius, positions_covered, finished } = found.radius_proof;
    let place =
        found.proved_radius.map_or(format!("among the first {positions_covered}"), |_| "of the first half".into());
    let claim = match radius {
        0 => "no positive number of errors was proved safe".into(),
        _ => format!("any errors at {radius} positions {place} of an unrounded word are corrected (proved)"),
    };
    if finished {
        claim
    } else {
        format!("{claim}\n        the proof RAN OUT OF TIME; a larger --proof-seconds may prove more")
    }
}
