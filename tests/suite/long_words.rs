//! Words with errors anywhere, long enough to be peeled.

use serde_json::json;
use treecode::{Amount, Channel, Decoder, Solver, Status, Trials};

use crate::support::*;

#[test]
fn peeling_decodes_all_but_the_tail_and_trusts_only_what_was_sent() {
    for (name, n) in [("sunflower", 1024), ("sunflower", 9000), ("chaos", 1024), ("chaos", 5000)] {
        let source = Trials::new(&code(name, n), Channel::new(Amount::Rate(0.05)), 3);
        for number in 0..3 {
            let (message, mut word) = source.word(number).unwrap();
            // This rules out a wholly trusted message.
            word.shift(n - 1, &5.into(), &complex(-3, 8));
            (n / 3..n / 3 + 6).for_each(|position| word.erase(position, true, position % 2 == 0));
            let found = run(&word, Decoder::L1);
            let (trusted, relaxation) = (found.verdict.trusted_prefix, found.relaxation.as_ref().unwrap());
            assert_eq!((relaxation.solver, relaxation.status), (Solver::Splitting, Status::StoppedAtMessage));
            let right = right_prefix(&found, &message);
            assert!((1..n).contains(&trusted) && right >= trusted, "{name} {n}");
            // Unit weights have weak spots, where the optimum itself goes wrong.
            assert!(
                right >= n * 9 / 10 || right >= right_prefix(&l1(&word, |_| {}).0, &message),
                "{name} {n}: {right}"
            );
        }
    }
}

/// Here the step size once collapsed, and the gap rose after it had nearly closed.
#[test]
fn splitting_reaches_the_optimum_of_a_fractional_tail_by_itself() {
    for (name, n, rate) in [("sunflower", 4096, 0.1), ("sunflower", 1500, 0.3), ("chaos", 1024, 0.1)] {
        for number in 0..3 {
            let word = Trials::new(&code(name, n), Channel::new(Amount::Rate(rate)), 1).word(number).unwrap().1;
            let relaxation = l1(&word, |options| (options.solver, options.retry_seconds) = (Solver::Splitting, 0.0)).1;
            assert_eq!(relaxation.status, Status::Optimal, "{name} {n} {number}");
        }
    }
}

#[test]
fn a_plain_decode_skips_a_slow_decoder_once_it_has_an_answer() {
    let shell = Shell::new();
    shell.ok("seq 70000 | cut -c1-2 | treecode encode --family sunflower - | treecode corrupt - --rate 0.11 -o word");
    let report = shell.json("treecode decode word --weights balanced");
    assert_eq!((report["runs"].as_array().unwrap().len(), &report["message"][69_000]), (1, &json!("69")));
    assert!(report["notes"][0].as_str().unwrap().starts_with("window was not run"), "{}", report["notes"]);
}

#[test]
fn erasures_in_a_word_too_long_for_a_dense_bound_leave_the_message_unsettled_and_not_lost() {
    let shell = Shell::new();
    shell.ok("seq 3000 | treecode encode --family sunflower - | treecode corrupt - --rate 0.05 --erase -o erased");
    shell.ok("treecode corrupt erased --errors 30 --pattern head --seed 1 -o word");
    let report =
        shell.json("TREECODE_MEMORY_GIB=0.05 treecode decode word --decoder l1 --solver splitting --stop optimum");
    let sent: Vec<_> = (1..=1500).map(|symbol| json!(symbol.to_string())).collect();
    assert_eq!(report["message"].as_array().unwrap()[..1500], sent);
    let run = &report["runs"][0];
    assert_eq!((&run["status"], &run["lower_bound"]), (&json!("unsettled"), &json!("0")));
    assert!(run["gave_up"].as_str().unwrap().contains("memory limit"), "{}", run["gave_up"]);
}

#[test]
fn half_of_a_long_word_may_be_erased() {
    let shell = Shell::new();
    shell.ok("treecode encode --family harmonic --random 25600 -o word.csv && treecode corrupt word.csv --rate 0.5 --erase -o half.csv");
    let sent = shell.json("treecode decode word.csv --decoder l1");
    let found = shell.json("treecode decode half.csv --accept confirmed");
    assert!((0..25_000).all(|i| found["message"][i] == sent["message"][i]));
}
