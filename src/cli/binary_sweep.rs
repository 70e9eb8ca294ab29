//! The `[[binary]]` table of a plan: seeded inputs through `binary encode`, `corrupt` and `binary decode`.

use clap::ArgGroup;
use serde_json::json;

use super::binary::ExactDecoder;
use super::tasks::{Task, unless};
use crate::binary::ladder::Ladder;
use crate::binary::word::{BinaryWord, digits_of, require_room};
use crate::code::channel::{Amount, Channel};
use crate::code::pattern::Pattern;
use crate::decode::Decoder;
use crate::error::Result;
use crate::experiment::compare::require_trials;
use crate::number::random::{below, stream};

#[derive(clap::Args)]
#[command(group(ArgGroup::new("damage").args(["errors", "rate"]).required(true)))]
pub struct Args {
    /// In bits.
    #[arg(short)]
    n: usize,
    #[arg(long)]
    errors: Option<usize>,
    #[arg(long)]
    rate: Option<f64>,
    #[arg(long, value_enum, default_value_t)]
    pattern: Pattern,
    #[arg(long)]
    erase: bool,
    #[arg(long, value_enum, default_value_t)]
    decoder: ExactDecoder,
    #[arg(long, default_value_t = 100)]
    trials: usize,
    #[arg(long, default_value_t = 0)]
    seed: u64,
}

impl Args {
    pub fn task(&self, group: &str) -> Result<Task> {
        let Self { n, pattern, erase, trials, seed, .. } = *self;
        let (ladder, decoder) = (Ladder::for_length(n)?, Decoder::from(self.decoder));
        let errors = self.rate.map_or(Ok(self.errors.unwrap_or(0)), |rate| Amount::Rate(rate).count(n))?;
        require_trials(trials).and(require_room(n)).and(pattern.require_room(n, errors))?;
        let channel = Channel { pattern, erase, ..Channel::new(Amount::Count(errors)) };
        let trial = move |number: usize| -> Result<_> {
            let mut rng = stream(seed, &format!("binary trial {n} {errors}"), number as u64);
            let bits: Vec<bool> = (0..n).map(|_| below(&mut rng, 2) == 1).collect();
            let mut word = BinaryWord::encode(&ladder, &bits)?;
            word.damage(&channel, &mut rng)?;
            Ok((bits, word))
        };
        let settings = json!({
            "experiment": "binary", "n": n, "errors": errors, "pattern": pattern, "erase": unless(erase, false),
            "seed": seed, "decoder": decoder,
        });
        let words = trial.clone();
        let task = Task::new(group, settings, trials, move |number, _| {
            let (bits, word) = trial(number)?;
            let right = word.decode(decoder)?.bits.iter().zip(&bits).take_while(|(found, sent)| found == sent).count();
            Ok(json!([right, false]))
        });
        Ok(task.with_words(move |number, out| {
            let (bits, word) = words(number)?;
            let sent = digits_of(&bits);
            crate::format::files::write(out, |out| word.write(out).and_then(|()| writeln!(out, "# sent: {sent}")))?;
            Ok(format!("run binary decode with --decoder {}", decoder.name()))
        }))
    }
}
