//! The online null-space density: the least `δ` at which some codeword has half of its mass on a δ-sparse set.
//!
//! Below it, ℓ1 corrects every δ-sparse error. A search gives a codeword, and so a bound from above.

use rug::{Integer, Rational};

use super::bursts::{IN_A_ROUND, burst, is_noise, is_tone};
use super::options::AttackOptions;
use super::probe::Probe;
use super::reweighting;
use super::share::{Schedule, ShareAscent, largest};
use super::sparse::{density, heaviest_sparse};
use crate::error::{Result, refuse};
use crate::family::Code;
use crate::number::fixed::{ComplexInteger, Fixed, modulus_above};
use crate::number::random::stream;
use crate::parallel::map_indices;
use crate::relaxation::options::Norm;

const ROUNDS: usize = 8;
const SHORTEST: usize = 32;
const FIRST_DENSITY: f64 = 0.15;
/// Below this length the search has time for more starts, and above it only for tones.
const SHORT: usize = 4096;
/// The largest symbol of a witness that was found in doubles.
const WITNESS_SIZE: f64 = (1u64 << 30) as f64;
/// What rounding a witness may cost its share.
const MARGIN: f64 = 1e-6;

/// A codeword whose mass is concentrated on a sparse set.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct NullSpace {
    /// A proved upper bound: some set that is sparse at this `δ` holds half of the codeword's mass.
    pub density: f64,
    /// If a number of positions was given: a proved lower bound on the share that so many sparse ones can hold.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub share: Option<f64>,
    /// The positions that hold the `share`, or else the half.
    pub witness: Vec<usize>,
    /// The message, in decimal.
    pub codeword: Vec<String>,
}

/// With `size`, it looks for the most mass on so many positions, and otherwise for the fewest that hold half.
pub fn null_space(code: &Code, options: &AttackOptions, size: Option<usize>, seed: u64) -> Result<NullSpace> {
    let probe = Probe::new(code, options)?;
    let n = code.length();
    if size.is_some_and(|size| !(1..=n).contains(&size)) {
        refuse!("the size must be between 1 and n = {n}");
    }
    let mut messages = vec![Vec::from_iter((0..n).map(|i| Integer::from(i == 0)))];
    if probe.is_tame {
        messages.push(whole(&ascended(&probe, size, seed)?));
    }
    if !probe.is_tame || n <= 64 {
        let found = reweighting::candidates(&probe, 0, n, 12)?.into_iter().filter_map(|candidate| candidate.codeword);
        messages.extend(found.map(|z| z.entries.iter().map(|symbol| symbol.re.clone()).collect()));
    }
    messages.retain(|message| message.len() == n && message.iter().any(|symbol| !symbol.is_zero()));
    let checked = map_indices(messages.len(), |k| {
        Masses::of(&probe, &messages[k]).map(|masses| masses.report(&messages[k], size))
    })?;
    let merit = |found: &NullSpace| found.share.unwrap_or(-found.density);
    Ok(checked
        .into_iter()
        .reduce(|best, next| if merit(&next) > merit(&best) { next } else { best })
        .expect("a unit message is tried"))
}

fn whole(x: &[f64]) -> Vec<Integer> {
    let scale = WITNESS_SIZE / largest(x);
    x.iter().map(|symbol| Integer::from_f64((symbol * scale).round()).unwrap_or_default()).collect()
}

/// The least count up to `n` that is enough.
fn least(n: usize, mut is_enough: impl FnMut(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, n);
    while high - low > 1 {
        let middle = low.midpoint(high);
        *(if is_enough(middle) { &mut high } else { &mut low }) = middle;
    }
    high
}

/// On the last `length` positions.
fn ascent<'a>(probe: &'a Probe, length: usize) -> Result<ShareAscent<'a>> {
    let mut ascent = ShareAscent::new(probe, probe.len() - length..probe.len())?;
    ascent.is_online = true;
    Ok(ascent)
}

fn needed(ascent: &mut ShareAscent, x: &[f64]) -> usize {
    let masses = ascent.masses(x);
    let half = (0.5 + MARGIN) * masses.iter().sum::<f64>();
    least(x.len(), |count| heaviest_sparse(&masses, count).iter().map(|&j| masses[j]).sum::<f64>() > half)
}

/// A message. One that starts late is a codeword of a shorter word, so the search goes from the end of the word outward,
/// and each length starts from the best of the one before too.
pub fn ascended(probe: &Probe, size: Option<usize>, seed: u64) -> Result<Vec<f64>> {
    let n = probe.len();
    let lengths =
        Vec::from_iter(std::iter::successors(Some(n), |&length| (length >= 2 * SHORTEST).then_some(length / 2)));
    let mut density = size.map_or(FIRST_DENSITY, |size| size as f64 / n as f64);
    let mut best: Vec<f64> = Vec::new();
    for &length in lengths.iter().rev() {
        let aim = ((density * length as f64).round() as usize).clamp(1, length);
        let carried = (!best.is_empty()).then(|| [vec![0.0; length - best.len()], best].concat());
        let finalists = Vec::from_iter(carried.into_iter().chain(promising_bursts(probe, length, aim, seed)?));
        let ascended = map_indices(finalists.len(), |k| {
            let (mut ascent, x) = (ascent(probe, length)?, finalists[k].clone());
            let x = if size.is_some() {
                ascent.ascend(x, aim, Schedule::ORDINARY)
            } else {
                thinned(probe, &mut ascent, x, aim)
            };
            let needed = if size.is_some() { aim } else { needed(&mut ascent, &x) };
            Ok((needed, ascent.share(&x, needed), x))
        })?;
        let found = ascended.into_iter().min_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1))).unwrap_or_default();
        density = if size.is_some() { density } else { found.0 as f64 / length as f64 };
        best = found.2;
    }
    Ok(best.iter().zip(&ascent(probe, n)?.operator.symbol_weights).map(|(symbol, weight)| symbol / weight).collect())
}

