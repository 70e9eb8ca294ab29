//! Giving every decoder the same seeded words.

use std::sync::Mutex;

use rand::RngCore;
use rug::Integer;

use crate::code::channel::Channel;
use crate::code::encoder::{DEFAULT_BITS, encode};
use crate::code::word::Word;
use crate::decode::{DecodeOptions, Decoder, Run, run};
use crate::error::{Result, refuse};
use crate::family::Code;
use crate::limits::{MAX_TRIALS, require_at_most};
use crate::number::random::{below, stream};
use crate::parallel::{for_each_index, locked};
use crate::relaxation::Workspace;
use crate::relaxation::options::Stop;

/// A source of damaged words. Trial `k` depends only on the seed, the length, the channel and `k`,
/// so different codes and decoders meet the same messages and the same errors.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trials {
    /// The code.
    pub code: Code,
    /// The damage.
    pub channel: Channel,
    /// Picks the words.
    pub seed: u64,
    /// The fractional bits kept in `a`.
    pub bits: u32,
}

/// One trial's word, and the options to decode it with.
pub struct Trial {
    pub message: Vec<Integer>,
    pub word: Word,
    /// Picks the decoders' own random choices.
    pub decoder_seed: u64,
}

/// How one decoder fared on one word. It is stored as a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(from = "(usize, bool)", into = "(usize, bool)")]
pub struct Outcome {
    /// The number of leading symbols that equal those sent.
    pub right: usize,
    pub unsettled: bool,
}

impl From<(usize, bool)> for Outcome {
    fn from((right, unsettled): (usize, bool)) -> Self {
        Self { right, unsettled }
    }
}

impl From<Outcome> for (usize, bool) {
    fn from(outcome: Outcome) -> Self {
        (outcome.right, outcome.unsettled)
    }
}

/// Counts over trials. An unsettled trial is neither a success nor a failure: it is in none of the three successes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Tally {
    /// All trials.
    pub trials: usize,
    /// Those with the first symbol right.
    pub first_symbol: usize,
    /// Those with the first `⌊n/2⌋` symbols right.
    pub first_half: usize,
    /// Those with every symbol right.
    pub whole: usize,
    /// Those in which the solver's gap did not close.
    pub unsettled: usize,
}

impl Tally {
    pub(crate) fn add(&mut self, outcome: Outcome, n: usize) {
        let reaches = |length: usize| usize::from(!outcome.unsettled && outcome.right >= length.max(1));
        self.trials += 1;
        self.first_symbol += reaches(1);
        self.first_half += reaches(n / 2);
        self.whole += reaches(n);
        self.unsettled += usize::from(outcome.unsettled);
    }

    /// The three counts of successes, by their keys.
    pub(crate) fn successes(&self) -> [(&'static str, usize); 3] {
        [("first_symbol", self.first_symbol), ("first_half", self.first_half), ("whole", self.whole)]
    }

    /// The trials that succeeded or failed.
    pub fn settled(&self) -> usize {
        self.trials - self.unsettled
    }
}

pub fn require_trials(trials: usize) -> Result<()> {
    if trials == 0 {
        refuse!("the number of trials must be at least 1");
    }
    require_at_most("the number of trials", trials, MAX_TRIALS)
}

impl Trials {
    /// Words of random bytes, with `a` to 64 fractional bits.
    pub fn new(code: &Code, channel: Channel, seed: u64) -> Self {
        Self { code: code.clone(), channel, seed, bits: DEFAULT_BITS }
    }

    /// The message and the damaged word of one trial.
    pub fn word(&self, number: usize) -> Result<(Vec<Integer>, Word)> {
        self.trial(number).map(|trial| (trial.message, trial.word))
    }

    pub(crate) fn trial(&self, number: usize) -> Result<Trial> {
        let n = self.code.length();
        let mut rng = stream(self.seed, &format!("trial {n} {}", self.channel.amount.count(n)?), number as u64);
        let decoder_seed = rng.next_u64() >> 1;
        let message: Vec<Integer> = (0..n).map(|_| below(&mut rng, 256).into()).collect();
        let mut word = encode(&self.code, &message, self.bits)?;
        self.channel.apply(&mut word, &mut rng)?;
        Ok(Trial { message, word, decoder_seed })
    }

    /// Runs each of `options.decoders` on the first `trials` words, in parallel; ℓ1 always goes to the optimum.
    /// `on_trial` is called after each word. The counts do not depend on the number of threads.
    pub fn compare(&self, options: &DecodeOptions, trials: usize, on_trial: impl Fn() + Sync) -> Result<Vec<Tally>> {
        self.compare_in(options, trials, &Workspace::default(), on_trial)
    }

    pub(crate) fn compare_in(
        &self,
        options: &DecodeOptions,
        trials: usize,
        workspace: &Workspace,
        on_trial: impl Fn() + Sync,
    ) -> Result<Vec<Tally>> {
        require_trials(trials)?;
        if options.decoders.is_empty() {
            refuse!("name the decoders to compare");
        }
        let tallies = Mutex::new(vec![Tally::default(); options.decoders.len()]);
        for_each_index(trials, |number| {
            let trial = self.trial(number)?;
            for (k, &decoder) in options.decoders.iter().enumerate() {
                let outcome = trial.outcome(decoder, options, workspace)?;
                locked(&tallies)[k].add(outcome, self.code.length());
            }
            on_trial();
            Ok(())
        })?;
        Ok(locked(&tallies).clone())
    }
}

impl Trial {
    pub fn outcome(&self, decoder: Decoder, options: &DecodeOptions, workspace: &Workspace) -> Result<Outcome> {
        Ok(self.score(&run(&self.word, decoder, &self.options(options), workspace)?))
    }

    pub fn options(&self, options: &DecodeOptions) -> DecodeOptions {
        let mut options = options.clone();
        (options.l1.stop, options.l1.seed, options.polynomial.seed) =
            (Stop::Optimum, self.decoder_seed, self.decoder_seed);
        options
    }

    pub fn score(&self, run: &Run) -> Outcome {
        let right = run
            .verdict
            .message
            .iter()
            .zip(&self.message)
            .take_while(|(found, sent)| found.as_ref() == Some(*sent))
            .count();
        Outcome { right, unsettled: run.is_unsettled() }
    }
}
