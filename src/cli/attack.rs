use std::path::PathBuf;

use super::keywords::Keywords;
use super::meter::Meter;
use super::output::{Ending, Output, warn};
use crate::analysis::attack::{Attack, RadiusProof, Within};
use crate::error::Result;
use crate::experiment::jobs::AttackSettings;
use crate::format::json::{attack_json, name_of};
use crate::number::decimal::{Rounding, rounded_text, to_significant};
use crate::relaxation::options::Norm;

const EXAMPLES: &str = "\
Examples:
  treecode attack --family sunflower -n 256 --target weakest -o trap.csv
  treecode decode trap.csv --stop optimum
  treecode attack --family sunflower -n 256 --weights balanced
  treecode attack --family harmonic -n 128 --target weakest --method chain
  treecode attack --family chaos -n 256 --target weakest --within head --effort 10";

/// Find few errors that defeat l1, and prove a number that never do
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Write the damaged word of the zero message
    #[arg(short, long, value_name = "WORD")]
    output: Option<PathBuf>,
    #[command(flatten)]
    settings: Keywords<AttackSettings>,
}

impl Args {
    pub fn run(self, output: &Output) -> Result<Ending> {
        let settings = self.settings.one()?;
        output.guard_data(self.output.as_deref(), settings.code.inputs(settings.weights.files()))?;
        let found = settings.run(&Meter::new())?;
        if let Some(path) = &self.output {
            found.word.save(path)?.iter().for_each(warn);
        }
        let text = || {
            let norm = if settings.search.norm == Norm::Entries { "" } else { ", position norm" };
            format!(
                "{}, weights {}{norm}\n{}",
                settings.code.label.clone().unwrap_or(found.word.code().to_string()),
                String::from(settings.weights.clone()),
                as_text(&found)
            )
        };
        output.result_beside(&[&self.output], || attack_json(&found), text)?;
        Ok(Ending::done_if(found.confirmed))
    }
}

fn as_text(found: &Attack) -> String {
    let smaller = found.unconfirmed.iter().map(|smaller| {
        let (count, method) = (smaller.positions.len(), name_of(smaller.method));
        format!("a smaller one, at {count} positions by the method {method}, was NOT CONFIRMED")
    });
    let cut_short =
        (!found.search_finished).then(|| "the search RAN OUT OF TIME; a larger --search-seconds may find more".into());
    let lines: Vec<String> = attack_lines(found).into_iter().chain(smaller).chain(cut_short).collect();
    format!("attack  {}\nradius  {}", lines.join("\n        "), radius_text(found))
}

fn attack_lines(found: &Attack) -> Vec<String> {
    let Attack { target, positions, confirmed, targets_tried, .. } = found;
    if positions.is_empty() {
        return vec!["none was found, which proves nothing".into()];
    }
    let (verb, status) = if *confirmed { ("make", "proved by certificate") } else { ("may make", "NOT CONFIRMED") };
    let place = if found.within == Within::Head { "in the first half" } else { "anywhere" };
    let size = rounded_text(&to_significant(&found.largest_error.clone().into(), 2, Rounding::Up), 2);
    let symbol =
        if found.prefix_only { format!("one of the symbols 0 to {target}") } else { format!("symbol {target}") };
    vec![
        format!("errors at {} positions {verb} l1 get {symbol} wrong ({status}; fewer may do)", positions.len()),
        format!("{positions:?}"),
        format!(
            "of size up to {size}, allowed {place}; method {}, targets tried {targets_tried}",
            name_of(found.method)
        ),
    ]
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
