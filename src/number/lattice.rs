//! Linear equations over the integers, one at a time.

use crate::interrupt::checkpoint;
use rug::Integer;

/// The integer solutions so far: `point` plus any integer combination of `directions`.
pub struct Solutions {
    point: Vec<Integer>,
    directions: Vec<Vec<Integer>>,
    /// Entries can grow exponentially, so the products of machine words are counted.
    budget: usize,
}

fn dot(a: &[Integer], b: &[Integer]) -> Integer {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Solutions {
    pub fn all(unknowns: usize, budget: usize) -> Self {
        let unit = |k: usize| (0..unknowns).map(|i| Integer::from(i == k)).collect();
        Self { point: vec![Integer::new(); unknowns], directions: (0..unknowns).map(unit).collect(), budget }
    }

    pub fn has_budget(&self) -> bool {
        self.budget > 0
    }

    pub fn into_point(self) -> Vec<Integer> {
        self.point
    }

    /// Keeps the solutions with `coefficients · x = value`. If there are none, or the budget ends, keeps all.
    pub fn require(&mut self, coefficients: &[Integer], value: Integer) {
        let mut effects: Vec<Integer> = self.directions.iter().map(|direction| dot(coefficients, direction)).collect();
        let Some(pivot) = self.gather(&mut effects) else { return };
        let shortfall = value - dot(coefficients, &self.point);
        if shortfall.is_divisible(&effects[pivot]) {
            let (steps, direction) = (shortfall / &effects[pivot], self.directions.remove(pivot));
            self.point.iter_mut().zip(&direction).for_each(|(entry, term)| *entry += &steps * term);
        }
    }

    /// Euclid's algorithm on the directions, until only the one returned has any effect.
    fn gather(&mut self, effects: &mut [Integer]) -> Option<usize> {
        while self.has_budget() {
            checkpoint();
            let moving: Vec<usize> = (0..effects.len()).filter(|&k| !effects[k].is_zero()).collect();
            let pivot = *moving.iter().min_by(|&&a, &&b| effects[a].cmp_abs(&effects[b]))?;
            if moving.len() == 1 {
                return Some(pivot);
            }
            let along = self.directions[pivot].clone();
            let words: usize = along.iter().map(|entry| 8 + entry.significant_digits::<u64>()).sum();
            for k in moving.into_iter().filter(|&k| k != pivot) {
                let (quotient, remainder) = effects[k].clone().div_rem_round(effects[pivot].clone());
                self.directions[k].iter_mut().zip(&along).for_each(|(entry, term)| *entry -= &quotient * term);
                self.budget = self.budget.saturating_sub(words * quotient.significant_digits::<u64>().max(1));
                effects[k] = remainder;
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn meets_every_equation_that_integers_can() {
        let integers = |values: [i32; 3]| values.map(Integer::from);
        let mut solutions = Solutions::all(3, usize::MAX);
        // Given the first, x is 1 modulo 5, so the second has only fractional solutions.
        let equations = [([6, 10, 15], 1), ([1, 0, 0], 2), ([0, 1, 1], 4)];
        equations.iter().for_each(|&(row, value)| solutions.require(&integers(row), value.into()));
        let point = solutions.into_point();
        assert_eq!(equations.map(|(row, value)| dot(&integers(row), &point) == value), [true, false, true]);
    }
}
