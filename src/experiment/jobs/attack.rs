//! The fewest chosen errors found that defeat a decoder, beside the most that provably cannot.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use rug::Integer;
use serde::Serialize;
use serde_json::{Value, json};

use super::defeat;
use super::job::Job;
use super::words::{as_flags, fingerprint_of};
use crate::analysis::adversary::words::Setup;
use crate::analysis::attack::{AttackOptions, MAX_LENGTH, Within, attack};
use crate::binary::word::require_room;
use crate::code::encoder::DEFAULT_BITS;
use crate::code::message::symbols_drawn;
use crate::decode::decoder::PLAIN;
use crate::decode::decoders::ATTACK_DECODES;
use crate::decode::{Decode, DecodeOptions, Decoder};
use crate::error::{Result, refuse};
use crate::experiment::attacked::Attacked;
use crate::experiment::drawing::Drawing;
use crate::experiment::monitor::Monitor;
use crate::experiment::records::AttackRecord;
use crate::experiment::report::figures::{Drawn, bounds};
use crate::experiment::report::group::Group;
use crate::experiment::report::row::{Finding, Row};
use crate::experiment::settings::{
    BinaryCode, CodeName, CodeSettings, DecodingSettings, Groups, Settings, changed, usual_decoders, warn_of_unread,
};
use crate::experiment::store::Remarks;
use crate::experiment::task::{Results, Task, unless};
use crate::family::Code;
use crate::format::json::{merged, name_of};
use crate::limits::require_at_most;
use crate::relaxation::options::{L1Options, Norm};

/// Plain `decode` tries every decoder before it fails.
const PLAIN_DECODES: usize = 32;
const MAX_DECODES: usize = 10_000_000;

/// What `treecode attack` does. With no decoder named, it attacks the optimum of ℓ1, with a certificate.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
pub struct AttackSettings {
    /// The length; the command takes several.
    #[cfg_attr(feature = "cli", arg(short))]
    pub n: Option<usize>,
    /// With --decoder: the most words that the search decodes; without it 600, but fewer for our slow decoders and past n = 4096.
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub decodes: Option<usize>,
    /// With --decoder: keep z from 0 to Q - 1, and a within the range that the channel replace draws from.
    #[cfg_attr(feature = "cli", arg(long, value_name = "Q"))]
    pub alphabet: Option<u64>,
    /// With --decoder: the fractional bits kept in each a; without it 64, or with --binary as in `binary encode`.
    #[cfg_attr(feature = "cli", arg(long, value_name = "P"))]
    pub bits: Option<u32>,
    /// Attack the code on bits; -n then counts input bits.
    #[cfg_attr(feature = "cli", arg(long))]
    pub binary: bool,
    /// With --decoder: picks the message and the search.
    #[cfg_attr(feature = "cli", arg(long, value_name = "S", default_value_t))]
    pub seed: u64,
    #[cfg_attr(feature = "cli", command(flatten, next_help_heading = "Attacking the optimum of l1"))]
    pub search: AttackOptions,
    #[cfg_attr(feature = "cli", command(flatten))]
    pub decoding: DecodingSettings,
    #[cfg_attr(feature = "cli", command(flatten))]
    pub code: CodeSettings,
    #[cfg_attr(feature = "cli", command(flatten))]
    pub drawing: Drawing,
}

impl AttackSettings {
    /// A long word gets fewer than the usual number.
    fn decodes(&self, n: usize, usual: usize) -> usize {
        self.decodes.unwrap_or((usual * 4096 / n.max(1)).clamp(usual.min(PLAIN_DECODES), usual))
    }

    fn warn_of_unread(&self, monitor: &dyn Monitor) {
        let is_of_optimum = self.decoding.names_none() && !self.binary;
        let given = changed(self);
        let of_search = changed(&self.search);
        match is_of_optimum {
            true => warn_of_unread(
                monitor,
                ["decodes", "bits", "seed"].map(|key| (key, given.contains_key(key))),
                "without --decoder",
            ),
            false => {
                warn_of_unread(monitor, of_search.keys().map(|key| (&**key, true)), "beside --decoder or --binary")
            }
        }
        self.code.warn_of_unread(self.decoding.weights.files(), monitor);
    }

