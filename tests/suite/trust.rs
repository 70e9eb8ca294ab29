//! Words on which a careless judge trusts too much, and words that a timid one would not trust.

use rug::Integer;
use serde_json::{Value, json};
use treecode::{Amount, Channel, Pattern, Trials, judge};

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
        assert!((1..=54).contains(&count(&decoded(name, "--decoder l1")["trusted_prefix"])));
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
fn runs_that_contradict_each_other_are_cut_to_what_they_share() {
    let shell = Shell::new();
    shell.write("b.csv", "1,0,0,0,0,0\n0,1,0,0,0,0\n0,0,1/2,0,0,0\n0,0,0,1,0,0\n0,0,0,0,1,0\n0,0,0,0,0,1\n");
    shell.ok("seq 6 | treecode encode --matrix b.csv - | sed 's/^2,3,/2,8,/' > word");
    let report = shell.json("treecode decode word");
    let runs = report["runs"].as_array().unwrap();
    assert_ne!(runs[0]["message"][2], runs[1]["message"][2]);
    assert!(runs.iter().all(|run| run["trusted_prefix"] == 2), "{report}");
    assert!(report["notes"].to_string().contains("contradict"), "{report}");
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
