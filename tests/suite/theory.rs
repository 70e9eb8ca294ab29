//! The deterministic steps of the proofs in docs/theory.md.

use rand::Rng;
use rug::Rational;
use treecode::{Code, Decoder, Family, L1Options, MatrixForm, Pair, Weights, Word};

use crate::support::*;

type Vector = Vec<Rational>;

/// The family's entries are doubles, so these are exact.
fn theorems_code(seed: u64, n: usize) -> (Code, Vec<Vector>) {
    let family = Family::named("harmonic-gaussian", &[("gain", "1"), ("matrix-seed", &seed.to_string())]).unwrap();
    let code = Code::new(family, n).unwrap();
    let matrix = code.matrix(MatrixForm::Inverse).unwrap();
    (code, (0..n).map(|j| (0..n).map(|i| Rational::from_f64(matrix[(j, i)].re).unwrap()).collect()).collect())
}

fn times(rows: &[Vector], x: &[Rational]) -> Vector {
    rows.iter().map(|row| row.iter().zip(x).map(|(a, b)| Rational::from(a * b)).sum()).collect()
}

/// The minimiser for the zero message with these errors, all of `z` first.
fn minimiser(code: &Code, errors: &[Rational], z_weights: Vec<f64>) -> Vector {
    let n = code.length();
    let pairs = (0..n).map(|j| Pair { z: Some(errors[j].clone()), a: Some(complex(errors[n + j].clone(), 0)) });
    let mut options = L1Options::default();
    options.weights = Weights::Given { z: z_weights, a: vec![1.0; n] };
    let found = treecode::decode_real(&Word::new(code, pairs.collect(), 64).unwrap(), Decoder::L1, &options).unwrap();
    assert!(!found.is_unsettled());
    found.relaxation.minimiser().into_iter().map(|symbol| symbol.re).collect()
}

/// The vertex of the linear program at which the `n` entries nearest to their targets are met exactly.
fn nearest_vertex(matrix: &[Vector], errors: &[Rational], near: &[Rational]) -> Vector {
    let n = matrix.len();
    let unit = |k: usize| (0..n).map(|i| Rational::from(u8::from(i == k))).collect();
    let entries: Vec<Vector> = (0..n).map(unit).chain(matrix.iter().cloned()).collect();
    let (values, mut order) = (times(&entries, near), Vec::from_iter(0..2 * n));
    order.sort_by_key(|&k| (values[k].clone() - &errors[k]).abs());
    let mut reduced: Vec<(usize, Vector)> = Vec::new();
    let eliminate = |row: &mut Vector, (pivot, other): &(usize, Vector)| {
        let factor = row[*pivot].clone() / &other[*pivot];
        row.iter_mut().zip(other).for_each(|(entry, term)| *entry -= factor.clone() * term);
    };
    for k in order {
        let mut row = [&entries[k][..], &errors[k..=k]].concat();
        reduced.iter().for_each(|other| eliminate(&mut row, other));
        if let Some(new) = row[..n].iter().position(|entry| !entry.is_zero()).map(|pivot| (pivot, row)) {
            reduced.iter_mut().for_each(|(_, other)| eliminate(other, &new));
            reduced.push(new);
        }
    }
    reduced.sort();
    reduced.into_iter().map(|(pivot, row)| row[n].clone() / &row[pivot]).collect()
}

#[test]
fn exact_minimisers_have_few_zeros_and_meet_the_inequality_of_step_2() {
    let (n, mut mistakes) = (20, 0);
    for (seed, w) in (0..24).zip([1, 2, 4].into_iter().cycle()) {
        let ((code, matrix), mut rng) = (theorems_code(seed, n), rng(seed));
        let is_damaged: Vec<bool> = (0..n).map(|_| rng.random_bool(0.45)).collect();
        let error = |k: usize| Rational::from(integer(&mut rng, 8) * u8::from(is_damaged[k % n]));
        let errors: Vector = (0..2 * n).map(error).collect();
        let x = nearest_vertex(&matrix, &errors, &minimiser(&code, &errors, vec![f64::from(w); n]));
        let (support, ax) = (Vec::from_iter((0..n).filter(|&i| !x[i].is_zero())), times(&matrix, &x));
        let Some(&s) = support.first() else { continue };
        mistakes += 1;
        assert!(ax[s..].iter().filter(|value| value.is_zero()).count() < support.len(), "seed {seed}");

        let singles = support.iter().map(|&own| Vec::from_iter((0..n).map(|i| u8::from(i == own))));
        for t in singles.chain((0..20).map(|_| (0..n).map(|_| rng.random_range(0..4)).collect())) {
            let d: Vector = x.iter().zip(&t).map(|(x, &t)| x.clone().signum() * t).collect();
            let (ad, mut excess) = (times(&matrix, &d), Rational::new());
            for j in s..n {
                excess += d[j].clone().abs() * if is_damaged[j] { -w } else { w } + ax[j].clone().signum() * &ad[j];
                excess -= ad[j].clone().abs() * 2 * u8::from(is_damaged[j] || ax[j].is_zero());
            }
            assert!(excess <= 0, "seed {seed}, t = {t:?}");
        }
    }
    assert!(mistakes >= 20, "{mistakes}");
}

