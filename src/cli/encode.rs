use std::path::PathBuf;

use serde_json::json;

use super::keywords::Keywords;
use super::meter::Meter;
use super::output::{Ending, Output, Warnings, with_warnings};
use super::stream;
use crate::code::encoder::DEFAULT_BITS;
use crate::code::message::{Message, symbols_drawn};
use crate::code::sending::Sending;
use crate::code::stream::StreamEncoder;
use crate::error::{Result, refuse};
use crate::experiment::monitor::Monitor;
use crate::experiment::settings::{CodeSettings, ON_INTEGERS, warn_of_unread};
use crate::format::Source;
use crate::format::message_stream::MessageStream;
use crate::number::format::NumberFormat;

const EXAMPLES: &str = "\
Examples:
  treecode encode --family sunflower --bytes poem.txt -o word.csv
  seq 1 20 | treecode encode --family newton -
  treecode encode --family chaos --random 256 --real -o word.csv
  seq 1 1000 | treecode encode --family chaos --stream | treecode decode --stream --delay 32";

/// Encode a message of integers or of real numbers, or any file, as a word
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Integers of any size as a row, a column or a list; "-" is standard input
    #[arg(required_unless_present_any = ["random", "stream"])]
    message: Option<PathBuf>,
    /// Encode this many random bytes, or with --real standard normal numbers
    #[arg(long, value_name = "N", conflicts_with_all = ["message", "bytes", "length"])]
    random: Option<usize>,
    /// Picks them [default: 0]
    #[arg(long, value_name = "S", conflicts_with = "message")]
    seed: Option<u64>,
    /// The symbols are among 0 to Q - 1: random ones are drawn from those, and the word records it
    #[arg(long, value_name = "Q", conflicts_with = "real")]
    alphabet: Option<u64>,
    /// Take the file as it is, one symbol for each byte
    #[arg(long)]
    bytes: bool,
    /// The symbols are real numbers
    #[arg(long, conflicts_with_all = ["bytes", "stream"])]
    real: bool,
    /// Write and flush a position as each symbol arrives
    #[arg(long)]
    stream: bool,
    /// The most symbols that a stream will have, for a family that depends on its length [default: 65536]
    #[arg(short = 'n', value_name = "N", requires = "stream")]
    length: Option<usize>,
    /// Fractional bits to which each a is right; integer codes are exact
    #[arg(long, value_name = "P", default_value_t = DEFAULT_BITS)]
    bits: u32,
    /// In place of --bits: send each part of a as f32, f16 or bf16; one that overflows is erased
    #[arg(long, value_name = "FORMAT", conflicts_with_all = ["bits", "stream"])]
    number_format: Option<NumberFormat>,
    /// Send only every K-th coefficient, from position K - 1 on
    #[arg(long, value_name = "K", conflicts_with = "stream")]
    puncture: Option<usize>,
    /// Write the word to a file: text, .json, .npy, .npz or .mat
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    code: Keywords<CodeSettings>,
}

impl Args {
    pub fn run(self, output: &Output) -> Result<Ending> {
        let settings = self.code.one()?;
        let source = self.message.clone().unwrap_or("-".into());
        settings.warn_of_label(&Warnings);
        output.guard_data(self.output.as_deref(), settings.inputs(self.random.is_none().then_some(&*source)))?;
        if self.stream && output.json {
            refuse!("a stream is written as a word's rows; leave out --json");
        }
        if self.stream && self.random.is_none() {
            let mut encoder = StreamEncoder::new(&settings.parameters(&Warnings)?.family()?, self.length, self.bits)?;
            encoder.alphabet = symbols_drawn(false, self.alphabet)?.and(self.alphabet);
            warn_of_unread(&Warnings, [("seed", self.seed.is_some())], "without --random");
            let message = MessageStream::new(settings.read_options(), self.bytes);
            return stream::encode(encoder, message, &source, self.output.as_deref());
        }
        let message = match self.random {
            Some(n) => Message::seeded(self.seed.unwrap_or(0), n, self.real, self.alphabet)?,
            None if self.bytes => Message::Integers(with_warnings(Source::open(source)?.byte_message()?)),
            None => with_warnings(Source::open(source)?.message_of(self.real, &settings.read_options())?),
        };
        let meter = Meter::doing("encoding");
        let code = settings.code(Some(message.len()), &meter)?;
        if self.random.is_some() {
            settings.warn_of_unread([], &meter);
            warn_of_unread(&meter, [("stream", self.stream)], "beside --random, whose symbols are all there at once");
        }
        warn_of_unread(&meter, [("bits", self.bits != DEFAULT_BITS && code.is_integral())], ON_INTEGERS);
        let facts = json!({ "family": code.family().name(), "n": code.length() });
        let sending = Sending::new(Some(self.bits), self.number_format, self.puncture)?;
        let (word, warning) = sending.send_with_warning(&message, &code, self.alphabet)?;
        warning.iter().for_each(|warning| meter.warn(warning));
        meter.end_before(self.output.as_deref());
        output.word(&word, self.output.as_deref(), facts)?;
        Ok(Ending::Done)
    }
}
