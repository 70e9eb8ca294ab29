//! Results as JSON objects. Their keys are promised for good.

use rug::{Integer, Rational};
use serde_json::{Value, json};

use crate::analysis::distance::Distance;
use crate::binary::close_pair::ClosePair;
use crate::binary::decoder::BinaryDecoding;
use crate::binary::ladder::Ladder;
use crate::binary::word::{BinaryWord, bytes_of, digits_of};
use crate::code::trust::Verdict;
use crate::code::word::Word;
use crate::decode::real::RealDecoding;
use crate::decode::{Decoder, Decoding, Run};
use crate::number::ExactComplex;
use crate::number::decimal::{self, Rounding, rounded_text, to_significant};
use crate::relaxation::report::Relaxation;

/// Rounded outward to at least `places` decimals and `places` significant digits, so that it stays a bound.
pub fn bound_text(value: &Rational, places: i64, rounding: Rounding) -> String {
    let leading = if value.is_zero() { 0 } else { decimal::leading_exponent(value) };
    decimal::text(&decimal::to_places(value, places.max(places - 1 - leading), rounding))
}

/// The name under which a value appears in JSON.
pub fn name_of(value: impl serde::Serialize) -> String {
    json!(value).as_str().unwrap_or_default().into()
}

/// How a message enters an object. The Python package leaves it out, and makes its own list of integers.
#[derive(Clone, Copy, PartialEq, Eq)]
#[doc(hidden)]
pub enum Messages {
    Spelt,
    Null,
}

#[doc(hidden)]
pub fn verdict_json(verdict: &Verdict, messages: Messages) -> Value {
    let completed = || verdict.judged_message.iter().map(Integer::to_string).collect::<Vec<_>>();
    let mut facts = json!({
        "message": null, "trusted_prefix": verdict.trusted_prefix, "basis": verdict.basis,
        "confirmed_prefix": verdict.confirmed_prefix,
        "z_errors": verdict.z_errors, "a_errors": verdict.a_errors,
        "z_erasures": verdict.z_erasures, "a_erasures": verdict.a_erasures,
        "positions_agreeing": verdict.positions_agreeing(), "judged_message": verdict.message.contains(&None).then(completed),
    });
    if messages == Messages::Spelt {
        let spelt = |symbol: &Integer| symbol.to_i64().map_or_else(|| symbol.to_string(), |short| short.to_string());
        facts["message"] = verdict.message.iter().map(|symbol| symbol.as_ref().map(spelt)).collect();
    }
    facts
}

#[doc(hidden)]
pub fn merged(mut first: Value, second: Value) -> Value {
    if let (Value::Object(first), Value::Object(second)) = (&mut first, second) {
        first.extend(second);
    }
    first
}

fn pairs_json(values: &[ExactComplex]) -> Value {
    values.iter().map(|value| json!([decimal::text(&value.re), decimal::text(&value.im)])).collect()
}

fn relaxation_json(relaxation: &Relaxation, certificate: bool) -> Value {
    let mut facts = json!({
        "norm": relaxation.norm, "solver": relaxation.solver, "arithmetic": relaxation.arithmetic, "bits": relaxation.bits,
        "iterations": relaxation.iterations, "status": relaxation.status, "gave_up": relaxation.gave_up,
        "objective": bound_text(&relaxation.objective, 12, Rounding::Up),
        "lower_bound": bound_text(&relaxation.lower_bound, 12, Rounding::Down),
    });
    if certificate {
        let minimiser = relaxation.minimiser();
        let weights = relaxation.weights().iter().map(decimal::text).collect::<Vec<_>>();
        let is_real = relaxation.minimiser.is_real();
        facts["minimiser"] =
            if is_real { minimiser.iter().map(|z| decimal::text(&z.re)).collect() } else { pairs_json(&minimiser) };
        facts["dual"] = pairs_json(&relaxation.dual());
        facts["weights"] = json!({ "z": weights[..minimiser.len()], "a": weights[minimiser.len()..] });
        relaxation.slack().iter().for_each(|slack| facts["slack"] = pairs_json(slack));
    }
    facts
}

