//! The back end that runs fused WGSL kernels through wgpu.

mod adapter;
mod atlas;
mod backend;
mod device;
mod pace;
mod pipeline;
mod queue;
mod receipt;
mod sampler;
mod simulation;
mod transfer;

pub use adapter::rank_adapters;
pub use backend::GpuBackend;
pub use device::Gpu;
pub use pipeline::Pipeline;
pub use sampler::GpuSampler;
