//! Where the ascent on a sparse set starts: bursts of symbols at the oldest positions.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use rustfft::FftPlanner;

use super::operator::Operator;
use crate::number::random::{SeededRng, normal};
use crate::number::simd::dot;

/// The widths of the bursts, as shares of the number of heavy positions.
const WIDTHS: [f64; 4] = [0.3, 0.6, 1.0, 1.6];
/// Each round has so many bursts.
pub const IN_A_ROUND: usize = 4 * WIDTHS.len();
const POWER_STEPS: usize = 20;

/// By turns: the burst with the loudest coefficients, two tones, and noise. `count` positions are to be heavy.
pub fn burst(operator: &mut Operator, number: usize, count: usize, rng: &mut SeededRng) -> Vec<f64> {
    let n = operator.len();
    let width = ((count as f64 * WIDTHS[number % WIDTHS.len()]) as usize).min(n / 2).max(2).min(n);
    let noise = Vec::from_iter((0..n).map(|i| if i < width { normal(rng) } else { 0.0 }));
    match number % IN_A_ROUND / WIDTHS.len() {
        0 => loudest(operator, noise, width),
        _ if is_noise(number) => noise,
        turn => tone(operator, width, count, 2 * (number / IN_A_ROUND) + turn - 1),
    }
}

pub fn is_noise(number: usize) -> bool {
    number % IN_A_ROUND / WIDTHS.len() == 3
}

pub fn is_tone(number: usize) -> bool {
    (1..3).contains(&(number % IN_A_ROUND / WIDTHS.len()))
}

/// By the power method on the burst's own rows.
fn loudest(operator: &mut Operator, mut x: Vec<f64>, width: usize) -> Vec<f64> {
    for _ in 0..POWER_STEPS {
        let mut coefficients = operator.times(&x);
        coefficients[width..].fill(0.0.into());
        x = operator.adjoint_times(&coefficients);
        let length = dot(&x, &x).sqrt();
        x.iter_mut().for_each(|symbol| *symbol /= length);
    }
    x
}

/// A tone's coefficients are the first column's spectrogram at its frequency. This one has the `rank`-th most of them
/// within the first `count` rows.
fn tone(operator: &mut Operator, width: usize, count: usize, rank: usize) -> Vec<f64> {
    let n = operator.len();
    let envelope = |i: usize| if i < width { (PI * (i + 1) as f64 / (width + 1) as f64).sin() } else { 0.0 };
    let column = operator.times(&Vec::from_iter((0..n).map(|i| f64::from(i == 0))));
    let size = (4 * width).next_power_of_two();
    let transform = FftPlanner::new().plan_fft_forward(size);
    let (mut early, mut all) = (vec![0.0; size / 2], vec![0.0; size / 2]);
    for row in (0..n).step_by(width.div_ceil(6)) {
        let mut frame = Vec::from_iter(
            (0..size).map(|i| if i < width && i <= row { column[row - i] * envelope(i) } else { Complex64::ZERO }),
        );
        transform.process(&mut frame);
        for k in 0..size / 2 {
            let mass = (frame[k].norm_sqr() + frame[(size - k) % size].norm_sqr()).sqrt();
            all[k] += mass;
            early[k] += if row < count { mass } else { 0.0 };
        }
    }
    let share = |k: usize| early[k] / all[k];
    let mut peaks = Vec::from_iter(
        (0..size / 2).filter(|&k| share(k) >= share(k.max(1) - 1) && share(k) >= share((k + 1).min(size / 2 - 1))),
    );
    peaks.sort_by(|&a, &b| share(b).total_cmp(&share(a)));
    let turn = TAU * peaks.get(rank).or(peaks.last()).map_or(0.0, |&k| k as f64) / size as f64;
    (0..n).map(|i| envelope(i) * (turn * i as f64 + 0.5).cos()).collect()
}
