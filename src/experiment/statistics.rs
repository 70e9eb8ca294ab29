//! Confidence intervals.

use rug::Float;

const LEVEL: f64 = 0.05;
const RARE: f64 = 0.01;
const NORMAL_95: f64 = 1.959_963_984_540_054;

/// Wilson's 95% interval for a probability; everything when there are no trials.
pub fn wilson(successes: usize, trials: usize) -> (f64, f64) {
    if trials == 0 {
        return (0.0, 1.0);
    }
    let (successes, trials, square) = (successes as f64, trials as f64, NORMAL_95 * NORMAL_95);
    let half_width = NORMAL_95 * (successes * (trials - successes) / trials + square / 4.0).sqrt();
    let bound = |sign: f64| ((successes + square / 2.0 + sign * half_width) / (trials + square)).clamp(0.0, 1.0);
    (bound(-1.0), bound(1.0))
}

fn ln_gamma(value: f64) -> f64 {
    Float::with_val(64, value).ln_gamma().to_f64()
}

/// The point between `inside` and `outside` at which `holds` ends.
pub fn boundary(mut inside: f64, mut outside: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..60 {
        let middle = inside.midpoint(outside);
        *(if holds(middle) { &mut inside } else { &mut outside }) = middle;
    }
    outside
}

/// The chance of at most `most` events of chance `p` in so many trials.
pub fn binomial_at_most(most: usize, trials: usize, p: f64) -> f64 {
    let (mut logarithm, odds) = (trials as f64 * (-p).ln_1p(), p.ln() - (-p).ln_1p());
    let mut sum = logarithm.exp();
    for k in 0..most {
        logarithm += odds + ((trials - k) as f64 / (k + 1) as f64).ln();
        sum += logarithm.exp();
    }
    sum
}

/// The exact 95% interval for the chance of success, from trials that stop at `limit` failures or at a fixed number.
/// It is Clopper and Pearson's, but that a trial which ends the run is known to be a failure.
pub fn after_failures(successes: usize, trials: usize, limit: usize) -> (f64, f64) {
    let failures = trials - successes;
    let (seen, among) = if failures == limit { (failures - 1, trials - 1) } else { (failures, trials) };
    let most = if seen == among { 1.0 } else { boundary(0.0, 1.0, |p| binomial_at_most(seen, among, p) > LEVEL / 2.0) };
    let least = match failures.checked_sub(1) {
        Some(fewer) => boundary(1.0, 0.0, |p| 1.0 - binomial_at_most(fewer, trials, p) > LEVEL / 2.0),
        None => 0.0,
    };
    (1.0 - most, 1.0 - least)
}

/// Robbins's 95% confidence sequence, mixed over Jeffreys's prior. By Ville's inequality it holds whenever the trials stop.
pub fn under_any_stopping(successes: usize, trials: usize) -> (f64, f64) {
    if trials == 0 {
        return (0.0, 1.0);
    }
    let (won, lost) = (successes as f64, (trials - successes) as f64);
    let mixture = ln_gamma(won + 0.5) + ln_gamma(lost + 0.5) - ln_gamma(won + lost + 1.0) - std::f64::consts::PI.ln();
    let is_plausible = |p: f64| won * p.ln() + lost * (-p).ln_1p() > mixture + LEVEL.ln();
    let estimate = won / (won + lost);
    (boundary(estimate, 0.0, is_plausible), boundary(estimate, 1.0, is_plausible))
}

/// Two significant digits, rounded in this direction.
fn scientific(chance: f64, round: fn(f64) -> f64) -> String {
    if chance < 1e-14 {
        return "0".into();
    }
    let unit = 10f64.powf(chance.log10().floor() - 1.0);
    format!("{:.1e}", round(chance / unit) * unit)
}

/// Such as `85% (77-91)`, with the interval rounded outward. Where percentages would hide them, it gives the rare
/// failures, such as `fails 5.0e-4 (8.8e-5 to 2.9e-3)`, or the rare successes.
pub fn rate_text(successes: usize, trials: usize, (low, high): (f64, f64)) -> String {
    if trials == 0 {
        return "-".into();
    }

    let rare = |count: usize, low: f64, high: f64| {
        let texts = [
            scientific(count as f64 / trials as f64, f64::round),
            scientific(low, f64::floor),
            scientific(high, f64::ceil),
        ];
        (high < RARE || (count > 0 && (count as f64) < RARE * trials as f64))
            .then(|| format!("{} ({} to {})", texts[0], texts[1], texts[2]))
    };
    let of_failures = rare(trials - successes, 1.0 - high, 1.0 - low).map(|text| format!("fails {text}"));
    if let Some(text) = of_failures.or_else(|| rare(successes, low, high)) {
        return text;
    }
    // A rate is shown as 0 or 100 only when it is.
    let inner = usize::from(successes > 0 && successes < trials) as f64;
    let percent = (100.0 * successes as f64 / trials as f64).clamp(inner, 100.0 - inner);
    format!("{percent:.0}% ({:.0}-{:.0})", (100.0 * low + 1e-9).floor(), (100.0 * high - 1e-9).ceil())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::random::{stream, uniform};

    /// Values from `scipy.stats.binomtest(k, n).proportion_ci(method="wilson")`.
    #[test]
    fn wilson_intervals_match_scipy() {
        for (successes, trials, low, high) in
            [(81, 263, 0.2553, 0.3662), (15, 148, 0.0624, 0.1605), (0, 20, 0.0, 0.1611), (1, 29, 0.0061, 0.1718)]
        {
            let found = wilson(successes, trials);
            assert!((found.0 - low).abs() < 1e-4 && (found.1 - high).abs() < 1e-4, "{found:?}");
        }
        assert_eq!(rate_text(999, 1000, wilson(999, 1000)), "fails 1.0e-3 (1.7e-4 to 5.7e-3)");
    }

    /// Stopped at 5 failures in 40, the chance of failure lies between `beta.ppf(0.025, 5, 36)` and `beta.ppf(0.975, 5, 35)`
    /// of scipy. With no stop, the upper end is `beta.ppf(0.975, 6, 35)`.
    #[test]
    fn stopped_intervals_match_scipy() {
        for (limit, most) in [(5, 0.2422097), (6, 0.2680329)] {
            let (low, high) = after_failures(35, 40, limit);
            assert!((1.0 - low - most).abs() < 1e-6 && (1.0 - high - 0.0418596).abs() < 1e-6, "{low} {high}");
        }
    }

    /// Stopping as soon as the truth is left out is the worst rule there is. Wilson's interval does not survive it.
    #[test]
    fn a_confidence_sequence_covers_at_every_time_at_once() {
        let misses = |interval: fn(usize, usize) -> (f64, f64)| {
            let escapes = |run: &u64| {
                let (mut rng, mut successes) = (stream(1, "coverage", *run), 0);
                (1..=150).any(|trials| {
                    successes += usize::from(uniform(&mut rng) < 0.3);
                    let (low, high) = interval(successes, trials);
                    !(low..=high).contains(&0.3)
                })
            };
            (0..200).filter(escapes).count()
        };
        assert!(misses(under_any_stopping) <= 10 && misses(wilson) > 30);
    }
}
