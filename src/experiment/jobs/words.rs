//! Seeded messages through a code on integers, a channel and a decoder.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use serde_json::{Value, json};

use super::subject::Subject;
use crate::code::channel::{Amount, Channel};
use crate::code::encoder::DEFAULT_BITS;
use crate::code::message::BYTES;
use crate::decode::{Decode, Decoder};
use crate::error::{Result, quoted};
use crate::experiment::attacked::write_with_comments;
use crate::experiment::outcome::Outcome;
use crate::experiment::report::row::Row;
use crate::experiment::settings::{STREAM_OPTIONS, SweepPoint, damage_identity};
use crate::experiment::store::Remarks;
use crate::experiment::task::unless;
use crate::experiment::trials::{Trial, WHOLE_STREAM};
use crate::format::json::merged;
use crate::format::layout::shell_word;
use crate::number::decimal;
use crate::relaxation::Workspace;
use crate::relaxation::options::Norm;

/// With the settings that the definition of a task on seeded words leaves unstated.
pub fn of_words(mut row: Row) -> Row {
    if row.is_binary() {
        return of_decoder(row);
    }
    let damage = Channel::default();
    row.assume("channel", damage.errors);
    if !row.definition.contains_key("number-format") {
        row.assume("bits", DEFAULT_BITS);
    }
    if !row.definition.contains_key("real") {
        row.assume("alphabet", BYTES);
    }
    if !["erase", "channel"].iter().any(|key| row.definition.contains_key(*key)) {
        row.assume("magnitude", damage.magnitude.to_string());
    }
    of_decoder(row)
}

/// With the objective, which every row of ℓ1 states.
fn of_decoder(mut row: Row) -> Row {
    if ["l1", "prefix-l1"].contains(&&*row.decoder_name) {
        row.assume("weights", "unit");
        row.assume("norm", Norm::default());
    }
    row
}

/// The digest of a user's decoder, under its name in a folder.
pub fn fingerprint_of(decoder: &Decoder) -> Option<(String, String)> {
    decoder
        .is_users()
        .then(|| (format!("decoder {}", quoted(decoder.name())), decoder.fingerprint().unwrap_or_default()))
}

impl SweepPoint {
    /// The part of a task's definition that fixes its words.
    pub(super) fn word_settings(&self) -> Value {
        let (n, channel) = self.damage();
        let amount = json!({
            "family": self.name.identity, "n": n, "errors": channel.amount.count(n).ok(),
            "rate": channel.amount.asked_rate().filter(|_| channel.reads_the_rate()), "pattern": channel.pattern,
        });
        let words = json!({
            "channel-revision": unless(channel.errors.0.revision(), 1), "channel-noise": unless(channel.noise, 0.0),
            "seed": self.source.seed, "real": unless(self.source.is_real, false), "snr": channel.snr,
            "time": unless(self.source.is_timed, false), "stream": unless(self.source.stream.is_some(), false),
        });
        merged(merged(amount, damage_identity(channel).into()), words)
    }

