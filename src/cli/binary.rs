use std::path::{Path, PathBuf};

use super::output::{Ending, Output, positions_text, standard_output, to_standard_error, warn, with_warnings};
use crate::binary::ladder::Ladder;
use crate::binary::word::{BinaryWord, bits_of, bytes_of, digits_of};
use crate::decode::Decoder;
use crate::error::Result;
use crate::format::json::{binary_decoding_json, ladder_json};
use crate::format::{Source, files};

const EXAMPLES: &str = "\
Examples:
  treecode binary encode photo.jpg -o word.hex
  treecode corrupt word.hex --rate 0.1 -o damaged.hex
  treecode binary decode damaged.hex -o restored.jpg";

/// Encode or decode with the binary tree code
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Encode any file, one symbol for each bit
    #[command(after_help = EXAMPLES)]
    Encode {
        /// The file; "-" is standard input
        file: PathBuf,
        /// Write the word to a file
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Guess the input of a binary word or of a prefix of one, and say how much can be trusted
    #[command(after_help = EXAMPLES)]
    Decode {
        /// The word; "-" is standard input
        file: PathBuf,
        /// The decoder of the integers in a window
        #[arg(long, value_enum, default_value_t)]
        decoder: ExactDecoder,
        /// Write the guess to a file
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum ExactDecoder {
    /// The window decoder
    #[default]
    Window,
    /// The paper's decoder
    Polynomial,
}

impl From<ExactDecoder> for Decoder {
    fn from(choice: ExactDecoder) -> Self {
        match choice {
            ExactDecoder::Window => Self::Window,
            ExactDecoder::Polynomial => Self::Polynomial,
        }
    }
}

impl Args {
    pub fn run(self, output: &Output) -> Result<Ending> {
        let (Action::Encode { file, output: target } | Action::Decode { file, output: target, .. }) = &self.action;
        output.guard(target.as_deref(), [&**file])?;
        match self.action {
            Action::Encode { .. } => encode(&Source::open(file)?, target.as_deref(), output),
            Action::Decode { decoder, .. } => {
                let word = with_warnings(Source::open(file)?.binary_word()?);
                decode(&word, decoder.into(), target.as_deref(), output)
            }
        }
    }
}

fn encode(source: &Source, target: Option<&Path>, output: &Output) -> Result<Ending> {
    let ladder = source.parse(|_| Ladder::for_length(8 * source.bytes.len()))?.value;
    let (n, width, distance) = (ladder.length(), ladder.bits_per_symbol(), ladder.distance());
    let facts = ladder_json(&ladder);
    output.binary_word(&BinaryWord::encode(&ladder, &bits_of(&source.bytes))?, target, facts)?;
    if !output.json {
        to_standard_error(format_args!("{n} symbols, {width} bits per symbol; proved distance at least {distance}"));
    }
    Ok(Ending::Done)
}

fn decode(word: &BinaryWord, decoder: Decoder, target: Option<&Path>, output: &Output) -> Result<Ending> {
    let decoding = word.decode(decoder)?;
    let (received, trusted, bytes) = (decoding.bits.len(), decoding.trusted_prefix, bytes_of(&decoding.bits));
    let spare_bits = digits_of(&decoding.bits[8 * bytes.len()..]);
    let erasures = word.erasures();
    let target = target.or((!output.json).then(standard_output)).map(Path::to_path_buf);
    if let Some(target) = &target {
        files::write(target, |out| out.write_all(&bytes))?;
        if !spare_bits.is_empty() {
            warn(format_args!("the last bits, {spare_bits}, fill no byte and were not written"));
        }
    }
    let json = || binary_decoding_json(word, &decoding, decoder);
    let text = || {
        let rest = if trusted < received { "; the rest is a guess" } else { "" };
        format!(
            "received: {received} of {} symbols, {erasures} of them erased\n\
             corrected: {} symbols: {}\n\
             trusted: the first {trusted} of {received} bits, which every nearest codeword shares (proved){rest}",
            word.ladder().length(),
            decoding.errors.len(),
            positions_text(&decoding.errors)
        )
    };
    output.result_beside(&[&target], json, text)?;
    Ok(Ending::done_if(trusted > 0))
}
