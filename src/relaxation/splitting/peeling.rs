//! Finding a message window by window.
//!
//! A window is solved until the counting rule trusts most of it. That prefix is subtracted, and the next window
//! starts there. The steps that a solve needs grow with its length, so this takes linear time where the whole
//! problem does not. The result is a message for the judge, and no optimum.

use super::certificate::Scout;
use super::data::Data;
use super::iteration::Iteration;
use super::lookout::STEPS_PER_LOOK;
use crate::progress::Progress;

const WINDOW: usize = 1024;
/// A window that gets nowhere is doubled, up to this.
const LONGEST_WINDOW: usize = 16 * WINDOW;
/// Each level of blocks is cut into so many, so that subtracting costs a logarithm of products in all.
const BRANCHING: usize = 4;
const MOST_STEPS: usize = 1500;
/// A solve has stalled once so many steps, and a third of all, have passed without a change.
const PATIENCE: usize = 48;
/// While nothing is trusted, one slow symbol may be all that is still wrong.
const PATIENCE_WITHOUT_TRUST: usize = 320;
/// What is left after a trusted prefix may well be beyond the relaxation, and is not worth a long solve.
const TAIL: usize = WINDOW / 4;
const TAIL_STEPS: usize = 240;

pub struct Peeled {
    /// The shift of every symbol.
    pub shifts: Vec<f64>,
    /// So many of them were trusted when they were subtracted.
    pub trusted: usize,
    pub steps: usize,
}

/// `None` if nothing can be trusted.
pub fn peel(data: &Data, progress: &Progress) -> Option<Peeled> {
    let mut peeler = Peeler {
        end: data.len(),
        balances: data.len() > WINDOW && data.has_equal_weights(),
        progress,
        steps: 0,
        last_guess: Vec::new(),
    };
    let mut shifts = peeler.trusted_shifts(data);
    let trusted = Some(shifts.len()).filter(|&trusted| trusted > 0)?;
    shifts.append(&mut peeler.last_guess);
    shifts.resize(data.len(), 0.0);
    Some(Peeled { shifts, trusted, steps: peeler.steps })
}

struct Peeler<'a> {
    end: usize,
    /// Under equal weights, a symbol with a small column needs most of a long word to be corrected.
    /// Balanced weights make all columns alike, so that a window will do.
    balances: bool,
    progress: &'a Progress,
    steps: usize,
    /// What the latest solve made of the symbols that it did not trust.
    last_guess: Vec<f64>,
}

impl Peeler<'_> {
    /// As many leading symbols of a block as can be trusted from within it.
    fn trusted_shifts(&mut self, block: &Data) -> Vec<f64> {
        let (usual, mut done) = (WINDOW.max(block.len() / BRANCHING), Vec::new());
        let is_last = block.positions().end == self.end;
        // The end of an inner block is left to the next, which sees further.
        let enough = if is_last { block.len() } else { block.len() - usual / 2 };
        let mut width = usual;
        while done.len() < enough {
            let (left, is_retry) = (block.len() - done.len(), width > usual);
            let (part, length) = (block.after(&done, width.min(left)), width.min(left));
            let found = if length > WINDOW && !is_retry { self.trusted_shifts(&part) } else { self.solve(part) };
            let has_advanced = 8 * found.len() >= length;
            done.extend(found);
            width = if has_advanced { usual } else { 2 * width };
            if !has_advanced && (length == left || width > LONGEST_WINDOW) {
                break;
            }
        }
        done
    }

    /// The trusted prefix of one window's rounded iterate.
    fn solve(&mut self, window: Data) -> Vec<f64> {
        let window = &if self.balances { window.balanced() } else { window };
        self.progress.report(format_args!("l1: splitting from position {} of {}", window.positions().start, self.end));
        let (mut iteration, mut scout, n) = (Iteration::new(window), Scout::new(window), window.len());
        let is_tail = n <= TAIL && window.positions().start > 0 && window.positions().end == self.end;
        let (most_steps, wanted) = (if is_tail { TAIL_STEPS } else { MOST_STEPS }, (3 * n).div_ceil(4));
        let (mut rounded, mut trusted, mut last_change) = (vec![0.0; n], 0, 0);
        while trusted < wanted && iteration.steps() < most_steps && iteration.advance(STEPS_PER_LOOK) {
            let latest: Vec<f64> = iteration.x().into_iter().map(f64::round).collect();
            // The rule trusts nothing unless the first half is right, and that is not while it still moves.
            let now_trusted =
                if latest[..n / 2] == rounded[..n / 2] { scout.support(&latest).trusted_prefix(window) } else { 0 };
            if now_trusted != trusted || (trusted == 0 && latest != rounded) {
                last_change = iteration.steps();
            }
            (rounded, trusted) = (latest, now_trusted);
            let patience = if trusted == 0 { PATIENCE_WITHOUT_TRUST } else { PATIENCE };
            if iteration.steps() - last_change > patience.max(iteration.steps() / 3) {
                break;
            }
        }
        self.steps += iteration.steps();
        let trusted = if trusted > 0 { trusted } else { scout.support(&rounded).trusted_prefix(window) };
        // Errors may imitate a codeword up to the window's end, so there some room is kept.
        let room = if window.positions().end == self.end { 0 } else { n / 16 };
        self.last_guess = rounded.split_off(trusted.min(n - room));
        rounded
    }
}
