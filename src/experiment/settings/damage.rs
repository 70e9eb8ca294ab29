//! What kind of damage.

use serde_json::{Map, Value};

use super::unread::{changed, warn_of_unread};
use crate::code::channel::{Amount, Channel, Part};
use crate::code::channels::{CHANNEL_OPTIONS, ErrorModel};
use crate::code::message::BYTES;
use crate::code::pattern::Pattern;
use crate::error::Result;
use crate::experiment::monitor::Monitor;
use crate::limits::require_memory;

/// The kind of damage in a sweep, which sets the amount and the dense noise.
pub type DamageSettings = Channel;

impl Channel {
    /// This kind of damage, in a word of `n` positions.
    pub(crate) fn at(&self, amount: Amount, noise: Option<f64>, snr: Option<f64>, n: usize) -> Result<Self> {
        let channel = Self { amount, noise: noise.unwrap_or(self.noise), snr: snr.or(self.snr), ..self.clone() };
        if channel.errors.kind().is_none() {
            ErrorModel::named(channel.errors.name(), std::slice::from_ref(&channel.errors))?;
        }
        channel.validate()?;
        channel.require_room(n)?;
        require_memory("errors of this magnitude", n, |n| n * f64::from(channel.magnitude.significant_bits()))?;
        Ok(channel)
    }
}

/// The settings that shape this channel's words, and are not at their defaults.
pub fn damage_identity(channel: &Channel) -> Map<String, Value> {
    let mut given = changed(&Channel {
        noise_part: channel.noisy_part().filter(|&part| channel.snr.is_some() || part != Part::Z),
        burst_length: channel.markov_length(),
        alphabet: channel.alphabet.filter(|&size| size != BYTES),
        ..channel.clone()
    });
    given.retain(|key, _| channel.errors.reads(key));
    given
}

/// Warns of each setting that none of these channels reads. They differ only in their amounts.
pub fn warn_of_unread_damage<'a>(channels: impl Iterator<Item = &'a Channel> + Clone, monitor: &dyn Monitor) {
    let Some(first) = channels.clone().next() else { return };
    let given = changed(first);
    let any = |holds: &dyn Fn(&Channel) -> bool| channels.clone().any(holds);
    let warn = |keys: &[&str], is_read: bool, circumstance: &str| {
        warn_of_unread(monitor, keys.iter().map(|&key| (key, !is_read && given.contains_key(key))), circumstance);
    };
    let has_errors = any(&|channel| ![Amount::Count(0), Amount::At(Vec::new())].contains(&channel.amount));
    warn(&["channel", "pattern", "erase", "magnitude"], has_errors, "where no position is damaged");
    warn(&["pattern"], !has_errors || any(&|channel| !matches!(channel.amount, Amount::At(_))), "beside --at");
    CHANNEL_OPTIONS.iter().for_each(|key| warn(&[key], any(&|channel| channel.errors.reads(key)), "on this channel"));
    warn(&["magnitude"], any(&|channel| !channel.erase), "on erasures");
    warn(&["burst-length"], any(&|channel| channel.pattern == Pattern::Markov), "without --pattern markov");
    let has_own_part = first.noise_part.is_some_and(|part| part != first.part);
    warn(&["noise-part"], !has_own_part || any(&|channel| channel.noisy_part().is_some()), "without dense noise");
}
