use rug::ops::Pow;
use rug::{Float, Integer, Rational};
use serde_json::Value;
use treecode::{Amount, Channel, Decoder, MatrixForm, Pair, Pattern, Relaxation, Solver, Status, Trials, Word};

use crate::support::*;

fn word_of(case: &Value) -> Word {
    let whole = |value: &Value| value.as_i64().unwrap();
    let pair = |(z, a): (&Value, &Value)| Pair {
        z: Some(whole(z).into()),
        a: Some(if a.is_array() { complex(whole(&a[0]), whole(&a[1])) } else { complex(whole(a), 0) }),
    };
    let pairs: Vec<Pair> = case["z"].as_array().unwrap().iter().zip(case["a"].as_array().unwrap()).map(pair).collect();
    Word::new(&code_of(case, pairs.len()), pairs, 64).unwrap()
}

/// Newton's optima are exact, so there the bounds must hold to the last bit.
fn assert_brackets(relaxation: &Relaxation, case: &Value) {
    let optimum = number(&case["optimum"]);
    let slack = optimum.clone() * if case["family"] == "newton" { 1e-200 } else { 1e-6 };
    assert!(
        relaxation.lower_bound <= optimum.clone() + &slack && relaxation.objective >= optimum.clone() - &slack,
        "{relaxation:?} {case}"
    );
    if relaxation.status == Status::Optimal {
        assert!(Float::with_val(99, &relaxation.objective - &optimum).abs() <= optimum * 2e-6);
    }
}

#[test]
fn auto_matches_every_outside_optimum() {
    for case in cases("optima.json") {
        let relaxation = l1(&word_of(&case), |_| {}).1;
        assert_eq!(relaxation.status, Status::Optimal, "{case}");
        assert_brackets(&relaxation, &case);
    }
}

#[test]
fn each_solver_in_doubles_is_right_or_unsettled() {
    for (case, solver) in
        cases("optima.json").iter().flat_map(|case| [(case, Solver::Clarabel), (case, Solver::Interior)])
    {
        let relaxation = l1(&word_of(case), |options| (options.solver, options.working_bits) = (solver, Some(53))).1;
        assert_brackets(&relaxation, case);
        assert!(case["family"] != "sunflower" || relaxation.status == Status::Optimal, "{solver:?} {case}");
    }
}

#[test]
fn too_few_working_bits_are_unsettled_and_enough_are_optimal() {
    for case in cases("optima.json").iter().filter(|case| case["family"] == "newton") {
        let (word, n) = (word_of(case), case["z"].as_array().unwrap().len() as u32);
        let statuses = [2, 8, 24, n, 2 * n + 96].map(|bits| {
            let relaxation = l1(&word, |options| options.working_bits = Some(bits)).1;
            assert_brackets(&relaxation, case);
            relaxation.status
        });
        assert_eq!(
            (statuses[0], statuses[1], statuses[4]),
            (Status::Unsettled, Status::Unsettled, Status::Optimal),
            "{case}"
        );
    }
}

/// What docs/relaxation.md tells a reader to do, in exact rationals.
#[test]
fn a_certificate_checks_without_the_checker() {
    for case in cases("optima.json") {
        let word = word_of(&case);
        let (relaxation, inverse) =
            (l1(&word, |_| {}).1, word.code().matrix_to_digits(MatrixForm::Inverse, 80).unwrap());
        let (y, z, pairs) = (relaxation.dual(), relaxation.minimiser(), word.pairs());
        let (mut bound, mut objective) = (Rational::new(), Float::new(300));
        for (i, pair) in pairs.iter().enumerate() {
            let (received, a) = (pair.z.as_ref().unwrap(), pair.a.as_ref().unwrap());
            let pull: Rational =
                inverse.iter().zip(&y).map(|(row, y)| row[i].re.clone() * &y.re + row[i].im.clone() * &y.im).sum();
            assert!(pull.clone().abs() <= 1 && y[i].re.clone().square() + y[i].im.clone().square() <= 1);
            bound += y[i].re.clone() * &a.re + y[i].im.clone() * &a.im - pull * received;
            let re = inverse[i].iter().zip(&z).map(|(entry, z)| entry.re.clone() * &z.re).sum::<Rational>() - &a.re;
            let im = inverse[i].iter().zip(&z).map(|(entry, z)| entry.im.clone() * &z.re).sum::<Rational>() - &a.im;
            objective += Float::with_val(300, re.square() + im.square()).sqrt() + (z[i].re.clone() - received).abs();
        }
        assert!(bound >= relaxation.lower_bound && objective <= relaxation.objective, "{case}");
    }
}