    /// The keys of the settings that a decoder reads here.
    fn options_of(&self, decoder: &Decoder) -> &'static [&'static str] {
        match &self.source.stream {
            Some(_) if [Decoder::L1, WHOLE_STREAM].contains(decoder) => &STREAM_OPTIONS,
            Some(_) => &[],
            None => decoder.options(),
        }
    }

    /// The settings that a decoder reads; `null` where one is at its default.
    pub(super) fn decoder_settings(&self, decoder: &Decoder) -> Value {
        let mut given = self.decoding.resolved(&self.options);
        if self.source.tells_radius {
            given["noise"] = json!("true radius");
        }
        self.options_of(decoder).iter().map(|&key| (key, given[key].clone())).collect()
    }

    /// The part of a task's definition that fixes one decoder's answers.
    pub(super) fn decoder_identity(&self) -> Value {
        let decoder = &self.decoder;
        let settings = self.decoder_settings(decoder);
        // The first revision left most trials at a fixed working precision unsettled.
        let revision = decoder.revision() + u32::from(!settings["working-bits"].is_null());
        merged(settings, json!({ "revision": unless(revision, 1) }))
    }

    /// Finds a combination that cannot run before hours are spent on the tasks ahead of it.
    pub(super) fn require_runnable(&self) -> Result<()> {
        let decoder = &self.decoder;
        if self.source.is_real {
            decoder.require_takes_real_messages()?;
        }
        decoder.kind().map_or(Ok(()), |kind| kind.require_applicable(&self.source.code, &self.options.of_decoders()))
    }

    /// The flags with which `decode` repeats one decoder's run on a trial.
    fn repeating_flags(&self, trial: &Trial) -> String {
        let decoder = &self.decoder;
        let mut settings = self.decoder_settings(decoder);
        if settings.get("noise").is_some() {
            settings["noise"] = json!(trial.options(&self.options).l1.noise);
        }
        if settings.get("weights").is_some() {
            let is_usual = self.decoding.weights.is_default();
            settings["weights"] =
                if is_usual { json!(self.options.l1.weights.label()) } else { json!(self.decoding.weights) };
        }
        let own = as_flags(&settings);
        let real = if self.source.is_real { " --real" } else { "" };
        if let Some(stream) = &self.source.stream {
            let decoder = if *decoder == WHOLE_STREAM {
                String::new()
            } else {
                format!(" --decoder {}", shell_word(decoder.name()))
            };
            return format!("--stream --delay {}{decoder}{own}", stream.delay);
        }
        format!("--decoder {} --stop optimum --seed {}{real}{own}", shell_word(decoder.name()), trial.decoder_seed)
    }
}

impl Subject for SweepPoint {
    fn damage(&self) -> (usize, &Channel) {
        (self.source.code.length(), &self.source.channel)
    }

    fn with_amount(&self, amount: Amount) -> Result<Arc<dyn Subject>> {
        let mut point = self.clone();
        point.source.channel.amount = amount;
        Ok(Arc::new(point))
    }

    fn settings(&self) -> Value {
        let delay = self.source.stream.as_ref().map(|stream| [stream.delay]);
        let own = json!({
            "bits": unless(self.source.bits, DEFAULT_BITS), "decoder": self.decoder, "delay": delay,
            "number-format": self.source.number_format, "puncture": self.source.puncture,
        });
        merged(merged(self.word_settings(), own), self.decoder_identity())
    }

    /// A file of weights by its name. Beside other objectives, any decoder that reads one states it.
    fn asked(&self) -> Value {
        let states = self.decoder.options().contains(&"weights") && self.has_own_objective;
        let weights = (states && self.decoding.weights.files().next().is_some()).then(|| json!(self.decoding.weights));
        let weights = weights.or(states.then(|| json!(self.options.l1.weights.label())));
        json!({ "rate": self.source.channel.amount.asked_rate(), "weights": weights, "norm": states.then_some(self.options.l1.norm) })
    }

    fn remarks(&self) -> Remarks {
        let errors = &self.source.channel.errors;
        let of_channel = || (format!("channel {}", quoted(errors.name())), errors.0.fingerprint().unwrap_or_default());
        let fingerprints =
            fingerprint_of(&self.decoder).into_iter().chain(errors.kind().is_none().then(of_channel)).collect();
        Remarks { fingerprints, real_code: Some(self.source.code.is_real()), ..self.name.remarks() }
    }

    fn outcome(&self, trial: usize, workspace: &Workspace) -> Result<Outcome> {
        self.source.trial(trial)?.outcome(&self.decoder, &self.options, workspace)
    }

    fn write_word(&self, number: usize, path: &Path) -> Result<String> {
        let trial = self.source.trial(number)?;
        // The word is written as the decoder met it, so that `decode` chooses among its candidates as the trial did.
        let is_bare = self.decoder.kind().is_some_and(|kind| !kind.reads_image());
        let word = if is_bare { trial.word.without_image() } else { Cow::Borrowed(&trial.word) };
        write_with_comments(&word, trial.message.iter().map(decimal::text), &self.repeating_flags(&trial), path)
    }
}

/// Settings as the flags that give them, each after a space.
pub fn as_flags(settings: &Value) -> String {
    let flag = |(key, value): (&String, &Value)| match value {
        Value::Null => String::new(),
        Value::Bool(_) => format!(" --{key}"),
        Value::String(text) => format!(" --{key} {}", shell_word(text)),
        number => format!(" --{key} {number}"),
    };
    settings.as_object().into_iter().flatten().map(flag).collect()
}
