use std::path::PathBuf;

use super::flags::{CodeFlags, WeightsFlag};
use super::meter::Meter;
use super::output::Ending;
use super::output::Output;
use crate::analysis::attack::{Attack, AttackOptions, Target, attack};
use crate::error::Result;
use crate::family::Code;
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
    pub n: Option<usize>,
    /// The symbol to make wrong; "weakest" searches the first half
    #[arg(long, value_name = "I|weakest", default_value = "0", value_parser = target)]
    target: Target,
    #[command(flatten)]
    pub weights: WeightsFlag,
    /// Leave out the proof of a radius if its estimated time exceeds this
    #[arg(long, value_name = "S", default_value_t = AttackOptions::default().proof_seconds)]
    proof_seconds: f64,
    /// Write the damaged word of the zero message
    #[arg(short, long, value_name = "WORD")]
    output: Option<PathBuf>,
    #[command(flatten)]
    pub code: CodeFlags,
}

fn target(text: &str) -> std::result::Result<Target, &'static str> {
    if text == "weakest" {
        Ok(Target::Weakest)
    } else {
        text.parse().map(Target::Symbol).map_err(|_| "give a position or `weakest`")
    }
}

impl Args {
    pub fn options(&self, code: &Code) -> Result<AttackOptions> {
        let weights = self.weights.weights(code.length(), &self.code.read_options())?;
        Ok(AttackOptions {
            target: self.target,
            weights,
            proof_seconds: self.proof_seconds,
            ..AttackOptions::default()
        })
    }

    pub fn run(self, output: &Output) -> Result<Ending> {
        output.guard(self.output.as_deref(), self.code.inputs(self.weights.file()))?;
        let code = self.code.code(self.n)?;
        let found = {
            let meter = Meter::new(0);
            attack(&code, &AttackOptions { progress: meter.progress(), ..self.options(&code)? })?
        };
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
                "{code}, weights {}\nattack  errors at {} positions {verb} l1 get symbol {target} wrong ({status}; fewer may do)\n        {positions:?}\nradius  {radius}",
                self.weights.weights,
                positions.len()
            )
        };
        output.result_beside(&[&self.output], || attack_json(&found), text)?;
        Ok(Ending::done_if(found.confirmed))
    }
}
