use serde_json::Value;

use crate::support::*;

const PLAN: &str = "seed = 3\ntrials = 30\n[[compare]]\nfamily = 'sunflower'\nn = [24, 40]\nrate = [0.1, 0.3]\n";

fn plain() -> (Shell, Value) {
    let shell = Shell::new();
    let rows = shell.write("plan.toml", PLAN).json("treecode run plan.toml --out plain")["rows"].clone();
    assert_eq!(rows.as_array().unwrap().len(), 12);
    (shell, rows)
}

#[test]
fn a_plan_counts_as_the_command_does() {
    let (shell, rows) = plain();
    for row in shell.json("treecode compare --family sunflower -n 24,40 --rate 0.1,0.3 --trials 30 --seed 3")["rows"]
        .as_array()
        .unwrap()
    {
        let keys = ["n", "errors", "decoder", "trials", "first_symbol", "first_half", "whole", "unsettled"];
        assert!(rows.as_array().unwrap().iter().any(|stored| keys.iter().all(|key| stored[key] == row[key])), "{row}");
    }
}

#[test]
fn killed_starved_sharded_extended_and_packed_runs_equal_a_plain_one() {
    let (shell, rows) = plain();
    let run = "treecode run plan.toml --out";
    shell.ok(&format!("for pause in 0.02 0.05 0.1; do {run} killed & sleep $pause; kill -9 $!; wait; done; true"));
    shell.refuses(&format!("trap '' XFSZ; ulimit -f 9; {run} starved"), "starved");
    shell.ok(&format!("{run} sharded --shard 1/3 & {run} sharded --shard 2/3 & {run} sharded --shard 2/3 & {run} sharded --shard 0/3; wait"));
    shell
        .write("short.toml", PLAN.replace("30", "11"))
        .ok("treecode run short.toml --out extended; treecode report plain --pack packed");
    for script in [
        "run plan.toml --out killed",
        "run plan.toml --out starved",
        "report sharded",
        "run plan.toml --out extended --threads 1",
        "report packed",
    ] {
        assert_eq!(shell.json(&format!("treecode {script}"))["rows"], rows, "{script}");
    }
    assert_eq!(shell.ok("cat extended/results*.jsonl | grep -c '\"from\"'").trim(), "360");
}

#[test]
fn tasks_never_mix() {
    let (shell, _) = plain();
    let rows = shell
        .write("other.toml", PLAN.to_string() + "weights = 'balanced'\n")
        .json("treecode run other.toml --out plain")["rows"]
        .clone();
    assert_eq!(rows.as_array().unwrap().iter().map(|row| count(&row["trials"])).collect::<Vec<_>>(), [30; 16]);
}

#[test]
fn one_trial_can_be_written_out() {
    let (shell, rows) = plain();
    let (task, stored) = (rows[0]["task"].as_str().unwrap(), shell.ok("cat plain/results*.jsonl"));
    shell.ok(&format!("treecode run plan.toml --task {task} --trial 7 -o word"));
    let (word, found) = (shell.read("word"), shell.json("treecode decode word --decoder l1 --stop optimum"));
    let sent = word.lines().next().unwrap().split(' ').skip(2);
    let right = sent.zip(found["message"].as_array().unwrap()).take_while(|(sent, found)| found == sent).count();
    assert!(stored.contains(&format!(r#"{{"task":"{task}","from":7,"results":[[{right},false]],"#)));
}

#[test]
fn a_bad_plan_is_refused_before_anything_runs() {
    let shell = Shell::new();
    for (plan, cause) in [
        (PLAN.replace("rate", "rtae"), "did you mean `rate`"),
        (PLAN.replace("trials", "trails"), "did you mean `trials`"),
        (PLAN.replace("compare", "compair"), "did you mean `compare`"),
        (PLAN.replace("0.3", "3.0"), "between 0 and 1"),
        (PLAN.replace("sunflower", "weyl") + "weights = 'balanced'", "balanced weights need"),
        (format!("format = 'treecode-plan 2'\n{PLAN}"), "version 1"),
        ("seed = ".into(), "line 1"),
    ] {
        shell.write("plan.toml", plan).refuses("treecode run plan.toml --out results", cause);
        assert!(!shell.path("results").exists());
    }
}

#[test]
fn names_stay_text_in_spreadsheets_and_figures() {
    let shell = Shell::new();
    shell.write("plan.toml", PLAN.to_string() + "name = '=1+1 <script>/..'").ok("treecode run plan.toml --out results");
    assert!(shell.read("results/compare.csv").contains("\n'=1+1"));
    shell.write("<script>", "1\n".repeat(8));
    shell.ok("treecode compare --family chaos -n 8 --errors 1 --trials 2 --weights 'unit,<script>' -o =1.csv -o results/own.svg");
    assert!(shell.read("=1.csv").contains(",<script>,") && !shell.ok("cat results/*.svg").contains("<script>"));
}

#[test]
fn version_one_plans_and_folders_keep_opening() {
    let shell = Shell::new();
    let stored = shell.json("cp -r $FIXTURES/results-v1 old && treecode report old");
    let mut fresh = shell.json("treecode run $FIXTURES/plan-v1.toml --out new")["rows"].take();
    // The stored trials did not record their wrong symbols, or their bits.
    fresh.as_array_mut().unwrap().iter_mut().for_each(|row| {
        row.as_object_mut().unwrap().remove("symbol_errors");
        row["bits_per_position"].take();
    });
    assert_eq!(fresh, stored["rows"]);
    assert_eq!(["rows", "rip", "attack", "precision"].map(|key| stored[key].as_array().unwrap().len()), [3, 1, 1, 1]);
    // Only the online class has changed since, so resuming runs that task alone.
    shell.ok("treecode run $FIXTURES/plan-v1.toml --out old > log");
    let added = shell.ok("cat $(ls old/*.jsonl | grep -v '/results.jsonl')");
    assert_eq!((added.matches("\"experiment\":").count(), added.matches("\"experiment\":\"rip\"").count()), (1, 1));
}

#[test]
fn precision_is_the_fewest_bits_that_keep_the_successes() {
    let shell = Shell::new();
    let words = "--family sunflower -n 40 --rate 0.1 --pattern head --trials 40";
    let found = shell.json(&format!("treecode precision {words}"));
    let successes = |bits| {
        count(&shell.json(&format!("treecode compare {words} --decoder l1 --bits {bits}"))["rows"][0]["first_half"])
    };
    let (bits, baseline) = (count(&found["bits"]), count(&found["baseline"]));
    assert!(
        baseline == successes(128) && 20 * successes(bits) >= 19 * baseline && 20 * successes(bits - 1) < 19 * baseline,
        "{found}"
    );
    assert!(found["rows"].as_array().unwrap().iter().all(|row| (1..53).contains(&count(&row["bits"]))), "{found}");
}

/// The stand-in for `sbatch` answers as one does under `-M a,b --wait` when the job fails.
#[test]
fn the_report_job_follows_the_array_to_its_cluster() {
    let shell = Shell::new();
    shell
        .write("sbatch", "#!/bin/sh\ncat > /dev/null; echo \"$@\" >> calls; echo '7;b'; exit 3\n")
        .ok("chmod +x sbatch");
    let finished = shell.sh("PATH=$PWD:$PATH treecode run $FIXTURES/plan-v1.toml --out out --slurm 2 -- -M a,b --wait");
    assert!(finished.status == 1 && finished.err.contains("job 7 ran and failed"), "{}", finished.err);
    assert!(shell.read("calls").ends_with("--dependency=afterany:7 --clusters=b\n"));
}
