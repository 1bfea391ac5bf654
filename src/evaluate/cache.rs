//! Results by digest, dropping the least recently used when over a budget.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::digest::Digest;
use crate::error::Result;

pub struct Cache<T> {
    budget: usize,
    state: Mutex<State<T>>,
}

struct State<T> {
    entries: HashMap<Digest, Entry<T>>,
    weight: usize,
    clock: u64,
}

struct Entry<T> {
    value: T,
    weight: usize,
    last_use: u64,
}

impl<T: Clone> Cache<T> {
    pub fn new(budget: usize) -> Self {
        Self { budget, state: Mutex::new(State { entries: HashMap::new(), weight: 0, clock: 0 }) }
    }

    fn lock(&self) -> MutexGuard<'_, State<T>> {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        state.clock += 1;
        state
    }

    pub fn get(&self, key: Digest) -> Option<T> {
        let mut state = self.lock();
        let now = state.clock;
        let entry = state.entries.get_mut(&key)?;
        entry.last_use = now;
        Some(entry.value.clone())
    }

    /// The newest entry stays even if it alone is over the budget.
    pub fn insert(&self, key: Digest, value: T, weight: usize) {
        let mut state = self.lock();
        if let Some(replaced) = state.entries.remove(&key) {
            state.weight -= replaced.weight;
        }
        while state.weight + weight > self.budget {
            let oldest = state.entries.iter().min_by_key(|(_, entry)| entry.last_use).map(|(key, _)| *key);
            let Some(dropped) = oldest.and_then(|oldest| state.entries.remove(&oldest)) else { break };
            state.weight -= dropped.weight;
        }
        let last_use = state.clock;
        state.weight += weight;
        state.entries.insert(key, Entry { value, weight, last_use });
    }

    /// `make` returns the value and its weight. It runs unlocked, so it may use this cache.
    pub fn get_or_make(&self, key: Digest, make: impl FnOnce() -> Result<(T, usize)>) -> Result<T> {
        if let Some(found) = self.get(key) {
            return Ok(found);
        }
        let (value, weight) = make()?;
        self.insert(key, value.clone(), weight);
        Ok(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn drops_the_least_recently_used_when_over_budget() {
        let cache = Cache::new(10);
        cache.insert(Digest(1), "a", 4);
        cache.insert(Digest(2), "b", 4);
        cache.get(Digest(1));
        cache.insert(Digest(3), "c", 4);
        assert_eq!([1, 2, 3].map(|key| cache.get(Digest(key))), [Some("a"), None, Some("c")]);
    }
}
