//! What the tasks on seeded words have in common.

use std::path::Path;

use serde_json::{Value, json};

use crate::algebraic::polynomial_report;
use crate::code::word::Word;
use crate::decode::{DecodeOptions, Decoder};
use crate::error::Result;
use crate::experiment::settings::Point;
use crate::experiment::task::unless;
use crate::format::files;
use crate::relaxation::problem::Problem;
use crate::relaxation::weights::Weights;

impl Point {
    /// The part of a task's definition that fixes its words.
    pub(super) fn word_settings(&self, experiment: &str) -> Value {
        let channel = &self.source.channel;
        json!({
            "experiment": experiment, "family": self.family, "n": self.n, "errors": self.errors,
            "pattern": channel.pattern, "part": unless(channel.part, Default::default()),
            "erase": unless(channel.erase, false), "channel-noise": unless(channel.noise, 0.0),
            "magnitude": unless(channel.magnitude.to_string(), "100".into()), "seed": self.source.seed,
        })
    }

    /// The part that fixes one decoder's answers.
    pub(super) fn decoder_settings(&self, decoder: Decoder) -> Value {
        let (DecodeOptions { l1, polynomial, .. }, usual) = (&self.options, DecodeOptions::default());
        match decoder {
            Decoder::L1 => json!({
                "weights": unless(l1.weights.label(), "unit".into()), "solver": unless(l1.solver, usual.l1.solver),
                "noise": l1.noise.and_then(|noise| unless(noise, 0.0)), "rows": l1.rows, "reweight": unless(l1.reweight, 0),
                "complex": unless(l1.complex, false), "working-bits": l1.working_bits,
                "retry-seconds": unless(l1.retry_seconds, usual.l1.retry_seconds),
            }),
            Decoder::Polynomial => {
                json!({ "alpha": polynomial.alpha, "attempts": unless(polynomial.attempts, usual.polynomial.attempts) })
            }
            _ => json!({}),
        }
    }

    /// Finds a combination that cannot run before hours are spent on the tasks ahead of it.
    pub(super) fn require_runnable(&self, decoder: Decoder) -> Result<()> {
        let (code, options) = (&self.source.code, &self.options);
        match decoder {
            Decoder::Polynomial => polynomial_report(code, &options.polynomial).map(drop),
            Decoder::L1 if matches!(options.l1.weights, Weights::Column) => Ok(()),
            Decoder::L1 => Problem::new(&Word::zero(code)?, &options.l1).map(drop),
            _ => Ok(()),
        }
    }

    pub(super) fn word_writer(&self) -> impl Fn(usize, &Path) -> Result<String> + Send + Sync + use<> {
        let source = self.source.clone();
        move |number, path| {
            let trial = source.trial(number)?;
            let sent: Vec<_> = trial.message.iter().map(ToString::to_string).collect();
            files::write(path, |out| writeln!(out, "# sent: {}", sent.join(" ")).and_then(|()| trial.word.write(out)))?;
            Ok(format!("decode with --stop optimum --seed {} and the task's options", trial.decoder_seed))
        }
    }
}
