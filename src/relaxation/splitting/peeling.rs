//! Finding a message window by window.
//!
//! A window is solved until the counting rule trusts most of it. That prefix is subtracted, and the next window
//! starts there. The steps that a solve needs grow with its length, so this takes linear time where the whole
//! problem does not. The result is a message for the judge, and no optimum.

use super::certificate::Evaluator;
use super::data::Data;
use super::over_relaxed::OverRelaxed;
use super::rounding::RoundedIteration;
use crate::cost::{self, TimeLimit};
use crate::interrupt::checkpoint;
use crate::progress::Progress;
use crate::relaxation::options::Norm;

// These change only the time, and how far peeling gets before the whole word is solved. The benchmarks measure them
// on the sunflower, `chaos` and `harmonic` with 5% errors.

const WINDOW: usize = 1024;
/// A window that gets nowhere is doubled, up to this.
const LONGEST_WINDOW: usize = 16 * WINDOW;
/// Each level of blocks is cut into so many, so that subtracting costs a logarithm of products in all.
const BRANCHING: usize = 4;
const MOST_STEPS: usize = 1500;
/// The steps without a change after which a solve has stalled.
const PATIENCE: usize = 48;
/// While nothing is trusted, one slow symbol may be all that is still wrong.
const PATIENCE_WITHOUT_TRUST: usize = 320;
/// What is left after a trusted prefix may well be beyond the relaxation, and is not worth a long solve.
const TAIL: usize = WINDOW / 4;
const TAIL_STEPS: usize = 240;
/// The same limits for the quick iteration, which `harmonic` leaves after 25 steps and `chaos` after 110.
const MOST_QUICK_STEPS: usize = 300;
const QUICK_PATIENCE: usize = 24;
const QUICK_STEPS_PER_LOOK: usize = 3;

pub struct Peeled {
    /// The shift of every symbol.
    pub shifts: Vec<f64>,
    /// So many of them were trusted when they were subtracted.
    pub trusted: usize,
    /// A step on a window counts by its share of the word.
    pub steps: usize,
}

/// `None` if nothing can be trusted.
pub fn peel(data: &Data, progress: &Progress, limit: &TimeLimit) -> Option<Peeled> {
    let mut peeler = Peeler::new(data, progress, limit, None);
    let shifts = peeler.trusted_shifts(data);
    let trusted = Some(shifts.len()).filter(|&trusted| trusted > 0)?;
    Some(Peeled { trusted, steps: peeler.work.div_ceil(data.len()), shifts: peeler.completed(shifts, data) })
}

/// A guess at every shift, with each window under the weights that `weigh` gives it.
pub fn peel_weighing(data: &Data, weigh: fn(Data) -> Data, progress: &Progress, limit: &TimeLimit) -> Vec<f64> {
    let mut peeler = Peeler { weigh, ..Peeler::new(data, progress, limit, None) };
    let trusted = peeler.trusted_shifts(data);
    peeler.completed(trusted, data)
}

/// The same from one solve of the whole block.
pub fn solve_whole(block: Data, weigh: fn(Data) -> Data, progress: &Progress, limit: &TimeLimit) -> Vec<f64> {
    let mut peeler = Peeler { weigh, ..Peeler::new(&block, progress, limit, None) };
    [peeler.solve_convex(block), peeler.last_guess].concat()
}

/// Another solver of a window. It gives the shifts that it is sure of, and a guess at the next ones.
type WindowSolver<'a> = &'a dyn Fn(&Data) -> (Vec<f64>, Vec<f64>);

/// The same for the whole word. The convex solver takes the windows at which that one gets no further.
pub fn peel_with(
    data: &Data,
    progress: &Progress,
    limit: &TimeLimit,
    first_choice: WindowSolver,
) -> (Vec<f64>, Vec<f64>) {
    let mut peeler = Peeler::new(data, progress, limit, Some(first_choice));
    (peeler.trusted_shifts(data), peeler.last_guess)
}

struct Peeler<'a> {
    end: usize,
    /// Under equal weights, a symbol with a small column needs most of a long word to be corrected.
    /// Balanced weights make all columns alike, so that a window will do.
    weigh: fn(Data) -> Data,
    progress: &'a Progress,
    limit: &'a TimeLimit,
    /// The steps so far, each times the length of its window.
    work: usize,
    /// What the latest solve made of the symbols that it did not trust.
    last_guess: Vec<f64>,
    first_choice: Option<WindowSolver<'a>>,
    /// The position at which it last got no further; the end of the word, once it has come near that.
    failed_at: Option<usize>,
}

