//! A graph from its text to its WGSL: `document` holds it, `plan` orders it, and `compile` writes
//! its kernels.

pub mod catalogue;
pub mod compile;
pub mod document;
pub mod pack;
pub mod plan;
pub mod presets;
pub mod reference;
mod resize;
pub mod varying;
pub mod watch;
