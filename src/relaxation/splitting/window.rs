//! ℓ1 on one window of a stream, measured from the stream's present guess.

use super::certificate::Scout;
use super::data::{Data, Window};
use super::iteration::Iteration;
use super::lookout::STEPS_PER_LOOK;
use crate::error::Result;
use crate::family::Code;
use crate::interrupt::checkpoint;

const MOST_STEPS: usize = 2000;
/// A solve ends once the rounded iterate has stood still for so many steps, and for a third of all.
const PATIENCE: usize = 64;

/// Integer shifts of the window's symbols, as far as the last coefficient that bears them out.
pub fn fit_window(code: &Code, window: Window) -> Result<Vec<f64>> {
    let data = Data::of_window(code, window)?;
    let (mut iteration, mut scout, n) = (Iteration::new(&data), Scout::new(&data), data.len());
    let (mut rounded, mut best, mut last_change) = (vec![0.0; n], Vec::new(), 0);
    while best.len() < n && iteration.steps() < MOST_STEPS && iteration.advance(STEPS_PER_LOOK) {
        checkpoint();
        let latest: Vec<f64> = iteration.x().into_iter().map(f64::round).collect();
        if latest != rounded {
            let borne_out = scout.support(&latest).last_agreement(&data).map_or(0, |j| j + 1);
            if borne_out >= best.len() {
                best = latest[..borne_out].to_vec();
            }
            (rounded, last_change) = (latest, iteration.steps());
        } else if iteration.steps() - last_change > PATIENCE.max(iteration.steps() / 3) {
            break;
        }
    }
    Ok(best)
}
