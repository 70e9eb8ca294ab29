//! Words on which a careless judge trusts too much, and words that a timid one would not trust.

use rug::Integer;
use serde_json::{Value, json};
use treecode::{Amount, Channel, Code, Family, Pattern, Trials, Word, judge};

use crate::support::*;

fn decoded(name: &str, flags: &str) -> Value {
    Shell::new().json(&format!("treecode decode $FIXTURES/trust/{name}.csv {flags}"))
}

/// The zero message was sent.
fn assert_trusts_only_zeros(report: &Value) {
    for run in report["runs"].as_array().unwrap() {
        let trusted = &run["message"].as_array().unwrap()[..count(&run["trusted_prefix"])];
        assert!(trusted.iter().all(|symbol| symbol == "0"), "{run}");
    }
}

#[test]
fn a_completion_over_a_field_proves_nothing_about_integers() {
    for name in ["erased-newton", "erased-sunflower"] {
        let report = decoded(name, "--decoder l1,window,polynomial,rounded-window");
        assert_trusts_only_zeros(&report);
        assert_eq!((&report["z_erasures"], &report["a_erasures"]), (&json!([1, 2, 4, 6]), &json!([1, 2, 4, 6])));
        let window = &report["runs"][1];
        assert!(window["message"][1].is_null() && window["judged_message"][1].is_string(), "{window}");
        assert_ne!(window["a_errors"], json!([]));
    }
}

#[test]
fn an_integer_completion_keeps_the_symbols_before_it() {
    let (message, mut word) = sent(&code("newton", 30), &mut rng(1), 8);
    (10..30).for_each(|position| word.erase(position, true, position < 12));
    let verdict = run(&word, treecode::Decoder::Window).verdict;
    assert_eq!((verdict.a_errors.len(), verdict.message[10..].iter().flatten().count()), (0, 0));
    // Twenty-two entries are erased, and the rule needs as many positions.
    assert_eq!((verdict.trusted_prefix, &verdict.judged_message[..10]), (9, &message[..10]));
}

#[test]
fn entries_below_the_rounding_vouch_for_nothing() {
    for name in ["tiny-entries", "tiny-entries-no-image"] {
        assert_trusts_only_zeros(&decoded(name, ""));
        assert_eq!(decoded(name, "--decoder l1")["trusted_prefix"], 0);
    }
    assert_eq!(decoded("tiny-entries", "")["trusted_prefix"], 64);
}

#[test]
fn three_bits_do_not_show_a_unit_change_before_a_fibonacci_index() {
    for name in ["three-bits", "three-bits-no-image"] {
        assert_trusts_only_zeros(&decoded(name, ""));
        assert!(count(&decoded(name, "--decoder l1")["trusted_prefix"]) <= 54);
    }
    assert_eq!(decoded("three-bits", "")["trusted_prefix"], 64);
}

#[test]
fn rounding_the_symbols_is_reported() {
    let report = decoded("real-message", "");
    assert_eq!((&report["z_rounded"], &report["z_rounding"]), (&json!(6), &json!(0.4)));
    assert!(report["basis"] == "numerical" && report["notes"][0].as_str().unwrap().contains("not an integer"));
    let finished = Shell::new().sh("treecode decode $FIXTURES/trust/real-message.csv");
    assert!(finished.err.contains("rounded by up to 4.00e-1") && finished.out.contains("not a proof"));
}

/// The columns of this matrix end after one step, so its count can favour two messages at once.
#[test]
fn neither_of_two_messages_that_pass_the_count_is_trusted() {
    let shell = Shell::new();
    shell.write("b.csv", "1,0,0,0,0,0\n0,1,0,0,0,0\n0,0,1/2,0,0,0\n0,0,0,1,0,0\n0,0,0,0,1,0\n0,0,0,0,0,1\n");
    shell.ok("seq 6 | treecode encode --matrix b.csv - | sed 's/^2,3,/2,8,/' > word");
    let report = shell.json("treecode decode word");
    let runs = report["runs"].as_array().unwrap();
    assert_ne!(runs[0]["message"][2], runs[1]["message"][2]);
    assert!(runs.iter().all(|run| run["trusted_prefix"] == 0), "{report}");
}

#[test]
fn good_words_are_still_trusted_whole_with_or_without_the_image() {
    let mut head = Channel::new(Amount::Rate(0.05));
    head.pattern = Pattern::Head;
    for n in [20, 64, 256, 1024] {
        for number in 0..3 {
            let (message, word) = Trials::new(&code("sunflower", n), head.clone(), 1).word(number).unwrap();
            for word in [without_image(&word, 64), word] {
                let run = run(&word, treecode::Decoder::L1);
                assert_eq!((right_prefix(&run, &message), run.verdict.trusted_prefix), (n, n));
            }
        }
    }
    for (name, bits) in PROVED_FAMILIES.into_iter().flat_map(|name| [(name, 1), (name, 64)]) {
        let message: Vec<Integer> = (0..40).map(Integer::from).collect();
        let word = treecode::encode(&code(name, 40), &message, bits).unwrap();
        for word in [without_image(&word, bits), word] {
            assert_eq!(judge(&word, whole(&message)).unwrap().trusted_prefix, 40, "{name} {bits}");
        }
    }
}

