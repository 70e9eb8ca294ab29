//! Seeded words at several lengths and amounts of damage.

use std::path::Path;

use super::code::CodeSettings;
use super::damage::DamageSettings;
use super::decoding::{DecoderChoice, DecodingSettings};
use crate::code::channel::Amount;
use crate::decode::DecodeOptions;
use crate::error::{Result, refuse};
use crate::experiment::monitor::Monitor;
use crate::experiment::trials::{Trials, require_trials};
use crate::relaxation::options::Stop;

/// The words and the decoders of a comparison or of a study of precision.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SweepSettings {
    /// The lengths.
    pub n: Vec<usize>,
    /// The numbers of damaged positions. Give these or `rate`.
    pub errors: Vec<usize>,
    /// The shares of all positions that are damaged.
    pub rate: Vec<f64>,
    /// The words at each point.
    pub trials: usize,
    /// Picks them.
    pub seed: u64,
    /// The ℓ2 norm of each word's dense noise; `None` is the radius of stable recovery.
    pub channel_noise: Option<f64>,
    /// Has no effect: experiments solve to the optimum.
    pub stop: Option<Stop>,
    /// The kind of damage.
    pub damage: DamageSettings,
    /// The decoders; if none is named, all that apply.
    pub decoding: DecodingSettings,
    /// The code.
    pub code: CodeSettings,
}

impl Default for SweepSettings {
    fn default() -> Self {
        let (n, errors, rate, damage, decoding, code) = Default::default();
        Self { n, errors, rate, trials: 100, seed: 0, channel_noise: None, stop: None, damage, decoding, code }
    }
}

/// One length with one amount of damage.
#[derive(Clone)]
pub struct Point {
    pub family: String,
    pub n: usize,
    pub errors: usize,
    pub source: Trials,
    pub options: DecodeOptions,
}

impl SweepSettings {
    fn amounts(&self) -> Result<Vec<Amount>> {
        if self.errors.is_empty() == self.rate.is_empty() {
            refuse!("give either `errors` or `rate`");
        }
        Ok(self.errors.iter().copied().map(Amount::Count).chain(self.rate.iter().copied().map(Amount::Rate)).collect())
    }

    /// The points, with words of `bits` fractional bits.
    pub(crate) fn points(&self, bits: u32, monitor: &dyn Monitor) -> Result<Vec<Point>> {
        require_trials(self.trials)?;
        if self.stop == Some(Stop::Message) {
            monitor.warn("experiments always solve to the optimum, so --stop message has no effect");
        }
        let (amounts, mut points) = (self.amounts()?, Vec::new());
        for code in self.code.codes(&self.n, monitor)? {
            let (n, family) = (code.length(), self.code.label(&code)?);
            let mut options = self.decoding.options(&code, &self.code.read_options(), monitor)?;
            if options.decoders.is_empty() {
                options.decoders = DecoderChoice::All.decoders(&code);
            }
            for amount in &amounts {
                let channel = self.damage.channel(amount.clone(), self.channel_noise.or(self.decoding.noise), n)?;
                let source = Trials { bits, ..Trials::new(&code, channel, self.seed) };
                points.push(Point {
                    family: family.clone(),
                    n,
                    errors: amount.count(n)?,
                    source,
                    options: options.clone(),
                });
            }
        }
        Ok(points)
    }

    pub(crate) fn resolve_paths(&mut self, folder: &Path) {
        self.code.resolve_paths(folder);
        self.decoding.weights.resolve_paths(folder);
    }
}
