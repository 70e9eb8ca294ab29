//! Damage to one word.

use crate::binary::word::BinaryWord;
use crate::code::channel::{Amount, Channel, Damage};
use crate::code::word::Word;
use crate::error::{Result, refuse};
use crate::experiment::monitor::Monitor;
use crate::experiment::settings::{DamageSettings, Groups, Settings, warn_of_unread_damage};

/// What `treecode corrupt` does.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[serde(rename_all = "kebab-case", default, deny_unknown_fields)]
#[doc(hidden)]
pub struct CorruptSettings {
    /// Damage this many positions.
    #[cfg_attr(feature = "cli", arg(long, value_name = "K"))]
    pub errors: Option<usize>,
    /// Damage this share of all positions.
    #[cfg_attr(feature = "cli", arg(long, value_name = "R"))]
    pub rate: Option<f64>,
    /// Damage these positions, counting from 0.
    #[cfg_attr(feature = "cli", arg(long, value_name = "I,J,...", value_delimiter = ',', conflicts_with = "pattern"))]
    pub at: Vec<usize>,
    /// Add Gaussian noise of this l2 norm, across z unless --part is given.
    #[cfg_attr(feature = "cli", arg(long, value_name = "ETA"))]
    pub noise: Option<f64>,
    /// Add Gaussian noise at this signal-to-noise ratio, in decibels, to both halves unless --part is given.
    #[cfg_attr(feature = "cli", arg(long, value_name = "DB"))]
    pub snr: Option<f64>,
    /// In a binary word, replace whole blocks by those of another codeword.
    #[cfg_attr(feature = "cli", arg(long))]
    pub forge: bool,
    /// Picks the damage.
    #[cfg_attr(feature = "cli", arg(long, value_name = "S", default_value_t))]
    pub seed: u64,
    #[cfg_attr(feature = "cli", command(flatten))]
    pub damage: DamageSettings,
}

impl Settings for CorruptSettings {
    fn groups(&mut self) -> Groups<'_> {
        Groups { damage: Some(&mut self.damage), ..Groups::default() }
    }
}

impl CorruptSettings {
    pub fn apply(&self, word: &mut Word, monitor: &dyn Monitor) -> Result<Damage> {
        if self.forge {
            refuse!("--forge belongs to a word of the binary code");
        }
        let channel = self.channel(word.len())?;
        warn_of_unread_damage([&channel].into_iter(), monitor);
        channel.damage(word, self.seed)
    }

    /// Returns the positions hit.
    pub fn apply_to_binary(&self, word: &mut BinaryWord) -> Result<Vec<usize>> {
        let channel = self.channel(word.symbols().len())?;
        if self.forge { word.forge(&channel, self.seed) } else { word.corrupt(&channel, self.seed) }
    }

    fn channel(&self, n: usize) -> Result<Channel> {
        let amount = match (self.errors, self.rate, self.at.is_empty()) {
            (None, None, true) if self.noise.or(self.snr).is_none() => {
                refuse!("give one of --errors, --rate, --at, --noise and --snr")
            }
            (None, None, _) => Amount::At(self.at.clone()),
            (Some(count), None, true) => Amount::Count(count),
            (None, Some(rate), true) => Amount::Rate(rate),
            _ => refuse!("give only one of --errors, --rate and --at"),
        };
        self.damage.at(amount, self.noise, self.snr, n)
    }
}
