//! One piece of work on a thread of its own.

use std::sync::mpsc::{self, Receiver};
use std::thread::JoinHandle;

use orogen_base::progress::Progress;

use crate::session::Wake;

pub struct Running<T> {
    progress: Progress,
    result: Receiver<T>,
    worker: Option<JoinHandle<()>>,
}

impl<T: Send + 'static> Running<T> {
    pub(super) fn spawn(
        progress: Progress,
        wake: Wake,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
    ) -> Self {
        let shared = progress.clone();
        let (sender, result) = mpsc::channel();
        let worker = std::thread::spawn(move || {
            _ = sender.send(work(&shared));
            wake();
        });
        Self { progress, result, worker: Some(worker) }
    }

    pub fn cancel(&self) {
        self.progress.cancel();
    }

    pub fn finished(&self) -> Option<T> {
        self.result.try_recv().ok()
    }
}

/// Waits for the worker, so that it can remove its unfinished files, and is not using a device when
/// the program ends.
impl<T> Drop for Running<T> {
    fn drop(&mut self) {
        self.progress.cancel();
        if let Some(worker) = self.worker.take() {
            _ = worker.join();
        }
    }
}
