use nalgebra::{DMatrix, DVector};
use rand::Rng;
use serde_json::json;
use treecode::{Attack, AttackOptions, Code, Family, MatrixForm, Status, Target, Weights};

use crate::support::*;

fn attack_with(code: &Code, configure: impl FnOnce(&mut AttackOptions)) -> Attack {
    let mut options = AttackOptions::default();
    options.proof_seconds = 0.0;
    configure(&mut options);
    treecode::attack(code, &options).unwrap()
}

/// The damage is where the attack says, and the decoder's own optimum has the target wrong.
fn assert_fools(found: &Attack, weights: Weights, at_most: usize) {
    let code = found.word.code();
    assert!(found.confirmed && found.positions.len() <= at_most, "{code}: {:?}", found.positions);
    let damaged = treecode::judge(&found.word, vec![Some(0.into()); code.length()]).unwrap();
    assert!(damaged.z_errors.iter().chain(&damaged.a_errors).all(|position| found.positions.contains(position)));
    let (run, relaxation) = l1(&found.word, |options| options.weights = weights);
    assert!(relaxation.status == Status::Optimal && run.verdict.message[found.target] != Some(0.into()), "{code}");
}

fn attack(code: &Code, target: Target, weights: Weights, proof_seconds: f64) -> Attack {
    attack_with(code, |options| {
        (options.target, options.weights, options.proof_seconds) = (target, weights, proof_seconds)
    })
}

#[test]
#[ignore = "slow: `make test-slow` runs it"]
fn attacks_are_no_larger_than_those_known_and_fool_the_decoder() {
    let first = [
        ("newton", 16, 1),
        ("weyl", 16, 3),
        ("weyl", 32, 4),
        ("weyl-path", 16, 2),
        ("weyl-path", 32, 3),
        ("weyl-path", 64, 5),
    ];
    let sunflower = [(32, 7), (64, 10), (128, 15), (256, 21)].map(|(n, size)| ("sunflower", n, size));
    let first =
        first.into_iter().chain(sunflower).map(|(name, n, size)| (name, n, Target::Symbol(0), Weights::Unit, size));
    let later = [
        (128, Target::Symbol(54), Weights::Unit, 2),
        (256, Target::Weakest, Weights::Unit, 2),
        (128, Target::Symbol(54), Weights::Balanced, 6),
        (256, Target::Symbol(88), Weights::Balanced, 8),
        (256, Target::Weakest, Weights::Balanced, 6),
    ];
    for (name, n, target, weights, size) in
        first.chain(later.map(|(n, target, weights, size)| ("sunflower", n, target, weights, size)))
    {
        assert_fools(&attack(&code(name, n), target, weights.clone(), 0.0), weights, size);
    }
}

#[test]
fn every_support_within_the_proved_radius_is_corrected() {
    let (code, mut rng) = (code("sunflower", 32), rng(1));
    let found = attack(&code, Target::Weakest, Weights::Balanced, 1e3);
    let radius = found.proved_radius.unwrap();
    assert!((1..found.positions.len()).contains(&radius), "{radius} {:?}", found.positions);
    let (message, clean) = sent(&code, &mut rng, 8);
    for support in (0u32..1 << 16).filter(|support| support.count_ones() as usize == radius) {
        // Recovery depends only on the sign of u and the phase of v.
        for (u, re, im) in (0..9).map(|k| (k / 3 - 1, k % 3 - 1)).flat_map(|(re, im)| [(1, re, im), (-1, re, im)]) {
            let mut word = clean.clone();
            (0..16)
                .filter(|position| support >> position & 1 == 1)
                .for_each(|position| word.shift(position, &(900 * u).into(), &complex(900 * re, 900 * im)));
            assert_eq!(right_prefix(&l1(&word, |options| options.weights = Weights::Balanced).0, &message), 32);
        }
    }
}

#[test]
fn the_word_of_an_attack_shows_the_failure() {
    let shell = Shell::new();
    let found = shell.json("treecode attack --family sunflower -n 64 --target weakest -o trap");
    assert_ne!(shell.json("treecode decode trap --decoder l1")["message"][count(&found["target"])], "0");
}

#[test]
#[ignore = "slow: `make test-slow` runs it"]
fn cascades_are_found_and_the_stored_ones_move_early_symbols() {
    let found = attack_with(&code("gaussian", 128), |_| {});
    assert!(serde_json::json!(found.method) == "cascade" && found.largest_error > 1_000_000);
    assert_fools(&found, Weights::Unit, 2);
    assert_fools(&attack_with(&code("gaussian", 64), |options| options.target = Target::Weakest), Weights::Unit, 3);
    for (name, first_wrong) in [("gaussian", 0), ("weyl-path", 2)] {
        let report =
            Shell::new().json(&format!("treecode decode $FIXTURES/cascade-{name}.csv --decoder l1 --stop optimum"));
        assert_eq!(report["message"].as_array().unwrap().iter().position(|symbol| symbol != "0"), Some(first_wrong));
    }
}

#[test]
fn attacks_within_the_head_stay_there_and_above_the_proved_radius() {
    for (name, weights, least, most) in [("chaos", Weights::Unit, 4, 27), ("sunflower", Weights::Balanced, 1, 8)] {
        let found = attack_with(&code(name, 256), |options| {
            (options.target, options.within, options.proof_seconds) = (Target::Weakest, named("head"), 30.0);
            options.weights = weights.clone();
        });
        assert!(found.positions.iter().all(|&position| position < 128) && found.targets_tried == 128);
        assert!((least..found.positions.len()).contains(&found.proved_radius.unwrap()), "{:?}", found.radius_proof);
        assert_fools(&found, weights, most);
    }
}

