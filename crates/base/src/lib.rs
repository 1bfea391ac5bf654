//! The small parts that every other crate of Orogen shares: errors, limits, files, grids and
//! values.

pub mod digest;
pub mod error;
pub mod extremes;
pub mod files;
pub mod grid;
pub mod limits;
pub mod memory;
pub mod names;
pub mod panics;
pub mod polyline;
pub mod progress;
pub mod spline;
pub mod stack;
pub mod tiles;
pub mod time_left;
pub mod values;
