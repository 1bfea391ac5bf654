//! A WGSL function in, the same function for many samples at once on the CPU out. It knows nothing
//! of graphs.
//!
//! Every builtin comes down to the few operations of [`op::Op`], each of which IEEE 754 defines
//! exactly, and none is ever fused or regrouped. So the bits are the same for every instruction
//! set.

use orogen_base::error::Refusal;

mod dataflow;
mod few_bits;
mod interpreter;
mod lower;
mod op;
mod regions;
mod routine;
mod simplify;
mod tape;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use dataflow::{Dataflow, Uniformity, Value};
pub use lower::{Binding, children, lower};
pub use routine::{InstructionSet, Routine, Runner};

/// Numbers that one fetch reads. A source must hold at least this many, and its last ones are
/// reached only by a fetch that fits.
pub const FETCHED: usize = 4;

/// Starts the name of a function that users wrote. Those may rely on `min` and `max` passing over a
/// NaN, as drivers' do.
pub const CUSTOM_PREFIX: &str = "custom_";

#[derive(Debug, thiserror::Error)]
pub enum SimdError {
    #[error(
        "one sample would take more than {} operations on the CPU",
        orogen_base::limits::CPU_OPERATIONS
    )]
    TooLong,
    #[error("the CPU cannot run {0}")]
    Unsupported(String),
}

impl Refusal for SimdError {}
