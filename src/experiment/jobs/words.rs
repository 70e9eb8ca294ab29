//! What the tasks on seeded words have in common.

use std::borrow::Cow;
use std::path::Path;

use serde_json::{Value, json};

use crate::code::encoder::DEFAULT_BITS;
use crate::code::message::BYTES;
use crate::decode::{Decode, Decoder};
use crate::error::{Result, quoted};
use crate::experiment::report::row::Row;
use crate::experiment::settings::{DamageSettings, STREAM_OPTIONS, SweepPoint, changed};
use crate::experiment::store::Remarks;
use crate::experiment::task::unless;
use crate::experiment::trials::{Trial, WHOLE_STREAM};
use crate::format::files;
use crate::format::json::merged;
use crate::format::layout::shell_word;
use crate::number::decimal;
use crate::relaxation::options::Norm;

/// With the settings that the definition of a task on seeded words leaves unstated.
pub fn of_words(mut row: Row) -> Row {
    let damage = DamageSettings::default();
    row.assume("channel", damage.channel);
    row.assume("bits", DEFAULT_BITS);
    if !row.definition.contains_key("real") {
        row.assume("alphabet", BYTES);
    }
    if !["erase", "channel"].iter().any(|key| row.definition.contains_key(*key)) {
        row.assume("magnitude", damage.magnitude);
    }
    of_decoder(row)
}

/// With the objective, which every row of ℓ1 states.
pub fn of_decoder(mut row: Row) -> Row {
    if row.setting("decoder") == "l1" {
        row.assume("weights", "unit");
        row.assume("norm", Norm::default());
    }
    row
}

impl SweepPoint {
    /// The part of a task's definition that fixes its words.
    pub(super) fn word_settings(&self) -> Value {
        let channel = &self.source.channel;
        let amount = json!({
            "family": self.name.identity, "n": self.n, "errors": self.errors,
            "rate": self.rate.filter(|_| channel.reads_the_rate()), "pattern": channel.pattern,
        });
        let words = json!({
            "channel-revision": unless(channel.errors.0.revision(), 1), "channel-noise": unless(channel.noise, 0.0),
            "seed": self.source.seed, "real": unless(self.source.is_real, false), "snr": channel.snr,
            "time": unless(self.source.is_timed, false), "stream": unless(self.source.stream.is_some(), false),
        });
        merged(merged(amount, self.damage.identity(channel).into()), words)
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
        let l1 = &self.options.l1;
        let noise =
            if self.source.tells_radius { json!("true radius") } else { json!(l1.noise.filter(|&noise| noise != 0.0)) };
        let resolved = json!({ "weights": unless(l1.weights.label(), "unit".into()), "norm": unless(l1.norm, Norm::default()), "noise": noise });
        let given = merged(changed(&self.decoding).into(), resolved);
        self.options_of(decoder).iter().map(|&key| (key, given[key].clone())).collect()
    }

    /// The part of a task's definition that fixes one decoder's answers.
    pub(super) fn decoder_identity(&self, decoder: &Decoder) -> Value {
        let settings = self.decoder_settings(decoder);
        // The first revision left most trials at a fixed working precision unsettled.
        let revision = decoder.revision() + u32::from(!settings["working-bits"].is_null());
        merged(settings, json!({ "revision": unless(revision, 1) }))
    }

    pub(super) fn remarks(&self, decoder: &Decoder) -> Remarks {
        let errors = &self.source.channel.errors;
        let decoder = decoder.is_users().then(|| ("decoder", decoder.name(), decoder.fingerprint()));
        let channel = errors.kind().is_none().then(|| ("channel", errors.name(), errors.0.fingerprint()));
        let known = decoder.into_iter().chain(channel);
        let known = known.map(|(part, name, digest)| (format!("{part} {}", quoted(name)), digest.unwrap_or_default()));
        Remarks { fingerprints: known.collect(), real_code: Some(self.source.code.is_real()), ..self.name.remarks() }
    }

    /// Finds a combination that cannot run before hours are spent on the tasks ahead of it.
    pub(super) fn require_runnable(&self, decoder: &Decoder) -> Result<()> {
        if self.source.is_real {
            decoder.require_takes_real_messages()?;
        }
        decoder.kind().map_or(Ok(()), |kind| kind.require_applicable(&self.source.code, &self.options.of_decoders()))
    }

    /// The flags with which `decode` repeats one decoder's run on a trial.
    fn repeating_flags(&self, trial: &Trial, decoder: &Decoder) -> String {
        let mut settings = self.decoder_settings(decoder);
        if settings.get("noise").is_some() {
            settings["noise"] = json!(trial.options(&self.options).l1.noise);
        }
        if settings.get("weights").is_some() {
            settings["weights"] = json!(self.decoding.weights);
        }
        let flag = |(key, value): (&String, &Value)| match value {
            Value::Null => String::new(),
            Value::Bool(_) => format!(" --{key}"),
            Value::String(text) => format!(" --{key} {}", shell_word(text)),
            number => format!(" --{key} {number}"),
        };
        let own: String = settings.as_object().into_iter().flatten().map(flag).collect();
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

    /// Writes a trial's word, with the message and the flags as comments. Returns the flags.
    pub(super) fn write_word(&self, number: usize, decoder: &Decoder, path: &Path) -> Result<String> {
        let trial = self.source.trial(number)?;
        let sent = trial.message.iter().map(decimal::text).collect::<Vec<_>>().join(" ");
        let flags = self.repeating_flags(&trial, decoder);
        let comments = format!("# sent: {sent}\n# decode: {}\n", flags.replace(char::is_control, " "));
        files::require_text_format(path)?;
        // The word is written as the decoder met it, so that `decode` chooses among its candidates as the trial did.
        let is_bare = decoder.kind().is_some_and(|kind| !kind.reads_image());
        let word = if is_bare { trial.word.without_image() } else { Cow::Borrowed(&trial.word) };
        files::write(path, |out| out.write_all(comments.as_bytes()).and_then(|()| word.write(out)))?;
        Ok(flags)
    }

    pub(super) fn word_writer(
        &self,
        decoder: Decoder,
    ) -> impl Fn(usize, &Path) -> Result<String> + Send + Sync + use<> {
        let point = self.clone();
        move |number, path| point.write_word(number, &decoder, path).map(|flags| format!("decode with {flags}"))
    }
}
