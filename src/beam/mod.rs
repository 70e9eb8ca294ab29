//! The M-algorithm: keep the `M` messages that agree best with the word so far, and extend each by every symbol.
//!
//! A path holds only its latest symbols. An older one is decided by the best path, and enters a sum that all share.
//! Coefficients are in fixed point modulo `2^64`, so that entries of any size cost the same.

mod history;
mod paths;
mod reading;

use self::history::History;
use self::paths::Paths;
use self::reading::Reading;
use crate::code::candidate::Candidate;
use crate::code::message::BYTES;
use crate::code::word::Word;
use crate::error::{Result, refuse};
use crate::limits::require_at_most;
use crate::relaxation::options::L1Options;

pub const DEFAULT_WIDTH: usize = 2048;
/// The paths then take about 400 MB.
const MAX_WIDTH: usize = 1 << 22;
const MAX_ALPHABET: u64 = 1 << 16;
/// Of one path at one position.
pub const STEP_SECONDS: f64 = 2e-8;

pub fn require_width(width: usize) -> Result<()> {
    if width == 0 {
        refuse!("the width of the beam must be at least 1");
    }
    require_at_most("the width of the beam", width, MAX_WIDTH)
}

/// A word that names no alphabet is taken to be of bytes. Once the time is spent, one path goes on alone.
pub fn decode(word: &Word, width: usize, L1Options { progress, limit, .. }: &L1Options) -> Result<Candidate> {
    let alphabet = word.alphabet.unwrap_or(BYTES);
    require_width(width)?;
    require_at_most("the alphabet of beam", alphabet, MAX_ALPHABET)?;
    let reading = Reading::new(word, alphabet)?;
    let mut paths = Paths::new(alphabet);
    let mut history = History::new(&word.code, reading.fraction, paths.depth())?;
    for j in 0..word.len() {
        if j % 256 == 0 {
            progress.report(format_args!("beam: at position {j} of {}", word.len()));
        }
        if let Some(oldest) = j.checked_sub(paths.depth()) {
            history.decide(paths.decide(oldest))?;
        }
        let (shared, latest) = history.row(j)?;
        let has_time = limit.spend(STEP_SECONDS * width as f64);
        paths.extend(j, &reading.position(j, shared), &latest, if has_time { width } else { 1 });
    }
    let undecided = (history.decided.len()..word.len()).map(|i| paths.best_symbol(i));
    Ok(history.decided.iter().copied().chain(undecided).map(|symbol| Some(symbol.into())).collect())
}
