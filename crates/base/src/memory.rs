//! Asking whether memory can be had, since an allocation that fails aborts the program.

/// It reads on from what needs the memory.
#[derive(Debug, thiserror::Error)]
#[error("needs about {} MB of memory, which this process cannot have", .bytes.div_ceil(1_000_000))]
pub struct Shortage {
    bytes: u64,
}

/// Refuses only what is sure to fail. The system may still promise memory that other programs then
/// take.
pub fn require(bytes: u64) -> Result<(), Shortage> {
    const TRIFLING_BYTES: u64 = 32 << 20;
    let can_reserve = || {
        let mut trial = Vec::<u8>::new();
        let reserved =
            usize::try_from(bytes).is_ok_and(|bytes| trial.try_reserve_exact(bytes).is_ok());
        // An allocation that is never used may be optimised away.
        std::hint::black_box(trial);
        reserved
    };
    let fits = bytes < TRIFLING_BYTES
        || (container_limit().is_none_or(|limit| bytes <= limit) && can_reserve());
    if fits { Ok(()) } else { Err(Shortage { bytes }) }
}

pub fn require_for<T>(count: usize) -> Result<(), Shortage> {
    require(count as u64 * size_of::<T>() as u64)
}

/// A Linux container grants any allocation, and kills the process that uses too much of it.
fn container_limit() -> Option<u64> {
    let read = |name: &str| {
        std::fs::read_to_string(format!("/sys/fs/cgroup/{name}")).ok()?.trim().parse::<u64>().ok()
    };
    read("memory.max")?.checked_add(read("memory.swap.max")?)
}
