//! A figure must measure what its name says, and rows of different things are never pooled.

use rug::Integer;
use serde_json::Value;
use treecode::{Corrupt, DamageSettings, Decoder, DecodingSettings, Finding, ThresholdSettings, Transmission, Word};

use crate::support::*;

fn column<'a>(report: &'a Value, key: &str) -> Vec<&'a Value> {
    report["rows"].as_array().unwrap().iter().map(|row| &row[key]).collect()
}

#[test]
fn two_codes_under_one_label_get_a_threshold_each() {
    let shell = Shell::with_cases();
    shell.ok("cp kernel.csv edited-kernel.csv && treecode run edited.toml --out results && cp kernel-b.csv edited-kernel.csv");
    let report = shell.json("treecode run edited.toml --out results");
    let rows = report["thresholds_of_rows"].as_array().unwrap();
    let found = Vec::from_iter(rows.iter().filter_map(|row| row["threshold"].as_f64()));
    assert!(rows.len() == 2 && rows[0]["family"] != rows[1]["family"], "{rows:?}");
    assert!(found.len() == 1 && (found[0] - 0.293).abs() < 0.001, "{found:?}");
    let both =
        shell.json("treecode compare --family harmonic,chaos --label mine -n 16 --errors 1 --decoder l1 --trials 2");
    assert_eq!(column(&both, "family"), ["mine [harmonic]", "mine [chaos]"]);
}

#[test]
fn an_online_support_need_not_hold_position_0_and_stored_ones_say_that_they_do() {
    let shell = Shell::new();
    for (family, delta) in [("weyl", 0.985767), ("sunflower", 0.728338)] {
        let found = shell.json(&format!("treecode rip --family {family} -n 64 --size 2 --method exhaustive"));
        assert!((found["lower_bound"].as_f64().unwrap() - delta).abs() < 1e-6, "{found}");
    }
    let stored =
        shell.ok("mkdir old && cp $FIXTURES/released/e9d786c/half-done.jsonl old/results.jsonl && treecode report old");
    assert!(stored.contains("supports online-with-0") && stored.contains("each support holds position 0"), "{stored}");
}

#[test]
fn a_saved_table_holds_every_setting() {
    let shell = Shell::new();
    let flags = "--complex --rows 14 --reweight 1 --magnitude 7 --pattern head --part z --seed 3";
    let printed = shell
        .ok(&format!("treecode compare --family sunflower -n 16 --errors 1 --decoder l1 --trials 2 {flags} -o t.csv"));
    let table = shell.read("t.csv");
    for key in flags.split(' ').filter_map(|word| word.strip_prefix("--")) {
        assert!(
            table.lines().next().unwrap().split(',').any(|name| name == key) && printed.contains(key),
            "{key}: {table}"
        );
    }
}

#[test]
fn the_bits_of_a_position_hold_any_message_and_depend_on_no_draw() {
    for (name, n) in PROVED_FAMILIES.into_iter().filter(|name| !name.contains(['=', 'g'])).map(|name| (name, 24)) {
        let code = code(name, n);
        let matrix = code.matrix(treecode::MatrixForm::Inverse).unwrap();
        let signs: [fn(treecode::Complex64) -> f64; 4] = [|a| a.re, |a| -a.re, |a| a.im, |a| -a.im];
        let sums =
            matrix.row_iter().flat_map(|row| signs.map(|part| row.iter().map(|&a| part(a).max(0.0)).sum::<f64>()));
        let whole_bits = Integer::from_f64(255.0 * sums.fold(0.0, f64::max)).unwrap().significant_bits();
        let part = 1 + whole_bits + if code.is_integral() { 0 } else { 20 };
        let command = format!(
            "treecode compare --family {name} -n {n} --errors 0,1 --bits 20 --decoder l1 --trials 1 --seed 1,2"
        );
        let expected = 8 + part * if code.is_real() { 1 } else { 2 };
        assert_eq!(column(&Shell::new().json(&command), "bits_per_position"), [expected; 4], "{name}");
    }
    let rows = Shell::new()
        .json("treecode compare --family harmonic -n 24 --errors 1 --trials 1 --decoder lattice --bits 72,400");
    assert_eq!(column(&rows, "bits_per_position")[0], column(&rows, "bits_per_position")[1]);
}

#[test]
fn a_narrow_solver_has_a_success_rate() {
    let command =
        "treecode compare --family sunflower -n 48 --errors 4 --decoder l1 --working-bits 3,24,53 --trials 10";
    let rows = Shell::new().json(command);
    assert_eq!(column(&rows, "unsettled"), [0; 3]);
    let halves = Vec::from_iter(column(&rows, "first_half").into_iter().map(count));
    assert!(halves[0] == 0 && halves[1] >= 9 && halves[2] == 10, "{halves:?}");
}

/// It destroys the word at the rates from 0.1 to 0.3, and from 0.8 on.
struct Notched;

impl Corrupt for Notched {
    fn name(&self) -> &str {
        "notched"
    }

    fn corrupt(&self, word: &mut Word, transmission: &mut Transmission) -> treecode::Result<()> {
        if (0.1..0.3).contains(&transmission.rate()) || transmission.rate() >= 0.8 {
            (0..word.pairs().len()).for_each(|j| word.erase(j, true, true));
        }
        Ok(())
    }
}

#[test]
fn a_threshold_is_given_only_where_the_trials_support_it() {
    let strict =
        Shell::new().json("treecode threshold --family harmonic -n 64 --decoder l1 --success 0.999999 --trials 200");
    assert!(column(&strict, "threshold")[0].is_null(), "{strict}");
    for seed in 0..5 {
        let mut settings = ThresholdSettings::default();
        let sweep = &mut settings.compare.sweep;
        (sweep.code.family, sweep.n, sweep.seed) = (Some("harmonic".into()), vec![16], seed);
        sweep.decoding = DecodingSettings::default().with_decoder(Decoder::L1);
        sweep.damage = DamageSettings::default().with_errors(Notched);
        let Finding::Threshold(found) = settings.run(&()).unwrap()[0].finding.clone() else { unreachable!() };
        assert!(found.threshold.is_none_or(|rate| rate < 0.12) && found.interval.0 <= 0.1, "{found:?}");
    }
}

#[test]
fn rare_failures_are_shown_as_a_rate() {
    let printed = Shell::new().ok("treecode compare --family newton -n 4 --errors 0 --decoder window --trials 2000");
    // Wilson's bound is 1.96² / (2000 + 1.96²).
    assert!(printed.contains("fails 0 (0 to 2.0e-3)") && !printed.contains("100%"), "{printed}");
}

#[test]
fn limits_are_met_in_little_memory_and_before_any_work() {
    let shell = Shell::new();
    let narrow =
        "threshold --family harmonic -n 16 --decoder l1 --pattern markov --burst-length 2 --width 0.001 --threads 1";
    assert!(shell.sh(&format!("ulimit -v 1000000; treecode {narrow}")).out.contains("95% interval"));
    shell.refuses("treecode compare --family newton -n 16384 --errors 5 --decoder l1 --trials 1", "memory limit");
    let stream = shell.sh("seq 900 | TREECODE_MEMORY_GIB=0.04 treecode encode --family harmonic-gaussian --stream");
    let rows = stream.out.lines().filter(|line| line.starts_with(|c: char| c.is_ascii_digit())).count();
    assert!(rows > 512 && stream.err.contains(&format!("n = {rows} would fit")), "{rows}: {}", stream.err);
}
