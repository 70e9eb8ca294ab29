//! Attacks on decoders. Those on planted weaknesses are in python/tests/test_attacks.py.

use serde_json::Value;

use crate::support::*;

fn rows(flags: &str) -> Vec<Value> {
    Shell::new().json(&format!("treecode attack {flags}"))["rows"].as_array().unwrap().clone()
}

#[test]
fn every_attack_is_larger_than_the_guarantee() {
    for seed in 0..3 {
        let words =
            [12, 33, 64].map(|n| format!("--family newton,sunflower,weyl -n {n} --decoder window --decodes 60"));
        let bits = [100, 1024, 2048].map(|n| format!("--binary -n {n} --decodes 200"));
        let all = Vec::from_iter(words.iter().chain(&bits).flat_map(|flags| rows(&format!("{flags} --seed {seed}"))));
        assert!(all.iter().filter(|row| row["guaranteed"].as_u64() > Some(0)).count() >= 10);
        for row in all {
            assert!(row["confirmed"] == true && row["errors"].as_u64() > row["guaranteed"].as_u64(), "{row}");
        }
    }
}

#[test]
fn the_stored_word_defeats_the_decoder_on_any_number_of_threads() {
    let shell = Shell::new();
    let attack = "treecode attack --family harmonic -n 64 --decoder l1 --alphabet 4 --decodes 80";
    let found = shell.json(&format!("{attack} --threads 1 -o one.csv"));
    shell.ok(&format!("{attack} --threads 2 -o two.csv"));
    let text = shell.read("one.csv");
    assert_eq!(text, shell.read("two.csv"));

    let sent = text.lines().find_map(|line| line.strip_prefix("# sent: ")).unwrap();
    let sent = Vec::from_iter(sent.split(' '));
    let received = Vec::from_iter(
        text.lines().filter(|line| !line.starts_with(['#', 'i'])).map(|line| line.split(',').nth(1).unwrap()),
    );
    assert!(received.iter().all(|z| ["0", "1", "2", "3"].contains(z)));
    assert!((1..=count(&found["errors"])).contains(&sent.iter().zip(received).filter(|(sent, z)| *sent != z).count()));
    let decoded: Value = serde_json::from_str(&shell.sh("treecode decode one.csv --decoder l1 --json").out).unwrap();
    assert!((0..32).any(|i| decoded["message"][i] != sent[i]));
}

#[test]
fn a_decoder_that_does_not_apply_has_an_empty_row_with_the_reason() {
    let found = rows("--family newton,harmonic -n 16 --decoder polynomial --decodes 20");
    assert!(found[0]["confirmed"] == true && found[0]["guaranteed"] == 0);
    assert!(found[1]["errors"].is_null() && found[1]["reason"].as_str().unwrap().contains("binomials"));
}

#[test]
#[ignore = "slow: `make test-slow` runs it"]
fn the_search_does_as_well_as_the_attacks_found_by_hand() {
    for (decoder, by_hand) in [("lattice", 20), ("window", 27), ("l1", 34), ("log-sum", 34)] {
        let row = &rows(&format!("--family harmonic -n 1024 --decoder {decoder}"))[0];
        assert!(row["confirmed"] == true && count(&row["errors"]) <= by_hand, "{row}");
    }
}
