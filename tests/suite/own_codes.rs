//! Users' kernels, for which no theorem gives a distance.

use rand::Rng;
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::support::*;

/// A short filter, a sparse one, a recursive one or a growing one, with any leading entry.
fn random_kernel(kind: u64, n: usize, rng: &mut ChaCha8Rng) -> String {
    let leading = ["1", "-2", "0.5", "3+1i", "0.125"][rng.random_range(0..5)];
    let tap = |rng: &mut ChaCha8Rng| f64::from(rng.random_range(-12..=12)) / 4.0;
    let rest: Vec<f64> = match kind % 4 {
        0 => (0..rng.random_range(1..5)).map(|_| tap(rng)).collect(),
        1 => (1..n).map(|_| if rng.random_bool(0.03) { tap(rng) } else { 0.0 }).collect(),
        2 => (1..n).map(|m| 0.5f64.powi(m.min(20) as i32)).collect(),
        _ => (1..n).map(|m| tap(rng).round() * (1 + m / 16) as f64).collect(),
    };
    rest.iter().fold(format!("{leading}\n"), |text, entry| format!("{text}{entry}\n"))
}

fn message_of(answer: &Value) -> &[Value] {
    answer["message"].as_array().unwrap()
}

#[test]
fn stopping_early_trusts_no_wrong_symbol_that_the_optimum_gets_right() {
    let mut corrected = 0;
    for (seed, n) in (0..24).zip([40, 150, 170, 250, 270].into_iter().cycle()) {
        let (shell, mut rng) = (Shell::new(), rng(seed));
        shell.write("kernel", random_kernel(seed, n, &mut rng));
        let errors = rng.random_range(1..6);
        shell.ok(&format!("seq {n} | treecode encode --toeplitz kernel - -o clean"));
        shell.ok(&format!("treecode corrupt clean --errors {errors} --pattern head --part z --seed {seed} -o word"));
        let [early, optimum] =
            ["message", "optimum"].map(|stop| shell.json(&format!("treecode decode word --decoder l1 --stop {stop}")));
        let is_right = |answer: &Value, i: usize| message_of(answer)[i] == json!((i + 1).to_string());
        for i in (0..count(&early["trusted_prefix"])).filter(|&i| is_right(&optimum, i)) {
            assert!(is_right(&early, i), "seed {seed}, symbol {i}");
        }
        corrected += usize::from((0..n).all(|i| is_right(&optimum, i)));
    }
    assert!(corrected >= 12, "{corrected}");
}

/// In decimals these obey no recurrence exactly, but a pair of wrong symbols still hides in the rounding of a coarse word.
#[test]
fn a_long_kernel_that_is_nearly_recursive_is_not_left_to_the_count() {
    let (shell, mut rng) = (Shell::new(), rng(1));
    let decaying: Vec<f64> = (0..1100).map(|m| 0.999f64.powi(m)).collect();
    let [nearly_constant, rough] =
        [1e-13, 1e-4].map(|size| Vec::from_iter((0..1100).map(|_| 1.0 + size * rng.random::<f64>())));
    for (kernel, seed) in [decaying, nearly_constant, rough].iter().zip(1..) {
        shell.write("kernel", kernel.iter().map(|entry| format!("{entry}\n")).collect::<String>());
        shell.ok("seq 1100 | treecode encode --toeplitz kernel - --bits 10 -o clean");
        shell.ok(&format!("treecode corrupt clean --errors 6 --pattern head --part z --seed {seed} -o word"));
        let answer = shell.json("cut -d, -f1-3 word | treecode decode - --decoder l1");
        assert!(message_of(&answer).iter().zip(1..).all(|(found, sent)| *found == json!(sent.to_string())), "{seed}");
    }
}

#[test]
fn a_dense_kernel_stops_at_its_message_even_in_a_coarse_word() {
    let (shell, mut rng) = (Shell::new(), rng(2));
    let entry = |m: usize| format!("{}\n", if m == 0 { 1.0 } else { rng.random_range(-1.0..1.0) / (m as f64).sqrt() });
    shell.write("kernel", (0..3000).map(entry).collect::<String>());
    shell.ok("seq 3000 | treecode encode --toeplitz kernel - --bits 12 | treecode corrupt - --rate 0.02 -o word");
    let answer = shell.json("cut -d, -f1-3 word | treecode decode - --decoder l1");
    assert_eq!(
        (&answer["runs"][0]["status"], &answer["message"][2699]),
        (&json!("stopped-at-message"), &json!("2700"))
    );
}

#[test]
fn a_stream_writes_what_a_whole_encode_does() {
    let shell = Shell::with_cases();
    let assert_same = |code: &str, n: usize| {
        let [stream, whole] = ["--stream", "-"]
            .map(|how| shell.ok(&format!("seq {n} | treecode encode {code} {how} -o word && grep '^[0-9i]' word")));
        assert!(stream == whole && stream.lines().count() == n + 1, "{code}, n = {n}");
    };
    for (seed, n) in (0..16).zip([150, 170, 250, 270, 530].into_iter().cycle()) {
        shell.write("kernel", random_kernel(seed, n, &mut rng(seed)));
        assert_same("--toeplitz kernel", n);
    }
    assert_same("--family sunflower --theta 233/377", 300);
    assert_same("--toeplitz late-fraction-kernel.txt", 300);
    let round_trip = "seq 300 | treecode encode --toeplitz late-fraction-kernel.txt --stream | treecode decode -";
    assert_eq!(shell.json(round_trip)["message"][299], "300");
}

#[test]
fn a_short_filter_is_decoded_to_its_optimum_whole_or_as_a_stream() {
    let shell = Shell::with_cases();
    for decoder in ["--decoder l1", ""] {
        let answer = shell.json(&format!("treecode decode short-kernel-word.csv {decoder}"));
        assert!(message_of(&answer)[..4] == ["1", "2", "3", "4"] && answer["trusted_prefix"] == 0);
    }
    let stream = shell.sh("treecode decode short-kernel-word.csv --decoder l1 --stream --delay 16");
    assert!(stream.out.starts_with("16,0,1\n17,1,2\n18,2,3\n19,3,4\n"), "{}", stream.out);
    assert!(stream.err.contains("distance"), "{}", stream.err);
}

#[test]
fn a_short_kernel_is_padded() {
    let finished = Shell::with_cases().sh("seq 12 | treecode encode --toeplitz short-kernel.txt -");
    assert!(finished.status == 0 && finished.err.contains("zeros"), "{}", finished.err);
}

#[test]
fn exact_coefficients_keep_the_stated_bits() {
    let script = "seq 12 | treecode encode --toeplitz quarters-kernel.txt - | treecode corrupt - --at 1";
    assert!(Shell::with_cases().ok(script).contains("# bits: 64\n"));
}