/// `G`, for an `x` whose first entry is not zero.
fn pull(x: &[f64]) -> Vec<f64> {
    let rho: Vec<f64> =
        (0..x.len()).map(|j| (0..=j).map(|i| x[i] * x[i] / (j - i + 1) as f64).sum::<f64>().sqrt()).collect();
    (0..x.len()).map(|i| x[i].abs() * (i..x.len()).map(|j| 1.0 / ((j - i + 1) as f64 * rho[j])).sum::<f64>()).collect()
}

fn assert_step_5(x: &[f64]) -> f64 {
    let (r, pull) = (x.len(), pull(x));
    let norms = Vec::from_iter((1..=r).map(|end| x[..end].iter().map(|value| value * value).sum::<f64>().sqrt()));
    let mut starts = vec![0, 0];
    while let Some(&last) = starts.last().filter(|&&last| last < r) {
        starts.push((last..r).find(|&j| norms[j] >= 2.0 * norms[last]).unwrap_or(r));
    }
    for &[before, start, end] in starts.windows(3).map(|three| <&[usize; 3]>::try_from(three).unwrap()) {
        let work: f64 = (before..end).map(|i| x[i].abs() * pull[i]).sum();
        assert!(work >= 0.75 * norms[start] * (end - start) as f64 / ((end - before) as f64).sqrt(), "{x:?}");
    }
    let ratio = pull.iter().map(|value| value * value).sum::<f64>() / r as f64;
    assert!(ratio >= 9.0 / 256.0, "{x:?}");
    ratio
}

#[test]
fn the_pull_is_large_on_vectors_that_grow_to_drown_it() {
    for (ratio, period) in
        [1.001, 1.05, 1.9, 2.1, 3.0].into_iter().flat_map(|ratio| [1, 2, 7, 40].map(|period| (ratio, period)))
    {
        assert_step_5(&Vec::from_iter((0..200).map(|i| if i % period == 0 { f64::powi(ratio, i) } else { 0.0 })));
    }
    // A random search for the least pull.
    let (mut rng, mut x) = (rng(1), vec![1.0; 40]);
    let mut least = assert_step_5(&x);
    for _ in 0..3000 {
        let (mut next, first, factor) = (x.clone(), rng.random_range(0..40), rng.random_range(-2.0..2.0f64).exp());
        next[first..rng.random_range(first..40) + 1]
            .iter_mut()
            .for_each(|value| *value = (*value * factor).clamp(1e-70, 1e70));
        if let Some(lower) = Some(assert_step_5(&next)).filter(|&ratio| ratio < least) {
            (x, least) = (next, lower);
        }
    }
    assert!(least < 1.5, "the search got nowhere: {least}");
}

/// The proof needs the minimiser to keep the first `S` symbols under any tilt of up to `w/2`. Those symbols are
/// undamaged here, so it is enough that it keeps them at half of their weight.
#[test]
fn a_dense_error_moves_the_early_symbols_by_at_most_four_times_its_sum_over_the_weight() {
    let (n, early, mut moved) = (48, 24, 0);
    for (seed, w) in (0..24).zip([0.5, 1.0, 5.0].into_iter().cycle()) {
        let ((code, _), mut rng) = (theorems_code(seed, n), rng(seed));
        let error = |k: usize| Rational::from(integer(&mut rng, 8) * u8::from(k >= early && k % n % 13 == 4));
        let errors: Vector = (0..2 * n).map(error).collect();
        let size = |x: &[Rational]| x.iter().map(|value| value.to_f64().abs()).sum::<f64>();
        let halved = (0..n).map(|i| if i < early { w / 2.0 } else { w }).collect();
        if size(&minimiser(&code, &errors, halved)[..early]) > 1e-6 {
            continue;
        }
        let dense: Vector =
            (0..2 * n).map(|k| Rational::from((rng.random_range(-64..=64) * i32::from(k >= n), 8192))).collect();
        let noisy: Vector = errors.iter().zip(&dense).map(|(error, more)| error.clone() + more).collect();
        let distance = size(&minimiser(&code, &noisy, vec![w; n])[..early]);
        assert!(distance <= 4.0 * size(&dense) / w, "seed {seed}");
        moved += usize::from(distance > 1e-4);
    }
    assert!(moved >= 6, "{moved}");
}
