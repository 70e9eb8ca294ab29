//! The classes of supports. Each is a ceiling on the first, second, … smallest column.

use rayon::prelude::*;
use rug::Integer;

use super::examined::Examined;
use crate::error::{Result, refuse};
use crate::number::random::{SeededRng, uniform};

/// Which sets of `S` columns a constant ranges over.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Supports {
    /// At most (S + 1)(n - i)/n of the columns lie at positions i and later, for every i
    #[default]
    Online,
    /// All columns lie in the first half
    Head,
    /// All sets: the classical constant
    Any,
}

pub struct Class {
    /// The `k`-th smallest column lies below `ceilings[k]`.
    ceilings: Vec<usize>,
}

/// `tails[k][c]` is the logarithm of the number of ways to finish a support whose `k`-th column is at least `c`.
pub struct Sampler {
    tails: Vec<Vec<f64>>,
}

impl Class {
    pub fn new(supports: Supports, n: usize, size: usize) -> Result<Self> {
        let ceiling = |k: usize| match supports {
            Supports::Online => 2 * (n + 1 - ((size - k) * n).div_ceil(size + 1)),
            Supports::Head => 2 * (n / 2),
            Supports::Any => 2 * n,
        };
        let mut ceilings: Vec<usize> = (0..size).map(ceiling).collect();
        if size == 0 || ceilings.iter().enumerate().any(|(k, &ceiling)| ceiling <= k) {
            refuse!("at n = {n} this class has no support of {size} columns");
        }
        (1..size).rev().for_each(|k| ceilings[k - 1] = ceilings[k - 1].min(ceilings[k] - 1));
        Ok(Self { ceilings })
    }

    pub fn size(&self) -> usize {
        self.ceilings.len()
    }

    /// The columns that occur at all are those below this.
    pub fn width(&self) -> usize {
        self.ceilings[self.size() - 1]
    }

    /// Whether these ascending columns are part of a support. The ceilings are nested, so the
    /// supports are the bases of a matroid and it is enough to align the largest columns.
    pub fn allows(&self, columns: &[usize]) -> bool {
        columns.iter().rev().zip(self.ceilings.iter().rev()).all(|(column, ceiling)| column < ceiling)
    }

    pub fn count(&self) -> Integer {
        let mut tails = vec![Integer::from(1); self.width() + 1];
        for &ceiling in self.ceilings.iter().rev() {
            let mut sum = Integer::new();
            let mut following = std::mem::take(&mut tails[ceiling]);
            for tail in tails[..ceiling].iter_mut().rev() {
                sum += &following;
                following = std::mem::replace(tail, sum.clone());
            }
        }
        tails.swap_remove(0)
    }

    pub fn sampler(&self) -> Sampler {
        let mut tails: Vec<Vec<f64>> = Vec::new();
        for &ceiling in self.ceilings.iter().rev() {
            let mut row = vec![f64::NEG_INFINITY; ceiling + 1];
            for column in (0..ceiling).rev() {
                let (here, later) = (tails.last().map_or(0.0, |next| next[column + 1]), row[column + 1]);
                row[column] = here.max(later) + (-(here - later).abs()).exp().ln_1p();
            }
            tails.push(row);
        }
        tails.reverse();
        Sampler { tails }
    }

    /// The worst of all supports.
    pub(super) fn worst(&self, examine: impl Fn(&[usize]) -> Examined + Sync) -> Examined {
        self.worst_after(&mut Vec::new(), &examine)
    }

    fn worst_after(&self, chosen: &mut Vec<usize>, examine: &(impl Fn(&[usize]) -> Examined + Sync)) -> Examined {
        let Some(&ceiling) = self.ceilings.get(chosen.len()) else { return examine(chosen) };
        let through = |chosen: &mut Vec<usize>, column: usize| {
            chosen.push(column);
            let worst = self.worst_after(chosen, examine);
            chosen.pop();
            worst
        };
        let first = chosen.last().map_or(0, |last| last + 1);
        let worst = through(chosen, first);
        if chosen.len() < 3 {
            let others: Vec<_> =
                (first + 1..ceiling).into_par_iter().map(|column| through(&mut chosen.clone(), column)).collect();
            return others.into_iter().fold(worst, Examined::worse);
        }
        (first + 1..ceiling).map(|column| through(chosen, column)).fold(worst, Examined::worse)
    }
}

impl Sampler {
    /// A uniform support, column by column from the counts, with no rejection.
    pub fn draw(&self, rng: &mut SeededRng) -> Vec<usize> {
        let mut first = 0;
        let column = |tails: &Vec<f64>| {
            let level = tails[first] + (1.0 - uniform(rng)).ln();
            first += tails[first..].partition_point(|&tail| tail >= level);
            first - 1
        };
        self.tails.iter().map(column).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::number::random::stream;

    #[test]
    fn the_sampler_is_uniform_on_the_class_as_defined() {
        let (n, size, draws) = (6, 3, 60_000);
        for supports in [Supports::Online, Supports::Head, Supports::Any] {
            let belongs = |columns: &Vec<usize>| match supports {
                Supports::Online => {
                    (0..n).all(|i| columns.iter().filter(|&column| column / 2 >= i).count() * n <= (size + 1) * (n - i))
                }
                Supports::Head => columns.iter().all(|column| column / 2 < n / 2),
                Supports::Any => true,
            };
            let triples =
                (0..2 * n).flat_map(|a| (a + 1..2 * n).flat_map(move |b| (b + 1..2 * n).map(move |c| vec![a, b, c])));
            let mut seen: HashMap<_, _> = triples.filter(belongs).map(|columns| (columns, 0.0)).collect();
            let (class, mut rng) = (Class::new(supports, n, size).unwrap(), stream(1, "test", 0));
            assert_eq!(class.count(), seen.len());
            let sampler = class.sampler();
            (0..draws).for_each(|_| *seen.get_mut(&sampler.draw(&mut rng)).unwrap() += 1.0);
            let (cells, expected) = (seen.len() as f64, f64::from(draws) / seen.len() as f64);
            let chi_square: f64 = seen.values().map(|count| (count - expected).powi(2) / expected).sum();
            assert!(chi_square < cells + 4.0 * (2.0 * cells).sqrt(), "{supports:?}: {chi_square} on {cells} cells");
        }
    }
}
