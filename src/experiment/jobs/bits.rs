//! Seeded inputs through the binary code, a channel and its decoder.

use std::path::Path;
use std::sync::Arc;

use serde_json::{Value, json};

use super::subject::Subject;
use super::words::fingerprint_of;
use crate::binary::ladder::Ladder;
use crate::binary::word::{BinaryWord, random_bits, require_room, require_whole_symbols};
use crate::code::channel::{Amount, Channel};
use crate::decode::Decoder;
use crate::error::{Result, refuse};
use crate::experiment::attacked::Attacked;
use crate::experiment::clock::timed_if;
use crate::experiment::monitor::Monitor;
use crate::experiment::outcome::{Details, Outcome};
use crate::experiment::settings::{BinaryCode, SweepSettings};
use crate::experiment::store::Remarks;
use crate::experiment::task::unless;
use crate::format::json::merged;
use crate::number::random::stream;
use crate::relaxation::Workspace;

#[derive(Clone)]
pub struct BitTrials {
    ladder: Ladder,
    /// What names the code in a task.
    code: Value,
    /// Its amount is a count.
    channel: Channel,
    forge: bool,
    is_timed: bool,
    decoder: Decoder,
    seed: u64,
}

impl BitTrials {
    /// Where no decoder is named, each code gets the one that `binary decode` would take.
    pub fn all(
        sweep: &SweepSettings,
        bits: Option<u32>,
        forge: bool,
        is_timed: bool,
        monitor: &dyn Monitor,
    ) -> Result<Vec<Self>> {
        if sweep.n.is_empty() {
            refuse!("the length is missing: give -n");
        }
        let mut all = Vec::new();
        for (code, &n) in
            BinaryCode::each_of(&sweep.code, bits)?.iter().flat_map(|code| sweep.n.iter().map(move |n| (code, n)))
        {
            let ladder = code.ladder(n).and_then(|ladder| require_room(n).map(|()| ladder))?;
            let usual = [ladder.usual_decoder()];
            let decoders = if sweep.decoding.names_none() { usual.into() } else { sweep.decoding.decoders(&usual)? };
            for (channel, decoder) in
                sweep.channels(n)?.iter().flat_map(|channel| decoders.iter().map(move |decoder| (channel, decoder)))
            {
                ladder.inner_decoder(decoder).and(require_whole_symbols(channel))?;
                let channel = channel.clone().with_amount(Amount::Count(channel.amount.count(n)?));
                let code = code.task_settings(&ladder)?;
                all.push(Self {
                    ladder: ladder.clone(),
                    code,
                    channel,
                    forge,
                    is_timed,
                    decoder: decoder.clone(),
                    seed: sweep.seed,
                });
            }
        }
        sweep.decoding.warn_of_unread(&[], &[], monitor);
        Ok(all)
    }

    fn trial(&self, number: usize) -> Result<(Vec<bool>, BinaryWord)> {
        let n = self.ladder.length();
        let mut rng = stream(self.seed, &format!("binary trial {n} {}", self.channel.amount.count(n)?), number as u64);
        let bits = random_bits(&mut rng, n);
        let mut word = BinaryWord::encode(&self.ladder, &bits)?;
        if self.forge { word.splice(&self.channel, &mut rng) } else { word.damage(&self.channel, &mut rng) }?;
        Ok((bits, word))
    }
}

impl Subject for BitTrials {
    fn damage(&self) -> (usize, &Channel) {
        (self.ladder.length(), &self.channel)
    }

    fn with_amount(&self, amount: Amount) -> Result<Arc<dyn Subject>> {
        let channel = self.channel.clone().with_amount(Amount::Count(amount.count(self.ladder.length())?));
        Ok(Arc::new(Self { channel, ..self.clone() }))
    }

    fn settings(&self) -> Value {
        let (n, channel) = self.damage();
        let own = json!({
            "binary": true, "n": n, "errors": channel.amount.count(n).ok(), "pattern": channel.pattern, "erase": unless(channel.erase, false),
            "seed": self.seed, "decoder": self.decoder, "forge": unless(self.forge, false), "time": unless(self.is_timed, false),
            "burst-length": channel.markov_length(), "revision": unless(self.ladder.revision_with(&self.decoder), 1),
        });
        merged(own, self.code.clone())
    }

    fn remarks(&self) -> Remarks {
        Remarks { fingerprints: fingerprint_of(&self.decoder).into_iter().collect(), ..Remarks::default() }
    }

    fn outcome(&self, trial: usize, _: &Workspace) -> Result<Outcome> {
        let (sent, word) = self.trial(trial)?;
        let (found, seconds) = timed_if(self.is_timed, self.decoder.is_users(), || word.decode(self.decoder.clone()))?;
        let are_right = || found.bits.iter().zip(&sent).map(|(found, sent)| found == sent);
        let wrong = are_right().filter(|is_right| !is_right).count();
        let details =
            Details { wrong, seconds, bits: Some(self.ladder.bits_per_symbol() as f64), ..Details::default() };
        Ok(Outcome {
            right: are_right().take_while(|&is_right| is_right).count(),
            unsettled: false,
            details: Some(details),
        })
    }

    fn write_word(&self, trial: usize, path: &Path) -> Result<String> {
        let (bits, word) = self.trial(trial)?;
        Attacked::Bits(word, bits, self.decoder.clone()).write(path)
    }
}
