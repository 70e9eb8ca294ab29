//! The proximal map of the symbols under stable recovery, where the message may lie within a ball of `x`.
//!
//! With a multiplier `1/ν` on the ball, each symbol is shrunk as if its step were longer by `ν`, and the share
//! `ν / (step + ν)` of its move becomes slack. The slack's norm rises with `ν`, so one root search fits it to the ball.

use num_complex::Complex64;

const MOST_TRIALS: usize = 60;
const TOLERANCE: f64 = 1e-13;
/// The search for `log ν` stays within this.
const LOG_RANGE: f64 = 200.0;

/// What acts on one symbol.
#[derive(Clone, Copy)]
pub struct Pull {
    pub guess: Complex64,
    pub step: f64,
    pub weight: f64,
    pub target: f64,
}

pub struct Slack {
    radius: f64,
    /// `log ν` at the last step, where the next search starts.
    log_give: f64,
    pub values: Vec<Complex64>,
}

impl Slack {
    pub fn new(n: usize, radius: f64) -> Self {
        Self { radius, log_give: 0.0, values: vec![0.0.into(); n] }
    }

    /// Newton's method on the logarithms, inside a bracket.
    pub fn shrink(&mut self, pull: impl Fn(usize) -> Pull, x: &mut [f64]) {
        let (mut low, mut high) = (-LOG_RANGE, LOG_RANGE);
        for _ in 0..MOST_TRIALS {
            let (excess, slope) = self.try_give(&pull, x);
            *(if excess > 0.0 { &mut high } else { &mut low }) = self.log_give;
            if excess.abs() < TOLERANCE || high - low < TOLERANCE {
                break;
            }
            let next = self.log_give - excess / slope;
            self.log_give = if low < next && next < high { next } else { low.midpoint(high) };
        }
    }

    /// Sets `x` and the slack for the present `ν`; returns `log(‖slack‖ / radius)` and its derivative by `log ν`.
    fn try_give(&mut self, pull: impl Fn(usize) -> Pull, x: &mut [f64]) -> (f64, f64) {
        let (give, mut square, mut rise) = (self.log_give.exp(), 0.0, 0.0);
        for (i, (x, slack)) in x.iter_mut().zip(&mut self.values).enumerate() {
            let Pull { guess, step, weight, target } = pull(i);
            let (threshold, share) = ((step + give) * weight, give / (step + give));
            let moved = (guess.re - target).clamp(-threshold, threshold);
            (*x, *slack) = (guess.re - moved, -share * Complex64::new(moved, guess.im));
            square += slack.norm_sqr();
            let real_rise = if moved.abs() < threshold { 1.0 - share } else { 1.0 };
            rise += slack.re * slack.re * real_rise + slack.im * slack.im * (1.0 - share);
        }
        ((square.sqrt() / self.radius).ln(), rise / square)
    }
}
