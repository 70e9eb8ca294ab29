//! Seeded words at several lengths and amounts of damage.

use derive_setters::Setters;

use super::code::{CodeName, CodeSettings};
use super::damage::{DamageSettings, warn_of_unread_damage};
use super::decoding::{DecodingSettings, usual_decoders};
use super::parts::{Groups, Settings};
use crate::code::channel::{Amount, Channel, Part};
use crate::code::message::symbols_drawn;
use crate::decode::{DecodeOptions, Decoder};
use crate::error::{Result, refuse};
use crate::experiment::drawing::Drawing;
use crate::experiment::monitor::Monitor;
use crate::experiment::trials::Trials;
use crate::family::Code;
use crate::format::layout::distinct;
use crate::relaxation::options::Stop;

/// The most words at a point, where a run ends at a number of failures and no other limit is given.
pub const TRIALS_UNTIL_FAILURES: usize = 10_000;

/// The words and the decoders of a comparison or of a study of precision.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize, Setters)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
#[setters(prefix = "with_", strip_option, generate_private = false)]
#[non_exhaustive]
pub struct SweepSettings {
    /// The lengths.
    #[cfg_attr(feature = "cli", arg(short, value_name = "N,...", value_delimiter = ','))]
    pub n: Vec<usize>,
    /// The numbers of damaged positions.
    #[cfg_attr(feature = "cli", arg(long, value_name = "K,...", value_delimiter = ','))]
    pub errors: Vec<usize>,
    /// In place of those: the shares of all positions that are damaged.
    #[cfg_attr(feature = "cli", arg(long, value_name = "R,...", value_delimiter = ',', allow_negative_numbers = true))]
    pub rate: Vec<f64>,
    /// The words at each point: 100; at most 10000 with --until-failures, and 600 for a threshold.
    #[cfg_attr(feature = "cli", arg(long, value_name = "T", required = false))]
    pub trials: usize,
    /// Picks the words.
    #[cfg_attr(feature = "cli", arg(long, value_name = "S", default_value_t))]
    pub seed: u64,
    /// The l2 norm of each word's dense noise; without it, that of --noise.
    #[cfg_attr(feature = "cli", arg(long, value_name = "ETA", allow_negative_numbers = true))]
    pub channel_noise: Option<f64>,
    /// In place of that: signal-to-noise ratios, in decibels. Stable recovery is told each word's true radius.
    #[cfg_attr(feature = "cli", arg(long, value_name = "DB,...", value_delimiter = ',', allow_hyphen_values = true))]
    pub snr: Vec<f64>,
    /// Has no effect: experiments solve to the optimum.
    #[cfg_attr(feature = "cli", arg(long, hide = true, value_enum))]
    pub stop: Option<Stop>,
    /// The kind of damage.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub damage: DamageSettings,
    /// The decoders; if none is named, all that apply.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub decoding: DecodingSettings,
    /// The code.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub code: CodeSettings,
    /// The figure.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub drawing: Drawing,
}

impl Default for SweepSettings {
    fn default() -> Self {
        let (n, errors, rate, snr, damage, decoding, code, drawing) = Default::default();
        Self {
            n,
            errors,
            rate,
            trials: 100,
            seed: 0,
            channel_noise: None,
            snr,
            stop: None,
            damage,
            decoding,
            code,
            drawing,
        }
    }
}

/// One decoder on one code, with one amount of damage and one choice of weights.
#[derive(Clone)]
pub struct SweepPoint {
    pub name: CodeName,
    pub decoder: Decoder,
    /// With one choice of weights and norm.
    pub decoding: DecodingSettings,
    /// Whether the sweep has other weights or another norm than the usual ones.
    pub has_own_objective: bool,
    pub source: Trials,
    pub options: DecodeOptions,
}

impl SweepSettings {
    fn amounts(&self) -> Result<Vec<Amount>> {
        if self.errors.is_empty() && self.rate.is_empty() && !self.snr.is_empty() {
            return Ok(vec![Amount::Count(0)]);
        }
        if self.errors.is_empty() == self.rate.is_empty() {
            refuse!("give either --errors or --rate");
        }
        Ok(self.errors.iter().copied().map(Amount::Count).chain(self.rate.iter().copied().map(Amount::Rate)).collect())
    }

