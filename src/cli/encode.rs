use std::path::PathBuf;

use serde_json::json;

use super::flags::CodeFlags;
use super::output::{Ending, Output, Warnings, with_warnings};
use crate::code::encoder::{DEFAULT_BITS, encode};
use crate::error::Result;
use crate::format::Source;

const EXAMPLES: &str = "\
Examples:
  treecode encode --family sunflower --bytes poem.txt -o word.csv
  seq 1 20 | treecode encode --family newton -";

/// Encode a message of integers, or any file, as a word
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Integers of any size as a row, a column or a list; "-" is standard input
    message: PathBuf,
    /// Take the file as it is, one symbol for each byte
    #[arg(long)]
    bytes: bool,
    /// Fractional bits to which each a is right; integer codes are exact
    #[arg(long, value_name = "P", default_value_t = DEFAULT_BITS)]
    bits: u32,
    /// Write the word to a file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    code: CodeFlags,
}

impl Args {
    pub fn run(self, output: &Output) -> Result<Ending> {
        let settings = self.code.settings();
        output.guard(self.output.as_deref(), settings.inputs([&*self.message]))?;
        let source = Source::open(&self.message)?;
        let message =
            with_warnings(if self.bytes { source.byte_message() } else { source.message(&settings.read_options()) }?);
        let code = settings.code(Some(message.len()), &Warnings)?;
        let facts = json!({ "family": code.family().name(), "n": code.length() });
        output.word(&encode(&code, &message, self.bits)?, self.output.as_deref(), facts)?;
        Ok(Ending::Done)
    }
}
