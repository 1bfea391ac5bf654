//! A plan's fields in, samples out. This runs the preparations and keeps their results; a
//! [`Backend`] does the sampling.

mod backend;
mod cache;
mod candidates;
mod error;
mod evaluator;
mod folder;
mod grid_copies;
mod host;
mod import_versions;
mod lasting;
mod lattice;
mod locked;
mod objects;
mod pins;
mod points;
mod program;
mod query;
mod request;
mod tile_cache;
mod tile_folder;

pub use backend::{APRON, Backend, CUT_SHORT, KernelData, Sampler, Task};
pub use cache::Cache;
use error::EvaluationError;
pub use evaluator::Evaluator;
pub use grid_copies::GridCopies;
pub use lattice::Lattice;
pub use locked::{NamedLines, Seam};
pub use points::{Area, PointSet, TooManyPoints};
pub use program::Program;
pub use query::Query;
pub use request::{Field, Request};
pub use tile_cache::{TileBudgets, TileCache};
