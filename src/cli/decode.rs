use std::path::{Path, PathBuf};

use super::decoding_report::{as_text, real_as_text};
use super::keywords::Keywords;
use super::meter::Meter;
use super::output::{Ending, Output, Titles, Warnings, warn};
use super::stream;
use crate::code::word::Word;
use crate::error::Result;
use crate::experiment::jobs::{Answer, DecodeSettings};
use crate::experiment::settings::{CodeSettings, ON_INTEGERS, warn_of_unread};
use crate::figure::Figure;
use crate::format::json::Messages;
use crate::format::{Loaded, ReadOptions, files};

const EXAMPLES: &str = "\
Examples:
  treecode decode damaged.csv --bytes -o poem.txt
  treecode decode --family sunflower from_numpy.csv --weights balanced
  treecode decode damaged.csv --decoder l1 --stop optimum --certificate --json
  treecode decode damaged.csv --figure decode.pdf
  treecode decode mostly_destroyed.csv --decoder lattice --accept confirmed -o message.txt
  treecode decode noisy.csv --real --noise 0.05
  tail -n +1 -f word.csv | treecode decode --stream --delay 32

Without --decoder, the quick decoders run first, and slow ones only while nothing fits the word.
A note names each decoder that was left out or cut short.";

const NOT_FOR_STREAMS: [&str; 13] = [
    "figure",
    "budget",
    "real",
    "stop",
    "certificate",
    "bytes",
    "export",
    "solver",
    "noise",
    "rows",
    "reweight",
    "complex",
    "working_bits",
];

/// Decode a word by l1 and by an exact decoder, and say how much can be trusted
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The word; "-" is standard input
    #[arg(required_unless_present = "stream")]
    word: Option<PathBuf>,
    /// Fractional bits to which each a is right, for a word with no `bits` line
    #[arg(long, value_name = "P")]
    bits: Option<u32>,
    /// Read positions as they arrive, and write a line at,i,z for each estimate or revision
    #[arg(long, requires = "delay", conflicts_with_all = NOT_FOR_STREAMS)]
    stream: bool,
    /// Give symbol i when position i + D has come
    #[arg(long, value_name = "D", requires = "stream")]
    delay: Option<usize>,
    /// The most positions of a stream that are solved for at once [default: 1024, and up to 16384 while nothing fits]
    #[arg(long, value_name = "W", requires = "stream")]
    window: Option<usize>,
    /// Show and write the message as one byte for each symbol
    #[arg(long, conflicts_with = "real")]
    bytes: bool,
    /// Write the message to a file: one symbol a line, or .json, .npy, .npz or .mat
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Draw the damage, the corrections, the trusted prefix and the dual vector, as .svg, .pdf or .png
    #[arg(long, value_name = "FILE")]
    figure: Option<PathBuf>,
    #[command(flatten)]
    titles: Titles,
    #[command(flatten)]
    job: Keywords<DecodeSettings>,
    #[command(flatten)]
    code: Keywords<CodeSettings>,
}

impl Args {
    pub fn run(self, output: &Output) -> Result<Ending> {
        let settings = self.code.one()?;
        let job = DecodeSettings { figure: self.figure.is_some(), ..self.job.one()? };
        let DecodeSettings { decoding, certificate, .. } = &job;
        settings.warn_of_label(&Warnings);
        let source = self.word.as_deref().unwrap_or(Path::new("-"));
        let inputs = settings.inputs([source].into_iter().chain(decoding.weights.files()));
        output.guard(job.export.as_deref(), inputs.clone())?;
        let taken = inputs.into_iter().chain(job.export.as_deref());
        output.guard(self.output.as_deref(), taken.clone())?;
        output.guard(self.figure.as_deref(), taken.chain(self.output.as_deref()))?;
        self.figure.as_deref().map(Figure::require_format).transpose()?;
        self.output.as_deref().filter(|_| !self.bytes).map(files::require_data_format).transpose()?;
        self.titles.among(&self.figure);
        warn_of_unread(&Warnings, [("guess", job.guess && self.output.is_none())], "without -o");
        if let Some(delay) = self.delay {
            warn_of_unread(&Warnings, [("seed", job.seed != 0)], "on a stream");
            let reading = ReadOptions { bits: self.bits, ..settings.read_options() };
            let stream = stream::StreamJob {
                source,
                target: self.output.as_deref(),
                code: &settings,
                reading,
                json: output.json,
                accept: job.accept,
                takes_a_guess: job.guess,
            };
            return stream.run(decoding.stream_options(delay, self.window, self.job.has("weights"), &Warnings)?);
        }

        let Loaded { value: word, mut notes } = {
            // Standard input may be waiting for its writer, which is no work of ours.
            let _meter = (!files::is_standard_stream(source)).then(|| Meter::doing("reading"));
            settings.word(source, &settings.word_options(self.bits, job.real), &Warnings)?
        };
        warn_of_unread(&Warnings, [("bits", self.bits.is_some() && word.code.is_integral())], ON_INTEGERS);
        notes.extend(job.cautions(&word));
        notes.iter().for_each(warn);

        let answer = job.run(&word, &settings.read_options(), &Meter::new())?;
        answer.notes().iter().for_each(warn);
        let written = self.write_files(&answer, &word, &job);
        let text = || match &answer {
            Answer::Integers(decoding) => as_text(&word, decoding, job.accept, self.bytes, *certificate),
            Answer::Reals(found) => real_as_text(&word, found, *certificate),
        };
        output.result_beside(
            &[&self.output, &job.export],
            || answer.to_json(&word, &notes, *certificate, Messages::Spelt),
            text,
        )?;
        // A file that could not be written does not cost the report.
        written.map(|()| Ending::done_if(answer.is_conclusive(job.accept)))
    }

    fn write_files(&self, answer: &Answer, word: &Word, job: &DecodeSettings) -> Result<()> {
        if let Some(path) = &self.output {
            answer.write(path, self.bytes, job)?.into_iter().for_each(warn);
        }
        self.figure.iter().try_for_each(|path| answer.figure(word)?.titled(!self.titles.no_title).write(path))
    }
}