    fn of_the_optimum(&self, code: &Code, name: &CodeName, l1: L1Options) -> Result<Task> {
        if self.alphabet.is_some() {
            refuse!("--alphabet needs --decoder, since the optimum is attacked on the zero message");
        }
        let options =
            AttackOptions { weights: l1.weights, norm: l1.norm, progress: l1.progress, ..self.search.clone() };
        options.validate(code)?;
        let settings = json!({
            "family": name.identity, "n": code.length(), "target": options.target,
            "weights": unless(options.weights.label(), "unit".into()), "proof-seconds": options.proof_seconds,
            "within": unless(options.within, Within::Any), "effort": unless(options.effort, 1.0),
            "search-seconds": options.search_seconds, "norm": unless(options.norm, Norm::Entries),
            "searches": (!options.methods.is_empty()).then(|| Vec::from_iter(options.methods.iter().map(name_of)).join(",")),
        });
        let objective = json!({ "weights": self.decoding.weights, "norm": options.norm });
        let flags = format!("--decoder l1 --stop optimum{}", as_flags(&objective));
        let code = code.clone();
        let work = move || {
            let found = attack(&code, &options)?;
            let word = Attacked::Word(found.word.clone().into(), vec![Integer::new(); code.length()], flags.clone());
            Ok((AttackRecord::from(found), Some(word)))
        };
        Ok(task(settings, work).with_remarks(name.remarks()))
    }

    fn of_a_decoder(
        &self,
        code: &Code,
        name: &CodeName,
        victim: Option<&Decoder>,
        options: &DecodeOptions,
    ) -> Result<Task> {
        let mut options =
            victim.map_or(options.clone(), |decoder| options.with_usual_weights(decoder).with_decoder(decoder.clone()));
        (options.l1.seed, options.polynomial.seed) = (self.seed, self.seed);
        let read = victim.map_or(Vec::from_iter(Decoder::ours().flat_map(|ours| ours.options())), |decoder| {
            decoder.options().iter().collect()
        });
        let given = self.decoding.resolved(&options);
        let own = Value::from_iter(read.into_iter().map(|&key| (key, given[key].clone())));
        let revision = victim.map_or(Decoder::ours().map(|ours| ours.revision()).sum(), Decode::revision);
        let usual = |decoder: &Decoder| decoder.kind().map_or(Ok(ATTACK_DECODES), |kind| kind.attack_decodes(code));
        let decodes = self.decodes(code.length(), victim.map_or(Ok(PLAIN_DECODES), usual)?);
        let settings = json!({
            "family": name.identity, "n": code.length(), "decoder": victim.map_or(PLAIN, Decoder::name), "alphabet": self.alphabet,
            "bits": self.bits.filter(|&bits| bits != DEFAULT_BITS), "seed": self.seed, "most-decodes": decodes, "revision": unless(revision, 1),
        });
        let named = json!({ "decoder": victim, "seed": unless(self.seed, 0) });
        let weights = json!({ "weights": (!self.decoding.weights.is_default() && own.get("weights").is_some()).then_some(&self.decoding.weights) });
        let flags = as_flags(&merged(merged(named, own.clone()), weights)).trim_start().to_string();
        let setup = Setup {
            code: code.clone(),
            options,
            bits: self.bits.unwrap_or(DEFAULT_BITS),
            alphabet: self.alphabet,
            seed: self.seed,
        };
        let fingerprints = victim.and_then(fingerprint_of).into_iter().collect();
        let task = task(merged(settings, own), move || defeat::of_words(&setup, decodes, &flags));
        Ok(task.with_remarks(Remarks { fingerprints, ..name.remarks() }))
    }

