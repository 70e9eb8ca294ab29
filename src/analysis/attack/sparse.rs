//! Sets of positions that are sparse before the end: at most `δℓ` among the last `ℓ`, for every `ℓ`.

/// The heaviest set with `δ = count / n`. These sets form a matroid, that of jobs with deadlines, so it is found greedily.
pub fn heaviest_sparse(masses: &[f64], count: usize) -> Vec<usize> {
    let n = masses.len();
    // A position of age ℓ may take any slot up to ⌊δℓ⌋. `free[slot]` leads to the last slot up to it that is free.
    let mut free = Vec::from_iter(0..=count);
    let mut chosen = Vec::with_capacity(count);
    // Positive doubles are ordered as their bits are.
    let mut order = Vec::from_iter(masses.iter().enumerate().map(|(j, mass)| (!mass.to_bits(), j)));
    let mut rest = &mut order[..];
    while chosen.len() < count && !rest.is_empty() {
        let size = (2 * count).min(rest.len());
        rest.select_nth_unstable(size - 1);
        let batch;
        (batch, rest) = rest.split_at_mut(size);
        batch.sort_unstable();
        for &mut (_, j) in batch {
            let mut slot = count * (n - j) / n;
            while free[slot] != slot {
                free[slot] = free[free[slot]];
                slot = free[slot];
            }
            if slot > 0 {
                free[slot] = slot - 1;
                chosen.push(j);
            }
        }
        // No lighter position can enter unless a slot is free within its reach.
        let Some(first_free) = (1..=count).find(|&slot| free[slot] == slot) else { break };
        let mut kept = 0;
        for k in 0..rest.len() {
            if count * (n - rest[k].1) >= first_free * n {
                rest.swap(kept, k);
                kept += 1;
            }
        }
        rest = &mut rest[..kept];
    }
    chosen
}

/// The least `δ` at which these ascending positions are sparse, rounded up.
pub fn density(positions: &[usize], n: usize) -> f64 {
    let shares = positions.iter().rev().enumerate().map(|(later, &j)| (later + 1, n - j));
    let rounded_up = |(count, age): (usize, usize)| {
        let share = count as f64 / age as f64;
        if share.mul_add(age as f64, -(count as f64)) < 0.0 { share.next_up() } else { share }
    };
    shares.map(rounded_up).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::random::{stream, uniform};

    #[test]
    fn the_greedy_set_is_the_heaviest_of_all_sparse_ones() {
        for (seed, n) in (0..60).zip((1..=12).cycle()) {
            let mut rng = stream(seed, "masses", 0);
            let masses = Vec::from_iter((0..n).map(|_| uniform(&mut rng).powi(3)));
            let mass = |set: &[usize]| set.iter().map(|&j| masses[j]).sum::<f64>();
            for count in 1..=n {
                let is_sparse = |set: &Vec<usize>| {
                    (1..=n).all(|age| n * set.iter().filter(|&&j| j >= n - age).count() <= count * age)
                };
                let sets = (0..1 << n).map(|mask| Vec::from_iter((0..n).filter(|j| mask >> j & 1 == 1)));
                let most = sets.filter(is_sparse).map(|set| mass(&set)).fold(0.0, f64::max);
                let found = heaviest_sparse(&masses, count);
                assert!(is_sparse(&found) && (mass(&found) - most).abs() < 1e-12);
            }
        }
    }
}