impl<'a> Peeler<'a> {
    fn new(data: &Data, progress: &'a Progress, limit: &'a TimeLimit, first_choice: Option<WindowSolver<'a>>) -> Self {
        let weigh =
            if data.len() > WINDOW && data.has_equal_weights() { Data::balanced } else { std::convert::identity };
        Self {
            end: data.positions().end,
            weigh,
            progress,
            limit,
            work: 0,
            last_guess: Vec::new(),
            first_choice,
            failed_at: None,
        }
    }

    /// The trusted shifts, then the latest guess, and then the received symbols.
    fn completed(mut self, mut shifts: Vec<f64>, data: &Data) -> Vec<f64> {
        shifts.append(&mut self.last_guess);
        shifts.extend(data.targets.z.iter().skip(shifts.len()).map(|target| target.round()));
        shifts
    }

    fn solve(&mut self, window: Data) -> Vec<f64> {
        let start = window.positions().start;
        if let Some(solver) = self.first_choice.filter(|_| self.failed_at != Some(start)) {
            let sure;
            (sure, self.last_guess) = solver(&window);
            if window.positions().end == self.end && window.len() - sure.len() <= TAIL / 4 {
                self.failed_at = Some(self.end);
                return sure;
            }
            self.failed_at = (8 * sure.len() < window.len()).then_some(start + sure.len());
            if !sure.is_empty() {
                return sure;
            }
        }
        self.solve_convex(window)
    }

    fn count_steps(&mut self, steps: usize, length: usize) {
        self.work += steps * length;
        self.limit.spend(steps as f64 * cost::splitting_step(length));
    }

    /// As many leading symbols of a block as can be trusted from within it.
    fn trusted_shifts(&mut self, block: &Data) -> Vec<f64> {
        let base_width = WINDOW.max(block.len() / BRANCHING);
        let mut done = Vec::new();
        let is_last = block.positions().end == self.end;
        // The end of an inner block is left to the next, which sees further.
        let enough = if is_last { block.len() } else { block.len() - base_width / 2 };
        let mut width = base_width;
        while done.len() < enough && self.failed_at != Some(self.end) && !self.limit.is_spent() {
            let left = block.len() - done.len();
            let is_retry = width > base_width;
            let part = block.after(&done, width.min(left));
            let length = width.min(left);
            let found = if length > WINDOW && !is_retry { self.trusted_shifts(&part) } else { self.solve(part) };
            let has_moved = !found.is_empty();
            let has_advanced = 8 * found.len() >= length;
            done.extend(found);
            width = if has_advanced { base_width } else { (2 * width).min(2 * LONGEST_WINDOW.max(base_width)) };
            let is_untried = self.first_choice.is_some() && has_moved;
            if !has_advanced && !is_untried && (length == left || width > LONGEST_WINDOW) {
                break;
            }
        }
        done
    }

    /// The trusted prefix of one window's rounded iterate.
    fn solve_convex(&mut self, mut window: Data) -> Vec<f64> {
        let centre = window.recentre();
        let window = &(self.weigh)(window);
        self.progress.report(format_args!("l1: splitting from position {} of {}", window.positions().start, self.end));
        let (mut rounded, trusted) = self.in_singles(window).unwrap_or_else(|| self.in_doubles(window));
        rounded.iter_mut().zip(centre).for_each(|(shift, centre)| *shift += centre);
        // Errors may imitate a codeword up to the window's end, so there some room is kept.
        let room = if window.positions().end == self.end { 0 } else { window.len() / 16 };
        self.last_guess = rounded.split_off(trusted.min(window.len() - room));
        rounded
    }

