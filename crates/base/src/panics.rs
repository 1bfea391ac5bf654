//! Turning a panic into an error, where carrying on is better than ending.

use std::cell::Cell;
use std::panic;
use std::panic::AssertUnwindSafe;

use crate::error::{Error, Result};

thread_local! {
    static IS_EXPECTED: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work`, whose panic would be a fault of ours. That is still printed.
pub fn caught<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        Err(Error::internal(text.unwrap_or("a thread panicked")))
    })
}

/// Waits for a thread. If it panicked, so does this one.
pub fn joined<T>(thread: std::thread::ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| panic::resume_unwind(panic))
}

/// Runs `work`, which reports a failure that is no fault of ours by panicking. Returns `None` if it
/// did.
pub fn expected<T>(work: impl FnOnce() -> T) -> Option<T> {
    IS_EXPECTED.set(true);
    let result = caught(|| Ok(work()));
    IS_EXPECTED.set(false);
    result.ok()
}

/// Keeps [`expected`] panics from being printed. It changes the whole process, so it is for our
/// program and not for the library.
pub fn quieten_expected() {
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !IS_EXPECTED.get() {
            print(info);
        }
    }));
}
