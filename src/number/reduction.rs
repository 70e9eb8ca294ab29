//! Reducing a lattice's basis, and finding its point nearest to a target, on the triangular factor in doubles.

/// A reduction that has not ended by then has lost its accuracy.
const MOST_STEPS: usize = 1_000_000;
/// A branch is left once its distance exceeds its share of the levels, and this much more, of the whole radius.
const PRUNING_SLACK: f64 = 0.25;

/// `R` of the basis `Q R`, by columns. Column `k` has `k + 1` entries.
#[derive(Clone, Default)]
pub struct Triangle(pub Vec<Vec<f64>>);

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The nearest whole number, without a call to the library.
fn rounded(value: f64) -> f64 {
    const LARGE: f64 = (3u64 << 51) as f64;
    if value.abs() < LARGE / 4.0 { (value + LARGE) - LARGE } else { value }
}

/// What a reduction does to the vectors.
pub trait Vectors {
    fn subtract(&mut self, target: usize, multiple: i64, source: usize);
    fn swap_with_previous(&mut self, k: usize);
}

impl Triangle {
    /// By the modified method of Gram and Schmidt.
    pub fn of(mut vectors: Vec<Vec<f64>>) -> Self {
        let mut columns = vec![Vec::new(); vectors.len()];
        for k in 0..vectors.len() {
            let (done, later) = vectors.split_at_mut(k + 1);
            let unit = &mut done[k];
            let length = dot(unit, unit).sqrt().max(1e-150);
            unit.iter_mut().for_each(|entry| *entry /= length);
            columns[k].push(length);
            for (vector, column) in later.iter_mut().zip(&mut columns[k + 1..]) {
                let overlap = crate::number::simd::dot(unit, vector);
                vector.iter_mut().zip(&*unit).for_each(|(entry, own)| *entry -= overlap * own);
                column.push(overlap);
            }
        }
        Self(columns)
    }

    pub fn log_determinant(&self) -> f64 {
        self.0.iter().enumerate().map(|(k, column)| column[k].abs().log2()).sum()
    }

    /// The algorithm of Lenstra, Lenstra and Lovász, with the constant `delta`.
    pub fn reduce(&mut self, delta: f64, vectors: &mut impl Vectors) {
        let mut k = 1;
        for _ in 0..MOST_STEPS {
            if k >= self.0.len() {
                return;
            }
            self.shorten(k, k - 1, vectors);
            let (earlier, own) = (&self.0[k - 1], &self.0[k]);
            if delta * earlier[k - 1].powi(2) > own[k].powi(2) + own[k - 1].powi(2) {
                self.swap_with_previous(k);
                vectors.swap_with_previous(k);
                k = (k - 1).max(1);
            } else {
                (0..k - 1).rev().for_each(|j| self.shorten(k, j, vectors));
                k += 1;
            }
        }
    }

    #[inline]
    fn shorten(&mut self, k: usize, j: usize, vectors: &mut impl Vectors) {
        let (earlier, rest) = self.0.split_at_mut(k);
        let (source, target) = (&earlier[j], &mut rest[0]);
        if target[j].abs() > 0.51 * source[j].abs() {
            let multiple = rounded(target[j] / source[j]);
            target.iter_mut().zip(source).for_each(|(entry, own)| *entry -= multiple * own);
            vectors.subtract(k, multiple as i64, j);
        }
    }

    /// A plane rotation makes the matrix triangular again.
    fn swap_with_previous(&mut self, k: usize) {
        self.0.swap(k - 1, k);
        self.0[k].push(0.0);
        let (upper, lower) = (self.0[k - 1][k - 1], self.0[k - 1][k]);
        let length = (upper * upper + lower * lower).sqrt();
        let (cosine, sine) = (upper / length, lower / length);
        for column in &mut self.0[k - 1..] {
            (column[k - 1], column[k]) =
                (cosine * column[k - 1] + sine * column[k], cosine * column[k] - sine * column[k - 1]);
        }
        self.0[k - 1].pop();
    }

    /// `Qᵀ t`, from the products of the target `t` with the vectors.
    pub fn coordinates(&self, products: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut coordinates = Vec::with_capacity(self.0.len());
        for (k, (column, product)) in self.0.iter().zip(products).enumerate() {
            coordinates.push((product - dot(column, &coordinates)) / column[k]);
        }
        coordinates
    }

