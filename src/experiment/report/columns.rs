//! What a table shows of each kind of finding.

use serde_json::json;

use super::row::{Finding, Row, text_of};
use crate::analysis::isometry::RipEstimate;
use crate::experiment::outcome::bits_json;
use crate::experiment::precision::Requirement;
use crate::experiment::records::{AttackRecord, Threshold};
use crate::experiment::statistics::rate_text;
use crate::format::layout::{distinct, interval_text};

/// A heading, and one row's cell; `-` if it has none.
pub type Column = (String, String);

fn column(name: &str, value: impl serde::Serialize) -> Column {
    (name.replace('_', " "), text_of(&json!(value)))
}

fn bits(mean: Option<f64>) -> Column {
    column("bits a position", bits_json(mean.map(|mean| (100.0 * mean).ceil() / 100.0)))
}

/// Rounded up, so that only none reads as zero.
fn overflowed(share: Option<f64>) -> Column {
    column("overflowed", share.map(|share| format!("{:.3}", (1e3 * share).ceil() / 1e3)))
}

fn short(value: Option<f64>) -> Option<String> {
    value.map(|value| format!("{value:.2e}"))
}

pub fn cell(columns: &[Column], heading: &str) -> String {
    columns.iter().find(|column| column.0 == heading).map_or("-".into(), |column| column.1.clone())
}

/// Those under which some row has a value.
pub fn headings(rows: &[Vec<Column>]) -> Vec<String> {
    let all = distinct(rows.iter().flatten().map(|column| column.0.clone()));
    all.into_iter().filter(|heading| rows.iter().any(|columns| cell(columns, heading) != "-")).collect()
}

/// What kind of claim the table makes.
pub fn method(row: &Row) -> &'static str {
    match row.finding {
        Finding::Rates => "Measured on random errors: rates among the settled words, with 95% intervals.",
        Finding::Threshold(_) => "Measured thresholds, for random errors.",
        Finding::Isometry(_) => {
            "The constant is proved to lie in its interval. Quantiles are measured, and none is the constant."
        }
        Finding::Attack(_) => {
            "Chosen errors: an attack is an upper bound, and fewer may do. The radius is proved for errors in the first half alone."
        }
        Finding::Defeat(_) => {
            "Chosen errors, anywhere in the word: so many spoil the first half, and fewer may do. The guaranteed ones are proved not to."
        }
        Finding::Precision(_) => {
            "Measured on random errors: the fewest bits at which 95% of the words that succeed unrounded keep their first half, with 95% intervals."
        }
        Finding::Summary(_) => {
            "Computed in doubles from entries of any size; the coherence is that of the first half's columns of [I | -B]."
        }
        Finding::NullSpace(_) => {
            "Each witness is checked, so the density is proved to be at most this. It may be far lower."
        }
        Finding::ClosePair(_) => "A close pair is an upper bound on the distance.",
    }
}

/// The columns that follow a row's settings.
pub fn of(row: &Row) -> Vec<Column> {
    match &row.finding {
        Finding::Rates => rates(row),
        Finding::Threshold(found) => threshold(found),
        Finding::Isometry(found) => isometry(found),
        Finding::Attack(found) => attack(found),
        Finding::Defeat(found) => vec![
            column(
                "guaranteed",
                found.guaranteed.map(|errors| errors.to_string()).or(found.method.as_ref().map(|_| "none".into())),
            ),
            column(
                "errors",
                found.errors.map(
                    |errors| if found.confirmed { errors.to_string() } else { format!("{errors}, NOT CONFIRMED") },
                ),
            ),
            column("method", &found.method),
            bits(found.bits_per_position),
        ],
        Finding::Precision(found) => precision(found),
        Finding::NullSpace(found) => vec![
            column("density at most", format!("{:.4}", (found.density * 1e4).ceil() / 1e4)),
            column("share at least", found.share.map(|share| format!("{:.4}", (share * 1e4).floor() / 1e4))),
            column("positions", found.witness.len()),
        ],
        Finding::Summary(found) => vec![
            column("coherence", found.coherence.map(|value| format!("{value:.6}"))),
            column("log10 condition", format!("{:.4}", found.log10_condition)),
            column("log10 largest entry", format!("{:.4}", found.log10_largest_entry)),
        ],
        Finding::ClosePair(found) => {
            let claim = if found.distance_proved { "proved" } else { "not proved" };
            vec![
                column("designed distance", format!("{:.3}, {claim}", (found.designed_distance * 1e3).floor() / 1e3)),
                column("distance at most", format!("{}/{}", found.pair.differing, found.pair.lag)),
            ]
        }
    }
}

