//! The experiments of a plan, cut into tasks: each has a definition, and trials that can run in any order.

use std::path::Path;

use serde_json::{Value, json};

use super::{attack, binary_sweep, compare, precision, rip};
use crate::analysis::attack::Target;
use crate::analysis::isometry::Isometry;
use crate::decode::{DecodeOptions, Decoder};
use crate::error::Result;
use crate::experiment::compare::Trials;
use crate::experiment::precision::Study;
use crate::experiment::store::{Definition, task_id};
use crate::family::Code;
use crate::format::files;
use crate::format::json::merged;
use crate::number::random::fingerprint;
use crate::relaxation::Workspace;
use crate::relaxation::problem::Problem;
use crate::relaxation::weights::Weights;

#[derive(clap::Parser)]
pub enum Experiment {
    Compare(compare::Args),
    Rip(rip::Args),
    Attack(attack::Args),
    Precision(precision::Args),
    Binary(binary_sweep::Args),
}

type Work = dyn Fn(usize, &Workspace) -> Result<Value> + Send + Sync;
/// Writes the word of one trial to a file, and says how to repeat its decoding.
type Words = dyn Fn(usize, &Path) -> Result<String> + Send + Sync;

pub struct Task {
    pub group: String,
    pub id: String,
    pub definition: Definition,
    pub trials: usize,
    pub work: Box<Work>,
    pub words: Option<Box<Words>>,
}

impl Task {
    /// Settings that are `null` are left out, so that a new option does not rename the tasks that leave it alone.
    pub fn new(
        group: &str,
        settings: Value,
        trials: usize,
        work: impl Fn(usize, &Workspace) -> Result<Value> + Send + Sync + 'static,
    ) -> Self {
        let mut definition = settings.as_object().cloned().unwrap_or_default();
        definition.retain(|_, value| !value.is_null());
        Self { group: group.into(), id: task_id(&definition), definition, trials, work: Box::new(work), words: None }
    }

    pub fn with_words(self, words: impl Fn(usize, &Path) -> Result<String> + Send + Sync + 'static) -> Self {
        Self { words: Some(Box::new(words)), ..self }
    }

    fn with_words_of(self, source: Trials) -> Self {
        self.with_words(move |number, path| {
            let trial = source.trial(number)?;
            let sent: Vec<_> = trial.message.iter().map(ToString::to_string).collect();
            files::write(path, |out| writeln!(out, "# sent: {}", sent.join(" ")).and_then(|()| trial.word.write(out)))?;
            Ok(format!("decode with --stop optimum --seed {} and the task's options", trial.decoder_seed))
        })
    }
}

pub fn unless<T: PartialEq>(value: T, usual: T) -> Option<T> {
    (value != usual).then_some(value)
}

/// Weights from a file are named by their values, so that an edited file makes a new task.
fn weights_label(weights: &Weights) -> String {
    match weights {
        Weights::Given { z, a } => {
            format!("file {:016x}", fingerprint(z.iter().chain(a).flat_map(|weight| weight.to_le_bytes())))
        }
        Weights::Geometric(ratio) => format!("geometric:{ratio}"),
        named => format!("{named:?}").to_lowercase(),
    }
}

fn word_settings(experiment: &str, family: String, source: &Trials) -> Result<Value> {
    let (n, channel) = (source.code.length(), &source.channel);
    Ok(json!({
        "experiment": experiment, "family": family, "n": n, "errors": channel.amount.count(n)?,
        "pattern": channel.pattern, "part": unless(channel.part, Default::default()),
        "erase": unless(channel.erase, false), "channel-noise": unless(channel.noise, 0.0),
        "magnitude": unless(channel.magnitude.to_string(), "100".into()), "seed": source.seed,
    }))
}

