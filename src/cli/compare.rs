use serde_json::{Value, json};

use super::flags::SweepFlags;
use super::meter::Meter;
use super::output::{Ending, Output};
use crate::code::encoder::DEFAULT_BITS;
use crate::error::Result;
use crate::experiment::jobs::{CompareRow, CompareSettings};
use crate::experiment::statistics::{rate_text, wilson};
use crate::format::json::merged;
use crate::format::layout::{aligned, cells};

const EXAMPLES: &str = "\
Examples:
  treecode compare --family sunflower -n 64,128 --rate 0.1,0.2
  treecode compare --family newton -n 64 --errors 2,4,8 --pattern burst --trials 50
  treecode compare --family sunflower -n 256 --rate 0.2 --decoder l1 --weights balanced

With --noise, the words get dense noise of that norm too, unless --channel-noise gives another.";

/// Measure the decoders' success rates on the same seeded words
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Fractional bits kept in each a
    #[arg(long, value_name = "P", default_value_t = DEFAULT_BITS)]
    bits: u32,
    #[command(flatten)]
    sweep: SweepFlags,
}

impl Args {
    pub fn run(self, output: &Output) -> Result<Ending> {
        let settings = CompareSettings { bits: self.bits, sweep: self.sweep.settings() };
        let rows = settings.run(&Meter::new())?;
        let (family, sweep) = (&rows[0].family, &settings.sweep);
        let json =
            || json!({ "family": family, "seed": sweep.seed, "rows": rows.iter().map(row_json).collect::<Value>() });
        let text = || {
            let heading = cells(["n", "errors", "decoder", "first symbol", "first half", "whole", "unsettled"]);
            let table = aligned(&std::iter::once(heading).chain(rows.iter().map(row_cells)).collect());
            format!(
                "{family}: measured on {} words a row; rates among the settled, with 95% intervals\n{table}",
                sweep.trials
            )
        };
        output.result(json, text).map(|()| Ending::Done)
    }
}

fn row_json(row: &CompareRow) -> Value {
    let intervals = row.tally.successes().map(|(key, count)| (key, json!(wilson(count, row.tally.settled()))));
    merged(json!(row), json!({ "intervals": Value::from_iter(intervals) }))
}

fn row_cells(CompareRow { n, errors, decoder, tally, .. }: &CompareRow) -> Vec<String> {
    let rates = tally.successes().map(|(_, count)| rate_text(count, tally.settled()));
    [&[n.to_string(), errors.to_string(), decoder.name().into()], &rates[..], &[tally.unsettled.to_string()]].concat()
}
