//! What to expect of a damaged symbol. It is learnt from the symbols corrected so far, so nothing need be told.

/// So many corrections are enough to learn from.
const ENOUGH: f64 = 10.0;
/// Any word may have corrections of this spread, and none is given more than the second.
const SPREADS: (f64, f64) = (65_536.0, (1u64 << 46) as f64);
/// Of the guesses that do not depend on the word.
const WIDEST_GUESS: f64 = 8192.0;

/// A correction is about `offset + slope · (received − centre)`, give or take `spread`.
#[derive(Clone, Copy)]
pub struct Prior {
    centre: f64,
    offset: f64,
    slope: f64,
    pub spread: f64,
    /// Of the symbols that were sent.
    mean: f64,
}

impl Prior {
    pub fn expected(&self, received: f64, is_erased: bool) -> i64 {
        let correction =
            if is_erased { self.mean - received } else { self.offset + self.slope * (received - self.centre) };
        correction.clamp(-1e18, 1e18).round() as i64
    }

    /// The nearest power of 4, so that similar words share their reduced bases.
    pub fn rough_spread(&self) -> f64 {
        (2.0 * (self.spread.log2() / 2.0).round()).exp2()
    }
}

/// Sums over pairs `(x, y)`.
#[derive(Clone, Copy, Default)]
struct Moments {
    count: f64,
    x: f64,
    y: f64,
    xx: f64,
    xy: f64,
    yy: f64,
}

impl Moments {
    fn add(&mut self, x: f64, y: f64) {
        self.count += 1.0;
        self.x += x;
        self.y += y;
        self.xx += x * x;
        self.xy += x * y;
        self.yy += y * y;
    }

    /// The two means, the variance of `x`, the covariance, and the variance of `y`.
    fn central(&self) -> [f64; 5] {
        let [x, y, xx, xy, yy] = [self.x, self.y, self.xx, self.xy, self.yy].map(|sum| sum / self.count.max(1.0));
        [x, y, (xx - x * x).max(0.0), xy - x * y, (yy - y * y).max(0.0)]
    }
}

#[derive(Clone)]
pub struct Learner {
    /// Guesses from the received symbols alone, the likeliest first.
    first_guesses: Vec<Prior>,
    /// Of the received symbol and its correction, where that was not zero.
    corrections: Moments,
    pub largest_spread: f64,
}

impl Learner {
    pub fn new(received: impl Iterator<Item = f64> + Clone, alphabet: Option<u64>) -> Self {
        let mut moments = Moments::default();
        received.clone().for_each(|symbol| moments.add(symbol, 0.0));
        let [centre, _, variance, ..] = moments.central();
        let deviations = received.map(|symbol| (symbol - centre).abs()).chain(alphabet.map(|size| size as f64 / 2.0));
        let widest = deviations.filter(|&deviation| deviation <= SPREADS.1).fold(0.0, f64::max);
        let largest_spread = widest.max(SPREADS.0);
        let guess =
            |slope: f64, spread: f64| Prior { centre, offset: 0.0, slope, spread: spread.max(1.0), mean: centre };
        let over_alphabet = alphabet.map(|size| size as f64).map(|size| {
            let mean = (size - 1.0) / 2.0;
            Prior { centre: mean, mean, ..guess(-1.0, size / 12f64.sqrt()) }
        });
        let others = [
            guess(-0.5, 0.8 * variance.sqrt()),
            guess(0.0, 64.0),
            guess(-1.0, 64.0),
            guess(0.0, 2.0),
            guess(0.0, WIDEST_GUESS),
        ];
        let of_a_wild_error = (widest > WIDEST_GUESS).then(|| guess(0.0, widest));
        let all = over_alphabet.into_iter().chain(others).chain(of_a_wild_error);
        let first_guesses = all.filter(|prior| prior.spread <= largest_spread).collect();
        Self { first_guesses, corrections: Moments::default(), largest_spread }
    }

    pub fn note(&mut self, received: f64, correction: f64) {
        if correction != 0.0 && correction.abs() < 16.0 * self.largest_spread {
            self.corrections.add(received, correction);
        }
    }

    /// The likeliest first: the regression of the corrections on the received symbols, once there is one.
    pub fn priors(&self) -> Vec<Prior> {
        let count = self.corrections.count;
        let [centre, offset, variance, covariance, total] = self.corrections.central();
        // Past this, the variance has cancelled in doubles.
        let slope =
            if variance > 1e-9 * centre * centre { (covariance / variance.max(1e-9)).clamp(-1.0, 0.0) } else { 0.0 };
        let unexplained = (total - 2.0 * slope * covariance + slope * slope * variance).max(0.0);
        let spread = (unexplained * (count + 2.0) / (count - 2.0)).sqrt().clamp(1.0, self.largest_spread);
        let learnt = (count >= ENOUGH).then_some(Prior { centre, offset, slope, spread, mean: centre + offset });
        learnt.into_iter().chain(self.first_guesses.iter().copied()).collect()
    }
}
