use serde_json::json;

use super::flags::CodeFlags;
use super::output::{Ending, Output, Warnings};
use crate::analysis::distance::{Distance, distance};
use crate::error::Result;
use crate::family::Side;
use crate::format::json::{distance_json, merged, modulus_text};

const EXAMPLES: &str = "\
Examples:
  treecode distance --family sunflower -n 10
  treecode distance --family sunflower -n 10 --bits 4";

/// Find the distance and the smallest admissible minor of a short code, by enumeration
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The length, at most 13
    #[arg(short)]
    n: Option<usize>,
    /// Also examine B with each part rounded to this many fractional bits
    #[arg(long, value_name = "P", value_parser = clap::value_parser!(u32).range(..=4096))]
    bits: Option<u32>,
    #[command(flatten)]
    code: CodeFlags,
}

fn as_text(found: &Distance, n: usize) -> String {
    let minor = &found.smallest_minor;
    let verdict = if minor.modulus.is_zero() {
        "an admissible minor VANISHES (modulo a 62-bit prime: all but certain, not proved)"
    } else {
        "every admissible minor is nonzero (proved)"
    };
    format!(
        "{verdict}\nsmallest minor     {}, on rows {:?} and columns {:?}\nleast distance     {} entries from a split at 0, of a possible {}; witness {}\n\
         relative distance  {} of the positions, on the stretch {:?}\n",
        modulus_text(found),
        minor.rows,
        minor.columns,
        found.entries,
        n + 1,
        found.witness,
        found.relative,
        found.weakest_stretch
    )
}

impl Args {
    pub fn run(self, output: &Output) -> Result<Ending> {
        let settings = self.code.settings();
        let code = settings.code(self.n, &Warnings)?;
        let (n, exact) = (code.length(), distance(&code)?);
        let rounded = |bits| {
            Ok::<_, crate::Error>((bits, code.rounded(Side::Forward, bits)?.as_ref().map(distance).transpose()?))
        };
        let rounded = self.bits.map(rounded).transpose()?;
        let json = || {
            let singular = json!({ "all_minors_nonzero": false });
            let rounded = rounded
                .as_ref()
                .map(|(bits, found)| merged(json!({ "bits": bits }), found.as_ref().map_or(singular, distance_json)));
            merged(distance_json(&exact), json!({ "n": n, "rounded": rounded }))
        };
        let text = || {
            let rounded = rounded.as_ref().map(|(bits, found)| {
                format!(
                    "\nrounded to {bits} bits: {}",
                    found.as_ref().map_or("a diagonal entry VANISHES".into(), |found| as_text(found, n))
                )
            });
            format!("{code}: {}{}", as_text(&exact, n), rounded.unwrap_or_default())
        };
        output.result(json, text).map(|()| Ending::Done)
    }
}