    fn of_the_binary_code(&self, monitor: &dyn Monitor) -> Result<Vec<Task>> {
        let Some(n) = self.n else { refuse!("the length is missing: give -n") };
        if self.alphabet.is_some() {
            refuse!("the binary code has an alphabet of its own, so --alphabet does not apply");
        }
        self.decoding.warn_of_unread(&[], &[], monitor);
        let mut tasks = Vec::new();
        for code in BinaryCode::each_of(&self.code, self.bits)? {
            let ladder = code.ladder(n).and_then(|ladder| require_room(n).map(|()| ladder))?;
            let victims = if self.decoding.names_none() {
                vec![None]
            } else {
                self.decoding.victims(&[ladder.usual_decoder()])?
            };
            for decoder in victims.into_iter().map(|victim| victim.unwrap_or(ladder.usual_decoder())) {
                let (decodes, seed) = (self.decodes(n, ATTACK_DECODES), self.seed);
                let settings = json!({
                    "binary": true, "n": n, "decoder": decoder, "seed": seed, "most-decodes": decodes,
                    "revision": unless(ladder.revision_with(&decoder), 1),
                });
                let remarks =
                    Remarks { fingerprints: fingerprint_of(&decoder).into_iter().collect(), ..Remarks::default() };
                let settings = merged(settings, code.task_settings(&ladder)?);
                let (ladder, progress) = (ladder.clone(), monitor.progress());
                tasks.push(
                    task(settings, move || defeat::of_bits(&ladder, &decoder, decodes, seed, &progress))
                        .with_remarks(remarks),
                );
            }
        }
        Ok(tasks)
    }
}

/// Its word is kept for whoever asks next. A plan's `--task` finds it again.
fn task<R: Serialize>(
    settings: Value,
    work: impl Fn() -> Result<(R, Option<Attacked>)> + Send + Sync + 'static,
) -> Task {
    let kept = Arc::new(OnceLock::new());
    let slot = kept.clone();
    let run = Arc::new(move || work().map(|(record, word)| (record, slot.get_or_init(|| word).clone())));
    let again = run.clone();
    let write = move |_, path: &Path| match again()?.1 {
        Some(word) => word.write(path),
        None => refuse!("this attack has no word"),
    };
    Task { attacked: kept, ..Task::of_record(settings, move |_| Ok(run()?.0)).with_words(write) }
}

impl Settings for AttackSettings {
    fn groups(&mut self) -> Groups<'_> {
        Groups { code: Some(&mut self.code), decoding: Some(&mut self.decoding), ..Groups::default() }
    }
}

impl Job for AttackSettings {
    const NAME: &str = "attack";

    fn tasks(&self, monitor: &dyn Monitor) -> Result<Vec<Task>> {
        if self.decodes == Some(0) {
            refuse!("the number of decodes must be at least 1");
        }
        require_at_most("the number of decodes", self.decodes.unwrap_or(0), MAX_DECODES)?;
        symbols_drawn(false, self.alphabet)?;
        self.warn_of_unread(monitor);
        if self.binary {
            return self.of_the_binary_code(monitor);
        }
        let mut tasks = Vec::new();
        let mut named = Vec::new();
        for (code, name) in self.code.every_code(self.n.as_slice(), monitor)? {
            require_at_most("the length of an attacked code", code.length(), MAX_LENGTH)?;
            for decoding in self.decoding.each_objective() {
                let mut options = decoding.options_of_any(&code, &self.code.read_options(), monitor)?;
                options.l1.progress = monitor.progress();
                let one = Self { decoding, ..self.clone() };
                if self.decoding.names_none() {
                    tasks.push(one.of_the_optimum(&code, &name, options.l1.clone())?);
                }
                for victim in self.decoding.victims(&usual_decoders(&code))? {
                    tasks.push(one.of_a_decoder(&code, &name, victim.as_ref(), &options)?);
                    named.extend(victim.map_or(Decoder::ours().collect(), |decoder| vec![decoder]));
                }
            }
        }
        self.decoding.warn_of_unread(&named, if named.is_empty() { &["weights", "norm"] } else { &[] }, monitor);
        Ok(tasks)
    }

    fn summarise(row: Row, results: &Results) -> Option<Row> {
        if !row.decoder_name.is_empty() {
            return row.with_record(results, Finding::Defeat);
        }
        let mut row = row.with_record(results, Finding::Attack)?;
        row.assume("within", Within::Any);
        Some(row)
    }

    fn drawing(&self) -> Drawing {
        self.drawing
    }

    fn headline(rows: &[Row]) -> Option<&Row> {
        rows.first()
    }

    fn figures(group: &Group) -> Drawn {
        if group.rows[0].decoder_name.is_empty() { bounds::attacks(group) } else { bounds::defeats(group) }
    }
}
