//! Seeded inputs through the binary code, a channel and its decoder.

use serde_json::json;

use crate::binary::word::{BinaryWord, digits_of, random_bits, require_room};
use crate::code::channel::{Amount, Channel};
use crate::code::pattern::Pattern;
use crate::decode::Decoder;
use crate::error::{Result, refuse};
use crate::experiment::outcome::Outcome;
use crate::experiment::settings::BinaryCode;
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
        let (n, errors, rate, pattern, erase, forge, code, seed) = Default::default();
        Self { n, errors, rate, pattern, erase, forge, code, decoder: Decoder::Window, trials: 100, seed }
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

    pub(crate) fn tasks(&self) -> Result<Vec<Task>> {
        let Self { pattern, erase, forge, decoder, trials, seed, .. } = *self;
        let (n, errors) = self.length_and_errors()?;
        let ladder = self.code.ladder(n)?;
        ladder.inner_decoder(decoder)?;
        let code_settings = self.code.task_settings(&ladder)?;
        require_trials(trials).and(require_room(n)).and(pattern.require_room(n, errors))?;
        let channel = Channel { pattern, erase, ..Channel::new(Amount::Count(errors)) };
        let trial = move |number: usize| -> Result<_> {
            let mut rng = stream(seed, &format!("binary trial {n} {errors}"), number as u64);
            let bits = random_bits(&mut rng, n);
            let mut word = BinaryWord::encode(&ladder, &bits)?;
            if forge { word.splice(&channel, &mut rng) } else { word.damage(&channel, &mut rng) }?;
            Ok((bits, word))
        };
        let settings = json!({
            "experiment": "binary", "n": n, "errors": errors, "pattern": pattern, "erase": unless(erase, false),
            "seed": seed, "decoder": decoder, "forge": unless(forge, false),
        });
        let words = trial.clone();
        let task = Task::new(merged(settings, code_settings), trials, move |number, _| {
            let (bits, word) = trial(number)?;
            let right = word.decode(decoder)?.bits.iter().zip(&bits).take_while(|(found, sent)| found == sent).count();
            Ok(Outcome { right, unsettled: false, details: None })
        });
        Ok(vec![task.with_words(move |number, out| {
            let (bits, word) = words(number)?;
            let sent = digits_of(&bits);
            files::require_text_format(out)?;
            files::write(out, |out| word.write(out).and_then(|()| writeln!(out, "# sent: {sent}")))?;
            Ok(format!("run binary decode with --decoder {}", decoder.name()))
        })])
    }
}
