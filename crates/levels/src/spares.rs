//! The memory of planes that are done with, kept for the next.
//!
//! A tile goes through hundreds of planes. The allocator would hand each back to the system, and
//! faulting the next one in would take a fifth of the time.

use std::collections::VecDeque;
use std::ops::RangeInclusive;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Numbers in a buffer that is worth keeping. The allocator is quick with fewer, and more are a top
/// level's, which comes once.
const KEPT_LENGTHS: RangeInclusive<usize> = 1 << 13..=1 << 19;
/// About what two tiles have in use at once.
const MOST_BYTES: usize = 48 << 20;

struct Spares {
    /// The latest last.
    buffers: VecDeque<Vec<f32>>,
    bytes: usize,
}

fn spares() -> MutexGuard<'static, Spares> {
    static SPARES: Mutex<Spares> = Mutex::new(Spares { buffers: VecDeque::new(), bytes: 0 });
    SPARES.lock().unwrap_or_else(PoisonError::into_inner)
}

fn bytes_of(buffer: &Vec<f32>) -> usize {
    buffer.capacity() * size_of::<f32>()
}

/// So many numbers, which may be any.
pub fn take(length: usize) -> Vec<f32> {
    let spare = || {
        let mut spares = spares();
        let fits = |buffer: &Vec<f32>| (length..2 * length).contains(&buffer.capacity());
        let index = spares.buffers.iter().rposition(fits)?;
        spares.buffers.remove(index).inspect(|buffer| spares.bytes -= bytes_of(buffer))
    };
    let mut buffer = KEPT_LENGTHS.contains(&length).then(spare).flatten().unwrap_or_default();
    buffer.resize(length, 0.0);
    // A test then fails if it reads a number that was never written.
    if cfg!(test) {
        buffer.fill(f32::NAN);
    }
    buffer
}

pub fn give(buffer: Vec<f32>) {
    if !KEPT_LENGTHS.contains(&buffer.capacity()) {
        return;
    }
    let mut spares = spares();
    spares.bytes += bytes_of(&buffer);
    spares.buffers.push_back(buffer);
    while spares.bytes > MOST_BYTES
        && let Some(oldest) = spares.buffers.pop_front()
    {
        spares.bytes -= bytes_of(&oldest);
    }
}
