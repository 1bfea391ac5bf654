//! A worker's inbox, in which the newest request replaces any that is still waiting.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Mailbox<T> {
    state: Mutex<State<T>>,
    arrival: Condvar,
}

struct State<T> {
    waiting: Option<T>,
    working: bool,
    closed: bool,
}

impl<T> Mailbox<T> {
    pub fn new() -> Self {
        Self {
            state: Mutex::new(State { waiting: None, working: false, closed: false }),
            arrival: Condvar::new(),
        }
    }

    pub fn post(&self, request: T) {
        lock(&self.state).waiting = Some(request);
        self.arrival.notify_all();
    }

    pub fn close(&self) {
        lock(&self.state).closed = true;
        self.arrival.notify_all();
    }

    /// Sleeps until there is a request. `on_idle` is called first if there is none yet.
    pub fn take(&self, on_idle: impl FnOnce()) -> Option<T> {
        lock(&self.state).working = false;
        if !self.is_busy() {
            on_idle();
        }
        let mut state = self
            .arrival
            .wait_while(lock(&self.state), |state| state.waiting.is_none() && !state.closed)
            .unwrap_or_else(PoisonError::into_inner);
        state.working = true;
        if state.closed { None } else { state.waiting.take() }
    }

    /// Whether another request is waiting, or arrives within `patience`.
    pub fn has_more(&self, patience: Duration) -> bool {
        let waited = self.arrival.wait_timeout_while(lock(&self.state), patience, |state| {
            state.waiting.is_none() && !state.closed
        });
        let (state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        state.waiting.is_some() || state.closed
    }

    pub fn is_busy(&self) -> bool {
        let state = lock(&self.state);
        state.working || state.waiting.is_some()
    }
}
