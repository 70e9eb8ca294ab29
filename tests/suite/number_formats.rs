//! Coefficients in floating point, and punctured words. tests/outside holds the roundings against numpy and ml_dtypes.

use rand::Rng;
use rug::Rational;
use treecode::{Pair, Word};

use crate::support::*;

fn rounded(value: f64, format: &str) -> Option<f64> {
    let pair = Pair { z: Some(0.into()), a: Some(complex(Rational::from_f64(value).unwrap(), 0)) };
    let mut word = Word::new(&code("harmonic", 1), vec![pair], 64).unwrap();
    let overflows = word.round_to(format.parse().unwrap());
    let part = word.pairs()[0].a.as_ref().map(|a| a.re.to_f64());
    assert_eq!(overflows, usize::from(part.is_none()));
    part
}

#[test]
fn singles_are_those_of_the_processor() {
    let mut rng = rng(0);
    for _ in 0..3000 {
        let value = f64::from(rng.random_range(-(1 << 26)..1 << 26)) * 2f64.powi(rng.random_range(-180..110));
        assert_eq!(
            rounded(value, "f32"),
            Some(f64::from(value as f32)).filter(|single| single.is_finite()),
            "{value:e}"
        );
    }
}

#[test]
fn halves_keep_subnormals_and_overflow_past_their_last_tie() {
    let least = 2f64.powi(-24);
    let cases = [(65519.0, Some(65504.0)), (65520.0, None), (2049.0, Some(2048.0)), (2051.0, Some(2052.0))];
    for (value, expected) in cases.into_iter().chain([(least / 2.0, Some(0.0)), (least * 0.51, Some(least))]) {
        assert_eq!(rounded(value, "f16"), expected);
    }
    assert_eq!([257.0, 259.0, 1e39].map(|value| rounded(value, "bf16")), [Some(256.0), Some(260.0), None]);
}

#[test]
fn a_word_keeps_its_format_through_damage_and_files() {
    let shell = Shell::new();
    shell.ok("treecode encode --family harmonic --random 96 --alphabet 4 --number-format f16 -o word.csv");
    let sent = shell.json("treecode decode word.csv");
    assert!(sent["trusted_prefix"] == 96 && sent["a_errors"] == serde_json::json!([]));
    for (channel, file) in [("add", "a.csv"), ("replace", "b.npz"), ("splice", "c.json")] {
        shell.ok(&format!("treecode corrupt word.csv --errors 6 --pattern head --channel {channel} -o {file}"));
        for decoder in ["l1", "log-sum", "prefix-l1", "beam"] {
            let found = shell.json(&format!("treecode decode {file} --decoder {decoder}"));
            assert!(
                found["message"] == sent["message"] && found["a_errors"].as_array().unwrap().len() == 6,
                "{channel} {decoder}"
            );
        }
    }
    shell.refuses("treecode decode word.csv --bits 3", "contradicts the header");
    shell.refuses("treecode compare --family harmonic -n 8 --errors 1 --number-format f8", "f32, f16 and bf16");
}

#[test]
fn an_overflow_is_erased_and_counted() {
    let shell = Shell::new();
    // The differences of an alternating message double: 1, -2, 4, and so on. From 2^16 on they overflow.
    shell.write("message.txt", "1\n-1\n".repeat(10));
    let done = shell.sh("treecode encode --family newton message.txt --number-format f16");
    assert!(done.err.contains("4 of 20 coefficients overflow f16") && done.out.contains("15,-1,-32768\n16,1,?"));
    let rows =
        &shell.json("treecode compare --family newton -n 64 --errors 0 --number-format f16,f32 --trials 3")["rows"];
    assert!(rows[0]["overflowed"].as_f64() > Some(0.7) && rows[1]["overflowed"] == 0.0);
    assert!(rows[0]["bits_per_position"] == 8 + 16 && rows[1]["bits_per_position"] == 8 + 32);
}

#[test]
fn a_punctured_word_is_charged_its_mean() {
    let shell = Shell::new();
    let word = shell.ok("seq 6 | treecode encode --family newton - --puncture 3");
    assert!(word.ends_with("0,1,?\n1,2,?\n2,3,0\n3,4,?\n4,5,?\n5,6,0\n"), "{word}");
    shell.refuses("seq 6 | treecode encode --family newton - --puncture 0", "at least 1");
    let flags = "--family harmonic -n 48 --number-format f16 --puncture 3 --errors 1 --trials 2";
    let bits = shell.json(&format!("treecode compare {flags}"))["rows"][0]["bits_per_position"].as_f64().unwrap();
    assert!((bits - (8.0 + 32.0 / 3.0)).abs() < 1e-12);
}

#[test]
fn the_capacity_of_a_punctured_word_is_that_of_its_two_kinds_of_position() {
    let flags = "--family harmonic -n 32 --alphabet 2 --bits 2 --channel replace --decoder l1 --width 0.5";
    let [whole, half] = [1, 2]
        .map(|period| Shell::new().json(&format!("treecode threshold {flags} --puncture {period}"))["rows"][0].clone());
    let [bits, p] = [&whole["bits_per_position"], &half["capacity"]].map(|value| value.as_f64().unwrap());
    let entropy = |p: f64| -p * p.log2() - (1.0 - p) * (1.0 - p).log2();
    let carried = bits - entropy(p) - p * (bits.exp2() - 1.0).log2() + 1.0 - entropy(p / 2.0);
    assert!((carried - 2.0).abs() < 1e-3, "{carried}");
    assert!(half["predicted"].as_f64() < whole["predicted"].as_f64());
}
