//! The figures of attacks and close pairs.

use super::drawn::{Drawn, LENGTH, POSITIONS, SLOPES, chart, fits};
use super::series::{curves, series};
use crate::experiment::report::group::Group;
use crate::experiment::report::row::{Finding, Row};
use crate::figure::chart::{Chart, Curve, Guide, Mark};
use crate::figure::{Axis, Scale, power_text};

/// So many codes leave room for their proved radii.
const MOST_BRACKETS: usize = 3;

/// The one number that is plotted for a row; NaN leaves it out.
fn height(row: &Row) -> f64 {
    match &row.finding {
        Finding::Attack(found) if found.confirmed => found.count as f64,
        Finding::Defeat(found) if found.confirmed => found.errors.map_or(f64::NAN, |errors| errors as f64),
        Finding::ClosePair(found) => found.upper_bound,
        _ => f64::NAN,
    }
}

fn along(key: &str) -> impl Fn(&Row) -> Mark {
    move |row| Mark::exact(row.number(key), height(row))
}

fn radius(row: &Row) -> Mark {
    match &row.finding {
        Finding::Attack(found) if found.radius_attempted && found.proved_radius > 0 => {
            Mark::exact(row.number("n"), found.proved_radius as f64)
        }
        _ => Mark::exact(f64::NAN, f64::NAN),
    }
}

/// The power of ten that covers the errors of every attack, in words. An older record has no size.
fn sizes(group: &Group) -> String {
    let digits = |row: &Row| match &row.finding {
        Finding::Attack(found) => found.largest_error.as_ref().map(String::len),
        _ => None,
    };
    let most = group.rows.iter().map(digits).collect::<Option<Vec<_>>>().and_then(|all| all.into_iter().max());
    most.map_or(String::new(), |digits| format!(", with errors below {}", power_text(10, digits as i64)))
}

pub fn attacks(group: &Group) -> Drawn {
    let all = series(group, &["n", "effort"], &["target", "within"]);
    let mut shown = curves(&all, along("n"));
    let mut method = format!("Each attack is a certified upper bound{}.", sizes(group));
    let tables = vec![fits(&shown, false)];
    let radii = curves(&all, radius);
    if let Some(best) = radii
        .into_iter()
        .max_by_key(|curve| curve.marks.len())
        .filter(|best| all.len() <= MOST_BRACKETS && best.marks.len() > 1)
    {
        let is_of_one_code = !["family", "weights"].iter().any(|key| group.varying().contains(key));
        let label = if is_of_one_code { "proved radius".into() } else { format!("{}: proved radius", best.label) };
        shown.iter_mut().filter(|curve| curve.label.is_empty()).for_each(|curve| curve.label = "attack".into());
        shown.push(Curve { label, ..best });
        method += " A proved radius is a lower bound, for errors in the first half.";
    }
    let chart = Chart {
        references: SLOPES.into(),
        ..chart(group, "Fewest chosen errors found to defeat ℓ1", &method, LENGTH, POSITIONS)
    };
    Drawn { figures: vec![("attacks", chart.draw(&shown))], tables }
}

/// As shares of the length, so that a constant fraction is level.
pub fn defeats(group: &Group) -> Drawn {
    let all = series(group, &["n"], &["family", "alphabet"]);
    let mut shown = curves(&all, |row| Mark::exact(row.n as f64, height(row) / row.n as f64));
    let guaranteed = |row: &Row| match &row.finding {
        Finding::Defeat(found) => {
            found.guaranteed.filter(|&errors| errors > 0).map_or(f64::NAN, |errors| errors as f64)
        }
        _ => f64::NAN,
    };
    let proved = curves(&all, |row| Mark::exact(row.n as f64, guaranteed(row) / row.n as f64));
    let named = |curve: Curve| Curve { label: format!("{} (guaranteed)", curve.label).trim_start().into(), ..curve };
    shown.extend(proved.into_iter().filter(|curve| !curve.marks.is_empty()).map(named));
    let y = Axis { label: "share of positions damaged", scale: Scale::Decades };
    let method =
        "Errors are chosen, and may lie anywhere. Each attack is an upper bound, and a guarantee a proved lower one.";
    let guides = Vec::from_iter(
        (!group.rows[0].is_binary()).then(|| (None, "a quarter, which no decoder passes".into(), Guide::Level(0.25))),
    );
    let chart =
        Chart { guides, ..chart(group, "Fewest chosen errors found to spoil the first half", method, LENGTH, y) };
    Drawn { figures: vec![("attacks", chart.draw(&shown))], tables: vec![fits(&curves(&all, along("n")), false)] }
}

pub fn close_pairs(group: &Group) -> Drawn {
    let (key, x) = match group.varying().contains(&"bits") {
        true => ("bits", Axis { label: "fractional bits of a", scale: Scale::Linear }),
        false => ("n", LENGTH),
    };
    let y = Axis { label: "share of symbols that differ", scale: Scale::Decades };
    let chart =
        chart(group, "Closest pairs of binary codewords found", "Each is an upper bound on the distance.", x, y);
    Drawn {
        figures: vec![("pairs", chart.draw(&curves(&series(group, &[key], &["n"]), along(key))))],
        tables: Vec::new(),
    }
}
