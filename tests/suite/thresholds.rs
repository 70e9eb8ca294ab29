//! Thresholds and their intervals.

use serde_json::{Value, json};
use treecode::{
    Corrupt, DamageSettings, Decode, DecodingSettings, Finding, Proposals, Request, Threshold, ThresholdSettings,
    Transmission, Word,
};

use crate::support::*;

/// A channel that leaves a word intact with a chance that is a known function of the rate.
struct Coin(fn(f64) -> f64);

impl Corrupt for Coin {
    fn name(&self) -> &str {
        "coin"
    }

    fn corrupt(&self, word: &mut Word, transmission: &mut Transmission) -> treecode::Result<()> {
        if transmission.random_bits() as f64 / 2f64.powi(64) >= self.0(transmission.rate()) {
            word.erase(0, true, true);
        }
        Ok(())
    }
}

struct AsReceived;

impl Decode for AsReceived {
    fn name(&self) -> &str {
        "as-received"
    }

    fn propose(&self, request: &Request) -> treecode::Result<Proposals> {
        Ok(Proposals::of_reals(request.word().pairs().iter().map(|pair| pair.z.clone())))
    }
}

type Curve = fn(f64) -> f64;

fn search(chance: Curve, success: f64, seed: u64) -> Threshold {
    search_within(400, chance, success, seed)
}

fn search_within(trials: usize, chance: Curve, success: f64, seed: u64) -> Threshold {
    let mut settings = ThresholdSettings::default().with_success(success);
    let sweep = settings.compare.sweep.with_n(vec![2]).with_seed(seed).with_trials(trials);
    let sweep = sweep.with_damage(DamageSettings::default().with_errors(Coin(chance)));
    settings.compare.sweep = sweep.with_decoding(DecodingSettings::default().with_decoder(AsReceived));
    settings.compare.sweep.code.family = Some("newton".into());
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    match &one_thread.install(|| settings.run(&())).unwrap()[0].finding {
        Finding::Threshold(found) => found.clone(),
        other => panic!("{other:?}"),
    }
}

fn assert_coverage(runs: u64) {
    let curves: [(Curve, f64, f64, f64); 6] = [
        (|rate| 1.0 / (1.0 + ((rate - 0.301) / 0.004).exp()), 0.5, 0.301, 0.02),
        (|rate| 1.0 - rate / 1.234, 0.5, 0.617, 0.5),
        (|rate| (-(rate / 0.1).powi(3)).exp(), 0.5, 0.1 * 2f64.ln().cbrt(), 0.04),
        (|rate| f64::from(rate < 0.7312), 0.5, 0.7312, 0.02),
        (|rate| if rate < 0.4011 { 0.56 } else { 0.0 }, 0.5, 0.4011, 0.5),
        (|rate| 1.0 / (1.0 + ((rate - 0.3) / 0.005).exp()), 0.9, 0.3 - 0.005 * 9f64.ln(), 0.03),
    ];
    for (chance, success, truth, usual_width) in curves {
        let intervals = Vec::from_iter((0..runs).map(|seed| search(chance, success, seed).interval));
        let covering = intervals.iter().filter(|(low, high)| (*low..=*high).contains(&truth)).count();
        let narrow = intervals.iter().filter(|(low, high)| high - low <= usual_width).count();
        println!("{truth:.4}: {covering} of {runs} cover, and {narrow} are within {usual_width}");
        assert!(100 * covering as u64 >= 93 * runs && 2 * narrow as u64 > runs);
    }
}

#[test]
fn the_interval_covers_a_known_threshold() {
    assert_coverage(30);
}

#[test]
#[ignore = "slow"]
fn the_interval_covers_it_in_400_runs() {
    assert_coverage(400);
}

#[test]
fn a_few_trials_bound_a_step_on_both_sides() {
    let steps: [(Curve, f64); 2] = [(|rate| f64::from(rate < 0.011), 0.011), (|rate| f64::from(rate < 0.851), 0.851)];
    for (chance, truth) in steps {
        let (low, high) = search_within(32, chance, 0.5, 0).interval;
        assert!(low <= truth && truth <= high && high - low < 0.3, "{low}, {high}");
    }
}

#[test]
fn a_curve_that_never_crosses_has_no_threshold() {
    for (chance, cause) in [((|_| 1.0) as fn(f64) -> f64, "too many words succeed"), (|_| 0.1, "too few words succeed")]
    {
        let found = search(chance, 0.5, 0);
        assert!(found.threshold.is_none() && found.trials < 100 && found.notes[0].contains(cause), "{found:?}");
    }
}

#[test]
fn unsettled_trials_give_no_false_threshold() {
    let script = "treecode threshold --family newton -n 64 --decoder l1 --solver clarabel --trials 60";
    let answer = Shell::new().json(script);
    let row = &answer["rows"][0];
    assert!(count(&row["unsettled"]) > 10 && row["interval"][1].as_f64() > Some(0.15), "{row}");
    assert!(answer["notes"].to_string().contains("unsettled trials could move"));
}

