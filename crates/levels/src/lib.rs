//! Erosion at life size, in a world of any size.
//!
//! The top level sees the whole world on coarse cells, and finds its rivers. Each level below
//! halves the cell, and is made in tiles, each from a bounded part of the level above. The streams
//! of the levels above are fixed lines, so no water has far to go, and no step has to look far.
//!
//! Only arithmetic and square roots are used, in a fixed order, so the same input gives the same
//! bits on every machine.

mod alluvium;
mod banks;
mod deltas;
mod filters;
mod flow;
pub mod imitation;
mod incision;
mod kept;
mod land;
mod landslides;
mod locked_ground;
mod meander;
mod noise;
mod page;
mod plane;
mod polylines;
mod pyramid;
mod refine;
mod rills;
mod sections;
pub mod shore;
mod source;
mod spares;
mod stamp;
mod stencil;
mod streams;
mod top;
mod tracing;
mod tuning;
pub mod wash;
pub mod water;
mod weathering;
mod wide;
mod window;
mod wishes;

pub use land::Land;
pub use locked_ground::LockedGround;
pub use noise::Seed;
pub use plane::Plane;
pub use polylines::{Coverage, Fineness};
pub use pyramid::{FINEST, Layout, Pyramid};
pub use source::{Mantle, Samples, Source, Tableland};
pub use streams::{Link, Streams, Vertex, VertexId};
pub use tuning::Tuning;
pub use window::{Level, Point, Window};
pub use wishes::{LockedStream, Wishes, lattice};
