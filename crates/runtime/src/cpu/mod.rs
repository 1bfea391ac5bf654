//! The back end that runs the same WGSL on the CPU's vectors and threads, with the same bits on
//! every machine.

mod atlas;
mod backend;
mod blocks;
mod sampler;
mod simulation;

pub use backend::CpuBackend;
pub use sampler::CpuSampler;
