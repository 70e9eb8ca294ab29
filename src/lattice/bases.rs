//! Reduced bases, kept for the next stretch. In a Toeplitz code a lattice depends only on the offsets of the clean positions.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use super::block::Reading;
use super::knapsack::{Clean, Knapsack};
use crate::family::Family;
use crate::limits::memory_budget;
use crate::parallel::locked;

/// Past this share of the memory limit, further bases are reduced anew each time.
const MEMORY_SHARE: f64 = 0.1;

/// The clean positions, and the bits of the spread.
type Key = (Vec<Clean>, u64);

/// Those of one code at one precision, and their bytes.
#[derive(Default)]
pub struct Bases(Mutex<(HashMap<Key, Arc<Knapsack>>, usize)>);

impl Bases {
    /// `extend` adds the last clean position to the lattice of the others.
    pub fn get(&self, clean: &[Clean], spread: f64, extend: &impl Fn(&Knapsack, Clean) -> Knapsack) -> Arc<Knapsack> {
        let Some((&last, earlier)) = clean.split_last() else { return Arc::new(Knapsack::empty(spread)) };
        let key = (clean.to_vec(), spread.to_bits());
        if let Some(known) = locked(&self.0).0.get(&key) {
            return known.clone();
        }
        let built = Arc::new(extend(&self.get(earlier, spread, extend), last));
        let (all, bytes) = &mut *locked(&self.0);
        if (*bytes as f64) < MEMORY_SHARE * memory_budget() {
            *bytes += built.bytes();
            all.insert(key, built.clone());
        }
        built
    }
}

/// With their code and the digits that are read.
type Labelled = (Family, Reading, Arc<Bases>);

/// What one job keeps: the bases of the few codes and precisions that it used last.
#[derive(Clone, Default)]
pub struct Lattices(Arc<Mutex<Vec<Labelled>>>);

impl Lattices {
    pub(super) fn of(&self, family: &Family, reading: Reading) -> Arc<Bases> {
        const KEPT: usize = 3;
        let mut all = locked(&self.0);
        let known = all.iter().position(|own| own.0 == *family && own.1 == reading);
        let entry = known.map_or_else(|| (family.clone(), reading, Arc::default()), |place| all.remove(place));
        all.truncate(KEPT - 1);
        all.insert(0, entry);
        all[0].2.clone()
    }
}
