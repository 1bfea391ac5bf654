//! The device, pipelines, buffers, caches and tiles.

mod cache;
mod device;
mod engine;
mod probe;
mod program;
mod request;
mod simulation;

pub use cache::Cache;
pub use device::Gpu;
#[cfg(feature = "editor")]
pub use device::rank_adapters;
pub use engine::{Engine, Statistics};
pub use probe::Probe;
pub use program::{Pipeline, Program, Window};
pub use request::{Field, Request};
pub use simulation::Simulation;
