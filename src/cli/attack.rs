use rug::Rational;

use super::output::{Ending, Output};
use super::table::Table;
use crate::analysis::attack::RadiusProof;
use crate::error::Result;
use crate::experiment::jobs::AttackSettings;
use crate::experiment::records::AttackRecord;
use crate::experiment::report::Row;
use crate::experiment::report::comparison::Comparison;
use crate::experiment::report::row::Finding;
use crate::format::files;
use crate::format::json::name_of;
use crate::number::decimal::{Rounding, rounded_text, to_significant};

const EXAMPLES: &str = "\
Examples:
  treecode attack --family sunflower -n 256 --target weakest -o trap.csv
  treecode decode trap.csv --stop optimum
  treecode attack --family newton,sunflower,weyl-cube -n 64,128 --decoder l1,prefix-l1,window -o attacks.pdf
  treecode attack --binary -n 4096
  treecode attack --family harmonic -n 128 --target weakest --method chain
  treecode attack --family chaos -n 256 --target weakest --within head --effort 10";

const OUTPUT: &str = "Write a figure, a .tex table, and else the damaged word if there is one row or the table (.csv, .json) if there are more";

/// Find few chosen errors that defeat a decoder, beside a number that never do
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("output", |flag| flag.help(OUTPUT)))]
pub struct Args {
    #[command(flatten)]
    table: Table<AttackSettings>,
}

impl Args {
    pub fn run(self, output: &Output) -> Result<Ending> {
        let table = self
            .table
            .measured(output, |path| Comparison::require_writable(path).or(files::require_data_format(path)))?;
        let text = || match table.rows() {
            [only @ Row { finding: Finding::Attack(found), .. }] => {
                let settings = ["family", "n", "weights", "norm"].map(|key| (key, only.setting(key)));
                let stated =
                    settings.iter().filter(|setting| setting.1 != "-").map(|(key, value)| format!("{key} {value}"));
                format!("{}\n{}", Vec::from_iter(stated).join(", "), as_text(found, only.setting("within") == "head"))
            }
            _ => table.text(),
        };
        self.table.deliver(output, &table, text)
    }
}

fn as_text(found: &AttackRecord, is_in_the_head: bool) -> String {
    let smaller = found.unconfirmed.iter().map(|smaller| {
        let (count, method) = (smaller.positions.len(), name_of(smaller.method));
        format!("a smaller one, at {count} positions by the method {method}, was NOT CONFIRMED")
    });
    let cut_short = (found.search_finished == Some(false))
        .then(|| "the search RAN OUT OF TIME; a larger --search-seconds may find more".into());
    let lines: Vec<String> = attack_lines(found, is_in_the_head).into_iter().chain(smaller).chain(cut_short).collect();
    let apart = if is_in_the_head {
        ""
    } else {
        "\n        that is a narrower class than the attack's: of errors anywhere, nothing is proved"
    };
    format!("attack  {}\nradius  {}{apart}", lines.join("\n        "), radius_text(found))
}

fn attack_lines(found: &AttackRecord, is_in_the_head: bool) -> Vec<String> {
    let AttackRecord { symbol: target, positions, confirmed, .. } = found;
    let targets_tried = found.targets_tried.unwrap_or(0);
    let largest: Rational = found.largest_error.as_ref().and_then(|digits| digits.parse().ok()).unwrap_or_default();
    if positions.is_empty() {
        return vec!["none was found, which proves nothing".into()];
    }
    let (verb, status) = if *confirmed { ("make", "proved by certificate") } else { ("may make", "NOT CONFIRMED") };
    let place = if is_in_the_head { "in the first half" } else { "anywhere" };
    let size = rounded_text(&to_significant(&largest, 2, Rounding::Up), 2);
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

fn radius_text(found: &AttackRecord) -> String {
    let RadiusProof { radius, positions_covered, finished } = found.radius_proof.unwrap_or_default();
    let place = if found.radius_attempted {
        "of the first half".into()
    } else {
        format!("among the first {positions_covered}")
    };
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
