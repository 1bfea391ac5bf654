//! Results by digest, dropping the least recently used when over a budget.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use orogen_base::digest::Digest;
use orogen_base::error::Result;

/// Whether anything outside the cache still wants an entry.
#[derive(Clone, Copy, PartialEq)]
pub enum Demand {
    /// It stays, even over the budget.
    Pinned,
    Spare,
    /// It goes, even under the budget.
    Orphaned,
}

impl Demand {
    /// Dropping a result that is in use would free nothing.
    pub fn of_shared<T>(result: &Arc<T>) -> Self {
        if Arc::strong_count(result) > 1 { Self::Pinned } else { Self::Spare }
    }
}

pub struct Cache<T> {
    demand: fn(&T) -> Demand,
    state: Mutex<CacheState<T>>,
    making: Mutex<HashSet<Digest>>,
    made: Condvar,
}

struct CacheState<T> {
    entries: HashMap<Digest, Entry<T>>,
    budget: usize,
    weight: usize,
    clock: u64,
}

impl<T> CacheState<T> {
    fn remove(&mut self, key: Digest) {
        self.weight -= self.entries.remove(&key).map_or(0, |entry| entry.weight);
    }
}

struct Entry<T> {
    value: T,
    weight: usize,
    last_use: u64,
}

impl<T: Clone> Cache<T> {
    pub fn new(budget: usize) -> Self {
        Self::with_demand(budget, |_| Demand::Spare)
    }

    pub fn with_demand(budget: usize, demand: fn(&T) -> Demand) -> Self {
        Self {
            demand,
            state: Mutex::new(CacheState { entries: HashMap::new(), budget, weight: 0, clock: 0 }),
            making: Mutex::default(),
            made: Condvar::new(),
        }
    }

    fn lock(&self) -> MutexGuard<'_, CacheState<T>> {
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

    fn entries_in<'a>(
        &self,
        state: &'a CacheState<T>,
        demand: Demand,
    ) -> impl Iterator<Item = (&'a Digest, &'a Entry<T>)> {
        state.entries.iter().filter(move |(_, entry)| (self.demand)(&entry.value) == demand)
    }

    pub fn remove(&self, key: Digest) {
        self.lock().remove(key);
    }

    pub fn weight(&self) -> usize {
        self.lock().weight
    }

    pub fn budget(&self) -> usize {
        self.lock().budget
    }

    pub fn set_budget(&self, budget: usize) {
        let mut state = self.lock();
        state.budget = budget;
        self.make_room(&mut state, 0);
    }

    fn make_room(&self, state: &mut CacheState<T>, weight: usize) {
        while state.weight + weight > state.budget {
            let spare = self.entries_in(state, Demand::Spare);
            let Some((&oldest, _)) = spare.min_by_key(|(_, entry)| entry.last_use) else { break };
            state.remove(oldest);
        }
    }

    /// The newest entry stays even if it alone is over the budget.
    pub fn insert(&self, key: Digest, value: T, weight: usize) {
        let mut state = self.lock();
        state.remove(key);
        let orphans: Vec<_> =
            self.entries_in(&state, Demand::Orphaned).map(|(key, _)| *key).collect();
        orphans.into_iter().for_each(|orphan| state.remove(orphan));
        // One huge entry must not drive out all that is made from it, and be driven out by that in
        // turn.
        let weight = weight.min(state.budget.div_ceil(2));
        self.make_room(&mut state, weight);
        let last_use = state.clock;
        state.weight += weight;
        state.entries.insert(key, Entry { value, weight, last_use });
    }

    /// `make` returns the value and its weight. It runs unlocked, so it may use this cache for
    /// other keys.
    ///
    /// If another thread is making the same value, this waits for that one, and calls `waiting` now
    /// and then.
    pub fn get_or_make(
        &self,
        key: Digest,
        waiting: impl Fn() -> Result<()>,
        make: impl FnOnce() -> Result<(T, usize)>,
    ) -> Result<T> {
        const PATIENCE: Duration = Duration::from_millis(50);
        let _claim = loop {
            let mut making = self.making.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some(found) = self.get(key) {
                return Ok(found);
            }
            if making.insert(key) {
                break Claim { cache: self, key };
            }
            drop(self.made.wait_timeout(making, PATIENCE));
            waiting()?;
        };
        let (value, weight) = make()?;
        self.insert(key, value.clone(), weight);
        Ok(value)
    }
}

/// Given up however the making ends, so that a waiting thread takes over from one that fails.
struct Claim<'a, T> {
    cache: &'a Cache<T>,
    key: Digest,
}

impl<T> Drop for Claim<'_, T> {
    fn drop(&mut self) {
        self.cache.making.lock().unwrap_or_else(PoisonError::into_inner).remove(&self.key);
        self.cache.made.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use orogen_base::error::Error;

    use super::*;

    #[test]
    fn a_second_thread_waits_for_the_first_and_takes_over_if_that_fails() {
        for (first, expected) in [(Ok(("first", 1)), "first"), (Err(Error::Cancelled), "second")] {
            let cache = &Cache::new(10);
            let (waits, has_waited) = std::sync::mpsc::channel();
            let waiting = move || waits.send(()).or(Ok(()));
            std::thread::scope(|scope| {
                let mut second = None;
                let make_first = || {
                    second = Some(scope.spawn(move || {
                        cache.get_or_make(Digest(1), waiting, || Ok(("second", 1)))
                    }));
                    has_waited.recv().unwrap();
                    first
                };
                _ = cache.get_or_make(Digest(1), || Ok(()), make_first);
                assert_eq!(second.unwrap().join().unwrap().unwrap(), expected);
            });
        }
    }

    #[test]
    fn keeps_what_is_pinned_over_the_budget_and_drops_orphans_under_it() {
        let cache = Cache::with_demand(10, |demand: &Demand| *demand);
        let is_kept = |key| cache.get(Digest(key)).is_some();
        cache.insert(Digest(1), Demand::Orphaned, 1);
        cache.insert(Digest(2), Demand::Spare, 1);
        assert_eq!([1, 2].map(is_kept), [false, true]);
        (3..7).for_each(|key| cache.insert(Digest(key), Demand::Pinned, 4));
        assert_eq!([2, 3, 4, 5, 6].map(is_kept), [false, true, true, true, true]);
    }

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