#[test]
fn a_command_a_plan_and_a_grid_agree_at_any_thread_count() {
    let shell = Shell::new();
    let script = "treecode threshold --family harmonic -n 64 --decoder log-sum --bits 1,64 --width 0.08";
    let found = shell.json(script);
    assert_eq!(found, shell.json(&format!("{script} --threads 1")));

    let words = "family = 'harmonic'\nn = 64\ndecoder = 'log-sum'\nbits = [1, 64]\n";
    shell.write(
        "plan.toml",
        format!("trials = 30\n[[threshold]]\n{words}width = 0.08\n[[compare]]\n{words}rate = '0.3:0.05:0.7'"),
    );
    shell.ok("treecode run plan.toml --out results --shard 1/2");
    let report = shell.json("treecode run plan.toml --out results");
    for k in 0..2 {
        let [low, high] = [0, 1].map(|end| found["rows"][k]["interval"][end].as_f64());
        assert_eq!(report["threshold"][k]["interval"], found["rows"][k]["interval"]);
        let of_grid = &report["thresholds_of_rows"][k]["interval"];
        assert!(
            of_grid[0].as_f64() < high && low < of_grid[1].as_f64() && of_grid[0].as_f64() >= Some(0.3),
            "{of_grid}"
        );
    }
    assert!(
        shell.read("results/report.md").contains("95% interval")
            && shell.read("results/threshold.csv").contains("interval_low")
    );
}

/// The predictions are those of Amelunxen, Lotz, McCoy and Tropp's formula, to three places.
#[test]
fn the_references_have_their_known_values() {
    let flags = "--family harmonic-gaussian,harmonic -n 8 --norm entries,positions --channel replace --alphabet 32";
    let answer = Shell::new().json(&format!("treecode threshold {flags} --decoder l1 --bits 2 --trials 2"));
    for (row, expected) in answer["rows"].as_array().unwrap().iter().zip([0.193, 0.229, 0.339, 0.378]) {
        let [predicted, p, bits] = ["predicted", "capacity", "bits_per_position"].map(|key| row[key].as_f64().unwrap());
        let entropy = -p * p.log2() - (1.0 - p) * (1.0 - p).log2();
        assert!(
            (predicted - expected).abs() < 5e-4 && (bits - entropy - p * (bits.exp2() - 1.0).log2() - 5.0).abs() < 1e-9
        );
    }
    let row = &Shell::new().json("treecode threshold --family harmonic -n 8 --decoder window --trials 2")["rows"][0];
    assert_eq!([&row["capacity"], &row["predicted"]], [&Value::Null; 2]);
}

#[test]
fn a_sweep_is_drawn_along_its_number_and_two_give_a_map() {
    let shell = Shell::new();
    let drawn = |flags: &str| {
        shell.json(&format!("treecode {flags} --family harmonic -n 32 --decoder l1 --trials 12 -o figure.svg"));
        shell.read("figure.svg")
    };
    let frontier = drawn("threshold --bits 0,8 --channel replace");
    assert!(["bits a position", "capacity", "on a random complex code"].iter().all(|label| frontier.contains(label)));
    assert!(drawn("compare --rate 0:0.2:0.6 --alphabet 2,16").contains("threshold (share"));
    assert!(drawn("threshold --gain 1/2,1 --magnitude 1,1e6").contains("No 95% interval is wider"));
    let rows = &shell
        .json("treecode compare --family harmonic -n 8 --errors 1 --decoder l1 --gain 1:1:2 --magnitude 5,7")["rows"];
    assert_eq!([&rows[3]["gain"], &rows[3]["magnitude"]], [&json!(2), &json!(7)]);
}

#[test]
fn a_figure_without_its_title_keeps_the_settings_as_metadata() {
    let shell = Shell::new();
    shell.ok("treecode compare --family harmonic -n 8 --errors 1,2 --label 'a<b' --no-title -o bare.svg -o bare.png -o bare.pdf");
    let svg = shell.read("bare.svg");
    assert!(svg.matches("Settings: a&lt;b").count() == 1 && svg.contains("<desc>") && !svg.contains("viewBox=\"0 0"));
    shell.ok("grep -aq 'Settings: a<b' bare.png && grep -aq /Subject bare.pdf");
}

#[test]
fn bad_settings_are_refused() {
    for (flags, cause) in [("--rate 0.1", "leave out"), ("--width 0", "--width"), ("--success 1", "--success")] {
        Shell::new().refuses(&format!("treecode threshold --family harmonic -n 8 {flags}"), cause);
    }
}

#[test]
fn the_binary_code_has_a_threshold_and_its_old_table_the_same_words() {
    let shell = Shell::new();
    let row = shell.json("treecode threshold --binary -n 512 --width 0.1")["rows"][0].take();
    let rates = [0, 1].map(|end| row["interval"][end].as_f64().unwrap());
    let rates = format!("[{}, {}]", rates[0] - 0.1, rates[1] + 0.1);
    shell.write(
        "plan",
        format!(
            "trials = 10\n[[binary]]\nn = 512\nrate = {rates}\n[[compare]]\nbinary = true\nn = 512\nrate = {rates}"
        ),
    );
    let report = shell.json("treecode run plan --out out");
    let successes = |key: &str| [0, 1].map(|k| count(&report[key][k]["first_half"]));
    assert!(successes("rows")[0] >= 8 && successes("rows")[1] <= 2, "{report}");
    assert_eq!(successes("rows"), successes("binary"));
    shell.refuses("treecode compare --binary -n 512 --rate 0.1 --channel splice", "whole symbols");
    shell.refuses("treecode compare --family newton -n 16 --rate 0.1 --forge", "--binary");
}
