//! Speeds as ratios within one run. `cargo bench -- NAME` runs one section.

use std::hint::black_box;
use std::time::Instant;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use treecode::{
    Amount, BinaryWord, Channel, Code, DecodeOptions, Decoder, Family, Isometry, Ladder, Pattern, Relaxation,
    RipMethod, RipOptions, Solver, Status, Stop, Trials, Word,
};

type Outcome = Result<(), Box<dyn std::error::Error + Send + Sync>>;

/// The least time of a few repeats, and the last result.
fn timed<T>(repeats: usize, mut work: impl FnMut() -> T) -> (f64, T) {
    let mut once = || {
        let start = Instant::now();
        let result = black_box(work());
        (start.elapsed().as_secs_f64(), result)
    };
    let earlier = (1..repeats).map(|_| once().0).fold(f64::INFINITY, f64::min);
    let (seconds, result) = once();
    (seconds.min(earlier), result)
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads start").install(work)
}

fn sunflower() -> Family {
    Family::named("sunflower", &[]).unwrap()
}

fn words(family: Family, n: usize, rate: f64) -> treecode::Result<Trials> {
    let mut channel = Channel::new(Amount::Rate(rate));
    channel.pattern = Pattern::Head;
    Ok(Trials::new(&Code::new(family, n)?, channel, 1))
}

fn options(decoder: Decoder, solver: Solver, stop: Stop) -> DecodeOptions {
    let mut options = DecodeOptions::default();
    (options.decoders, options.l1.solver, options.l1.stop) = (vec![decoder], solver, stop);
    options
}

fn solved(word: &Word, options: &DecodeOptions, repeats: usize) -> treecode::Result<(f64, Relaxation)> {
    let (seconds, decoding) = timed(repeats, || treecode::decode(word, options));
    let relaxation = decoding?.best().relaxation.clone().expect("an l1 run");
    assert!(relaxation.status != Status::Unsettled || relaxation.solver == Solver::Clarabel);
    Ok((seconds, relaxation))
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn dense() -> Outcome {
    for pattern in [Pattern::Uniform, Pattern::Head] {
        let mut source = words(sunflower(), 512, 0.05)?;
        source.channel.pattern = pattern;
        let (mut times, mut ratios) = (Vec::new(), Vec::new());
        for number in 0..5 {
            let word = source.word(number)?.1;
            let seconds = |solver| solved(&word, &options(Decoder::L1, solver, Stop::Optimum), 2).map(|run| run.0);
            let (ours, peer) = (seconds(Solver::Interior)?, seconds(Solver::Clarabel)?);
            times.push(ours);
            ratios.push(peer / ours);
        }
        println!(
            "  n = 512, {pattern:?}: interior {:.3} s, {:.1} times Clarabel's speed",
            median(times),
            median(ratios)
        );
    }
    Ok(())
}

fn window() -> Outcome {
    for n in [400, 1024, 4096] {
        let source = Trials::new(&Code::new(Family::Newton, n)?, Channel::new(Amount::Rate(0.02)), 1);
        // A code remembers its last product, so each word is decoded only once.
        let (mut encodings, mut decodings) = (Vec::new(), Vec::new());
        for number in 0..5 {
            let (message, word) = source.word(number)?;
            encodings.push(timed(1, || treecode::encode(&source.code, &message, 0)).0);
            let (seconds, decoded) =
                timed(1, || treecode::decode(&word, &options(Decoder::Window, Solver::Auto, Stop::Message)));
            assert!(decoded?.best().verdict.trusted_prefix > n / 2);
            decodings.push(seconds);
        }
        let (encoding, decoding) = (median(encodings), median(decodings));
        println!("  Newton, n = {n}: encode {encoding:.4} s, decode {decoding:.4} s, ratio {:.2}", decoding / encoding);
    }
    Ok(())
}

fn isometry() -> Outcome {
    let isometry = Isometry::new(&Code::new(sunflower(), 256)?)?;
    for (method, trials) in [(RipMethod::Sample, Some(100_000)), (RipMethod::Search, None)] {
        let mut options = RipOptions::default();
        (options.method, options.trials) = (method, trials);
        let (seconds, estimate) = timed(1, || isometry.estimate(12, &options));
        println!("  n = 256, size 12, {method:?}: lower bound {:.3} in {seconds:.3} s", estimate?.lower_bound);
    }
    Ok(())
}

fn threads() -> Outcome {
    let (source, mut options) = (words(sunflower(), 1024, 0.05)?, options(Decoder::L1, Solver::Auto, Stop::Optimum));
    options.decoders.push(Decoder::Window);
    let [one, two] = [1, 2].map(|threads| on_threads(threads, || timed(1, || source.compare(&options, 300, || {}))));
    assert_eq!(one.1?, two.1?);
    println!(
        "  compare, n = 1024: {:.2} s on one thread, {:.2} s on two, ratio {:.2}, equal counts",
        one.0,
        two.0,
        one.0 / two.0
    );
    Ok(())
}

/// The seconds to encode `n` bits, and to decode them after this damage.
fn binary_times(ladder: &Ladder, amount: Amount) -> Result<[f64; 2], treecode::Error> {
    let (n, mut rng) = (ladder.length(), ChaCha8Rng::seed_from_u64(1));
    let bits: Vec<bool> = (0..n).map(|_| rng.random()).collect();
    let (encoding, word) = timed(3, || BinaryWord::encode(ladder, &bits));
    let mut word = word?;
    word.corrupt(&Channel::new(amount), 1)?;
    let (decoding, found) =
        timed(3, || word.decode(if ladder.is_distance_proved() { Decoder::Window } else { Decoder::L1 }));
    assert!(found?.bits[..n - 64] == bits[..n - 64]);
    Ok([encoding, decoding])
}

fn binary() -> Outcome {
    for power in [16, 20] {
        let (n, mut newtons) = (1usize << power, None);
        for family in ["newton", "sunflower", "chaos"] {
            let ladder = Ladder::for_family(&Family::named(family, &[])?, 16, n)?;
            let [encoding, random] = binary_times(&ladder, Amount::Rate(0.1))?;
            let [_, burst] = binary_times(&ladder, Amount::At((n / 4..n / 4 + 2048).collect()))?;
            let times = [encoding, random, burst];
            let peer = *newtons.get_or_insert(times);
            let [encoding, random, burst] = [0, 1, 2].map(|k| format!("{:.2} s ({:.1})", times[k], times[k] / peer[k]));
            let width = ladder.bits_per_symbol();
            println!(
                "  2^{power} {family}, {width} bits: encode {encoding}, 10% errors {random}, burst of 2,048 {burst}"
            );
        }
    }
    Ok(())
}

fn main() -> Outcome {
    let asked: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let sections = [
        ("dense", dense as fn() -> Outcome),
        ("window", window),
        ("isometry", isometry),
        ("threads", threads),
        ("binary", binary),
    ];
    for (name, section) in
        sections.into_iter().filter(|(name, _)| asked.is_empty() || asked.iter().any(|word| word == name))
    {
        println!("{name}");
        on_threads(1, section)?;
    }
    Ok(())
}
