//! Each variant against the paper's own formulation on `[I | −B]`, given to Clarabel.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};
use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;
use treecode::{
    Amount, Channel, Code, CustomMatrix, Family, L1Options, MatrixForm, Solver, Status, Trials, Weights, Word,
};

use crate::support::*;

const N: usize = 12;

/// The optimum of `Σ w |e|` with `‖[I | −B] e − (ẑ − B â)‖ ≤ noise`, and the moduli of the minimiser `e = (u; v)`.
fn paper_optimum(word: &Word, weights: &[f64], noise: f64, is_complex: bool) -> (f64, Vec<f64>) {
    let system = word.code().matrix(MatrixForm::System).unwrap();
    let z = word.pairs().iter().map(|pair| pair.z.as_ref().map_or(0.0, |z| z.to_f64()).into());
    let a = word
        .pairs()
        .iter()
        .map(|pair| pair.a.as_ref().map_or(0.0.into(), |a| Complex64::new(a.re.to_f64(), a.im.to_f64())));
    let syndrome = &system * DVector::from_iterator(2 * N, z.chain(a));
    // Entry k has the variables 3k (its modulus), 3k + 1 and 3k + 2.
    let unit = |column: usize| (0..6 * N).map(|k| if k == column { -1.0 } else { 0.0 }).collect::<Vec<_>>();
    let (mut rows, mut constants): (Vec<_>, Vec<_>) = (0..6 * N).map(|k| (unit(k), 0.0)).unzip();
    let mut cones = vec![SupportedConeT::SecondOrderConeT(3); 2 * N];
    if !is_complex {
        rows.extend((0..N).map(|i| unit(3 * i + 2)));
        constants.extend([0.0; N]);
        cones.push(SupportedConeT::ZeroConeT(N));
    }
    if noise > 0.0 {
        rows.push(vec![0.0; 6 * N]);
        constants.push(noise);
    }
    for (row, value) in system.row_iter().zip(&syndrome) {
        rows.push(row.iter().flat_map(|entry| [0.0, entry.re, -entry.im]).collect());
        rows.push(row.iter().flat_map(|entry| [0.0, entry.im, entry.re]).collect());
        constants.extend([value.re, value.im]);
    }
    cones.push(if noise > 0.0 {
        SupportedConeT::SecondOrderConeT(2 * N + 1)
    } else {
        SupportedConeT::ZeroConeT(2 * N)
    });
    let cost: Vec<f64> = weights.iter().flat_map(|&weight| [weight, 0.0, 0.0]).collect();
    let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
    let mut solver = DefaultSolver::new(
        &CscMatrix::zeros((6 * N, 6 * N)),
        &cost,
        &CscMatrix::from(&rows),
        &constants,
        &cones,
        settings,
    )
    .unwrap();
    solver.solve();
    assert!(matches!(solver.solution.status, SolverStatus::Solved | SolverStatus::AlmostSolved));
    (solver.solution.obj_val, solver.solution.x.chunks(3).map(|entry| entry[1].hypot(entry[2])).collect())
}

fn damaged(code: &Code, noise: f64) -> Word {
    let mut channel = Channel::new(Amount::Count(4));
    channel.noise = noise;
    Trials::new(code, channel, 2).word(0).unwrap().1
}

fn words() -> Vec<Word> {
    let own = DMatrix::from_fn(N, N, |i, j| {
        if j > i { 0.0.into() } else { Complex64::new(1.0 + ((i * j) % 3) as f64, (i % 2) as f64 / 4.0) }
    });
    let own = Code::new(Family::matrix(CustomMatrix::try_from(&own).unwrap()), N).unwrap();
    ["sunflower", "newton", "weyl", "gaussian"]
        .map(|name| code(name, N))
        .iter()
        .chain([&own])
        .map(|code| damaged(code, 0.0))
        .collect()
}

fn assert_agrees(word: &Word, weights: &[f64], configure: impl Fn(&mut L1Options)) {
    let mut options = L1Options::default();
    configure(&mut options);
    let (relaxation, expected) =
        (l1(word, configure).1, paper_optimum(word, weights, options.noise.unwrap_or(0.0), options.complex).0);
    assert_eq!(
        relaxation.status,
        Status::Optimal,
        "{} {options:?}: {} {}",
        word.code(),
        relaxation.lower_bound.to_f64(),
        relaxation.objective.to_f64()
    );
    assert!(
        (relaxation.objective.to_f64() - expected).abs() < 2e-5 * expected,
        "{}: {} against {expected}",
        word.code(),
        relaxation.objective.to_f64()
    );
}

