//! Making, damaging and decoding words.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::request::Request;
use crate::code::encoder::DEFAULT_BITS;
use crate::code::message::Message;
use crate::code::word::Word;
use crate::decode::rounding_note;
use crate::error::{Result, refuse};
use crate::experiment::jobs::{CorruptSettings, DecodeSettings};
use crate::experiment::monitor::Monitor;
use crate::experiment::settings::CodeSettings;
use crate::family::Code;
use crate::format::{Loaded, ReadOptions, Source, files};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Encoding {
    bits: Option<u32>,
    real: bool,
    seed: u64,
}

/// Without a message, a random one is drawn.
pub fn encode(code: &Code, message: Option<&Source>, request: &Request, monitor: &dyn Monitor) -> Result<Word> {
    let Encoding { bits, real, seed } = request.settings()?;
    let message = match message {
        Some(source) => source.message_of(real, &ReadOptions::default())?.told_to(monitor),
        None => Message::seeded(seed, code.length(), real)?,
    };
    message.encode(code, bits.unwrap_or(DEFAULT_BITS))
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Reading {
    bits: Option<u32>,
    code: CodeSettings,
}

/// A word that belongs to a given code shares its tables.
pub fn read(source: &Source, request: &Request, monitor: &dyn Monitor) -> Result<Loaded<Word>> {
    let Reading { bits, mut code } = request.settings()?;
    request.place_code(&mut code);
    let mut loaded =
        source.word_with_flags(&code.parameters(monitor)?, &ReadOptions { bits, ..code.read_options() })?;
    if let Some(code) = &request.code {
        if loaded.value.len() != code.length() {
            refuse!("the word has {} positions, and the code {}", loaded.value.len(), code.length());
        }
        loaded.value.code = code.clone();
    }
    Ok(loaded)
}

/// The header and the table, and the bits to which `a` is right.
pub fn contents(word: &Word) -> Value {
    crate::format::json::merged(word.to_json(), json!({ "bits": word.coarsest_bits() }))
}

/// The text from which [`from_state`] makes the same word.
pub fn state(word: &Word) -> Result<String> {
    Ok(String::from_utf8_lossy(&word.state()?).into())
}

/// The word of a [`state`].
pub fn from_state(state: &str) -> Result<Word> {
    Word::from_state(state)
}

/// A damaged copy, and what `corrupt` reports.
pub fn corrupt(word: &Word, request: &Request) -> Result<(Word, Value)> {
    let (settings, mut word) = (request.settings::<CorruptSettings>()?, word.clone());
    let damage = settings.apply(&mut word)?;
    Ok((word, json!({ "positions": damage.positions, "noise_radius": damage.noise_radius })))
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Decoding {
    output: Option<PathBuf>,
    job: DecodeSettings,
}

/// The object that `decode` prints. `notes` are those from reading the word.
pub fn decode(word: &Word, notes: &[String], request: &Request, monitor: &dyn Monitor) -> Result<Value> {
    let Decoding { output, mut job } = request.settings()?;
    output.as_deref().map(files::require_data_format).transpose()?;
    request.place_weights(&mut job.decoding.weights, Some(word.len()), monitor)?;
    let cautions = job.cautions(word);
    cautions.iter().for_each(|caution| monitor.warn(caution));
    let answer = job.run(word, &ReadOptions::default(), monitor)?;
    rounding_note(word).filter(|_| !job.real).inspect(|note| monitor.warn(note));
    let write = |path: &Path| answer.write(path, false);
    output.as_deref().map(write).transpose()?.flatten().inspect(|warning| monitor.warn(warning));
    let mut facts = answer.to_json(word, &[notes, &cautions].concat(), job.certificate);
    if job.figure {
        facts["figure"] = answer.figure(word)?.svg().into();
    }
    Ok(facts)
}
