use super::keywords::Keywords;
use super::meter::Meter;
use super::output::{Ending, Output, RowFiles, to_standard_error};
use crate::error::Result;
use crate::experiment::jobs::{CompareRow, CompareSettings};
use crate::experiment::report::comparison::Comparison;
use crate::experiment::statistics::rate_text;
use crate::format::json::name_of;
use crate::format::layout::{Grid, aligned, distinct};
use crate::relaxation::options::Norm;

const EXAMPLES: &str = "\
Examples:
  treecode compare --family sunflower,chaos -n 256 --rate 0.05:0.05:0.35 -o rates.csv -o rates.svg
  treecode compare --family newton -n 64 --errors 2,4,8 --pattern burst --trials 50
  treecode compare --family sunflower -n 256 --rate 0.2 --decoder l1 --weights unit,balanced --until-failures 20
  treecode compare --family harmonic -n 256 --rate 0.25 --decoder l1,log-sum --channel add,replace,splice,zero
  treecode compare --family chaos -n 128 --rate 0.1 --delay 0:4:32 -o delay.svg
  treecode compare --family harmonic -n 512 --rate 0.2 --stream --delay 8,32 --time
  treecode compare --family chaos -n 128 --real --rate 0.1 --pattern head --snr 20:20:80

Any number or choice takes a list, and a list of numbers may hold ranges, FROM:STEP:TO.
With --noise, the words get dense noise of that norm too, unless --channel-noise or --snr gives another.";

/// Measure the decoders' success rates on the same seeded words
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    files: RowFiles,
    #[command(flatten)]
    settings: Keywords<CompareSettings>,
}

impl Args {
    pub fn run(self, output: &Output) -> Result<Ending> {
        let all = self.settings.all()?;
        let settings = &all[0];
        self.files.guard(output, &settings.sweep.code.inputs(settings.sweep.decoding.weights.files()))?;
        let rows = CompareSettings::run_all(&all, &Meter::new())?;
        let comparison = Comparison::new(&rows, settings.sweep.seed)?;

        let notes = String::from_iter(comparison.notes().iter().map(|note| format!("note: {note}\n")));
        let text = as_text(settings, &rows, &comparison) + &notes;
        self.files
            .deliver(output, comparison.to_json(), text, |path, has_title| comparison.write_as(path, has_title))?;
        if let Some(folder) = &settings.keep_failures {
            let kept: usize = rows.iter().map(|row| row.tally.settled() - row.tally.first_half).sum();
            to_standard_error(format_args!(
                "kept {kept} words in {}; the line `# decode:` of each has the flags that repeat its failure",
                folder.display()
            ));
        }
        Ok(Ending::Done)
    }
}

fn as_text(settings: &CompareSettings, rows: &[CompareRow], comparison: &Comparison) -> String {
    let further_keys = &comparison.further_keys();
    let (families, trials) = (distinct(rows.iter().map(|row| row.family.as_str())).join(", "), settings.sweep.trials);
    let method = match settings.until_failures {
        None => format!("on {trials} words a row; rates among the settled, with 95% intervals"),
        Some(failures) => format!(
            "until {failures} wrong first halves or {trials} words; rates among the settled, with 95% intervals that allow for the stop"
        ),
    };
    let columns: Vec<_> = rows.iter().map(|row| columns(row, settings, further_keys)).collect();
    let is_shown = |&k: &usize| match columns[0][k].0.as_str() {
        "norm" => rows.iter().any(|row| row.norm == Some(Norm::Positions)),
        "family" | "weights" => distinct(columns.iter().flat_map(|row| &row[k].1)).len() > 1,
        _ => columns.iter().any(|row| row[k].1.is_some()),
    };
    let shown: Vec<usize> = (0..columns[0].len()).filter(is_shown).collect();
    let mut grid: Grid = vec![shown.iter().map(|&k| columns[0][k].0.clone()).collect()];
    grid.extend(columns.iter().map(|row| shown.iter().map(|&k| row[k].1.clone().unwrap_or("-".into())).collect()));
    let channel = if further_keys.iter().any(|key| key == "channel") {
        String::new()
    } else {
        format!(", channel {}", rows[0].setting("channel"))
    };
    let shared = String::from_iter(comparison.shared_settings().iter().map(|setting| format!(", {setting}")));
    format!("{families}{channel}{shared}: measured {method}\n{}", aligned(&grid))
}

/// Each column's name, and this row's cell if it has one.
fn columns(row: &CompareRow, settings: &CompareSettings, further_keys: &[String]) -> Vec<(String, Option<String>)> {
    let CompareRow { tally, measures, .. } = row;
    let rate = |count, interval| Some(rate_text(count, tally.settled(), interval));
    let setting = [
        ("family", Some(row.family.clone())),
        ("n", Some(row.n.to_string())),
        ("rate", row.rate.map(|rate| rate.to_string())),
        ("errors", Some(row.errors.to_string())),
        ("snr", row.snr.map(|snr| snr.to_string())),
    ];
    let swept = further_keys.iter().map(|key| (key.as_str(), Some(row.setting(key))));
    let decoding = [
        ("decoder", Some(row.decoder_name.clone())),
        ("weights", row.weights.clone()),
        ("norm", row.norm.map(name_of)),
        ("words", settings.until_failures.map(|_| tally.trials.to_string())),
    ];
    let rates = measures.intervals(tally).map(|(key, count, interval)| (key, rate(count, interval)));
    let rest = [
        ("symbol error rate", Some(format!("{:.2e}", row.symbol_error_rate()))),
        ("relative error", measures.relative_error.map(|error| format!("{error:.2e}"))),
        ("unsettled", Some(tally.unsettled.to_string())),
        ("seconds", measures.seconds.map(|seconds| format!("{seconds:.2e}"))),
        ("bits a position", measures.bits_per_position.map(|bits| bits.to_string())),
    ];
    let heading = |delay: &usize| if settings.stream { "right when due".into() } else { format!("delay {delay}") };
    let at_delay = |(delay, &count): (_, &usize)| (heading(delay), rate(count, measures.interval(count, tally)));
    let named = setting
        .into_iter()
        .chain(swept)
        .chain(decoding)
        .chain(rates)
        .chain(rest)
        .map(|(name, cell)| (name.replace('_', " "), cell));
    named.chain(measures.right_at_delay.iter().map(at_delay)).collect()
}