/// A word with `+1` and `−1` added to two symbols that lie `gap` apart, and no image.
fn with_difference(theta: &str, n: usize, bits: u32, gap: usize) -> (Vec<Integer>, Word) {
    let code = Code::new(Family::named("harmonic", &[("theta", theta)]).unwrap(), n).unwrap();
    let message: Vec<Integer> = (0..n).map(|i| Integer::from(i * i % 251)).collect();
    let mut word = treecode::encode(&code, &message, bits).unwrap();
    word.shift(10, &1.into(), &complex(0, 0));
    word.shift(10 + gap, &(-1).into(), &complex(0, 0));
    (message, without_image(&word, bits))
}

#[test]
fn a_difference_that_a_smooth_or_periodic_kernel_hides_is_not_trusted() {
    let tiny = format!("sqrt(2)/1{}", "0".repeat(30));
    let cases = [("sqrt(2)/10000000", 128, 6, 1), (&tiny, 4096, 64, 1), (&format!("1/100+{tiny}"), 4096, 10, 100)];
    for (theta, n, bits, gap) in cases {
        let (sent, word) = with_difference(theta, n, bits, gap);
        let received = word.pairs().iter().map(|pair| Some(pair.z.as_ref().unwrap().numer().clone()));
        let verdict = judge(&word, received.collect()).unwrap();
        assert!(verdict.trusted_prefix <= 10 && verdict.doubt().is_some(), "{theta}: {}", verdict.trusted_prefix);
        assert_eq!(judge(&word, whole(&sent)).unwrap().a_errors.len(), 0);
    }
    let (sent, word) = with_difference("golden", 4096, 16, 1);
    assert_eq!(judge(&word, whole(&sent)).unwrap().trusted_prefix, 4096);
}

#[test]
fn a_cut_for_want_of_precision_is_explained() {
    let shell = Shell::with_cases();
    let report = shell.json("treecode decode smooth-kernel.csv");
    let is_right = report["message"][10] == "7" && report["message"][11] == "50";
    assert!(is_right || count(&report["trusted_prefix"]) <= 10, "{report}");
    let alone = shell.json("treecode decode smooth-kernel.csv --decoder l1");
    assert!(count(&alone["trusted_prefix"]) <= 10 && alone["notes"].to_string().contains("too coarse for this code"));
    assert!(shell.sh("treecode decode smooth-kernel.csv --stream --delay 16").err.contains("too coarse for this code"));
}

#[test]
fn the_zero_message_is_held_to_the_precision_of_the_word() {
    let report = Shell::with_cases().json("treecode decode zero-candidate.csv");
    assert!(report["trusted_prefix"] == 0 || report["message"][0] == "1", "{report}");
}

#[test]
fn symbols_that_no_coefficient_follows_draw_a_warning() {
    let shell = Shell::with_cases();
    assert!(shell.sh("treecode decode no-checks.csv --family harmonic").err.contains("nothing checks the symbols"));
    let cut =
        "seq 9 | treecode encode --family chaos - | treecode corrupt - --at 7,8 --part a --erase | treecode decode -";
    assert!(shell.sh(cut).err.contains("erased from position 7 on"));
}

#[test]
fn of_two_guesses_the_one_with_which_more_positions_agree_is_reported() {
    let shell = Shell::with_cases();
    let sent = shell.json("treecode encode --family harmonic --random 64 | treecode decode -");
    let report = shell.json("treecode decode worse-guess.csv");
    assert_eq!((&report["decoder"], &report["message"]), (&json!("log-sum"), &sent["message"]));
}

#[test]
fn a_symbol_past_the_limit_of_digits_is_refused() {
    let (_, word) = sent(&code("harmonic", 2), &mut rng(1), 8);
    let refusal = judge(&word, vec![Some(Integer::from(1) << 10_000_000u32); 2]).unwrap_err();
    assert!(matches!(refusal, treecode::Error::Limit(_)), "{refusal}");
}

#[test]
fn a_word_with_an_image_is_not_advised_to_get_one() {
    let command =
        "treecode encode --family harmonic --random 256 | treecode corrupt - --at 127:1:174 | treecode decode -";
    let finished = Shell::new().sh(command);
    assert!(finished.err.contains("more bits") && !finished.err.contains("exact image"), "{}", finished.err);
}
