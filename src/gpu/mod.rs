//! The device, pipelines, buffers, caches and tiles.

mod cache;
mod device;
mod engine;
mod program;
mod request;

pub use cache::Cache;
pub use device::{Gpu, rank_adapters};
pub use engine::{Engine, Statistics};
pub use program::{Pipeline, Program, Window};
pub use request::{Field, Request};
