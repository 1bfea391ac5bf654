//! A plan's fields in, WGSL out: a [`Kernel`] for the GPU, or a standalone function for a game.

mod check;
mod emit;
mod error;
mod kernel;
mod link;
mod standalone;
mod turn;

pub use check::DryRun;
use error::ShaderError;
pub use kernel::{Kernel, Slot};
pub use link::{constants, link, link_simulation};
pub use standalone::{Language, standalone};
