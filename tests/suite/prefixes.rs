//! ℓ1 on prefixes, its codes, the null-space density, and the steps of the theorem that involve no chance.

use num_complex::Complex64;
use rand::Rng;
use rand::seq::index::sample;
use rand_chacha::ChaCha8Rng;
use rug::{Float, Integer, Rational};
use treecode::{Amount, Channel, Code, Decoder, Status, Weights, Word};

use crate::support::*;

const KINDS: [&str; 6] = ["codeword", "chain", "cascade", "burst", "ends", "foreign"];

/// `exp(2πi θ m³)` for the golden θ.
fn kernel(n: usize) -> Vec<Complex64> {
    let theta = (Float::with_val(200, 5).sqrt() - 1u32) / 2u32;
    let turns = |m: usize| (theta.clone() * (m * m * m) as u64).fract().to_f64();
    (0..n).map(|m| Complex64::cis(std::f64::consts::TAU * turns(m))).collect()
}

/// The density, its witness, and the message of its codeword.
fn null_space(n: usize) -> (f64, Vec<usize>, Vec<Integer>) {
    let found = Shell::new().json(&format!("treecode rip --null-space --family weyl-cube -n {n} --weights age"));
    let codeword = found["codeword"].as_array().unwrap().iter().map(|symbol| symbol.as_str().unwrap().parse().unwrap());
    (
        found["density"].as_f64().unwrap(),
        found["witness"].as_array().unwrap().iter().map(count).collect(),
        codeword.collect(),
    )
}

/// The mass of each position of a codeword of `weyl-cube`, under the age weights.
fn masses(x: &[Integer]) -> Vec<f64> {
    let h = kernel(x.len());
    let mass = |j: usize| {
        let age = (x.len() - j) as f64;
        let a: Complex64 = (0..=j).map(|i| h[j - i] * x[i].to_f64()).sum();
        0.4 * age.powf(0.75) * x[j].to_f64().abs() + age.powf(0.25) * a.norm()
    };
    (0..x.len()).map(mass).collect()
}

fn is_sparse(set: &[usize], end: usize, density: f64) -> bool {
    (1..=end)
        .all(|span| set.iter().filter(|&&i| end - span <= i && i < end).count() as f64 <= density * span as f64 + 1e-9)
}

#[test]
fn weyl_cube_has_the_kernel_of_its_definition() {
    let mut impulse = vec![Integer::new(); 3000];
    impulse[0] += 1;
    let word = treecode::encode(&code("weyl-cube", 3000), &impulse, 60).unwrap();
    for (pair, expected) in word.pairs().iter().zip(kernel(3000)) {
        let a = pair.a.as_ref().unwrap();
        assert!((Complex64::new(a.re.to_f64(), a.im.to_f64()) - expected).norm() < 1e-12);
    }
}

#[test]
fn iid_gaussian_has_unit_variance_at_every_delay_and_is_its_own_prefix() {
    let column = |n: usize| {
        let impulse = Vec::from_iter((0..n).map(|i| Integer::from(i == 0)));
        let word = treecode::encode(&code("iid-gaussian", n), &impulse, 60).unwrap();
        Vec::from_iter(word.pairs().iter().map(|pair| pair.a.as_ref().unwrap().re.to_f64()))
    };
    let long = column(600);
    assert_eq!(long[..50], column(50));
    assert!(long.chunks(200).all(|part| (part.iter().map(|x| x * x).sum::<f64>() / 200.0 - 1.0).abs() < 0.35));
}

#[test]
fn a_witness_is_sparse_and_heavy_and_defeats_l1() {
    let n = 96;
    let (density, witness, x) = null_space(n);
    let masses = masses(&x);
    assert!(density < 0.156 && is_sparse(&witness, n, density) && !is_sparse(&witness, n, density - 1e-3));
    assert!(2.0 * witness.iter().map(|&j| masses[j]).sum::<f64>() >= masses.iter().sum::<f64>() * (1.0 - 1e-9));

    // Just above the density: the witness, and the heaviest other position.
    let extra = (0..n).filter(|j| !witness.contains(j)).max_by(|&a, &b| masses[a].total_cmp(&masses[b]));
    let code = code("weyl-cube", n);
    let foreign = treecode::encode(&code, &x, 64).unwrap();
    let mut word = treecode::encode(&code, &vec![Integer::new(); n], 64).unwrap();
    witness.iter().copied().chain(extra).for_each(|j| word.set(j, foreign.pairs()[j].clone()));
    let (run, relaxation) = l1(&word, |options| options.weights = Weights::Age);
    assert!(relaxation.status == Status::Optimal && run.verdict.message[..n / 2].iter().any(|z| *z != Some(0.into())));
}

