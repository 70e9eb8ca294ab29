//! What `compare` sweeps, counts, keeps and writes, and the same in a plan.

use serde_json::{Value, json};

use crate::support::*;

fn rows(report: &Value) -> &[Value] {
    report["rows"].as_array().unwrap()
}

#[test]
fn lists_and_ranges_give_the_rows_of_single_runs() {
    let (shell, common) = (Shell::new(), "treecode compare -n 32 --trials 12 --decoder l1");
    let all = shell.json(&format!(
        "{common} --family sunflower,chaos --gain 3/4 --weights unit,balanced --rate 0.1:0.1:0.3 -o t.csv -o t.svg"
    ));
    assert_eq!((rows(&all).len(), shell.read("t.csv").lines().count()), (12, 13));
    assert_eq!(
        rows(&all)[5],
        rows(&shell.json(&format!("{common} --family sunflower --weights balanced --rate 0.3")))[0]
    );
    assert_eq!((&rows(&all)[11]["family"], &rows(&all)[11]["errors"]), (&json!("chaos (gain 3/4)"), &json!(10)));
    assert!(shell.read("t.svg").contains("balanced weights"));
    shell.refuses(&format!("{common} --family chaos --errors 1 -o t.xlsx"), "t.xlsx");
    shell.refuses(&format!("{common} --family chaos,newton --errors 1 --root 3"), "does not apply");
}

/// The counts are redone from the kept words, by the command that each names.
#[test]
fn a_kept_failure_is_repeated_by_decode() {
    let shell = Shell::new();
    for (k, flags) in ["--weights balanced --rows 20", "--real", "--noise 3 --part a"].iter().enumerate() {
        let report = shell.json(&format!(
            "treecode compare --family sunflower -n 24 --errors 9 --decoder l1 --trials 8 {flags} --keep-failures {k}"
        ));
        let names = shell.ok(&format!("ls {k}/*"));
        assert_eq!(names.lines().count(), 8 - count(&rows(&report)[0]["first_half"]));
        for name in names.lines() {
            let found = shell.json(&format!("treecode decode {name} $(sed -n 's/^# decode: //p' {name})"));
            let sent = shell.ok(&format!("sed -n 's/^# sent: //p' {name}"));
            let mut pairs = found["message"].as_array().unwrap().iter().zip(sent.split(' ')).take(12);
            assert!(
                pairs.any(|(found, sent)| (number(found).to_f64() - sent.parse::<f64>().unwrap()).abs() > 1e-6),
                "{name}"
            );
        }
    }
}

#[test]
fn delays_and_symbol_errors_count_what_they_say() {
    let shell = Shell::new();
    let row = |flags: &str| {
        rows(&shell.json(&format!("treecode compare --family chaos -n 32 --trials 20 --decoder l1 {flags}")))[0].clone()
    };
    let noisy = row("--rate 0.3 --delay 0,16,31,40");
    assert_eq!(
        noisy["right_at_delay"],
        json!({ "0": noisy["whole"], "16": noisy["first_half"], "31": noisy["first_symbol"], "40": 20 })
    );
    assert!(count(&noisy["whole"]) < count(&noisy["first_half"]));
    assert_eq!(
        (count(&row("--errors 32 --erase")["symbol_errors"]), count(&row("--errors 0")["symbol_errors"])),
        (640, 0)
    );
}

#[test]
fn stopping_at_failures_gives_one_count_on_any_threads_and_in_any_shards() {
    let (shell, flags) =
        (Shell::new(), "treecode compare --family sunflower -n 24 --errors 6 --decoder l1 --delay 4:4:8");
    let [one, many] = [1, 5].map(|threads| shell.json(&format!("{flags} --until-failures 7 --threads {threads}")));
    let (row, trials) = (&rows(&one)[0], count(&rows(&one)[0]["trials"]));
    assert_eq!(one, many);
    for (fixed, failures) in [(trials, 7), (trials - 1, 6)] {
        assert_eq!(count(&rows(&shell.json(&format!("{flags} --trials {fixed}")))[0]["first_half"]), fixed - failures);
    }

    shell.write("plan", "[[compare]]\nfamily = 'sunflower'\nn = 24\nerrors = 6\ndecoder = 'l1'\ndelay = '4:4:8'\nuntil-failures = 7\nkeep-failures = 'kept'");
    shell.ok("treecode run plan --out out --shard 2/3 && treecode run plan --out out --shard 1/3 && treecode run plan --out out --shard 3/3");
    let planned = shell.json("treecode report out --pack packed > log && treecode report packed");
    for key in ["trials", "first_half", "whole", "symbol_errors", "right_at_delay", "weights"] {
        assert_eq!(rows(&planned)[0][key], row[key], "{key}");
    }
    assert!(shell.ok("ls kept").lines().count() >= 7);
}

#[test]
fn a_plan_takes_real_messages_and_noise() {
    let shell = Shell::new();
    shell.write(
        "plan",
        "[[compare]]\nfamily = 'chaos'\nn = 24\nerrors = 1\nreal = true\nsnr = [30]\npart = 'a'\ntrials = 4",
    );
    let (planned, direct) = (
        shell.json("treecode run plan --out out"),
        shell.json("treecode compare --family chaos -n 24 --errors 1 --real --snr 30 --part a --trials 4"),
    );
    assert!(rows(&direct)[0]["relative_error"].is_f64());
    assert_eq!(rows(&planned)[0]["relative_error"], rows(&direct)[0]["relative_error"]);
}

/// Without nodes only a stretch can cross a burst, and the small budget's is 24 long.
#[test]
fn both_window_decoders_keep_to_the_budget_that_they_are_given() {
    let common = "treecode compare --family chaos -n 160 --errors 30 --pattern burst --bits 300 --trials 2";
    for (budget, right) in [("", [2, 0]), ("--budget small", [0, 0]), ("--budget large", [2, 2])] {
        let report = Shell::new().json(&format!("{common} --decoder window,rounded-window {budget}"));
        assert_eq!([0, 1].map(|row| count(&report["rows"][row]["whole"])), right, "{budget}");
    }
}
