//! Drainage algorithms on plain grids. Each gives the same bits whatever the number of threads.

mod banks;
mod basins;
mod drainage;

pub mod lakes;

pub use banks::slope_banks;
pub use drainage::{Drainage, Lattice, Routing};

/// A hash in which each bit depends on all of `bits`.
#[inline(always)]
pub fn scrambled(mut bits: u32) -> u32 {
    bits = (bits ^ (bits >> 16)).wrapping_mul(0x7FEB_352D);
    bits = (bits ^ (bits >> 15)).wrapping_mul(0x846C_A68B);
    bits ^ (bits >> 16)
}

/// A repeatable number from 0 up to 1 for a cell.
#[inline]
pub fn cell_random(index: usize, seed: u32) -> f32 {
    (scrambled((index as u32).wrapping_mul(0x9E37_79B9) ^ seed) >> 8) as f32 / (1 << 24) as f32
}