#[test]
fn a_chain_defeats_the_whole_word_and_not_its_prefixes() {
    let found = Shell::with_cases().json("treecode decode chain.csv --decoder prefix-l1");
    assert!(count(&found["trusted_prefix"]) >= 200 && (0..200).all(|i| found["message"][i] == "0"));
}

#[test]
fn the_papers_matrices_are_decoded_with_erasures_and_huge_errors() {
    for name in ["newton", "cyclotomic", "sunflower", "weyl", "iid-gaussian"] {
        let mut rng = rng(3);
        let (message, mut word) = sent(&code(name, 40), &mut rng, 8);
        damage(&mut word, [2], &mut rng, 100);
        word.erase(9, true, false);
        assert!(right_prefix(&run(&word, Decoder::PrefixL1), &message) >= 20, "{name}");
    }
}

/// Errors of one kind at 4% of the positions. `light` is the ascent's message for the later half.
fn aimed(kind: &str, code: &Code, light: &[Integer], rng: &mut ChaCha8Rng) -> (Vec<Integer>, Word) {
    let n = code.length();
    let (budget, middle) = (n / 25, n / 2 - 1);
    let (message, mut word) = sent(code, rng, 8);
    let bits = rng.random_range(1..100);
    let mut splice = |change: Vec<Integer>, positions: &mut dyn FnMut(&Word) -> Vec<usize>| {
        let change = treecode::encode(code, &change, 64).unwrap();
        for j in positions(&change) {
            let pair = &change.pairs()[j];
            word.shift(j, pair.z.as_ref().unwrap().numer(), pair.a.as_ref().unwrap());
        }
    };
    match kind {
        "codeword" => {
            let scaled = light.iter().map(|symbol| Integer::from(symbol << bits) >> 30u32);
            splice(vec![Integer::new(); middle].into_iter().chain(scaled).collect(), &mut |change| {
                let size = |part: &Rational| part.to_f64().abs();
                let mass = |j: usize| {
                    let (pair, age) = (&change.pairs()[j], (n - j) as f64);
                    let a = pair.a.as_ref().unwrap();
                    0.4 * age.powf(0.75) * size(pair.z.as_ref().unwrap())
                        + age.powf(0.25) * size(&a.re).hypot(size(&a.im))
                };
                let mut order = Vec::from_iter((middle..n).map(|j| (mass(j), j)));
                order.sort_by(|a, b| b.0.total_cmp(&a.0));
                order[..budget].iter().map(|heavy| heavy.1).collect()
            });
        }
        "foreign" => {
            let change = (0..n).map(|i| if i < middle { Integer::new() } else { integer(rng, bits) }).collect();
            let stride = rng.random_range(1..4);
            splice(change, &mut |_| (middle..n).step_by(stride).take(budget).collect());
        }
        "burst" => damage(&mut word, (middle - rng.random_range(0..budget)..).take(budget), rng, bits),
        "cascade" => (0..budget).for_each(|k| damage(&mut word, [n - 1 - k], rng, 100 - (99 * k / budget) as u32)),
        "chain" => {
            let links = rng.random_range(2..10);
            for k in 0..links {
                let start = middle + (n / 2 - budget / links) * k / (links - 1);
                damage(&mut word, start..start + budget / links, rng, 1 + bits * k as u32 / (links as u32 - 1));
            }
        }
        _ => {
            let ends = [64, 48, 32, 56, 40, 24].map(|end| end * n / 64);
            let ends = &ends[..rng.random_range(1..=6)];
            ends.iter().for_each(|&end| damage(&mut word, end - budget / ends.len()..end, rng, bits));
        }
    }
    (message, word)
}

