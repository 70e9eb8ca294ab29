//! A 95% interval for the threshold, which holds wherever the trials are put and whenever they stop.
//!
//! The rates of a grid cut the line into gaps. That the threshold lies in a gap is a claim: the chance of success is at
//! least the level at each rate below it, and at most the level at each rate above. We bet against every such claim,
//! with the capital 1. Before a trial, the forecast gives its chance of success `q`. Against each claim that `q`
//! contradicts, the capital is multiplied by `q / level` on a success and by `(1 − q) / (1 − level)` on a failure.
//!
//! Against a true claim the capital is a supermartingale, so by Ville's inequality it ever reaches 20 with a chance of at
//! most 5%. The interval spans the gaps whose claims still stand. An unsettled trial loses its bets.

use std::ops::RangeInclusive;

use super::forecast::Forecast;
use crate::experiment::outcome::mean_overflow;
use crate::experiment::outcome::{Outcome, cost_of};
use crate::experiment::records::Threshold;

const REFUTING_CAPITAL: f64 = 20.0;
/// At each rate we also bet that the chance of success is this share of the level. Below the interval, this capital
/// shows that success does not fall steadily.
const DIP_SHARE: f64 = 0.25;
const DIP_CAPITAL: f64 = 200.0;

// These steer the trials and the bets, and were tuned on logistic curves. They do not bear on the coverage.

/// A bet takes this share of what the forecast says, so that a wrong one is soon made good.
const BOLDNESS: f64 = 0.85;
/// Where a width is out of reach, one so many times as wide is tried.
const WIDENING: f64 = 1.3;
/// The ends of a wider interval lie where trials teach the forecast nothing, so the first trials aim at none. Later
/// ones may, since a shallow curve leaves no narrower one within reach.
const WIDEST_EARLY_AIM: f64 = 0.3;
const EARLY_TRIALS: usize = 64;
/// Of the intervals of one width, at most so many are weighed.
const CANDIDATES: f64 = 12.0;

/// The place at one end of an interval, and the trials that it is expected to need.
type Side = (usize, f64);

fn trials_needed(sides: &[Side]) -> f64 {
    sides.iter().map(|side| side.1).sum()
}

pub struct Estimator {
    /// Gap `g` lies between the rates `g − 1` and `g`.
    rates: Vec<f64>,
    level: f64,
    forecast: Forecast,
    /// The logarithm of the capital against each gap; infinite once that is refuted.
    capitals: Vec<f64>,
    standing: RangeInclusive<usize>,
    /// Whether every claim was refuted, so that the chance does not simply fall with the rate.
    is_contradicted: bool,
    /// The logarithm of the capital of the bet on a dip, at each rate that has a settled trial.
    dips: Vec<Option<f64>>,
    outcomes: Vec<Outcome>,
}

impl Estimator {
    /// Of at least two ascending rates.
    pub fn new(rates: Vec<f64>, level: f64) -> Self {
        Self {
            forecast: Forecast::new(&rates, level),
            capitals: vec![0.0; rates.len() + 1],
            standing: 0..=rates.len(),
            is_contradicted: false,
            dips: vec![None; rates.len()],
            outcomes: Vec::new(),
            rates,
            level,
        }
    }

    pub fn trials(&self) -> usize {
        self.outcomes.len()
    }

    pub fn unsettled(&self) -> usize {
        self.outcomes.iter().filter(|outcome| outcome.unsettled).count()
    }

    /// A trial on a word of `n` positions, at the rate in this place of the grid.
    pub fn record(&mut self, place: usize, outcome: Outcome, n: usize) {
        let chance = self.level + BOLDNESS * (self.forecast.chance(place) - self.level);
        let expects_success = chance > self.level;
        let is_success = if outcome.unsettled { !expects_success } else { !outcome.is_failure(n) };
        let gain = if is_success { chance / self.level } else { (1.0 - chance) / (1.0 - self.level) }.ln();
        let (below, above) = self.capitals.split_at_mut(place + 1);
        for capital in if expects_success { below } else { above } {
            *capital = if *capital + gain < REFUTING_CAPITAL.ln() { *capital + gain } else { f64::INFINITY };
        }
        let stands = |capital: &f64| capital.is_finite();
        match self.capitals.iter().position(stands).zip(self.capitals.iter().rposition(stands)) {
            Some((first, last)) => self.standing = first..=last,
            None => self.is_contradicted = true,
        }
        if !outcome.unsettled {
            self.forecast.learn(place, is_success);
            let odds = if is_success { DIP_SHARE } else { (1.0 - DIP_SHARE * self.level) / (1.0 - self.level) };
            *self.dips[place].get_or_insert(0.0) += odds.ln();
        }
        self.is_contradicted |= self.dips[..*self.standing.start()].iter().any(|&dip| dip > Some(DIP_CAPITAL.ln()));
        self.outcomes.push(outcome);
    }

    /// One of so many evenly spaced places below the interval that has no trial yet, or has mostly failed.
    pub fn unchecked_place(&self, count: usize) -> Option<usize> {
        let below = self.standing.start().saturating_sub(1);
        let mut places = (1..=count).map(|k| k * below / (count + 1)).filter(|&place| place > 0);
        places.find(|&place| self.dips[place].is_none_or(|dip| dip > 0.0)).filter(|_| !self.is_contradicted)
    }

    fn is_outer(&self, gap: usize) -> bool {
        gap == 0 || gap == self.rates.len()
    }

    fn ends(&self, gaps: &RangeInclusive<usize>) -> (f64, f64) {
        let low = gaps.start().checked_sub(1).map_or(0.0, |place| self.rates[place]);
        (low, self.rates.get(*gaps.end()).copied().unwrap_or(1.0))
    }

