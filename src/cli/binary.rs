use std::path::{Path, PathBuf};

use super::keywords::Keywords;
use super::meter::Meter;
use super::output::{Ending, Output, positions_text, standard_output, to_standard_error, warn, with_warnings};
use crate::binary::ladder::Ladder;
use crate::binary::word::{BinaryWord, bits_of, bytes_of, digits_of};
use crate::decode::Decoder;
use crate::error::Result;
use crate::experiment::jobs::BinaryDistanceSettings;
use crate::experiment::settings::BinaryCode;
use crate::format::json::{binary_decoding_json, close_pair_json, ladder_json};
use crate::format::{Source, files};

const EXAMPLES: &str = "\
Examples:
  treecode binary encode photo.jpg -o word.hex
  treecode binary encode photo.jpg --family chaos --bits 16 -o word.hex
  treecode corrupt word.hex --rate 0.1 -o damaged.hex
  treecode binary decode damaged.hex -o restored.jpg
  treecode binary distance --family sunflower --bits 4 -n 8192";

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
        #[command(flatten)]
        code: Keywords<BinaryCode>,
    },
    /// Guess the input of a binary word or of a prefix of one, and say how much can be trusted
    #[command(after_help = EXAMPLES)]
    Decode {
        /// The word; "-" is standard input
        file: PathBuf,
        /// The decoder of the integers in a window [default: window for Newton's code, l1 for a rounded one]
        #[arg(long)]
        decoder: Option<Decoder>,
        /// Write the trusted bytes to a file
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        /// Write the guess that follows them too
        #[arg(long)]
        guess: bool,
    },
    /// Search for two inputs with close codewords, which bound the distance from above
    #[command(after_help = EXAMPLES)]
    Distance {
        #[command(flatten)]
        settings: Keywords<BinaryDistanceSettings>,
    },
}

impl Args {
    pub fn run(self, output: &Output) -> Result<Ending> {
        match self.action {
            Action::Encode { file, output: target, code } => {
                output.guard(target.as_deref(), [&*file])?;
                encode(&Source::open(file)?, &code.one()?, target.as_deref(), output)
            }
            Action::Decode { file, decoder, output: target, guess } => {
                output.guard(target.as_deref(), [&*file])?;
                let word = with_warnings(Source::open(file)?.binary_word()?);
                decode(&word, decoder.map_or(word.ladder().usual_decoder(), as_named), target.as_deref(), guess, output)
            }
            Action::Distance { settings } => distance(&settings.one()?, output),
        }
    }
}

/// `window` stands for either of the two, whichever the code takes.
fn as_named(decoder: Decoder) -> Decoder {
    if decoder == Decoder::RoundedWindow { Decoder::Window } else { decoder }
}

fn summary(ladder: &Ladder) -> String {
    let (n, width, distance) = (ladder.length(), ladder.bits_per_symbol(), ladder.distance());
    match ladder.is_distance_proved() {
        true => {
            let radius =
                ladder.guaranteed_errors().map(|errors| format!(", and any {errors} errors spare the first half"));
            format!(
                "{n} symbols, {width} bits per symbol; proved distance at least {distance}{}",
                radius.unwrap_or_default()
            )
        }
        false => format!(
            "{n} symbols, {width} bits per symbol; the distance of a rounded code is not proved (the design aims at {distance})"
        ),
    }
}

fn encode(source: &Source, code: &BinaryCode, target: Option<&Path>, output: &Output) -> Result<Ending> {
    let ladder = source.parse(|_| code.ladder(8 * source.bytes.len()))?.value;
    let meter = Meter::doing("encoding");
    let word = BinaryWord::encode(&ladder, &bits_of(&source.bytes))?;
    meter.end_before(target);
    output.binary_word(&word, target, ladder_json(&ladder))?;
    if !output.json {
        to_standard_error(summary(&ladder));
    }
    Ok(Ending::Done)
}

fn distance(settings: &BinaryDistanceSettings, output: &Output) -> Result<Ending> {
    let (ladder, pair) = Meter::during("searching", || settings.run())?;
    let text = || {
        format!(
            "{}\nthe distance is at most {}: the inputs with ones at {:?} and at {:?} differ in {} of the {} symbols from {} on{}",
            summary(&ladder),
            pair.bound(),
            pair.ones[0],
            pair.ones[1],
            pair.differing,
            pair.lag,
            pair.split,
            if pair.bound() < ladder.distance() {
                "\nso the code does NOT have the distance of its design"
            } else {
                ""
            }
        )
    };
    output.result(|| close_pair_json(&ladder, &pair), text).map(|()| Ending::Done)
}

/// Of the `received` bits, these are to be written.
fn write_bytes(target: &Path, bits: &[bool], received: usize) -> Result<()> {
    let bytes = bytes_of(bits);
    let name = target.display();
    if bits.len() < received && bytes.is_empty() {
        warn(format_args!("no byte can be trusted, so {name} was not written; --guess writes the guess"));
        return Ok(());
    }
    files::write(target, |out| out.write_all(&bytes))?;
    let spare_bits = digits_of(&bits[8 * bytes.len()..]);
    if bits.len() < received {
        warn(format_args!("{name} ends after the {} trusted bytes; --guess writes the rest", bytes.len()));
    } else if !spare_bits.is_empty() {
        warn(format_args!("the last bits, {spare_bits}, fill no byte and were not written"));
    }
    Ok(())
}

fn decode(
    word: &BinaryWord,
    decoder: Decoder,
    target: Option<&Path>,
    takes_a_guess: bool,
    output: &Output,
) -> Result<Ending> {
    let decoding = Meter::during("decoding", || word.decode(decoder.clone()))?;
    let (received, trusted) = (decoding.bits.len(), decoding.trusted_prefix);
    let erasures = word.erasures();
    let target = target.or((!output.json).then(standard_output)).map(Path::to_path_buf);
    if let Some(target) = &target {
        write_bytes(target, &decoding.bits[..if takes_a_guess { received } else { trusted }], received)?;
    }
    let json = || binary_decoding_json(word, &decoding, &decoder);
    let text = || {
        let claim = match word.ladder().is_distance_proved() {
            true => "which every nearest codeword shares (proved)",
            false => "as evidence: the distance of a rounded code is only measured",
        };
        let rest = if trusted < received { "; the rest is a guess" } else { "" };
        format!(
            "received: {received} of {} symbols, {erasures} of them erased\n\
             corrected: {} symbols: {}\n\
             trusted: the first {trusted} of {received} bits, {claim}{rest}",
            word.ladder().length(),
            decoding.errors.len(),
            positions_text(&decoding.errors)
        )
    };
    output.result_beside(&[&target], json, text)?;
    Ok(Ending::done_if(trusted > 0))
}
