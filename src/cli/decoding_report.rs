//! A decoding, for a person.

use rug::Integer;

use super::output::positions_text;
use crate::code::trust::{Basis, Verdict};
use crate::code::word::Word;
use crate::decode::real::RealDecoding;
use crate::decode::{Decoding, Run};
use crate::format::answer::{Accept, as_bytes};
use crate::format::json::{bound_text, name_of};
use crate::format::layout::{aligned, cells};
use crate::number::decimal::{self, Rounding};
use crate::relaxation::report::{Relaxation, Status};

pub const CONFIRMED: &str = "evidence, if the damage holds no other codeword with as many positions; none was found";

const SHOWN_SYMBOLS: usize = 24;
const SHOWN_REALS: usize = 6;
const SHOWN_BYTES: usize = 600;

pub fn basis_text(basis: Basis) -> &'static str {
    match basis {
        Basis::Exact => "proved: every nearest codeword starts with them",
        Basis::Numerical => "evidence at the word's precision, not a proof",
        Basis::Unproved => "evidence, not a proof: this code's distance is only measured",
    }
}

fn remark(run: &Run) -> String {
    if let Some(report) = &run.polynomial {
        return format!(
            "alpha {}, {} attempts, at most {} a symbol (the paper: alpha {}, for {} errors)",
            report.alpha, report.attempts, report.attempt_budget, report.paper_alpha, report.paper_epsilon
        );
    }
    let is_whole = run.verdict.trusted_prefix == run.verdict.message.len();
    run.relaxation.as_ref().map(|solve| solve_text(solve, is_whole)).unwrap_or_default()
}

fn solve_text(relaxation: &Relaxation, is_wholly_trusted: bool) -> String {
    let low = bound_text(&relaxation.lower_bound, 4, Rounding::Down);
    let high = bound_text(&relaxation.objective, 4, Rounding::Up);
    let finding = match relaxation.status {
        Status::Optimal => format!("optimal, proved within [{low}, {high}]"),
        Status::StoppedAtMessage if is_wholly_trusted => "stopped at a trusted message".into(),
        Status::StoppedAtMessage => "stopped at a prefix that passes the count; --stop optimum may go further".into(),
        Status::Unsettled => format!("UNSETTLED: the optimum is in [{low}, {high}]"),
    };
    format!("{finding} ({}, {} bits, {} steps)", name_of(relaxation.solver), relaxation.bits, relaxation.iterations)
}

fn symbols_text(symbols: &[Option<Integer>], bytes: bool) -> String {
    let limit = if bytes { SHOWN_BYTES } else { SHOWN_SYMBOLS };
    let shown = &symbols[..symbols.len().min(limit)];
    let text = if bytes {
        let raw: Vec<u8> = as_bytes(shown).iter().map(|byte| byte.unwrap_or(b'?')).collect();
        String::from_utf8_lossy(&raw)
            .trim_end()
            .replace(|c: char| c.is_control() && c != '\n', "·")
            .replace('\n', &format!("\n{:13}", ""))
    } else {
        shown.iter().map(|symbol| symbol.as_ref().map_or("?".into(), Integer::to_string)).collect::<Vec<_>>().join(" ")
    };
    with_rest(text, symbols.len(), limit)
}

fn with_rest(text: String, count: usize, limit: usize) -> String {
    if count > limit { format!("{text} … ({} more; see -o)", count - limit) } else { text }
}

