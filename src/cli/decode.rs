use std::path::PathBuf;

use super::decoding_report::as_text;
use super::flags::{CodeFlags, DecodingFlags};
use super::meter::Meter;
use super::output::{Ending, Output, Warnings, warn};
use crate::decode::{Decoder, decode};
use crate::error::{Result, refuse};
use crate::experiment::monitor::Monitor;
use crate::format::json::decoding_json;
use crate::format::{export, message};
use crate::relaxation::options::Stop;

const EXAMPLES: &str = "\
Examples:
  treecode decode damaged.csv --bytes -o poem.txt
  treecode decode --family sunflower from_numpy.csv --weights balanced
  treecode decode damaged.csv --decoder l1 --stop optimum --certificate --json

Without --decoder, l1 and window both run, unless one would be slow and the other has an answer.";

/// Decode a word by l1 and by an exact decoder, and say how much can be trusted
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The word; "-" is standard input
    word: PathBuf,
    /// When l1 may end [default: message, or optimum with --certificate]
    #[arg(long, value_enum)]
    stop: Option<Stop>,
    /// Print the minimiser and the dual vector, exactly
    #[arg(long)]
    certificate: bool,
    /// Show and write the message as one byte for each symbol
    #[arg(long)]
    bytes: bool,
    /// Write the message to a file, one symbol a line
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the optimisation problem as .cbf, or for an integer code as an exact .lp
    #[arg(long, value_name = "FILE")]
    export: Option<PathBuf>,
    /// Picks --rows and the attempts of the polynomial decoder
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    decoding: DecodingFlags,
    #[command(flatten)]
    code: CodeFlags,
}

impl Args {
    pub fn run(self, output: &Output) -> Result<Ending> {
        let (settings, decoding) = (self.code.settings(), self.decoding.settings());
        let inputs = settings.inputs([&*self.word].into_iter().chain(decoding.weights.file()));
        output.guard(self.export.as_deref(), inputs.clone())?;
        output.guard(self.output.as_deref(), inputs.into_iter().chain(self.export.as_deref()))?;
        let loaded = settings.word(&self.word, &Warnings)?;
        let (word, mut notes) = (loaded.value, loaded.notes);
        notes.extend(word.cautions());
        notes.iter().for_each(warn);

        let mut options = decoding.options(&word.code, &settings.read_options(), &Warnings)?;
        if self.certificate && !options.decoders.is_empty() && !options.decoders.contains(&Decoder::L1) {
            refuse!("--certificate belongs to l1, which --decoder leaves out");
        }
        options.l1.stop = self.stop.unwrap_or(if self.certificate { Stop::Optimum } else { Stop::Message });
        (options.l1.seed, options.polynomial.seed) = (self.seed, self.seed);
        if let Some(path) = &self.export {
            export::write(path, &word, &options.l1)?;
        }
        let decoding = {
            let meter = Meter::new();
            options.l1.progress = meter.progress();
            decode(&word, &options)?
        };
        decoding.notes().iter().for_each(warn);
        notes.extend_from_slice(decoding.notes());

        let best = decoding.best();
        if let Some(path) = &self.output {
            message::write(path, &best.verdict, self.bytes)?.into_iter().for_each(warn);
        }
        let json = || decoding_json(&word, &decoding, &notes, self.certificate);
        output.result_beside(&[&self.output, &self.export], json, || {
            as_text(&word, &decoding, self.bytes, self.certificate)
        })?;
        Ok(Ending::done_if(best.verdict.trusted_prefix > 0 && !best.is_unsettled()))
    }
}
