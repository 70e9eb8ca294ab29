//! Seeded inputs through the binary code, a channel and its decoder.

use serde_json::{Value, json};

use super::job::Job;
use super::words::of_decoder;
use crate::binary::word::{BinaryWord, digits_of, random_bits, require_room};
use crate::code::channel::{Amount, Channel};
use crate::code::pattern::Pattern;
use crate::decode::{Decode, Decoder};
use crate::error::{Result, refuse};
use crate::experiment::monitor::Monitor;
use crate::experiment::outcome::Outcome;
use crate::experiment::report::figures::{Drawn, rates};
use crate::experiment::report::group::Group;
use crate::experiment::report::row::{Results, Row};
use crate::experiment::settings::{BinaryCode, Settings};
use crate::experiment::task::{Task, unless};
use crate::experiment::trials::require_trials;
use crate::format::files;
use crate::format::json::merged;
use crate::number::random::stream;

/// The `[[binary]]` table of a plan.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BinarySettings {
    /// The length, in bits.
    pub n: Option<usize>,
    /// The number of damaged symbols. Give this or `rate`.
    pub errors: Option<usize>,
    /// The share of all symbols that is damaged.
    pub rate: Option<f64>,
    /// Where they fall.
    pub pattern: Pattern,
    /// The mean length of a run of damage, under [`Pattern::Markov`].
    pub burst_length: Option<f64>,
    /// Erase them, and do not change them.
    pub erase: bool,
    /// Replace whole blocks by those of another codeword.
    pub forge: bool,
    /// The code inside.
    pub code: BinaryCode,
    /// The decoder of the integers in a window. [`Decoder::L1`] suits a rounded code best.
    pub decoder: Decoder,
    /// The number of words.
    pub trials: usize,
    /// Picks them.
    pub seed: u64,
}

impl Default for BinarySettings {
    fn default() -> Self {
        let (n, errors, rate, pattern, burst_length, erase, forge, code, seed) = Default::default();
        Self { n, errors, rate, pattern, burst_length, erase, forge, code, decoder: Decoder::Window, trials: 100, seed }
    }
}

impl BinarySettings {
    fn length_and_errors(&self) -> Result<(usize, usize)> {
        match (self.n, self.errors, self.rate) {
            (None, ..) => refuse!("the length is missing: give `n`"),
            (Some(n), Some(errors), None) => Ok((n, errors)),
            (Some(n), None, Some(rate)) => Ok((n, Amount::Rate(rate).count(n)?)),
            _ => refuse!("give either `errors` or `rate`"),
        }
    }
}

impl Settings for BinarySettings {}

impl Job for BinarySettings {
    const NAME: &str = "binary";
    const INHERITED: &[&str] = &["seed", "trials"];

    /// A table that names no decoder gets the one that `binary decode` would take for the code.
    fn complete(&mut self, table: &toml::Table) -> Result<()> {
        if let Some(n) = self.n.filter(|_| !table.contains_key("decoder")) {
            self.decoder = self.code.ladder(n)?.usual_decoder();
        }
        Ok(())
    }

    fn tasks(&self, _: &dyn Monitor) -> Result<Vec<Task>> {
        let Self { pattern, burst_length, erase, forge, trials, seed, .. } = *self;
        let decoder = self.decoder.clone();
        let name = decoder.name().to_string();
        let (n, errors) = self.length_and_errors()?;
        let ladder = self.code.ladder(n)?;
        ladder.inner_decoder(&decoder)?;
        let code_settings = self.code.task_settings(&ladder)?;

        let channel = Channel { pattern, burst_length, erase, ..Channel::new(Amount::Count(errors)) };
        require_trials(trials).and(require_room(n)).and(channel.validate()).and(channel.require_room(n))?;
        let trial = move |number: usize| -> Result<_> {
            let mut rng = stream(seed, &format!("binary trial {n} {errors}"), number as u64);
            let bits = random_bits(&mut rng, n);
            let mut word = BinaryWord::encode(&ladder, &bits)?;
            if forge { word.splice(&channel, &mut rng) } else { word.damage(&channel, &mut rng) }?;
            Ok((bits, word))
        };
        let settings = json!({
            "n": n, "errors": errors, "pattern": pattern, "erase": unless(erase, false),
            "seed": seed, "decoder": decoder, "forge": unless(forge, false),
            "burst-length": burst_length.filter(|_| pattern == Pattern::Markov), "revision": unless(decoder.revision(), 1),
        });
        let words = trial.clone();
        let task = Task::new(merged(settings, code_settings), trials, move |number, _| {
            let (bits, word) = trial(number)?;
            let right =
                word.decode(decoder.clone())?.bits.iter().zip(&bits).take_while(|(found, sent)| found == sent).count();
            Ok(Outcome { right, unsettled: false, details: None })
        });
        Ok(vec![task.with_words(move |number, out| {
            let (bits, word) = words(number)?;
            let sent = digits_of(&bits);
            files::require_text_format(out)?;
            files::write(out, |out| word.write(out).and_then(|()| writeln!(out, "# sent: {sent}")))?;
            Ok(format!("run binary decode with --decoder {name}"))
        })])
    }

    fn summarise(row: Row, results: &Results) -> Option<Row> {
        let mut row = of_decoder(row).with_rates(results)?;
        row.measures.bits_per_position =
            row.definition.get("bits-per-symbol").and_then(Value::as_u64).map(|bits| bits as u32);
        Some(row)
    }

    fn figures(group: &Group) -> Drawn {
        rates::figures(group, &[rates::PAPERS_BINARY_BOUND])
    }
}