fn assert_takes_aimed_errors(n: usize, words: u64) {
    let (code, light) = (code("weyl-cube", n), null_space(n / 2 + 1).2);
    let is_defeated = |&(kind, seed): &(&str, u64)| {
        let (message, word) = aimed(kind, &code, &light, &mut rng(seed));
        right_prefix(&run(&word, Decoder::PrefixL1), &message) < n / 2
    };
    let all = KINDS.into_iter().flat_map(|kind| (0..words).map(move |seed| (kind, seed)));
    assert_eq!(Vec::from_iter(all.filter(is_defeated)), []);
}

#[test]
fn four_percent_of_aimed_errors_spare_the_first_half() {
    assert_takes_aimed_errors(1024, soundness_words(5));
}

#[test]
#[ignore = "slow: `make test-slow` runs it"]
fn they_spare_it_in_a_long_word() {
    assert_takes_aimed_errors(16_384, 1);
}

#[test]
fn they_spare_it_in_the_longest_words() {
    // Only `make soundness` has the time.
    if soundness_words(1) > 1 {
        [16_384, 65_536].into_iter().for_each(|n| assert_takes_aimed_errors(n, 5));
    }
    assert_takes_aimed_errors(4096, 1);
}

#[test]
fn the_shortest_words_are_decoded() {
    for n in 1..=9 {
        let (message, word) = sent(&code("weyl-cube", n), &mut rng(0), 8);
        assert_eq!(right_prefix(&run(&word, Decoder::PrefixL1), &message), n);
    }
}

#[test]
fn a_fifth_of_replaced_positions_spare_the_first_half() {
    let (message, mut word) = sent(&code("weyl-cube", 1024), &mut rng(0), 8);
    Channel::named("replace", Amount::Rate(0.2)).unwrap().corrupt(&mut word, 0).unwrap();
    assert!(right_prefix(&run(&word, Decoder::PrefixL1), &message) >= 512);
}

/// Step 5, on damage that is as dense near the end as the assumption allows.
#[test]
fn seven_eighths_of_the_prefixes_are_sparse() {
    for seed in 0..40 {
        let mut rng = rng(seed);
        let (n, density) = (240, pick(&mut rng, &[0.1, 0.25, 0.5, 1.0]));
        let s = rng.random_range(0..n - 8);
        let is_allowed = |set: &[usize]| {
            (0..=s).all(|i| set.iter().filter(|&&j| j >= i).count() as f64 <= density * (n - i) as f64 / 8.0)
        };
        let order =
            if seed % 2 == 0 { sample(&mut rng, n, n).into_vec() } else { (0..n).map(|k| (s + k) % n).collect() };
        let mut damaged = Vec::new();
        for position in order {
            damaged.push(position);
            damaged.truncate(damaged.len() - usize::from(!is_allowed(&damaged)));
        }
        let sparse = (s + 1..=n).filter(|&end| is_sparse(&damaged, end, density)).count();
        assert!(8 * sparse >= 7 * (n - s), "seed {seed}");
    }
}

/// Step 3 for the symbols, and the sum of step 2.
#[test]
fn the_symbols_of_a_sparse_set_are_light() {
    let mut rng = rng(0);
    for density in [0.01, 0.05, 0.3] {
        let mut ages: Vec<usize> = Vec::new();
        (1..4096).for_each(|age| ages.extend(((ages.len() + 1) as f64 <= density * age as f64).then_some(age)));
        for spread in [0.0, 1.0] {
            let x = Vec::from_iter(ages.iter().map(|&age| (age, 1.0 + spread * rng.random::<f64>())));
            let of_level = |k: u32| {
                x.iter().filter(|entry| entry.0.ilog2() == k).map(|entry| entry.1 * entry.1).sum::<f64>().sqrt()
            };
            let energy: f64 = (0..12).map(|k| f64::from(1 << k) * of_level(k)).sum();
            assert!(
                x.iter().map(|&(age, size)| (age as f64).sqrt() * size).sum::<f64>() <= 2.0 * density.sqrt() * energy
            );
        }
    }
    assert!((-1..1000).map(|gap| 2f64.powf(-f64::from(gap) / 4.0)).sum::<f64>() < 8.0);
}
