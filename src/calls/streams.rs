//! Streams, with the cells of a position as text.

use serde::{Deserialize, Serialize};

use super::request::Request;
use crate::code::encoder::DEFAULT_BITS;
use crate::code::stream::StreamEncoder;
use crate::decode::stream::{Estimate, StreamDecoder, StreamOptions};
use crate::error::{Result, refuse};
use crate::experiment::monitor::Monitor;
use crate::experiment::settings::{CodeSettings, DecoderChoice, DecodingSettings, WeightsChoice};
use crate::family::Family;
use crate::family::growing::Growing;
use crate::format::word::loose::LoosePositions;
use crate::format::{ReadOptions, Source};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Sending {
    n: Option<usize>,
    bits: Option<u32>,
    code: CodeSettings,
}

fn family(request: &Request, mut code: CodeSettings, monitor: &dyn Monitor) -> Result<Family> {
    request.place_code(&mut code);
    code.parameters(monitor)?.family()
}

/// The encoder of `encode --stream`.
pub fn encoder(request: &Request, monitor: &dyn Monitor) -> Result<StreamEncoder> {
    let Sending { n, bits, code } = request.settings()?;
    StreamEncoder::new(&family(request, code, monitor)?, n, bits.unwrap_or(DEFAULT_BITS))
}

/// Encodes one symbol, and gives the row that a word's file would have for it, without its index.
pub fn send(encoder: &mut StreamEncoder, symbol: &str) -> Result<Vec<String>> {
    let mut symbols = Source::new("the symbol", symbol).message(&ReadOptions::default())?.value;
    let position = encoder.push(symbols.remove(0))?;
    Ok(encoder.row_text(0, &position).split(',').skip(1).map(String::from).collect())
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Receiving {
    delay: Option<usize>,
    window: Option<usize>,
    bits: Option<u32>,
    decoder: Vec<DecoderChoice>,
    weights: Option<WeightsChoice>,
    code: CodeSettings,
}

/// The decoder of `decode --stream`. Its first position shows whether the stream has an exact image.
pub struct Receiver {
    family: Family,
    options: StreamOptions,
    positions: LoosePositions,
    /// `None` until the first position.
    pub decoder: Option<StreamDecoder>,
}

impl Receiver {
    /// Fails if no decoder could serve the stream, even with an image.
    pub fn new(request: &Request, monitor: &dyn Monitor) -> Result<Self> {
        let Receiving { delay, window, bits, decoder, weights, code } = request.settings()?;
        let Some(delay) = delay else { refuse!("the delay is missing") };
        let (family, has_weights) = (family(request, code, monitor)?, weights.is_some());
        let decoding =
            DecodingSettings { decoder, weights: weights.unwrap_or_default(), ..DecodingSettings::default() };
        let options = decoding.stream_options(delay, window, has_weights)?;
        StreamDecoder::new(&family, StreamOptions { has_image: true, bits: bits.unwrap_or(0), ..options.clone() })?;
        let code = Growing::new(&family, None)?.code;
        code.distance_warning().inspect(|warning| monitor.warn(warning));
        Ok(Self { positions: LoosePositions::new(&code, bits), family, options, decoder: None })
    }

    /// Takes the next position.
    pub fn push(&mut self, z: &str, a: &str, residue: Option<u64>) -> Result<Vec<Estimate>> {
        let position = self.positions.next(z, a, residue)?;
        let decoder = match self.decoder.take() {
            Some(decoder) => decoder,
            None => StreamDecoder::new(
                &self.family,
                StreamOptions { has_image: residue.is_some(), ..self.options.clone() },
            )?,
        };
        self.decoder.insert(decoder).push(&position)
    }
}