#[test]
fn no_single_target_beats_the_weakest() {
    for name in ["chaos", "weyl"] {
        let size = |target| attack_with(&code(name, 24), |options| options.target = target).positions.len();
        assert!((0..12).map(Target::Symbol).map(size).min().unwrap() >= size(Target::Weakest), "{name}");
    }
}

/// The fewest positions of the first half that hold over half of some codeword's mass. In a real code the
/// largest share of a support belongs to a codeword with `n − 1` zero entries, so all of those are tried.
fn true_smallest_attack(code: &Code) -> Option<usize> {
    let (n, inverse) = (code.length(), code.matrix(MatrixForm::Inverse).unwrap());
    let entries = DMatrix::from_fn(2 * n, n, |k, i| if k < n { f64::from(k == i) } else { inverse[(k - n, i)].re });
    let smallest_support = |zeros: u32| {
        let rows: Vec<usize> = (0..2 * n).filter(|k| zeros >> k & 1 == 1).collect();
        // A last, generic equation picks one multiple of the codeword.
        let system =
            DMatrix::from_fn(n, n, |k, i| rows.get(k).map_or((i as f64 + 2.0).sqrt(), |&row| entries[(row, i)]));
        let codeword = &entries * system.lu().solve(&DVector::from_fn(n, |k, _| f64::from(k == n - 1)))?;
        let held = |support: u32| {
            (0..n / 2).filter(|j| support >> j & 1 == 1).map(|j| codeword[j].abs() + codeword[n + j].abs()).sum::<f64>()
        };
        (1..1u32 << (n / 2)).filter(|&support| 2.0 * held(support) > codeword.abs().sum()).map(u32::count_ones).min()
    };
    let all = (0..1u32 << (2 * n)).filter(|zeros| zeros.count_ones() as usize == n - 1);
    all.filter_map(smallest_support).min().map(|size| size as usize)
}

#[test]
fn the_true_smallest_attack_lies_between_the_bounds() {
    let (mut rng, mut radii) = (rng(1), Vec::new());
    for n in [8, 8, 8, 8, 10, 10, 10, 10] {
        let entry = |m| complex(if m == 0 { (1, 1) } else { (rng.random_range(-900..900), 1000) }, 0);
        let code = Code::new(Family::toeplitz((0..n).map(entry).collect()), n).unwrap();
        let found = attack_with(&code, |options| {
            (options.target, options.within, options.proof_seconds) = (Target::Weakest, named("head"), 30.0)
        });
        let (truth, radius) = (true_smallest_attack(&code).unwrap(), found.proved_radius.unwrap());
        assert!(found.confirmed && radius < truth && truth <= found.positions.len(), "{truth} {found:?}");
        radii.push(radius);
    }
    assert!(radii.contains(&1), "a proof of nothing would pass");
}

#[test]
fn a_proof_that_runs_out_of_time_says_so_and_keeps_its_part() {
    let shell = Shell::new();
    let command = "treecode attack --family chaos --weights geometric:0.99 -n 128 --effort 0.1 --proof-seconds 0.15";
    let report = shell.json(command);
    let proof = &report["radius_proof"];
    assert_eq!((&report["proved_radius"], &proof["finished"]), (&json!(0), &json!(false)));
    assert!((1..64).contains(&count(&proof["positions_covered"])) && count(&proof["radius"]) > 0, "{proof}");
    assert!(shell.ok(command).contains("RAN OUT OF TIME"));
    assert_eq!(shell.json(&format!("{command} --threads 1")), report);
    shell.refuses("treecode attack --family chaos -n 8 --effort 0", "positive");
}

fn by_method(name: &str, n: usize, method: &str) -> Attack {
    attack_with(&code(name, n), |options| (options.target, options.methods) = (Target::Weakest, vec![named(method)]))
}

/// The sizes are those of a search in numpy and scipy.
#[test]
fn tones_defeat_long_toeplitz_codes() {
    assert_fools(&by_method("harmonic", 1024, "tones"), Weights::Unit, 35);

    // Its objective is 10⁸, so doubles stop just short of `optimal`, and MPFR would take minutes.
    let found = by_method("chaos", 1024, "tones");
    let (run, solve) = l1(&found.word, |options| options.retry_seconds = 5.0);
    assert!(found.confirmed && found.positions.len() <= 43 && run.verdict.message[found.target] != Some(0.into()));
    assert!(solve.objective - solve.lower_bound < 0.05);
}

#[test]
#[ignore = "slow: `make test-slow` runs it"]
fn a_chain_needs_fewer_errors_than_tones_and_far_larger_ones() {
    let [chain, tones] = ["chain", "tones"].map(|method| by_method("harmonic", 128, method));
    assert_fools(&chain, Weights::Unit, tones.positions.len() - 1);
    assert!(serde_json::json!(chain.method) == "chain" && chain.largest_error > 100 * tones.largest_error);
}

/// Every error of this kernel's cascades is too large to confirm in the time.
#[test]
#[ignore = "slow: `make test-slow` runs it"]
fn a_search_keeps_to_its_time_and_names_what_it_could_not_confirm() {
    let shell = Shell::with_cases();
    let command = "treecode attack --toeplitz strong-kernel.npy -n 256 --target 100 --proof-seconds 0";
    let found = shell.json(&format!("{command} --search-seconds 12"));
    let size = |attack: &serde_json::Value| attack["positions"].as_array().unwrap().len();
    assert!(
        found["confirmed"] == true && found["search_finished"] == false && size(&found["unconfirmed"]) < size(&found)
    );
    assert_eq!(shell.json(&format!("{command} --search-seconds 12 --threads 1")), found);
    let nothing = shell.sh(&format!("{command} --search-seconds 0"));
    assert!(nothing.status == 1 && nothing.out.contains("none was found") && nothing.out.contains("RAN OUT OF TIME"));
}
