//! The stages of the search, within a budget of decodes.

use super::patterns;
use super::victim::Victim;
use crate::error::Result;
use crate::number::random::{SeededRng, below, stream, subset};
use crate::parallel::map_indices;
use crate::progress::Progress;

const BATCH: usize = 4;
/// So many of the failures are shrunk.
const FINALISTS: usize = 4;
/// Random words are drawn at these shares of the number of random errors that the decoder just fails at.
const DRAWN_SHARES: [f64; BATCH] = [0.7, 0.55, 0.4, 0.25];
/// Moving errors ends after so many fruitless tries for each of them.
const PATIENCE: usize = 8;

/// Errors that make the decoder fail.
#[derive(Clone)]
pub struct Defeat {
    pub source: usize,
    /// Ascending.
    pub positions: Vec<usize>,
    pub method: String,
    /// Whether the decoder was seen to succeed without any one of them.
    pub is_minimal: bool,
}

/// The positions of one source in some order, and the numbers of them that are known to be too few and enough.
struct Ladder {
    source: usize,
    order: Vec<usize>,
    method: String,
    too_few: usize,
    enough: Option<usize>,
}

struct Search<'a> {
    victim: &'a dyn Victim,
    budget: usize,
    spent: usize,
    failures: Vec<Defeat>,
    rng: SeededRng,
    progress: &'a Progress,
}

/// The fewest errors found, if any, and the decodes that it took.
pub fn defeat(victim: &dyn Victim, budget: usize, seed: u64, progress: &Progress) -> Result<(Option<Defeat>, usize)> {
    let mut search =
        Search { victim, budget, spent: 0, failures: Vec::new(), rng: stream(seed, "adversary", 0), progress };
    if search.fail([(0, Vec::new())])? == [true] {
        return Ok((Some(Defeat { source: 0, positions: Vec::new(), method: "no error".into(), is_minimal: true }), 1));
    }
    search.climb_ladders()?;
    search.shrink_finalists()?;
    search.draw_random_failures()?;
    search.move_errors()?;
    Ok((search.best().cloned(), search.spent))
}

impl Ladder {
    /// It doubles up to a first failure, or with a `cap` starts there, and then bisects.
    fn next_count(&self, cap: Option<usize>) -> Option<usize> {
        let most = self.order.len().min(cap.unwrap_or(usize::MAX));
        match self.enough {
            Some(enough) => (enough - self.too_few > 1.max(enough / 24)).then(|| self.too_few.midpoint(enough)),
            None if cap.is_some() => (self.too_few < most).then_some(most),
            None => (self.too_few < most).then(|| (2 * self.too_few).max(1 + most / 64).min(most)),
        }
    }

    fn first(&self, count: usize) -> Vec<usize> {
        let mut positions = self.order[..count].to_vec();
        positions.sort_unstable();
        positions
    }
}