pub fn decoding_json(
    word: &Word,
    decoding: &Decoding,
    notes: &[String],
    certificate: bool,
    messages: Messages,
) -> Value {
    let run = |run: &Run| {
        let common = merged(
            json!({ "decoder": run.decoder.name(), "seconds": run.seconds }),
            verdict_json(&run.verdict, messages),
        );
        merged(
            common,
            run.relaxation
                .as_ref()
                .map_or(json!(run.polynomial), |relaxation| relaxation_json(relaxation, certificate)),
        )
    };
    let (best, runs): (_, Vec<_>) = (decoding.best(), decoding.runs().iter().map(run).collect());

    let (z_rounded, z_rounding) = word.symbol_rounding();
    let rest = json!({
        "decoder": best.decoder.name(), "family": word.code.family().name(), "n": word.len(), "word_bits": word.coarsest_bits(),
        "z_rounded": z_rounded, "z_rounding": z_rounding,
        "agreed_prefix": decoding.agreed_prefix(), "notes": notes,
    });
    let mut facts = merged(verdict_json(&best.verdict, messages), rest);
    facts["runs"] = runs.into();
    facts
}

pub fn real_decoding_json(word: &Word, found: &RealDecoding, notes: &[String], certificate: bool) -> Value {
    let message: Vec<_> = found.message.iter().map(|symbol| symbol.as_ref().map(decimal::text)).collect();
    let answer = json!({
        "message": message, "trusted_prefix": 0, "confirmed_prefix": 0, "basis": null, "z_errors": found.z_errors, "a_errors": found.a_errors,
        "z_erasures": found.z_erasures, "a_erasures": found.a_erasures, "error_threshold": found.error_threshold,
        "positions_agreeing": found.positions_agreeing(), "decoder": found.decoder.name(),
    });
    let run = merged(
        merged(answer.clone(), json!({ "seconds": found.seconds })),
        found.certified().map_or(Value::Null, |relaxation| relaxation_json(relaxation, certificate)),
    );
    let rest = json!({
        "real": true, "family": word.code.family().name(), "n": word.len(), "word_bits": word.coarsest_bits(),
        "notes": notes, "runs": [run],
    });
    merged(answer, rest)
}

pub fn modulus_text(found: &Distance) -> String {
    rounded_text(&to_significant(&found.smallest_minor.modulus, 12, Rounding::Nearest), 12)
}

pub fn distance_json(found: &Distance) -> Value {
    let minor = &found.smallest_minor;
    json!({
        "distance": found.entries, "witness": found.witness, "relative_distance": found.relative.to_string(),
        "weakest_stretch": [found.weakest_stretch.start, found.weakest_stretch.end],
        "all_minors_nonzero": !minor.modulus.is_zero(),
        "smallest_minor": { "modulus": modulus_text(found), "rows": minor.rows, "columns": minor.columns },
    })
}

/// The family inside, and whether its distance is proved.
fn inner_code_json(ladder: &Ladder) -> Value {
    let (family, bits) = ladder.rounding().map(|(family, bits)| (family.name(), bits)).unzip();
    json!({ "family": family.unwrap_or("newton"), "bits": bits, "distance_proved": ladder.is_distance_proved() })
}

/// Only a proved distance is given as `distance`.
pub fn ladder_json(ladder: &Ladder) -> Value {
    let designed = ladder.distance();
    let proved = ladder.is_distance_proved().then_some(&designed);
    let shape = json!({
        "n": ladder.length(), "bits_per_symbol": ladder.bits_per_symbol(), "distance": proved.map(Rational::to_f64),
        "distance_fraction": proved.map(Rational::to_string), "guaranteed": ladder.guaranteed_errors(), "designed_distance": designed.to_f64(),
        "levels": ladder.levels(), "carried_bits": ladder.carried_bits(),
    });
    merged(shape, inner_code_json(ladder))
}

#[doc(hidden)]
pub fn close_pair_json(ladder: &Ladder, pair: &ClosePair) -> Value {
    let bound = json!({ "upper_bound": pair.bound().to_f64(), "refutes_design": pair.bound() < ladder.distance() });
    [json!(pair), bound].into_iter().fold(ladder_json(ladder), merged)
}

#[doc(hidden)]
pub fn binary_decoding_json(word: &BinaryWord, decoding: &BinaryDecoding, decoder: &Decoder) -> Value {
    let bytes = bytes_of(&decoding.bits);
    let facts = json!({
        "n": word.ladder().length(), "received": decoding.bits.len(), "trusted_prefix": decoding.trusted_prefix,
        "basis": decoding.basis, "errors": decoding.errors.len(), "erasures": word.erasures(), "decoder": decoder,
        "message": bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>(),
        "spare_bits": digits_of(&decoding.bits[8 * bytes.len()..]),
    });
    merged(facts, inner_code_json(word.ladder()))
}