    /// Babai's multiples of the vectors.
    pub fn nearest_plane(&self, mut coordinates: Vec<f64>) -> Vec<f64> {
        for (k, column) in self.0.iter().enumerate().rev() {
            let multiple = rounded(coordinates[k] / column[k]);
            coordinates[..k].iter_mut().zip(column).for_each(|(entry, own)| *entry -= multiple * own);
            coordinates[k] = multiple;
        }
        coordinates
    }

    /// The multiples of the nearest point within a squared radius that so many nodes of Schnorr and Euchner's enumeration find.
    pub fn enumerate(&self, coordinates: &[f64], radius: f64, nodes: usize) -> Option<Vec<f64>> {
        let size = self.0.len();
        let mut search = Enumeration { triangle: self, multiples: vec![0.0; size], best: None, radius, nodes };
        let mut room = vec![0.0; size * size];
        search.descend(coordinates, &mut room, 0.0);
        search.best
    }
}

struct Enumeration<'a> {
    triangle: &'a Triangle,
    multiples: Vec<f64>,
    best: Option<Vec<f64>>,
    radius: f64,
    nodes: usize,
}

impl Enumeration<'_> {
    /// `left` is what the later vectors leave of the earlier coordinates.
    fn descend(&mut self, left: &[f64], room: &mut [f64], distance: f64) {
        let Some(k) = left.len().checked_sub(1) else {
            self.best = Some(self.multiples.clone());
            self.radius = distance;
            return;
        };
        let column = &self.triangle.0[k];
        let centre = left[k] / column[k];
        let nearest = rounded(centre);
        let share = (PRUNING_SLACK + 1.0 - k as f64 / self.multiples.len() as f64).min(1.0);
        let (next, room) = room.split_at_mut(k);
        for turn in 0.. {
            let offset = f64::from(if turn % 2 == 1 { (turn + 1) / 2 } else { -turn / 2 });
            let multiple = nearest + offset * (centre - nearest).signum();
            let further = distance + ((centre - multiple) * column[k]).powi(2);
            if self.nodes == 0 || further.is_nan() || further >= share * self.radius {
                return;
            }
            self.nodes -= 1;
            self.multiples[k] = multiple;
            next.iter_mut().zip(left.iter().zip(column)).for_each(|(next, (left, own))| *next = left - multiple * own);
            self.descend(next, room, further);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::random::{below, normal, stream};

    impl Vectors for Vec<Vec<f64>> {
        fn subtract(&mut self, target: usize, multiple: i64, source: usize) {
            self[target] =
                self[target].iter().zip(&self[source]).map(|(own, other)| own - multiple as f64 * other).collect();
        }

        fn swap_with_previous(&mut self, k: usize) {
            self.swap(k - 1, k);
        }
    }

    /// Whole row operations on the identity give a basis of all integer points, whose nearest is found by rounding.
    #[test]
    fn a_scrambled_grid_is_reduced_to_its_axes_and_its_nearest_points_are_found() {
        let rng = &mut stream(0, "reduction", 0);
        let mut vectors = Vec::from_iter((0..6).map(|k| Vec::from_iter((0..6).map(|i| f64::from(i == k)))));
        (0..30).for_each(|turn| vectors.subtract(turn % 6, below(rng, 5) as i64 - 2, (turn + 1 + below(rng, 5)) % 6));
        let mut triangle = Triangle::of(vectors.clone());
        triangle.reduce(0.99, &mut vectors);
        assert!(vectors.iter().all(|vector| dot(vector, vector) == 1.0) && triangle.log_determinant().abs() < 1e-6);

        let target = Vec::from_iter((0..6).map(|_| 9.0 * normal(rng)));
        let coordinates = triangle.coordinates(vectors.iter().map(|vector| dot(vector, &target)));
        for multiples in [triangle.enumerate(&coordinates, 9.0, 500).unwrap(), triangle.nearest_plane(coordinates)] {
            let point = (0..6)
                .map(|i| vectors.iter().zip(&multiples).map(|(vector, multiple)| vector[i] * multiple).sum::<f64>());
            assert!(point.eq(target.iter().map(|entry| entry.round())));
        }
    }
}