    /// A rounded iterate of the quick iteration, with its trusted prefix, if that is most of the window.
    fn in_singles(&mut self, window: &Data) -> Option<(Vec<f64>, usize)> {
        if window.norm != Norm::Entries {
            return None;
        }
        let n = window.len();
        let mut iteration = OverRelaxed::new(window);
        let mut evaluator = Evaluator::new(window);
        let mut latest = vec![0.0; n];
        let mut earlier = vec![0.0; n];
        let mut unchanged = 0;
        let mut is_tested = false;
        for _ in 0..MOST_QUICK_STEPS / QUICK_STEPS_PER_LOOK {
            checkpoint();
            std::mem::swap(&mut latest, &mut earlier);
            self.count_steps(QUICK_STEPS_PER_LOOK, n);
            iteration.advance(QUICK_STEPS_PER_LOOK, &mut latest).then_some(())?;
            let kept = latest.iter().zip(&earlier).position(|(now, before)| now != before).unwrap_or(n);
            unchanged = if kept == n { unchanged + QUICK_STEPS_PER_LOOK } else { 0 };
            is_tested &= kept == n;
            if kept >= n - n / 8 && !std::mem::replace(&mut is_tested, true) {
                let rounded: Vec<f64> = latest.iter().map(|&shift| shift.into()).collect();
                let trusted = evaluator.support(&rounded).trusted_prefix(window);
                if trusted >= wanted(n) {
                    return Some((rounded, trusted));
                }
            }
            (unchanged < QUICK_PATIENCE).then_some(())?;
        }
        None
    }

    /// The same from the iteration that converges, whatever its prefix.
    fn in_doubles(&mut self, window: &Data) -> (Vec<f64>, usize) {
        let mut run = RoundedIteration::new(window);
        let mut evaluator = Evaluator::new(window);
        let n = window.len();
        let is_tail = n <= TAIL && window.positions().start > 0 && window.positions().end == self.end;
        let most_steps = if is_tail { TAIL_STEPS } else { MOST_STEPS };
        let mut trusted = 0;
        while trusted < wanted(n) && run.advance(most_steps) {
            // The rule trusts nothing unless the first half is right, and that is not while it still moves.
            let now_trusted = if run.keeps(n / 2) { evaluator.support(&run.latest).trusted_prefix(window) } else { 0 };
            let is_progress = now_trusted != trusted || (trusted == 0 && !run.keeps(n));
            trusted = now_trusted;
            if run.has_stalled(is_progress, if trusted == 0 { PATIENCE_WITHOUT_TRUST } else { PATIENCE }) {
                break;
            }
        }
        self.count_steps(run.steps(), n);
        let trusted = if trusted > 0 { trusted } else { evaluator.support(&run.latest).trusted_prefix(window) };
        (run.latest, trusted)
    }
}

/// The trusted prefix at which a window is left.
fn wanted(length: usize) -> usize {
    (3 * length).div_ceil(4)
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::family::{Code, Family};
    use crate::number::random::{below, normal, stream};
    use crate::relaxation::targets::StreamWindow;

    /// The zero codeword with a share of its positions damaged, and every position from `destroyed` on.
    fn damaged(n: usize, destroyed: usize) -> Data {
        let rng = &mut stream(0, "peeling", 0);
        let mut error = |j: usize| match j >= destroyed || below(rng, 20) == 0 {
            true => (Some(1.0 + below(rng, 50) as f64), Some(Complex64::new(normal(rng), normal(rng)) * 50.0)),
            false => (Some(0.0), Some(Complex64::ZERO)),
        };
        let (z_errors, a_errors) = (0..n).map(&mut error).unzip();
        let margins = vec![1e-9; n];
        let window = StreamWindow { start: 0, z_errors, a_errors, margins, is_balanced: false, norm: Norm::Entries };
        Data::of_window(&Code::new(Family::named("harmonic", &[]).unwrap(), n).unwrap(), window).unwrap()
    }

    #[test]
    fn peeling_crosses_windows_and_trusts_nothing_wrong() {
        // The count trusts nothing of a window that ends far into the destroyed part.
        for (destroyed, least) in [(3000, 2900), (1800, WINDOW)] {
            let peeled = peel(&damaged(3000, destroyed), &Progress::default(), &TimeLimit::default()).unwrap();
            assert!((least..=destroyed).contains(&peeled.trusted), "{}", peeled.trusted);
            assert!(peeled.shifts.len() == 3000 && peeled.shifts[..peeled.trusted].iter().all(|&shift| shift == 0.0));
        }
    }

    #[test]
    fn peeling_gives_nothing_without_a_codeword_or_without_time() {
        assert!(peel(&damaged(200, 0), &Progress::default(), &TimeLimit::default()).is_none());
        assert!(peel(&damaged(200, 200), &Progress::default(), &TimeLimit::of(0.0)).is_none());
    }
}