    pub(crate) fn channels(&self, n: usize) -> Result<Vec<Channel>> {
        let ratios = if self.snr.is_empty() { vec![None] } else { self.snr.iter().copied().map(Some).collect() };
        let noise = self.channel_noise.or(self.decoding.l1.noise.filter(|_| self.snr.is_empty()));
        let amounts = self.amounts()?;
        amounts
            .iter()
            .flat_map(|amount| ratios.iter().map(move |&snr| self.damage.at(amount.clone(), noise, snr, n)))
            .collect()
    }

    /// Whether stable recovery takes each word's own radius. It does unless the two are set apart, or the noise
    /// is on `z` alone, where its norm is that radius.
    fn tells_radius(&self, channel: &Channel) -> bool {
        match channel.snr {
            Some(_) => self.decoding.l1.noise.is_none(),
            None => self.channel_noise.is_none() && channel.noisy_part().is_some_and(|part| part != Part::Z),
        }
    }

    /// One set of options for each choice of weights and norm. A decoder that reads neither runs with the first.
    fn options(&self, code: &Code, has_image: bool, monitor: &dyn Monitor) -> Result<Vec<DecodeOptions>> {
        let mut all: Vec<DecodeOptions> = Vec::new();
        for decoding in self.decoding.each_objective() {
            let mut options = decoding.options(code, &self.code.read_options(), monitor)?;
            if options.decoders.is_empty() {
                options.decoders = if has_image { usual_decoders(code) } else { vec![Decoder::L1] };
            }
            if let Some(exact) = options.decoders.iter().find(|decoder| !has_image && decoder.needs_image()) {
                refuse!(
                    "the decoder {} needs an exact image, which a real message, a number format and noise on `a` do not leave",
                    exact.name()
                );
            }
            options.decoders.retain(|decoder| all.is_empty() || decoder.options().contains(&"weights"));
            all.push(options);
        }
        Ok(all)
    }

    /// The points, with words of `bits` fractional bits.
    pub(crate) fn points(
        &self,
        bits: u32,
        is_real: bool,
        is_float: bool,
        monitor: &dyn Monitor,
    ) -> Result<Vec<SweepPoint>> {
        symbols_drawn(is_real, self.damage.alphabet)?;
        if self.stop == Some(Stop::Message) {
            monitor.warn("experiments always solve to the optimum, so --stop message has no effect");
        }
        let mut points = Vec::new();
        for settings in self.code.each_family() {
            for (code, name) in settings.named_codes(&self.n, monitor)? {
                let channels = self.channels(code.length())?;
                let has_image = !is_real
                    && !is_float
                    && channels.iter().all(|channel| channel.noisy_part().is_none_or(|part| part == Part::Z));
                let all_options = self.options(&code, has_image, monitor)?;
                for channel in channels {
                    let tells_radius = self.tells_radius(&channel) && channel.has_radius(&code);
                    let source = Trials { bits, is_real, tells_radius, ..Trials::new(&code, channel, self.seed) };
                    for (options, decoding) in all_options.iter().zip(self.decoding.each_objective()) {
                        points.extend(options.decoders.iter().map(|decoder| SweepPoint {
                            name: name.clone(),
                            decoder: decoder.clone(),
                            decoding: decoding.clone(),
                            has_own_objective: self.decoding.has_own_objective(),
                            source: source.clone(),
                            options: options.with_usual_weights(decoder),
                        }));
                    }
                }
            }
        }
        Ok(points)
    }

    /// Warns of the settings that nothing reads at any of these points. `noise` may be there for the channel.
    pub(crate) fn warn_of_unread<'a>(
        &self,
        points: impl Iterator<Item = &'a SweepPoint> + Clone,
        monitor: &dyn Monitor,
    ) {
        warn_of_unread_damage(points.clone().map(|point| &point.source.channel), monitor);
        self.code.warn_of_unread(self.decoding.weights.files(), monitor);
        let decoders = distinct(points.map(|point| point.decoder.clone()));
        let sets_the_channel = self.channel_noise.is_none() && self.snr.is_empty();
        self.decoding.warn_of_unread(&decoders, if sets_the_channel { &["noise"] } else { &[] }, monitor);
    }
}

impl Settings for SweepSettings {
    fn groups(&mut self) -> Groups<'_> {
        let Self { code, damage, decoding, .. } = self;
        Groups { code: Some(code), damage: Some(damage), decoding: Some(decoding), ..Groups::default() }
    }
}
