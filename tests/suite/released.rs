//! What each released build stored must still open. `tests/record-release` made the fixtures.

use serde_json::{Value, json};

use crate::support::*;

const RELEASES: [&str; 4] = ["1c9e6f0", "012f7dc", "3f04d65", "e9d786c"];

#[test]
fn stored_words_open_in_every_format() {
    let sent = Value::from_iter((1..=24).map(|symbol| symbol.to_string()));
    for word in ["012f7dc", "e9d786c"].map(|release| format!("$FIXTURES/released/{release}/word")) {
        for rest in ["json", "mat", "npz", "npy --family chaos"] {
            let report = Shell::new().json(&format!("treecode decode {word}.{rest}"));
            assert_eq!((&report["message"], &report["z_errors"]), (&sent, &json!([2, 7])), "{word}.{rest}");
        }
    }
    assert_eq!(Shell::new().json("treecode decode $FIXTURES/released/e9d786c/word.csv")["message"], sent);
}

fn tasks(report: &Value) -> Vec<&Value> {
    let lists =
        report.as_object().unwrap().iter().filter(|(key, _)| !["files", "thresholds_of_rows"].contains(&key.as_str()));
    lists.filter_map(|(_, list)| list.as_array()).flatten().collect()
}

/// The shard that the release ran is run again only for tasks whose algorithm has been revised.
#[test]
fn a_folder_that_a_release_left_half_done_resumes() {
    for release in RELEASES {
        let shell = Shell::new();
        shell.ok(&format!("mkdir half && cp $FIXTURES/released/{release}/half-done.jsonl half/results.jsonl"));
        let stored = shell.json("treecode report half");
        let run = format!("treecode run $FIXTURES/released/{release}/plan.toml");
        shell.ok(&format!("{run} --out half --shard 0/2"));
        for task in tasks(&stored) {
            let id = task["task"].as_str().unwrap();
            let repeated = shell.ok(&format!("grep -r --exclude results.jsonl '{id}\",\"from' half | wc -l"));
            assert_eq!(repeated, "0\n", "{release}: {task}");
        }

        let resumed = shell.json(&format!("{run} --out half --shard 1/2"));
        let fresh = shell.json(&format!("{run} --out fresh"));
        assert_eq!(resumed["missing_trials"], 0, "{release}");
        let in_resumed = |task: &Value| tasks(&resumed).into_iter().find(|own| own["task"] == task["task"]).cloned();
        assert!(tasks(&stored).into_iter().all(|task| in_resumed(task).is_some()), "{release}");
        for task in tasks(&fresh) {
            let own = in_resumed(task).unwrap();
            for key in ["trials", "first_symbol", "first_half", "whole", "count", "bits", "threshold"] {
                assert_eq!(own[key], task[key], "{release}: `{key}` of {task}");
            }
        }
    }
}

#[test]
fn a_row_of_the_binary_code_keeps_its_objective_and_gives_its_bits() {
    let shell = Shell::new();
    shell.write("plan.toml", "[[binary]]\nfamily = 'chaos'\nbits = 4\nn = 4096\nerrors = 9\ntrials = 1\n");
    let row = &shell.json("treecode run plan.toml --out results")["binary"][0];
    assert!(row["weights"] == "unit" && row["norm"] == "entries" && row["bits_per_position"] == 37, "{row}");
}
