//! A device's queue, as the window and the workers share it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::thread::ThreadId;
use std::time::Duration;

/// A thread that has the queue to itself may be waiting for the one that it keeps out.
const LONGEST_TURN: Duration = Duration::from_secs(5);

/// For one submission. A software adapter compiles a kernel as it first runs it, which can take
/// many minutes.
pub(super) fn longest_wait(is_software: bool) -> Duration {
    let chosen = std::env::var("OROGEN_GPU_TIMEOUT")
        .ok()
        .and_then(|seconds| seconds.trim().parse::<u32>().ok());
    let default_seconds = if is_software { 3600 } else { 30 };
    Duration::from_secs(chosen.filter(|seconds| *seconds > 0).unwrap_or(default_seconds).into())
}

pub struct SharedQueue {
    pub(super) longest_wait: Duration,
    is_hung: AtomicBool,
    device: wgpu::Device,
    queue: wgpu::Queue,
    sole_user: Mutex<Option<ThreadId>>,
    released: Condvar,
}

impl SharedQueue {
    pub(super) fn new(device: wgpu::Device, queue: wgpu::Queue, longest_wait: Duration) -> Self {
        Self {
            longest_wait,
            is_hung: AtomicBool::new(false),
            device,
            queue,
            sole_user: Mutex::new(None),
            released: Condvar::new(),
        }
    }

    fn sole_user(&self) -> MutexGuard<'_, Option<ThreadId>> {
        self.sole_user.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn submit(
        &self,
        commands: impl IntoIterator<Item = wgpu::CommandBuffer>,
    ) -> wgpu::SubmissionIndex {
        let is_taken =
            |user: &mut Option<ThreadId>| user.is_some_and(|user| user != thread::current().id());
        let _turn = self.released.wait_timeout_while(self.sole_user(), LONGEST_TURN, is_taken);
        self.queue.submit(commands)
    }

    /// For one submission, or with none, for all.
    pub(super) fn wait(
        &self,
        submission_index: Option<wgpu::SubmissionIndex>,
    ) -> Result<wgpu::PollStatus, wgpu::PollError> {
        let polled = self
            .device
            .poll(wgpu::PollType::Wait { submission_index, timeout: Some(self.longest_wait) });
        self.is_hung.fetch_or(matches!(polled, Err(wgpu::PollError::Timeout)), Ordering::Relaxed);
        polled
    }

    /// Holds other threads' submissions back during `work`. A window's surface can be resized only
    /// while the queue is idle.
    pub fn alone(&self, work: impl FnOnce()) {
        *self.sole_user() = Some(thread::current().id());
        work();
        *self.sole_user() = None;
        self.released.notify_all();
    }
}

/// For writing buffers and textures, which submits nothing.
impl std::ops::Deref for SharedQueue {
    type Target = wgpu::Queue;

    fn deref(&self) -> &wgpu::Queue {
        &self.queue
    }
}

/// Cancelled work may still be running. wgpu would wait six seconds for it, and then panic.
impl Drop for SharedQueue {
    fn drop(&mut self) {
        if !*self.is_hung.get_mut() {
            orogen_base::panics::expected(|| self.wait(None));
        }
        if *self.is_hung.get_mut() {
            // Its work will never end, so it can never be taken apart.
            std::mem::forget(self.queue.clone());
        }
    }
}
