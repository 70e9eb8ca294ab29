use std::path::PathBuf;

use super::flags::{CodeFlags, WeightsFlag};
use super::meter::Meter;
use super::output::{Ending, Output};
use crate::analysis::attack::{Attack, Target};
use crate::error::Result;
use crate::experiment::jobs::AttackSettings;
use crate::format::files;
use crate::format::json::attack_json;

const EXAMPLES: &str = "\
Examples:
  treecode attack --family sunflower -n 256 --target weakest -o trap.csv
  treecode decode trap.csv
  treecode attack --family sunflower -n 256 --weights balanced";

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
    /// Leave out the proof of a radius if its estimated time exceeds this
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
        let Self { n, target, proof_seconds, .. } = self;
        let settings =
            AttackSettings { n, target, weights: self.weights.weights, proof_seconds, code: self.code.settings() };
        output.guard(self.output.as_deref(), settings.code.inputs(settings.weights.file()))?;
        let found = settings.run(&Meter::new())?;
        if let Some(path) = &self.output {
            files::write(path, |out| found.word.write(out))?;
        }
        let text = || {
            let Attack { target, positions, confirmed, .. } = &found;
            let (verb, status) =
                if *confirmed { ("make", "proved by certificate") } else { ("may make", "NOT CONFIRMED") };
            let radius = match found.proved_radius {
                Some(0) => "no positive number of errors could be proved safe".into(),
                Some(radius) => format!(
                    "any errors at {radius} positions of the first half of an unrounded word are corrected (proved)"
                ),
                None => "the proof of a safe number of errors was left out; --proof-seconds allows it".into(),
            };
            format!(
                "{}, weights {}\nattack  errors at {} positions {verb} l1 get symbol {target} wrong ({status}; fewer may do)\n        {positions:?}\nradius  {radius}",
                found.word.code(),
                String::from(settings.weights.clone()),
                positions.len()
            )
        };
        output.result_beside(&[&self.output], || attack_json(&found), text)?;
        Ok(Ending::done_if(found.confirmed))
    }
}
