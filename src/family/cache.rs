//! Tables that are built once and shared between threads.

use std::sync::{Arc, Mutex, PoisonError};

use crate::error::Result;
use crate::interrupt::checkpoint;

const KEPT: usize = 4;

pub struct Cache<K, V>(Mutex<Vec<(K, Arc<V>)>>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self(Mutex::new(Vec::new()))
    }
}

impl<K: PartialEq, V> Cache<K, V> {
    /// `build` runs outside the lock: it may use rayon, whose threads could then need the lock themselves.
    pub fn get(&self, key: K, build: impl FnOnce() -> Result<V>) -> Result<Arc<V>> {
        let entries = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let find = |entries: &[(K, Arc<V>)]| entries.iter().find(|entry| entry.0 == key).map(|entry| entry.1.clone());
        if let Some(found) = find(&entries()) {
            return Ok(found);
        }
        let built = Arc::new(build()?);
        checkpoint();
        let mut entries = entries();
        if let Some(built_meanwhile) = find(&entries) {
            return Ok(built_meanwhile);
        }
        entries.truncate(KEPT - 1);
        entries.insert(0, (key, built.clone()));
        Ok(built)
    }
}