fn decoder_settings(decoder: Decoder, options: &DecodeOptions) -> Value {
    let (DecodeOptions { l1, polynomial, .. }, usual) = (options, DecodeOptions::default());
    match decoder {
        Decoder::L1 => json!({
            "weights": unless(weights_label(&l1.weights), "unit".into()), "solver": unless(l1.solver, usual.l1.solver),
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
fn require_runnable(code: &Code, decoder: Decoder, options: &DecodeOptions) -> Result<()> {
    match decoder {
        Decoder::Polynomial => crate::algebraic::polynomial_report(code, &options.polynomial).map(drop),
        Decoder::L1 if matches!(options.l1.weights, Weights::Column) => Ok(()),
        Decoder::L1 => Problem::new(&crate::code::word::Word::zero(code)?, &options.l1).map(drop),
        _ => Ok(()),
    }
}

impl Experiment {
    pub fn tasks(&self, group: &str) -> Result<Vec<Task>> {
        let mut tasks = Vec::new();
        match self {
            Self::Compare(compare::Args { bits, sweep }) => {
                for (options, sources) in sweep.points(*bits)? {
                    options
                        .decoders
                        .iter()
                        .try_for_each(|&decoder| require_runnable(&sources[0].code, decoder, &options))?;
                    for (source, &decoder) in
                        sources.iter().flat_map(|source| options.decoders.iter().map(move |decoder| (source, decoder)))
                    {
                        let own =
                            json!({ "bits": unless(*bits, crate::code::encoder::DEFAULT_BITS), "decoder": decoder });
                        let settings = merged(
                            merged(word_settings("compare", sweep.code.label(&source.code), source)?, own),
                            decoder_settings(decoder, &options),
                        );
                        let (words, options) = (source.clone(), options.clone());
                        let work = move |number, workspace: &_| {
                            words
                                .trial(number)?
                                .outcome(decoder, &options, workspace)
                                .map(|outcome| json!([outcome.right, outcome.unsettled]))
                        };
                        tasks.push(Task::new(group, settings, sweep.trials, work).with_words_of(source.clone()));
                    }
                }
            }
            Self::Precision(precision::Args { vary, sweep }) => {
                for (options, sources) in sweep.points(precision::UNROUNDED_BITS)? {
                    require_runnable(&sources[0].code, Decoder::L1, &options)?;
                    for (source, &axis) in sources.iter().flat_map(|source| vary.iter().map(move |axis| (source, axis)))
                    {
                        let own = merged(
                            json!({ "vary": axis, "trials": sweep.trials }),
                            decoder_settings(Decoder::L1, &options),
                        );
                        let settings = merged(word_settings("precision", sweep.code.label(&source.code), source)?, own);
                        let (words, options, trials) = (source.clone(), options.clone(), sweep.trials);
                        let work = move |_, _: &_| {
                            Study { source: &words, options: &options, trials }.measure(axis).map(|found| json!(found))
                        };
                        tasks.push(Task::new(group, settings, 1, work).with_words_of(source.clone()));
                    }
                }
            }
            Self::Binary(args) => tasks.push(args.task(group)?),
            Self::Rip(args) => {
                let code = args.code.code(args.n)?;
                for &size in &args.size {
                    let (code, options) = (code.clone(), args.options());
                    options.validate(code.length(), size)?;
                    let settings = json!({
                        "experiment": "rip", "family": args.code.label(&code), "n": code.length(), "size": size,
                        "supports": options.supports, "method": options.method, "trials": options.trials,
                        "seed": options.seed,
                    });
                    tasks.push(Task::new(group, settings, 1, move |_, _| {
                        Isometry::new(&code)?.estimate(size, &options).map(|found| json!(found))
                    }));
                }
            }
            Self::Attack(args) => {
                let code = args.code.code(args.n)?;
                let options = args.options(&code)?;
                options.validate(&code)?;
                let target = match options.target {
                    Target::Symbol(target) => target.to_string(),
                    Target::Weakest => "weakest".into(),
                };
                let settings = json!({
                    "experiment": "attack", "family": args.code.label(&code), "n": code.length(),
                    "target": target, "weights": unless(weights_label(&options.weights), "unit".into()),
                    "proof-seconds": options.proof_seconds,
                });
                tasks.push(Task::new(group, settings, 1, move |_, _| {
                    let found = crate::analysis::attack::attack(&code, &options)?;
                    let mut result = merged(
                        json!({ "symbol": found.target, "count": found.positions.len() }),
                        crate::format::json::attack_json(&found),
                    );
                    result.as_object_mut().map(|result| result.shift_remove("target"));
                    Ok(result)
                }));
            }
        }
        Ok(tasks)
    }
}
