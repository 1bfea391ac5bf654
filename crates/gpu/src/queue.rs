//! A device's queue, as the window and the workers share it.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::thread::ThreadId;
use std::time::Duration;

/// A thread that has the queue to itself may be waiting for the one that it keeps out.
const LONGEST_WAIT: Duration = Duration::from_secs(5);

pub struct SharedQueue {
    device: wgpu::Device,
    queue: wgpu::Queue,
    sole_user: Mutex<Option<ThreadId>>,
    released: Condvar,
}

impl SharedQueue {
    pub fn new(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        Self { device, queue, sole_user: Mutex::new(None), released: Condvar::new() }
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
        let _turn = self.released.wait_timeout_while(self.sole_user(), LONGEST_WAIT, is_taken);
        self.queue.submit(commands)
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
        orogen_base::panics::expected(|| self.device.poll(wgpu::PollType::wait_indefinitely()));
    }
}
