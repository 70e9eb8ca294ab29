use serde_json::json;

use crate::support::*;

fn with_word(family: &str) -> Shell {
    let shell = Shell::new();
    shell.ok(&format!("seq 101 160 > message && treecode encode {family} message -o word && treecode corrupt word --at 4,17 -o damaged"));
    shell
}

#[test]
fn a_file_makes_the_round_trip_in_every_family() {
    let families = [
        "newton",
        "cyclotomic --root golden --prime 7",
        "sunflower --theta 'sqrt(2)-1'",
        "sunflower --theta 1/3",
        "weyl",
        "weyl-path",
        "q-binomial --q 2",
        "q-binomial --q 0.6+0.8i",
        "gaussian",
        "chaos --gain 1/2",
    ];
    for family in families {
        let shell = Shell::new();
        shell.write("text", b"Any bytes at all: \xff\x00\r\n and some more of them");
        // At a root of unity of low order there is no distance, so the answer is a guess.
        let guess = if family.ends_with(" 7") || family.ends_with("1/3") { "--guess" } else { "" };
        shell.ok(&format!("treecode encode --family {family} --bytes text | treecode corrupt - --at 2,9 | treecode decode - --bytes {guess} -o back; cmp text back"));
    }
}

#[test]
fn decode_reports_both_runs_and_the_corrections() {
    let report = with_word("--family sunflower").json("treecode decode damaged");
    assert_eq!(report["message"], json!((101..=160).map(|z| z.to_string()).collect::<Vec<_>>()));
    assert_eq!(
        (&report["trusted_prefix"], &report["basis"], &report["agreed_prefix"]),
        (&json!(60), &json!("numerical"), &json!(60))
    );
    assert_eq!((&report["z_errors"], &report["a_errors"]), (&json!([4, 17]), &json!([4, 17])));
    assert_eq!((&report["runs"][0]["decoder"], &report["runs"][1]["decoder"]), (&json!("l1"), &json!("window")));
    assert_eq!(with_word("--family newton").json("treecode decode damaged")["basis"], "exact");
}

#[test]
fn a_users_matrix_travels_in_the_word_and_proves_nothing() {
    let shell = Shell::new();
    shell.ok("treecode matrix --family newton -n 30 -o b.csv; treecode matrix --family weyl -n 30 -o other.csv");
    shell.ok("seq 24 | treecode encode --matrix b.csv - | treecode corrupt - --at 3 -o word");
    let report = shell.json("treecode decode word --matrix b.csv --decoder window");
    assert_eq!(
        (&report["basis"], &report["z_errors"], &report["message"][3]),
        (&json!("unproved"), &json!([3]), &json!("4"))
    );
    shell.refuses("treecode decode word --matrix other.csv", "contradicts");
}

#[test]
fn hopeless_and_unsettled_words_end_with_status_one() {
    let shell = with_word("--family newton");
    shell.write("result", "precious").ok("treecode corrupt word --rate 0.9 -o hopeless");
    assert_eq!(shell.sh("treecode decode hopeless -o result").status, 1);
    assert_eq!(
        (shell.read("result").as_str(), &shell.json("treecode decode hopeless")["trusted_prefix"]),
        ("precious", &json!(0))
    );
    let in_doubles = "treecode decode damaged --decoder l1 --stop optimum --solver clarabel";
    assert_eq!((shell.sh(in_doubles).status, &shell.json(in_doubles)["runs"][0]["status"]), (1, &json!("unsettled")));
    let rows =
        shell.json("treecode compare --family newton -n 60 --errors 2 --trials 3 --decoder l1 --solver clarabel");
    assert_eq!((&rows["rows"][0]["unsettled"], &rows["rows"][0]["first_symbol"]), (&json!(3), &json!(0)));
}

#[test]
fn a_plain_decode_of_a_long_newton_word_leaves_l1_out() {
    let report = Shell::new()
        .json("seq 1500 | treecode encode --family newton - | treecode corrupt - --at 5 | treecode decode -");
    assert_eq!((report["runs"].as_array().unwrap().len(), &report["trusted_prefix"]), (1, &json!(1500)));
    assert!(report["notes"][0].as_str().unwrap().contains("--decoder both"));
}

