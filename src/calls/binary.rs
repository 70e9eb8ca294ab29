//! The binary code.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::request::Request;
use crate::binary::word::BinaryWord;
use crate::decode::Decoder;
use crate::error::Result;
use crate::experiment::jobs::{BinaryDistanceSettings, CorruptSettings};
use crate::experiment::settings::BinaryCode;
use crate::format::files;
use crate::format::json::{binary_decoding_json, close_pair_json, ladder_json};

/// The word of these bits.
pub fn encode(bits: &[bool], request: &Request) -> Result<BinaryWord> {
    BinaryWord::encode(&request.settings::<BinaryCode>()?.ladder(bits.len())?, bits)
}

/// What `binary encode` reports.
pub fn facts(word: &BinaryWord) -> Value {
    ladder_json(word.ladder())
}

/// A damaged copy, and the positions hit.
pub fn corrupt(word: &BinaryWord, request: &Request) -> Result<(BinaryWord, Value)> {
    let (settings, mut word) = (request.settings::<CorruptSettings>()?, word.clone());
    let positions = settings.apply_to_binary(&mut word)?;
    Ok((word, json!(positions)))
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Decoding {
    decoder: Option<Decoder>,
}

/// The object that `binary decode` prints.
pub fn decode(word: &BinaryWord, request: &Request) -> Result<Value> {
    let decoder = request.settings::<Decoding>()?.decoder.unwrap_or(word.ladder().usual_decoder());
    Ok(binary_decoding_json(word, &word.decode(decoder)?, decoder))
}

/// The object that `binary distance` prints.
pub fn distance(request: &Request) -> Result<Value> {
    let (ladder, pair) = request.settings::<BinaryDistanceSettings>()?.run()?;
    Ok(close_pair_json(&ladder, &pair))
}

/// Writes the word's file.
pub fn save(word: &BinaryWord, path: &Path) -> Result<()> {
    files::require_text_format(path)?;
    files::write(path, |out| word.write(out))
}