pub fn as_text(word: &Word, decoding: &Decoding, accept: Accept, bytes: bool, certificate: bool) -> String {
    let n = word.len();
    let best = decoding.best();
    let mut runs = vec![cells(["decoder", "trusted", "confirmed", "corrected", "seconds", ""])];
    for run in decoding.runs() {
        let (verdict, seconds) = (&run.verdict, format!("{:.3}", run.seconds));
        let corrected = format!("{} z, {} a", verdict.z_errors.len(), verdict.a_errors.len());
        runs.push(vec![
            run.decoder.name().into(),
            format!("{} of {n}", verdict.trusted_prefix),
            verdict.confirmed_prefix.to_string(),
            corrected,
            seconds,
            remark(run),
        ]);
    }
    let Verdict { message, trusted_prefix, basis, z_errors, a_errors, z_erasures, a_erasures, .. } = &best.verdict;
    let basis = basis_text(*basis);
    let mut lines = Vec::new();
    match decoding.agreed_prefix() {
        _ if decoding.runs().len() == 1 => {}
        agreed if agreed == n => lines.push(("agreement", "the decoders agree on every symbol".into())),
        agreed => lines.push((
            "agreement",
            format!("the decoders DISAGREE from symbol {agreed} on; below is the answer of {}", best.decoder.name()),
        )),
    }
    lines.extend(
        decoding.runs().iter().filter_map(|run| Some(("unsettled", run.relaxation.as_ref()?.gave_up.clone()?))),
    );
    let confirmed = Accept::Confirmed.prefix(&best.verdict);
    if *trusted_prefix == 0 {
        lines.push((
            "trusted",
            if confirmed == 0 {
                "NO symbol; what follows is a guess"
            } else {
                "no symbol: another codeword might be nearer"
            }
            .into(),
        ));
    } else {
        lines.push(("trusted", format!("{trusted_prefix} of {n} symbols ({basis})")));
    }
    if confirmed > *trusted_prefix {
        let flag = if accept == Accept::Trusted && *trusted_prefix == 0 {
            "; --accept confirmed lets that suffice"
        } else {
            ""
        };
        lines.push(("confirmed", format!("{confirmed} of {n} symbols ({CONFIRMED}){flag}")));
    }
    if *trusted_prefix < n {
        let precision = word.coarsest_bits().map_or("exactly".into(), |bits| format!("to {bits} fractional bits"));
        let agreeing = best.verdict.positions_agreeing();
        lines.push((
            "guess",
            format!("{agreeing} of {n} positions agree with the whole answer {precision}; that is no proof"),
        ));
    }
    lines.extend([("corrected z", positions_text(z_errors)), ("corrected a", positions_text(a_errors))]);
    if !(z_erasures.is_empty() && a_erasures.is_empty()) {
        lines.extend([("erased z", positions_text(z_erasures)), ("erased a", positions_text(a_erasures))]);
    }
    if let (count @ 1.., farthest) = word.symbol_rounding() {
        lines.push(("rounded z", format!("{count} symbols were not integers, and moved by up to {farthest:.2e}")));
    }
    if message.contains(&None) {
        lines.push(("completed", "each ? was given an integer, and the corrections are those of that message".into()));
    }
    let parts = [
        ("message", &message[..*trusted_prefix]),
        ("as confirmed", &message[*trusted_prefix..confirmed]),
        ("not trusted", &message[confirmed..]),
    ];
    lines.extend(
        parts
            .into_iter()
            .filter(|part| !part.1.is_empty())
            .map(|(label, symbols)| (label, symbols_text(symbols, bytes))),
    );

    let mut text = format!("{}\n{}", word.code, aligned(&runs));
    text += &labelled(&lines);
    text.extend(decoding.runs().iter().flat_map(|run| &run.relaxation).filter(|_| certificate).map(certificate_text));
    text
}

fn labelled(lines: &[(&str, String)]) -> String {
    lines.iter().map(|(label, line)| format!("{label:13}{line}\n")).collect()
}

fn certificate_text(relaxation: &Relaxation) -> String {
    let rows = relaxation.minimiser().into_iter().zip(relaxation.dual()).enumerate();
    let rows = rows.map(|(i, (z, y))| {
        format!("{i},{},{},{}\n", decimal::exact_text(&z), decimal::text(&y.re), decimal::text(&y.im))
    });
    format!("\ni,minimiser,dual_re,dual_im\n{}", rows.collect::<String>())
}

pub fn real_as_text(word: &Word, found: &RealDecoding, certificate: bool) -> String {
    let guess = || format!("a guess, with which {} of {} positions agree", found.positions_agreeing(), word.len());
    let mut lines =
        vec![(found.decoder.name(), found.certified().map_or_else(guess, |solve| solve_text(solve, false)))];
    lines.extend(found.certified().and_then(|solve| solve.gave_up.clone()).map(|cause| ("unsettled", cause)));
    lines.extend([
        ("trusted", "no symbol: no bound and no fit shows what was sent".into()),
        ("errors in z", positions_text(&found.z_errors)),
        ("errors in a", positions_text(&found.a_errors)),
        ("threshold", format!("a residual above {:.1e} counts as an error", found.error_threshold)),
    ]);
    if !(found.z_erasures.is_empty() && found.a_erasures.is_empty()) {
        lines
            .extend([("erased z", positions_text(&found.z_erasures)), ("erased a", positions_text(&found.a_erasures))]);
    }
    let shown = found.message.iter().take(SHOWN_REALS).map(|symbol| symbol.as_ref().map_or("?".into(), decimal::text));
    lines.push(("message", with_rest(shown.collect::<Vec<_>>().join(" "), found.message.len(), SHOWN_REALS)));
    let certificate = if certificate { certificate_text(&found.relaxation) } else { String::new() };
    format!("{}, a real message\n{}{certificate}", word.code, labelled(&lines))
}
