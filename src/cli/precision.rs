use serde_json::json;

use super::compare::Sweep;
use super::meter::Meter;
use super::output::Ending;
use super::output::Output;
use crate::error::Result;
use crate::experiment::precision::{Axis, Study};
use crate::format::json::{merged, name_of};
use crate::format::layout::{aligned, cells};

/// The fractional bits of a word that counts as unrounded.
pub const UNROUNDED_BITS: u32 = 128;

const EXAMPLES: &str = "\
Examples:
  treecode precision --family sunflower -n 64 --rate 0.1 --pattern head
  treecode precision --family sunflower -n 256,1024 --rate 0.05 --vary symbols,window";

/// Measure how few bits still decode, in the symbols, the matrix and the arithmetic
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// What to round, one thing at a time
    #[arg(long, value_enum, value_delimiter = ',', default_value = "symbols,matrix,arithmetic,window")]
    pub vary: Vec<Axis>,
    #[command(flatten)]
    pub sweep: Sweep,
}

impl Args {
    pub fn run(self, output: &Output) -> Result<Ending> {
        let (meter, mut rows) = (Meter::new(0), Vec::new());
        for (mut options, sources) in self.sweep.points(UNROUNDED_BITS)? {
            options.l1.progress = meter.progress();
            for (source, &axis) in sources.iter().flat_map(|source| self.vary.iter().map(move |axis| (source, axis))) {
                let n = source.code.length();
                rows.push((
                    n,
                    source.channel.amount.count(n)?,
                    Study { source, options: &options, trials: self.sweep.trials }.measure(axis)?,
                ));
            }
        }
        drop(meter);
        let json = || {
            let rows: Vec<_> = rows
                .iter()
                .map(|(n, errors, found)| merged(json!({ "n": n, "errors": errors }), json!(found)))
                .collect();
            merged(rows[0].clone(), json!({ "rows": rows }))
        };
        let text = || {
            let known = |bits: Option<u32>| bits.map_or("-".into(), |bits| bits.to_string());
            let mut grid =
                vec![cells(["n", "errors", "rounded", "bits", "bits a symbol", "succeed unrounded", "unsettled"])];
            for (n, errors, found) in &rows {
                let baseline = format!("{} of {}", found.baseline, found.trials);
                grid.push(vec![
                    n.to_string(),
                    errors.to_string(),
                    name_of(found.axis),
                    known(found.bits),
                    known(found.bits_per_symbol),
                    baseline,
                    found.unsettled.to_string(),
                ]);
            }
            format!(
                "Measured: the fewest bits at which 95% of the words that succeed unrounded keep their first half.\n\
                 This is about typical words, and says nothing of the distance.\n{}",
                aligned(&grid)
            )
        };
        output.result(json, text)?;
        Ok(Ending::done_if(rows[0].2.bits.is_some()))
    }
}
