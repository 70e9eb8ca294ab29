//! How one decoder fared on one word, and the sums over many.

use std::collections::BTreeMap;

use rug::{Float, Rational};

use super::statistics::{after_failures, under_any_stopping, wilson};
use crate::number::DOUBLE_BITS;

/// A real symbol is right when it is this near to the one sent.
const REAL_TOLERANCE: f64 = 1e-6;

/// It is stored as an array, whose third item an older folder lacks.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(from = "StoredOutcome", into = "StoredOutcome")]
pub struct Outcome {
    /// The number of leading symbols that equal those sent.
    pub right: usize,
    pub unsettled: bool,
    pub details: Option<Details>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Details {
    pub wrong: usize,
    /// `‖found − sent‖₂ / ‖sent‖₂`, for a real or a noisy word.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error: Option<f64>,
    /// Those of a position that the decoder read.
    #[serde(default, skip_serializing_if = "Option::is_none", serialize_with = "as_bits")]
    pub bits: Option<f64>,
    /// The share of the coefficients that the number format could not hold.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub overflowed: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seconds: Option<f64>,
    /// In a stream: whether each symbol was right when it fell due.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub timely: Option<bool>,
}

#[derive(serde::Serialize, serde::Deserialize)]
struct StoredOutcome(usize, bool, #[serde(default, skip_serializing_if = "Option::is_none")] Option<Details>);

impl From<StoredOutcome> for Outcome {
    fn from(StoredOutcome(right, unsettled, details): StoredOutcome) -> Self {
        Self { right, unsettled, details }
    }
}

impl From<Outcome> for StoredOutcome {
    fn from(outcome: Outcome) -> Self {
        Self(outcome.right, outcome.unsettled, outcome.details)
    }
}

impl Outcome {
    /// An undetermined symbol is wrong, and counts as 0 in the error.
    pub fn of(found: &[Option<Rational>], sent: &[Rational], unsettled: bool, measures_error: bool) -> Self {
        let misses: Vec<Rational> =
            found.iter().zip(sent).map(|(found, sent)| found.clone().unwrap_or_default() - sent).collect();
        let is_right = |&i: &usize| found[i].is_some() && misses[i].to_f64().abs() <= REAL_TOLERANCE;
        let norm = |values: &[Rational]| {
            Float::with_val(DOUBLE_BITS, values.iter().map(|value| value.clone().square()).sum::<Rational>()).sqrt()
        };
        let error = measures_error.then(|| (norm(&misses) / norm(sent)).to_f64().min(f64::MAX));
        let wrong = sent.len() - (0..sent.len()).filter(is_right).count();
        Self {
            right: (0..sent.len()).take_while(is_right).count(),
            unsettled,
            details: Some(Details { wrong, error, ..Details::default() }),
        }
    }

    fn reaches(&self, length: usize) -> bool {
        !self.unsettled && self.right >= length
    }

    fn is_right_at(&self, delay: usize, n: usize) -> bool {
        self.details.and_then(|details| details.timely).unwrap_or(self.reaches(n.saturating_sub(delay)))
    }

    /// Settled, and wrong within the first half.
    pub fn is_failure(&self, n: usize) -> bool {
        !self.unsettled && self.right < (n / 2).max(1)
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
        let reaches = |length: usize| usize::from(outcome.reaches(length.max(1)));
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

/// What is measured beside a [`Tally`].
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Measures {
    /// The wrong symbols in all trials; `None` if a stored trial did not record them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub symbol_errors: Option<usize>,
    /// For each delay `D`, the settled trials in which all but the last `D` symbols are right; in a stream, when each fell due.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub right_at_delay: BTreeMap<usize, usize>,
    /// The median of `‖found − sent‖₂ / ‖sent‖₂` over the settled trials, for real or noisy words.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub relative_error: Option<f64>,
    /// The number of failures at which the trials were to stop.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub until_failures: Option<usize>,
    /// All the bits of a position that the decoder read: the symbol, the sign and the whole and fractional bits of each
    /// part of `a`, and the exact image if it used that. The whole bits hold any coefficient that the alphabet allows.
    /// Of a punctured word it is the mean. `None` if no stored trial recorded them.
    #[serde(serialize_with = "as_bits")]
    pub bits_per_position: Option<f64>,
    /// The mean share of the coefficients that overflowed the number format, and were erased.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overflowed: Option<f64>,
    /// The median processor time of a decode, if it was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seconds: Option<f64>,
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    (!values.is_empty()).then(|| values[(values.len() - 1) / 2].midpoint(values[values.len() / 2]))
}

/// A whole number is written without a point.
pub fn bits_json(bits: Option<f64>) -> serde_json::Value {
    bits.map(|bits| if bits.fract() == 0.0 { serde_json::json!(bits as u64) } else { bits.into() }).into()
}

pub fn as_bits<S: serde::Serializer>(bits: &Option<f64>, out: S) -> Result<S::Ok, S::Error> {
    serde::Serialize::serialize(&bits_json(*bits), out)
}

pub fn mean_overflow(outcomes: &[Outcome]) -> Option<f64> {
    let total: Option<f64> = outcomes.iter().map(|outcome| outcome.details?.overflowed).sum();
    total.filter(|_| !outcomes.is_empty()).map(|total| total / outcomes.len() as f64)
}

/// The most bits a position that any trial read, and their median time.
pub fn cost_of(outcomes: &[Outcome]) -> (Option<f64>, Option<f64>) {
    let details = || outcomes.iter().flat_map(|outcome| outcome.details);
    (
        details().filter_map(|details| details.bits).reduce(f64::max),
        median(details().filter_map(|details| details.seconds)),
    )
}

/// The outcomes up to the one that completes so many failures.
pub fn until(outcomes: &[Outcome], n: usize, failures: Option<usize>) -> &[Outcome] {
    let mut places = (0..outcomes.len()).filter(|&k| outcomes[k].is_failure(n));
    &outcomes[..failures.and_then(|count| places.nth(count.checked_sub(1)?)).map_or(outcomes.len(), |last| last + 1)]
}

/// Sums up trials that are given in their order.
pub fn summary(outcomes: &[Outcome], n: usize, delays: &[usize], until_failures: Option<usize>) -> (Tally, Measures) {
    let outcomes = until(outcomes, n, until_failures);
    let mut tally = Tally::default();
    outcomes.iter().for_each(|&outcome| tally.add(outcome, n));
    let right_at = |&delay: &usize| (delay, outcomes.iter().filter(|outcome| outcome.is_right_at(delay, n)).count());
    let errors = outcomes.iter().filter(|outcome| !outcome.unsettled).filter_map(|outcome| outcome.details?.error);
    let (bits_per_position, seconds) = cost_of(outcomes);
    let measures = Measures {
        symbol_errors: outcomes.iter().map(|outcome| Some(outcome.details?.wrong)).sum(),
        right_at_delay: delays.iter().map(right_at).collect(),
        relative_error: median(errors),
        overflowed: mean_overflow(outcomes),
        bits_per_position,
        seconds,
        until_failures,
    };
    (tally, measures)
}

impl Measures {
    /// The 95% interval for any count among the settled trials.
    pub(crate) fn interval(&self, count: usize, tally: &Tally) -> (f64, f64) {
        if self.until_failures.is_some() {
            under_any_stopping(count, tally.settled())
        } else {
            wilson(count, tally.settled())
        }
    }

    /// Each count of [`Tally::successes`], with its 95% interval.
    pub(crate) fn intervals(&self, tally: &Tally) -> [(&'static str, usize, (f64, f64)); 3] {
        tally.successes().map(|(key, count)| match self.until_failures.filter(|_| key == "first_half") {
            Some(limit) => (key, count, after_failures(count, tally.settled(), limit)),
            None => (key, count, self.interval(count, tally)),
        })
    }
}