fn rates(row: &Row) -> Vec<Column> {
    let Row { tally, measures, .. } = row;
    let rate = |name: &str, count, interval| column(name, rate_text(count, tally.settled(), interval));
    let at_delay = |(delay, &count): (_, &usize)| {
        let name =
            if row.definition.contains_key("stream") { "right when due".into() } else { format!("delay {delay}") };
        rate(&name, count, measures.interval(count, tally))
    };
    let mut columns = vec![column("trials", tally.trials)];
    columns.extend(measures.intervals(tally).map(|(key, count, interval)| rate(key, count, interval)));
    columns.extend([
        column("symbol error rate", short(row.symbol_error_rate())),
        column("relative error", short(measures.relative_error)),
        column("unsettled", tally.unsettled),
        overflowed(measures.overflowed),
        column("seconds", short(measures.seconds)),
        bits(measures.bits_per_position),
    ]);
    columns.into_iter().chain(measures.right_at_delay.iter().map(at_delay)).collect()
}

fn threshold(found: &Threshold) -> Vec<Column> {
    let share = |share: Option<f64>| share.map(|share| format!("{share:.3}"));
    vec![
        column("threshold", share(found.threshold).unwrap_or("none".into())),
        column("95% interval", interval_text(found.interval.0, found.interval.1)),
        column("trials", found.trials),
        column("unsettled", found.unsettled),
        column("capacity", share(found.capacity)),
        column("predicted", share(found.predicted)),
        overflowed(found.overflowed),
        column("seconds", short(found.seconds)),
        bits(found.bits_per_position),
    ]
}

fn precision(found: &Requirement) -> Vec<Column> {
    let with = |bits: Option<u32>, interval: Option<(u32, Option<u32>)>| match (bits?, interval) {
        (bits, Some((low, high))) => {
            Some(format!("{bits} [{low}, {}]", high.map_or("?".into(), |high| high.to_string())))
        }
        (bits, None) => Some(bits.to_string()),
    };
    vec![
        column("bits a position", with(found.bits_per_symbol, found.position_interval)),
        column(
            if found.axis.is_significant() { "significant bits" } else { "fractional bits" },
            with(found.bits, found.interval),
        ),
        column("succeed unrounded", format!("{} of {}", found.baseline, found.trials)),
        column("unsettled", found.unsettled),
    ]
}

fn isometry(found: &RipEstimate) -> Vec<Column> {
    let RipEstimate { worst, rounding_noise: noise, .. } = found;
    let constant = match found.exact {
        true => format!("{:.8} (every support, ± {:.0e})", worst.delta, 2.0 * noise.max(2.5e-9)),
        false => format!("somewhere in {}", interval_text(found.lower_bound, found.upper_bound)),
    };
    let least = match worst.lambda_min {
        Some(value) if value >= 1e-3 => format!("{value:.6}"),
        Some(value) => format!("{value:.*e}", ((value / noise).log10() as usize).min(3)),
        None => format!("below {:.0e}", 3.0 * noise),
    };
    let shown = found.quantiles.iter().filter(|quantile| [0.05, 0.5, 0.95].contains(&quantile.share));
    let mut columns = vec![column("the constant", constant)];
    columns.extend(
        shown.map(|quantile| column(&format!("δ at {:.0}%", 100.0 * quantile.share), format!("{:.4}", quantile.delta))),
    );
    let median = found.quantiles.iter().find(|quantile| quantile.share == 0.5);
    columns.extend([
        column("median condition", median.and_then(|median| median.condition).map(|value| format!("{value:.3e}"))),
        column("worst support: lambda min", least),
        column("lambda max", format!("{:.6}", worst.lambda_max)),
        column("columns", worst.witness.to_string()),
    ]);
    columns
}

fn attack(found: &AttackRecord) -> Vec<Column> {
    let radius = if found.radius_attempted { found.proved_radius.to_string() } else { "out of time".into() };
    vec![
        column("symbol", found.symbol),
        column("errors", found.count),
        column("confirmed", found.confirmed),
        column("largest error", &found.largest_error),
        column("radius in the first half", radius),
    ]
}
