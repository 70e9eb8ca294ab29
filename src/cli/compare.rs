use clap::ArgGroup;
use serde_json::json;

use super::flags::{CodeFlags, DamageFlags, DecodingFlags};
use super::meter::Meter;
use super::output::Ending;
use super::output::Output;
use crate::code::channel::Amount;
use crate::code::encoder::DEFAULT_BITS;
use crate::decode::DecodeOptions;
use crate::error::Result;
use crate::experiment::compare::{Trials, require_trials};
use crate::experiment::statistics::{rate_text, wilson};
use crate::format::json::merged;
use crate::format::layout::{aligned, cells};
use crate::relaxation::Workspace;
use crate::relaxation::options::Stop;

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
    pub bits: u32,
    #[command(flatten)]
    pub sweep: Sweep,
}

/// The flags that `compare` and `precision` share.
#[derive(clap::Args)]
#[command(group(ArgGroup::new("damage").args(["errors", "rate"]).required(true)))]
pub struct Sweep {
    /// The lengths
    #[arg(short, value_name = "N,...", value_delimiter = ',')]
    n: Vec<usize>,
    /// The numbers of damaged positions
    #[arg(long, value_name = "K,...", value_delimiter = ',')]
    errors: Vec<usize>,
    /// The shares of all positions that are damaged
    #[arg(long, value_name = "R,...", value_delimiter = ',', allow_negative_numbers = true)]
    rate: Vec<f64>,
    /// Words at each point
    #[arg(long, value_name = "T", default_value_t = 100)]
    pub trials: usize,
    /// Picks the words
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
    /// The l2 norm of the dense noise in each word [default: that of --noise]
    #[arg(long, value_name = "ETA", allow_negative_numbers = true)]
    channel_noise: Option<f64>,
    /// Experiments always solve to the optimum
    #[arg(long, hide = true, value_enum)]
    stop: Option<Stop>,
    #[command(flatten)]
    damage: DamageFlags,
    #[command(flatten)]
    pub decoding: DecodingFlags,
    #[command(flatten)]
    pub code: CodeFlags,
}

impl Sweep {
    /// For each length, the decoding options and a source of words for each amount of damage.
    pub fn points(&self, bits: u32) -> Result<Vec<(DecodeOptions, Vec<Trials>)>> {
        require_trials(self.trials)?;
        if self.stop == Some(Stop::Message) {
            super::output::warn("experiments always solve to the optimum, so --stop message has no effect");
        }
        let amounts: Vec<_> =
            self.errors.iter().copied().map(Amount::Count).chain(self.rate.iter().copied().map(Amount::Rate)).collect();
        let at_length = |code| {
            let source = |amount: &Amount| {
                let channel = self.damage.channel(
                    amount.clone(),
                    self.channel_noise.or(self.decoding.noise),
                    crate::Code::length(code),
                )?;
                Ok(Trials { bits, ..Trials::new(code, channel, self.seed) })
            };
            Ok((
                self.decoding.options_for_trials(code, &self.code.read_options())?,
                amounts.iter().map(source).collect::<Result<_>>()?,
            ))
        };
        self.code.codes(&self.n)?.iter().map(at_length).collect()
    }
}

impl Args {
    pub fn run(self, output: &Output) -> Result<Ending> {
        let (points, trials) = (self.sweep.points(self.bits)?, self.sweep.trials);
        let label = self.sweep.code.label(&points[0].1[0].code);
        let meter = Meter::new(points.iter().map(|point| point.1.len() * trials).sum());
        let mut rows = Vec::new();
        for (options, sources) in points {
            let workspace = Workspace::default();
            for source in sources {
                let (n, tallies) =
                    (source.code.length(), source.compare_in(&options, trials, &workspace, || meter.tick())?);
                let errors = source.channel.amount.count(n)?;
                rows.extend(options.decoders.iter().zip(tallies).map(|(&decoder, tally)| (n, errors, decoder, tally)));
            }
        }
        drop(meter);

        let json = || {
            let rows = rows.iter().map(|(n, errors, decoder, tally)| {
                let [first_symbol, first_half, whole] =
                    [tally.first_symbol, tally.first_half, tally.whole].map(|count| wilson(count, tally.settled()));
                let intervals =
                    json!({ "intervals": { "first_symbol": first_symbol, "first_half": first_half, "whole": whole } });
                merged(merged(json!({ "n": n, "errors": errors, "decoder": decoder }), json!(tally)), intervals)
            });
            json!({ "family": label, "seed": self.sweep.seed, "rows": rows.collect::<Vec<_>>() })
        };
        let text = || {
            let mut grid = vec![cells(["n", "errors", "decoder", "first symbol", "first half", "whole", "unsettled"])];
            for (n, errors, decoder, tally) in &rows {
                let rates =
                    [tally.first_symbol, tally.first_half, tally.whole].map(|count| rate_text(count, tally.settled()));
                grid.push(
                    [n.to_string(), errors.to_string(), decoder.name().into()]
                        .into_iter()
                        .chain(rates)
                        .chain([tally.unsettled.to_string()])
                        .collect(),
                );
            }
            format!(
                "{label}: measured on {trials} words a row; rates among the settled, with 95% intervals\n{}",
                aligned(&grid)
            )
        };
        output.result(json, text)?;
        Ok(Ending::Done)
    }
}
