//! Confidence intervals.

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

/// Such as `85% (77-91)`, with the interval rounded outward.
pub fn rate_text(successes: usize, trials: usize) -> String {
    if trials == 0 {
        return "-".into();
    }
    let (low, high) = wilson(successes, trials);
    // A rate is shown as 0 or 100 only when it is.
    let inner = usize::from(successes > 0 && successes < trials) as f64;
    let percent = (100.0 * successes as f64 / trials as f64).clamp(inner, 100.0 - inner);
    format!("{percent:.0}% ({:.0}-{:.0})", (100.0 * low + 1e-9).floor(), (100.0 * high - 1e-9).ceil())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Values from `scipy.stats.binomtest(k, n).proportion_ci(method="wilson")`.
    #[test]
    fn wilson_intervals_match_scipy() {
        for (successes, trials, low, high) in
            [(81, 263, 0.2553, 0.3662), (15, 148, 0.0624, 0.1605), (0, 20, 0.0, 0.1611), (1, 29, 0.0061, 0.1718)]
        {
            let found = wilson(successes, trials);
            assert!((found.0 - low).abs() < 1e-4 && (found.1 - high).abs() < 1e-4, "{found:?}");
        }
        assert_eq!(rate_text(999, 1000), "99% (99-100)");
    }
}