#[test]
fn real_and_complex_messages() {
    for (word, complex) in words().iter().flat_map(|word| [(word, false), (word, true)]) {
        assert_agrees(word, &[1.0; 2 * N], |options| options.complex = complex);
        assert_agrees(word, &[1.0; 2 * N], |options| (options.complex, options.working_bits) = (complex, Some(160)));
    }
}

#[test]
fn erasures_of_either_half() {
    for mut word in words() {
        let mut weights = [1.0; 2 * N];
        for (position, z, a) in [(1, true, false), (2, false, true), (5, true, true), (11, true, true)] {
            word.erase(position, z, a);
            (weights[position], weights[N + position]) = (f64::from(!z), f64::from(!a));
        }
        for solver in [Solver::Auto, Solver::Clarabel]
            .into_iter()
            .take(1 + usize::from(word.code().family().name() == "sunflower"))
        {
            assert_agrees(&word, &weights, |options| options.solver = solver);
        }
    }
}

#[test]
fn a_subset_of_rows() {
    for word in words() {
        let weights: Vec<f64> =
            l1(&word, |options| options.rows = Some(8)).1.weights().iter().map(|weight| weight.to_f64()).collect();
        assert_eq!((weights[..N].iter().sum::<f64>(), weights[N..].iter().sum::<f64>()), (8.0, 12.0));
        assert_agrees(&word, &weights, |options| options.rows = Some(8));
    }
}

#[test]
fn stable_recovery() {
    for (name, complex) in [("sunflower", false), ("sunflower", true), ("newton", false), ("weyl-path", false)] {
        for (solver, bits) in [(Solver::Clarabel, None), (Solver::Auto, None), (Solver::Interior, Some(160))] {
            assert_agrees(&damaged(&code(name, N), 0.3), &[1.0; 2 * N], |options| {
                (options.noise, options.complex, options.solver, options.working_bits) =
                    (Some(0.3), complex, solver, bits)
            });
        }
    }
}

#[test]
fn each_solver_certifies_stable_recovery_itself() {
    for (name, noise) in
        ["sunflower", "chaos"].into_iter().flat_map(|name| [1e-3, 0.3, 20.0].map(|noise| (name, noise)))
    {
        let word = damaged(&code(name, 48), noise);
        let runs = [Solver::Clarabel, Solver::Interior, Solver::Splitting].map(|solver| {
            let found = l1(&word, |options| (options.noise, options.solver) = (Some(noise), solver)).1;
            assert_eq!((found.solver, found.status), (solver, Status::Optimal), "{name} {noise}");
            found
        });
        assert!(runs.iter().all(|run| runs.iter().all(|other| run.lower_bound <= other.objective)));
    }
    let long = l1(&damaged(&code("newton", 40), 0.3), |options| options.noise = Some(0.3)).1;
    assert_eq!(long.status, Status::Optimal);
}

#[test]
fn every_kind_of_weights() {
    for word in words() {
        let system = word.code().matrix(MatrixForm::System).unwrap();
        let columns: Vec<f64> = system.column_iter().map(|column| column.norm()).collect();
        assert_agrees(&word, &columns, |options| options.weights = Weights::Column);
        let geometric: Vec<f64> = (0..2 * N).map(|k| 0.8f64.powi((k % N) as i32)).collect();
        assert_agrees(&word, &geometric, |options| options.weights = Weights::Geometric(0.8));
        let given: Vec<f64> = (0..2 * N).map(|k| 0.5 + (k % 5) as f64).collect();
        assert_agrees(&word, &given, |options| {
            options.weights = Weights::Given { z: given[..N].to_vec(), a: given[N..].to_vec() }
        });
    }
    let angle = std::f64::consts::PI * (5f64.sqrt() - 1.0) / 2.0;
    let balanced: Vec<f64> =
        (0..2 * N).map(|k| (1..=k % N).map(|m| 0.5 / (m as f64 * angle).sin().abs()).product()).collect();
    assert_agrees(&words()[0], &balanced, |options| options.weights = Weights::Balanced);
}

#[test]
fn reweighting() {
    let word = &words()[0];
    let sizes = paper_optimum(word, &[1.0; 2 * N], 0.0, false).1;
    let mean = sizes.iter().sum::<f64>() / sizes.len() as f64;
    let expected =
        paper_optimum(word, &sizes.iter().map(|size| mean / (size + mean)).collect::<Vec<_>>(), 0.0, false).0;
    let relaxation = l1(word, |options| options.reweight = 1).1;
    assert!(relaxation.status == Status::Optimal && (relaxation.objective.to_f64() - expected).abs() < 1e-3 * expected);
}