/// The best after a brief ascent. Noise ascends slowly and often wins in the end, so it is ranked apart.
fn promising_bursts(probe: &Probe, length: usize, aim: usize, seed: u64) -> Result<Vec<Vec<f64>>> {
    let is_long = length > SHORT;
    let rounds = probe.scaled((SHORT / length).clamp(1, 4));
    let numbers = Vec::from_iter((0..rounds * IN_A_ROUND).filter(|&number| !is_long || is_tone(number)));
    let mut starts = map_indices(numbers.len(), |k| {
        let mut ascent = ascent(probe, length)?;
        let start = burst(&mut ascent.operator, numbers[k], aim, &mut stream(seed, "null space", k as u64));
        let x = ascent.ascend(start, aim, Schedule::BRIEF);
        Ok((ascent.share(&x, aim), is_noise(numbers[k]), x))
    })?;
    starts.retain(|start| start.0.is_finite());
    starts.sort_by(|a, b| b.0.total_cmp(&a.0));
    let of_kind =
        |noise: bool| starts.iter().filter(move |start| start.1 == noise).take(rounds).map(|start| start.2.clone());
    Ok(of_kind(true).chain(of_kind(false)).collect())
}

/// The share grows about as the power 0.4 of the count.
fn next_count(count: usize, share: f64) -> usize {
    (count as f64 * (0.5 / share).powf(2.5)) as usize + 1
}

fn thinned(probe: &Probe, ascent: &mut ShareAscent, mut x: Vec<f64>, mut count: usize) -> Vec<f64> {
    let mut best = (x.len() + 1, x.clone());
    for round in 0..ROUNDS {
        probe.progress.report(format_args!("null space: ascent at {count} positions"));
        x = ascent.ascend(x, count, Schedule::ORDINARY);
        let found = needed(ascent, &x);
        let has_stalled = found + found / 200 >= best.0;
        if found < best.0 {
            best = (found, x.clone());
        }
        count = next_count(count, ascent.share(&x, count)).min(best.0 - 1).max(1);
        if has_stalled && round > 1 {
            break;
        }
    }
    let polished = ascent.ascend(best.1.clone(), (best.0 - best.0 / 200 - 1).max(1), Schedule::POLISH);
    if needed(ascent, &polished) < best.0 { polished } else { best.1 }
}

/// Proved bounds on the weighted mass of each position, in a common unit.
struct Masses {
    low: Vec<Integer>,
    high: Vec<Integer>,
}

impl Masses {
    fn of(probe: &Probe, message: &[Integer]) -> Result<Self> {
        let (n, bits) = (probe.len(), 32 + probe.weights.range_bits());
        let a = probe.code.inverse_times(&Fixed::from_integers(message.iter().cloned()), bits)?;
        let weights = probe.weights.to_fixed().entries;
        // Each part of `a` is within 2^-bits, and its modulus is rounded up by at most 1.
        let slack = Integer::from(2) << a.fraction.saturating_sub(bits);
        let mass = |j: usize, of_coefficient: Integer, rounding: u32| {
            let halves = ComplexInteger::new(
                (message[j].clone().abs() << a.fraction) * &weights[j].re,
                of_coefficient * &weights[n + j].re,
            );
            if probe.norm == Norm::Entries {
                halves.re + halves.im
            } else {
                (modulus_above(&halves) - rounding).max(Integer::ZERO)
            }
        };
        let sizes = Vec::from_iter(a.entries.iter().map(modulus_above));
        let slack = if probe.code.is_integral() && a.fraction == 0 && a.is_real() { Integer::ZERO } else { slack + 1 };
        Ok(Self {
            low: (0..n).map(|j| mass(j, Integer::from(&sizes[j] - &slack).max(Integer::ZERO), 1)).collect(),
            high: (0..n).map(|j| mass(j, Integer::from(&sizes[j] + &slack), 0)).collect(),
        })
    }

    /// The heaviest sparse set of so many positions, ascending, and a lower bound on its share.
    fn heaviest(&self, rough: &[f64], all: &Integer, count: usize) -> (Vec<usize>, Rational) {
        let mut set = heaviest_sparse(rough, count);
        set.sort_unstable();
        let [held, at_most] = [&self.low, &self.high].map(|masses| set.iter().map(|&j| &masses[j]).sum::<Integer>());
        let total = Integer::from(all - &at_most) + &held;
        (set, Rational::from((held, total.max(1.into()))))
    }

    fn report(&self, message: &[Integer], size: Option<usize>) -> NullSpace {
        let n = message.len();
        let all: Integer = self.high.iter().sum();
        let unit = all.significant_bits().saturating_sub(500);
        let rough = Vec::from_iter(self.low.iter().map(|mass| Integer::from(mass >> unit).to_f64()));
        let half = self
            .heaviest(&rough, &all, least(n, |count| self.heaviest(&rough, &all, count).1 >= Rational::from((1, 2))))
            .0;
        let of_size = size.map(|size| self.heaviest(&rough, &all, size));
        NullSpace {
            density: density(&half, n),
            share: of_size.as_ref().map(|found| found.1.to_f64()),
            witness: of_size.map_or(half, |found| found.0),
            codeword: message.iter().map(Integer::to_string).collect(),
        }
    }
}