impl Search<'_> {
    fn best(&self) -> Option<&Defeat> {
        self.failures.iter().min_by_key(|failure| (failure.positions.len(), !failure.is_minimal))
    }

    fn record(&self) -> Option<usize> {
        self.best().map(|best| best.positions.len())
    }

    /// Whether there is anything left to gain, within this share of the budget.
    fn goes_on(&self, share: f64) -> bool {
        self.record() != Some(1) && (self.spent as f64) < share * self.budget as f64
    }

    /// The outcomes of as many of these trials as the budget allows.
    fn fail(&mut self, trials: impl IntoIterator<Item = (usize, Vec<usize>)>) -> Result<Vec<bool>> {
        let trials = Vec::from_iter(trials.into_iter().take(self.budget - self.spent));
        self.spent += trials.len();
        let record = self.record().map_or("none yet".into(), |record| record.to_string());
        self.progress.report(format_args!("attack: decode {} of {}, fewest errors {record}", self.spent, self.budget));
        let victim = self.victim;
        map_indices(trials.len(), |k| victim.fails(trials[k].0, &trials[k].1))
    }

    fn ladder(&self, source: usize, method: String, order: &[usize]) -> Ladder {
        let mut is_new = vec![true; self.victim.len()];
        let mut is_usable = |&position: &usize| {
            position < is_new.len() && std::mem::take(&mut is_new[position]) && self.victim.is_error(source, position)
        };
        Ladder {
            source,
            order: order.iter().copied().filter(&mut is_usable).collect(),
            method,
            too_few: 0,
            enough: None,
        }
    }

    /// The likeliest first, since a long attack is slow to decode. A burst of another codeword defeats every decoder in
    /// the end, so it comes third.
    fn ladders(&self) -> Vec<Ladder> {
        let sources = || self.victim.sources().iter().enumerate();
        let of_each_source = |pattern: &str, order: &[usize]| {
            let unordered = sources().filter(|(_, source)| source.order.is_none());
            Vec::from_iter(unordered.map(|(k, source)| self.ladder(k, format!("{pattern} of {}", source.name), order)))
        };
        let weak = self.victim.weak_patterns();
        let mut ladders = Vec::from_iter(weak.iter().flat_map(|order| of_each_source("weak pattern", order)));
        ladders.extend(
            sources().filter_map(|(k, source)| Some(self.ladder(k, source.name.into(), source.order.as_ref()?))),
        );
        let usual = patterns::all(self.victim.len());
        let usual = usual.iter().flat_map(|(pattern, order)| of_each_source(pattern, order));
        for (k, ladder) in usual.enumerate() {
            ladders.insert((2 * k + 2).min(ladders.len()), ladder);
        }
        ladders
    }

    fn climb_ladders(&mut self) -> Result<()> {
        let mut waiting = self.ladders();
        while !waiting.is_empty() && (self.goes_on(0.45) || (self.failures.is_empty() && self.goes_on(1.0))) {
            // An attack that is larger than the record may still shrink below it.
            let cap = self.record().map(|record| record + record / 2 + 1);
            let count = if cap.is_some() { BATCH } else { BATCH / 2 };
            let mut batch = Vec::from_iter(waiting.drain(..count.min(waiting.len())));
            self.climb(&mut batch, cap)?;
        }
        Ok(())
    }

    fn climb(&mut self, ladders: &mut [Ladder], cap: Option<usize>) -> Result<()> {
        while self.spent < self.budget {
            let mut steps =
                Vec::from_iter(ladders.iter_mut().filter_map(|ladder| Some((ladder.next_count(cap)?, ladder))));
            if steps.is_empty() {
                break;
            }
            let outcomes = self.fail(steps.iter().map(|(count, ladder)| (ladder.source, ladder.first(*count))))?;
            for ((count, ladder), fails) in steps.iter_mut().zip(outcomes) {
                if fails { ladder.enough = Some(*count) } else { ladder.too_few = *count }
            }
        }
        self.failures.extend(ladders.iter().filter_map(|ladder| {
            let positions = ladder.first(ladder.enough?);
            Some(Defeat {
                source: ladder.source,
                is_minimal: positions.len() == 1,
                positions,
                method: ladder.method.clone(),
            })
        }));
        Ok(())
    }

    fn shrink_finalists(&mut self) -> Result<()> {
        self.failures.sort_by_key(|failure| failure.positions.len());
        let mut finalists: Vec<Defeat> = Vec::new();
        for failure in &self.failures {
            finalists.extend(finalists.iter().all(|other| other.method != failure.method).then(|| failure.clone()));
        }
        for finalist in finalists.into_iter().take(FINALISTS) {
            if self.goes_on(0.7) || self.best().is_some_and(|best| !best.is_minimal) {
                self.shrink(finalist)?;
            }
        }
        Ok(())
    }

    /// Drops runs of errors, each half as long as the last, until no single one can go. It gives up where the
    /// record stays far off.
    fn shrink(&mut self, mut found: Defeat) -> Result<()> {
        let mut run = found.positions.len().div_ceil(4);
        while !found.is_minimal && self.spent < self.budget {
            let before = found.positions.len();
            let is_complete = self.drop_runs(&mut found, run)?;
            let count = found.positions.len();
            found.is_minimal = count == 1 || (run == 1 && count == before && is_complete);
            if self.record().is_some_and(|record| count > 2 * record + 2 && 4 * count > 3 * before) {
                break;
            }
            run = run.div_ceil(2).min(count.div_ceil(4));
        }
        self.failures.push(found);
        Ok(())
    }

    /// One pass, from the end. Returns whether the budget reached through it.
    fn drop_runs(&mut self, found: &mut Defeat, run: usize) -> Result<bool> {
        let mut waiting = Vec::from_iter(found.positions.chunks(run).map(<[usize]>::to_vec));
        let without = |positions: &[usize], dropped: &[usize]| {
            Vec::from_iter(positions.iter().copied().filter(|position| dropped.binary_search(position).is_err()))
        };
        while !waiting.is_empty() && waiting.iter().any(|dropped| dropped.len() < found.positions.len()) {
            let batch = waiting.split_off(waiting.len().saturating_sub(BATCH));
            let outcomes = self.fail(batch.iter().map(|dropped| (found.source, without(&found.positions, dropped))))?;
            let is_complete = outcomes.len() == batch.len();
            let mut needless =
                Vec::from_iter(batch.into_iter().zip(outcomes).filter(|(_, fails)| *fails).map(|(dropped, _)| dropped));
            // Each is needless alone, and often all are together.
            let together = without(&found.positions, &needless.concat());
            if needless.len() > 1 && !together.is_empty() && self.fail([(found.source, together.clone())])? == [true] {
                found.positions = together;
            } else if let Some(dropped) = needless.pop() {
                found.positions = without(&found.positions, &dropped);
                waiting.extend(needless);
            }
            if !is_complete {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A weakness that no pattern meets shows among random errors that the decoder should take.
    fn draw_random_failures(&mut self) -> Result<()> {
        let n = self.victim.len();
        let Some(source) =
            self.victim.sources().iter().rposition(|source| source.order.is_none()).filter(|_| self.goes_on(0.8))
        else {
            return Ok(());
        };
        let mut order = Vec::from_iter(0..n);
        (1..n).for_each(|k| order.swap(k, below(&mut self.rng, k + 1)));
        let mut ladder = [self.ladder(source, "random".into(), &order)];
        let known = self.failures.len();
        self.climb(&mut ladder, None)?;
        self.failures.get(known).cloned().map(|failure| self.shrink(failure)).transpose()?;

        let limit = ladder[0].enough.unwrap_or(n) as f64;
        let share = (self.spent as f64 / self.budget as f64).midpoint(1.0);
        while self.goes_on(share) && self.record() > Some(2) {
            let drawn = DRAWN_SHARES.map(|share| subset(&mut self.rng, n, (share * limit).ceil() as usize));
            let drawn = drawn
                .map(|positions| self.ladder(source, String::new(), &positions))
                .map(|ladder| ladder.first(ladder.order.len()));
            let outcomes = self.fail(drawn.iter().map(|positions| (source, positions.clone())))?;
            if let Some((positions, _)) = drawn.into_iter().zip(outcomes).rfind(|(_, fails)| *fails) {
                self.shrink(Defeat { source, positions, method: "random".into(), is_minimal: false })?;
            }
        }
        Ok(())
    }

    /// Trades two errors of the best attack for one near them.
    fn move_errors(&mut self) -> Result<()> {
        let mut fruitless = 0;
        while let Some(best) = self.best().cloned().filter(|best| best.positions.len() > 1 && self.spent < self.budget)
        {
            let count = best.positions.len();
            if !best.is_minimal {
                self.shrink(best)?;
                continue;
            }
            // What is gained must still be shrunk, so that much of the budget is kept.
            if fruitless >= PATIENCE * count || self.spent + BATCH + 2 * count > self.budget {
                break;
            }
            let trades = [(); BATCH].map(|()| self.traded(&best));
            let outcomes = self.fail(trades.iter().map(|positions| (best.source, positions.clone())))?;
            fruitless += BATCH;
            if let Some((positions, _)) = trades.into_iter().zip(outcomes).find(|(_, fails)| *fails) {
                self.failures.push(Defeat { is_minimal: positions.len() == 1, positions, ..best });
                fruitless = 0;
            }
        }
        Ok(())
    }

    fn traded(&mut self, best: &Defeat) -> Vec<usize> {
        let mut positions = best.positions.clone();
        let first = below(&mut self.rng, positions.len() - 1);
        let low = positions.remove(first);
        let high = positions.remove(first);
        let near = (low + below(&mut self.rng, high - low + 5)).saturating_sub(2).min(self.victim.len() - 1);
        if let (Err(place), true) = (positions.binary_search(&near), self.victim.is_error(best.source, near)) {
            positions.insert(place, near);
        }
        positions
    }
}