#[test]
fn results_do_not_depend_on_the_thread_count() {
    let shell = Shell::new();
    let compare = |threads| {
        shell.ok(&format!(
            "treecode compare --family sunflower -n 40,170 --rate 0.2 --trials 8 --json --threads {threads}"
        ))
    };
    assert_eq!(compare(1), compare(3));
    shell.ok("seq 400 | treecode encode --family sunflower - | treecode corrupt - --rate 0.3 -o word");
    let dual = |threads| {
        shell.json(&format!("treecode decode word --solver interior --certificate --threads {threads}"))["runs"][0]["dual"].clone()
    };
    assert!(dual(1).is_array() && dual(1) == dual(3));
}

#[test]
fn version_one_words_keep_opening() {
    for family in ["newton", "sunflower", "gaussian"] {
        let report = Shell::new().json(&format!("treecode decode $FIXTURES/word-v1-{family}.csv --decoder window"));
        assert_eq!(
            (&report["message"], &report["trusted_prefix"]),
            (&json!(["72", "-105", "916312070471295267", "0", "7", "1", "2", "3"]), &json!(8))
        );
    }
}

#[test]
fn bad_flags_and_files_are_refused_by_name() {
    let shell = with_word("--family sunflower");
    for (script, cause) in [
        ("treecode matrix --family cyclotomic --prime 91 -n 4", "not prime"),
        ("treecode matrix --family cyclotomic --prime 7 --root 14 -n 4", "multiple of the prime"),
        ("treecode matrix --family weyl --theta 1/4 -n 4", "coincide"),
        ("treecode matrix --family newton --theta golden -n 4", "does not apply"),
        ("treecode matrix --family sunflower --theta pi -n 4", "`pi`"),
        ("treecode matrix --family q-binomial -n 4", "needs --q"),
        ("treecode matrix --family newton -n 0", "at least 1"),
        ("treecode corrupt word --at 60", "outside the word"),
        ("treecode corrupt word --rate 1.5", "between 0 and 1"),
        ("treecode corrupt word --errors 31 --pattern head", "do not fit"),
        ("treecode corrupt word --errors 1 -o ./word", "--force"),
        ("treecode corrupt - --errors 1 -o word < word", "--force"),
        ("treecode decode word --family weyl", "contradicts"),
        ("treecode decode word --theta 'sqrt(2)'", "contradicts"),
        ("treecode decode word --weights balnced", "no file"),
        ("treecode decode word --noise -1", "at least 0"),
        ("treecode decode word --rows 61", "between 1 and"),
        ("treecode decode absent", "absent"),
        ("treecode decode message", "no code is named"),
        ("treecode decode message --family newton", "one column"),
        (": | treecode decode -", "no rows"),
        ("sed 's/^7,108/7,1o8/' word > bad; treecode decode bad", "bad: line 16, column z: `1o8`"),
        ("sed '/^7,/d' word | treecode decode -", "row 7 is missing"),
        ("sed 's/^7,.*/7,108/' word | treecode decode -", "line 16: 5 cells are expected"),
        ("sed 's/word 1/word 2/' word | treecode decode -", "version 1"),
        ("sed 's/modulus: /modulus: 1/' word | treecode decode -", "modulus"),
        ("echo 1.5 | treecode encode --family newton -", "not an integer"),
    ] {
        shell.refuses(script, cause);
    }
    shell.ok("treecode decode word --family sunflower --theta '(1+sqrt(5))/2'");
    assert!(shell.sh("treecode matrix --family sunflower --theta 0.25 -n 6").err.contains("distance guarantee"));
}

#[test]
fn a_closed_pipe_is_quiet_and_a_failed_write_loses_nothing() {
    let shell = Shell::new();
    assert_eq!(shell.sh("treecode matrix --family newton -n 300 | head -c 1").err, "");
    shell
        .write("b.csv", "precious")
        .refuses("trap '' XFSZ; ulimit -f 8; treecode matrix --family newton -n 300 -o b.csv", "b.csv");
    assert_eq!((shell.read("b.csv").as_str(), shell.ok("ls -A").as_str()), ("precious", "b.csv\n"));
}

/// A word takes `3 (65536 + 8)` bytes a position, of which 21,842 fit 4 GiB.
#[test]
fn a_word_past_the_memory_limit_is_refused() {
    Shell::new().refuses("treecode encode --family harmonic --random 1048576 --bits 65536", "n = 21842 would fit");
}

#[test]
fn long_work_that_reports_no_steps_still_shows_progress() {
    let start = "treecode encode --family weyl --random 1500 -o word 2> log &";
    let log =
        Shell::new().ok(&format!("{start} until test -s log || ! kill -0 $!; do sleep 0.1; done; kill $!; cat log"));
    assert!(log.starts_with("encoding ("), "{log}");
}
