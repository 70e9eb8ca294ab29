//! Putting each trial where it tells most, until the interval is narrow enough.

use super::estimate::Estimator;
use crate::code::channel::{Amount, Channel};
use crate::error::{Result, refuse};
use crate::experiment::outcome::Outcome;
use crate::experiment::records::Threshold;
use crate::parallel::map_indices;

/// A finer grid would only shift the interval's ends by less than this share of its width.
const STEPS_IN_A_WIDTH: f64 = 8.0;
/// After each so many trials, a round has one more pair. The rounds do not depend on the threads.
const TRIALS_PER_PAIR: usize = 64;
/// With more unsettled trials than this, and than settled ones, no bet is won any more.
const MOST_UNSETTLED: usize = 24;

/// So many rates below the interval are tried at the end, since the search itself may never have gone there.
const SPOT_CHECKS: usize = 10;

pub struct Search<'a> {
    pub channel: &'a Channel,
    pub n: usize,
    pub level: f64,
    pub width: f64,
    pub most_trials: usize,
}

impl Search<'_> {
    /// Whole numbers of positions, unless the channel tells rates between them apart.
    fn rates(&self) -> Vec<f64> {
        let highest = self.channel.highest_rate(self.n);
        let step = self.width / STEPS_IN_A_WIDTH;
        let (units, stride) = match self.channel.reads_the_rate() {
            true => ((1.0 / step).ceil(), 1),
            false => (self.n as f64, ((self.n as f64 * step) as usize).max(1)),
        };
        let multiples = (0..).step_by(stride).map(|count| f64::from(count) / units);
        multiples.take_while(|&rate| rate < highest).chain([highest]).collect()
    }

    /// `trial` is given the amount of damage and a number that no other trial has.
    pub fn run(&self, trial: impl Fn(Amount, usize) -> Result<Outcome> + Sync) -> Result<Threshold> {
        let rates = self.rates();
        if rates.len() < 2 {
            refuse!("at n = {} this pattern can damage no position", self.n);
        }
        let mut estimator = Estimator::new(rates.clone(), self.level);
        let is_stuck = |estimator: &Estimator| estimator.unsettled() > MOST_UNSETTLED.max(estimator.trials() / 2);
        let searching = self.most_trials - (2 * SPOT_CHECKS).min(self.most_trials / 5);
        while estimator.trials() < searching && !estimator.is_finished(self.width) && !is_stuck(&estimator) {
            let done = estimator.trials();
            let places = estimator.next_places(self.width, searching - done);
            let count = (2 * (1 + done / TRIALS_PER_PAIR)).min(searching - done);
            let outcomes = map_indices(count, |k| trial(Amount::Rate(rates[places[k % 2]]), done + k))?;
            outcomes.into_iter().enumerate().for_each(|(k, outcome)| estimator.record(places[k % 2], outcome, self.n));
        }
        while let Some(place) = estimator.unchecked_place(SPOT_CHECKS).filter(|_| estimator.trials() < self.most_trials)
        {
            let outcome = trial(Amount::Rate(rates[place]), estimator.trials())?;
            estimator.record(place, outcome, self.n);
            if outcome.unsettled {
                break;
            }
        }
        let mut found = estimator.threshold();
        if !estimator.is_finished(self.width) {
            let advice =
                if is_stuck(&estimator) { "most trials were unsettled" } else { "more --trials would narrow it" };
            found.notes.push(format!("the interval is wider than was asked for; {advice}"));
        } else if found.threshold.is_some() && found.interval.1 - found.interval.0 > self.width {
            found.notes.push("the interval is wider than was asked for, but spans only one damaged position".into());
        }
        Ok(found)
    }
}
