use std::path::{Path, PathBuf};

use super::Ending;
use super::decoding_report::{as_bytes, as_json, as_text};
use super::flags::{CodeFlags, DecodingFlags};
use super::meter::Meter;
use super::output::{Output, warn};
use crate::code::trust::Verdict;
use crate::code::word::{TELLING_BITS, Word};
use crate::decode::{Decoder, decode};
use crate::error::{Result, refuse};
use crate::format::{export, files};
use crate::relaxation::options::Stop;

const EXAMPLES: &str = "\
Examples:
  treecode decode damaged.csv --bytes -o poem.txt
  treecode decode --family sunflower from_numpy.csv --weights balanced
  treecode decode damaged.csv --decoder l1 --stop optimum --certificate --json

Without --decoder, l1 and window both run, unless l1 would take over half a minute.";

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
        let inputs = self.code.inputs([&*self.word].into_iter().chain(self.decoding.weights.file()));
        output.guard(self.export.as_deref(), inputs.clone())?;
        output.guard(self.output.as_deref(), inputs.into_iter().chain(self.export.as_deref()))?;
        let loaded = self.code.word(&self.word)?;
        let (word, mut notes) = (loaded.value, loaded.notes);
        notes.extend(word.code.distance_warning().map(String::from));
        notes.extend(coarseness(&word));
        notes.iter().for_each(warn);

        let mut options = self.decoding.options(&word.code, &self.code.read_options())?;
        if self.certificate && !options.decoders.is_empty() && !options.decoders.contains(&Decoder::L1) {
            refuse!("--certificate belongs to l1, which --decoder leaves out");
        }
        options.l1.stop = self.stop.unwrap_or(if self.certificate { Stop::Optimum } else { Stop::Message });
        (options.l1.seed, options.polynomial.seed) = (self.seed, self.seed);
        if let Some(path) = &self.export {
            export::write(path, &word, &options.l1)?;
        }
        let decoding = {
            let meter = Meter::new(0);
            options.l1.progress = meter.progress();
            decode(&word, &options)?
        };
        decoding.notes().iter().for_each(warn);
        notes.extend_from_slice(decoding.notes());

        let best = decoding.best();
        if let Some(path) = &self.output {
            self.write_message(path, &best.verdict)?;
        }
        let json = || as_json(&word, &decoding, &notes, self.certificate);
        output.result_beside(&[&self.output, &self.export], json, || {
            as_text(&word, &decoding, self.bytes, self.certificate)
        })?;
        Ok(Ending::done_if(best.verdict.trusted_prefix > 0 && !best.is_unsettled()))
    }

    fn write_message(&self, path: &Path, verdict: &Verdict) -> Result<()> {
        let (trusted, n) = (verdict.trusted_prefix, verdict.message.len());
        if trusted == 0 && !files::is_standard_stream(path) {
            warn(format_args!(
                "no symbol can be trusted, so {} was not written; `-o -` prints the guess",
                path.display()
            ));
            return Ok(());
        }
        let bytes = as_bytes(&verdict.message);
        if let Some(i) = bytes[..trusted].iter().position(Option::is_none).filter(|_| self.bytes) {
            refuse!(
                "symbol {i} of the message is not a byte, so {} was not written; leave out --bytes",
                path.display()
            );
        }
        if trusted < n {
            warn(format_args!(
                "of the {n} symbols written, the last {} are guesses; `?` stands where there is none",
                n - trusted
            ));
        }
        files::write(path, |out| match self.bytes {
            true => out.write_all(&bytes.iter().map(|byte| byte.unwrap_or(b'?')).collect::<Vec<_>>()),
            false => verdict
                .message
                .iter()
                .try_for_each(|symbol| writeln!(out, "{}", symbol.as_ref().map_or("?".into(), |z| z.to_string()))),
        })
    }
}

/// An exact image shows what the rounding hides, so only a word without one is warned of.
fn coarseness(word: &Word) -> Option<String> {
    if word.residues.is_some() {
        return None;
    }
    let bits = || (0..word.len()).filter(|&j| word.pairs[j].a.is_some()).filter_map(|j| Some((j, word.bits_at(j)?)));
    if let Some((j, _)) = bits().find(|entry| entry.1 < 0) {
        return Some(format!(
            "`a` is not known to within 1 at position {j}, and the trusted prefix cannot rest on such an entry; \
             write it with more digits"
        ));
    }
    let warning = "`a` is so coarse that a wrong symbol may hide in its rounding; \
                   the trusted prefix is only evidence at that precision";
    (2 * bits().filter(|entry| entry.1 < TELLING_BITS).count() > bits().count()).then(|| warning.into())
}