#[test]
fn errors_multiplied_by_1e30_still_decode() {
    let (message, clean) = sent(&code("sunflower", 48), &mut rng(3), 8);
    for scale in [Integer::from(1), Integer::from(10).pow(30)] {
        let mut word = clean.clone();
        word.shift(3, &(scale.clone() * 17), &complex(scale.clone() * -40, scale.clone() * 9));
        word.shift(9, &5.into(), &complex(1, -2));
        word.shift(14, &(scale * -61), &complex(30, 4));
        let (run, relaxation) = l1(&word, |_| {});
        assert_eq!((relaxation.status, right_prefix(&run, &message)), (Status::Optimal, 48));
    }
}

#[test]
fn huge_symbols_cost_no_precision_even_when_erased() {
    let (message, mut word) = sent(&code("sunflower", 40), &mut rng(4), 200);
    damage(&mut word, [5, 12], &mut rng(5), 6);
    word.erase(8, true, true);
    let (run, relaxation) = l1(&word, |_| {});
    assert_eq!((relaxation.status, right_prefix(&run, &message)), (Status::Optimal, 40));
}

#[test]
fn three_solvers_agree_on_both_sides_of_the_threshold() {
    for (rate, is_decodable) in [(0.04, true), (0.4, false)] {
        let mut channel = Channel::new(Amount::Rate(rate));
        channel.pattern = Pattern::Head;
        for number in 0..3 {
            let (message, word) = Trials::new(&code("sunflower", 96), channel.clone(), 1).word(number).unwrap();
            let runs = [Solver::Clarabel, Solver::Interior, Solver::Splitting]
                .map(|solver| l1(&word, |options| options.solver = solver));
            assert!(!is_decodable || runs[2].1.solver == Solver::Splitting);
            for (run, relaxation) in &runs {
                assert_eq!((relaxation.status, right_prefix(run, &message) == 96), (Status::Optimal, is_decodable));
                assert!((relaxation.objective.to_f64() - runs[0].1.objective.to_f64()).abs() < 2e-3);
            }
        }
    }
}

#[test]
fn auto_settles_every_family_at_128() {
    let mut options = treecode::DecodeOptions::default();
    options.decoders = vec![Decoder::L1];
    for name in PAPER_FAMILIES.into_iter().chain(["gaussian"]) {
        for rate in [0.05, 0.3] {
            let tallies = Trials::new(&code(name, 128), Channel::new(Amount::Rate(rate)), 0)
                .compare(&options, 20, || {})
                .unwrap();
            assert_eq!((tallies[0].trials, tallies[0].unsettled), (20, 0), "{name} at {rate}");
        }
    }
}

#[test]
fn symbols_that_nothing_determines_are_null() {
    for name in ["newton", "sunflower", "weyl"] {
        let (message, mut word) = sent(&code(name, 40), &mut rng(6), 8);
        [4, 5, 37, 38, 39].into_iter().for_each(|position| word.erase(position, true, true));
        let (run, relaxation) = l1(&word, |_| {});
        assert_eq!((relaxation.status, right_prefix(&run, &message)), (Status::Optimal, 37), "{name}");
        assert_eq!((&run.verdict.message[37..], run.verdict.trusted_prefix), (&[None, None, None][..], 35));
    }
}

/// At this length `newton` has entries of 300 bits, which no solve in plain doubles survives.
#[test]
fn the_orthonormal_basis_settles_ill_conditioned_codes_in_doubles() {
    for name in ["newton", "cyclotomic", "weyl"] {
        let rng = &mut rng(2);
        let (message, mut word) = sent(&code(name, 300), rng, 7);
        [5, 60, 61, 140].into_iter().for_each(|j| word.shift(j, &3.into(), &complex(4, 0)));
        let (found, relaxation) = l1(&word, |options| options.retry_seconds = 30.0);
        // The sent message costs 28. On `weyl` another costs less.
        assert!(relaxation.status == Status::Optimal && relaxation.lower_bound <= 28, "{name}");
        assert_eq!(right_prefix(&found, &message) == 300, relaxation.objective > 27.99, "{name}");
    }
}

#[test]
fn errors_of_any_size_get_a_certified_optimum_in_doubles() {
    for (seed, name) in ["harmonic", "chaos", "weyl-cube", "harmonic-gaussian"].into_iter().enumerate() {
        let mut rng = rng(seed as u64);
        let (message, mut word) = sent(&code(name, 192), &mut rng, 8);
        [(5, 100), (31, 1), (60, 45), (88, 300)]
            .into_iter()
            .for_each(|(at, bits)| damage(&mut word, [at], &mut rng, bits));
        let (run, relaxation) = l1(&word, |options| options.retry_seconds = 1.0);
        assert!(relaxation.status == Status::Optimal && relaxation.bits == 53, "{name}");
        assert_eq!(right_prefix(&run, &message), 192, "{name}");
    }
}