    /// One gap, or several between the grid's ends that together are no wider than `width`.
    fn is_narrow(&self, gaps: &RangeInclusive<usize>, width: f64) -> bool {
        let (low, high) = self.ends(gaps);
        gaps.start() == gaps.end()
            || !(self.is_outer(*gaps.start()) || self.is_outer(*gaps.end()) || high - low > width)
    }

    pub fn is_finished(&self, width: f64) -> bool {
        self.is_contradicted || self.is_narrow(&self.standing, width)
    }

    fn likeliest_gap(&self) -> usize {
        let median = self.forecast.median();
        self.rates.partition_point(|&rate| rate < median).clamp(*self.standing.start(), *self.standing.end())
    }

    /// Two places for the next trials. They aim at `width` if that is within reach, and else at the narrowest interval that is.
    pub fn next_places(&self, width: f64, trials_left: usize) -> [usize; 2] {
        let widest = if self.trials() < EARLY_TRIALS { WIDEST_EARLY_AIM } else { WIDENING };
        let widths = std::iter::successors(Some(width), |width| Some(width * WIDENING).filter(|&next| next < widest));
        let mut sides = Vec::new();
        for width in widths.take_while(|&width| !self.is_finished(width)) {
            sides = self.cheapest_sides(width);
            if trials_needed(&sides) < trials_left as f64 {
                break;
            }
        }
        [sides.first(), sides.last()].map(|side| side.map_or(0, |side| side.0))
    }

    /// The unfinished ends of the interval of this width that is expected to take the fewest further trials.
    fn cheapest_sides(&self, width: f64) -> Vec<Side> {
        let gap = self.likeliest_gap();
        let stride = (width / (self.rates[1] - self.rates[0]) / CANDIDATES).ceil() as usize;
        let widest_from = |first: usize| {
            let reach =
                self.rates.partition_point(|&rate| rate - self.ends(&(first..=first)).0 <= width).saturating_sub(1);
            let last = if self.is_outer(first) { first } else { reach.clamp(first, *self.standing.end()) };
            (last >= gap).then_some((first, last))
        };
        let candidates = (*self.standing.start()..=gap).rev().step_by(stride).map_while(widest_from);
        let needs = candidates.map(|(first, last)| {
            let below = (first > *self.standing.start()).then(|| self.need(first - 1, &self.capitals[..first], 1.0));
            let above = (last < *self.standing.end()).then(|| self.need(last, &self.capitals[last + 1..], -1.0));
            Vec::from_iter(below.into_iter().chain(above))
        });
        needs.min_by(|a, b| trials_needed(a).total_cmp(&trials_needed(b))).unwrap_or_default()
    }

    /// The place, and the trials there that would refute all of these gaps. A capital grows by the divergence of the
    /// chance from the level, if that lies on the `side` of it that they deny.
    fn need(&self, place: usize, capitals: &[f64], side: f64) -> Side {
        let chance = self.forecast.chance(place);
        let divergence =
            chance * (chance / self.level).ln() + (1.0 - chance) * ((1.0 - chance) / (1.0 - self.level)).ln();
        let growth = if side * (chance - self.level) > 0.0 { divergence } else { 0.0 };
        let least = capitals.iter().copied().fold(f64::INFINITY, f64::min);
        (place, (REFUTING_CAPITAL.ln() - least) / growth.max(1e-9))
    }

    pub fn threshold(&self) -> Threshold {
        let gap = self.likeliest_gap();
        let interval = if self.is_contradicted { (0.0, 1.0) } else { self.ends(&self.standing) };
        let absence = match gap {
            _ if self.is_contradicted => Some("success does not fall steadily as the damage grows".into()),
            _ if self.unsettled() == self.trials() => Some("no trial was settled".into()),
            _ if *self.standing.end() == 0 => {
                Some(format!("too few words succeed even at the rate {:.4}", self.rates[0]))
            }
            _ if *self.standing.start() == self.rates.len() => {
                Some(format!("too many words succeed even at the rate {:.4}", self.rates[gap - 1]))
            }
            _ if *self.standing.start() == 0 => Some("the trials show no rate at which enough words succeed".into()),
            _ if self.is_outer(*self.standing.end()) => {
                Some("the trials show no rate at which too few words succeed".into())
            }
            _ => None,
        };
        let (bits_per_position, seconds) = cost_of(&self.outcomes);
        let doubt = (self.unsettled() > 0).then(|| {
            format!(
                "{} unsettled trials could move the estimate; the interval allows for any outcome of them",
                self.unsettled()
            )
        });
        Threshold {
            threshold: absence.is_none().then(|| self.forecast.median().clamp(interval.0, interval.1)),
            interval,
            trials: self.trials(),
            unsettled: self.unsettled(),
            bits_per_position,
            seconds,
            overflowed: mean_overflow(&self.outcomes),
            capacity: None,
            predicted: None,
            notes: absence
                .map(|cause: String| format!("no threshold was found: {cause}"))
                .into_iter()
                .chain(doubt)
                .collect(),
        }
    }
}

/// The threshold of half, from the trials at some ascending rates. They are taken in turns, as if they had been run so.
pub fn from_samples(samples: &[(f64, &[Outcome])], n: usize) -> Threshold {
    let mut estimator = Estimator::new(samples.iter().map(|sample| sample.0).collect(), 0.5);
    for trial in 0..samples.iter().map(|sample| sample.1.len()).max().unwrap_or(0) {
        for (place, (_, outcomes)) in samples.iter().enumerate() {
            outcomes.get(trial).into_iter().for_each(|&outcome| estimator.record(place, outcome, n));
        }
    }
    estimator.threshold()
}
