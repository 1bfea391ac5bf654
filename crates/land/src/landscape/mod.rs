//! How land gets its shape: rivers, soil, rockfall, ice and waves, on plain grids and lines.
//!
//! Every constant here is part of the file format. Only arithmetic and square roots are used, in a
//! fixed order, so that the same input gives the same bits on every machine.

mod alluvium;
mod beds;
mod carver;
mod channels;

pub mod crags;
pub mod glacier;
pub mod line_table;
mod masks;
pub mod meander;
pub mod noise;
pub mod path_field;
pub mod ponds;
pub mod rivers;
pub mod roadbed;
pub mod routing;
pub mod sampling;
pub mod scree;
mod sections;
pub mod shore;
mod site;
pub mod snow;
mod soil;
pub mod stems;
mod swirl;
pub mod valleys;
pub mod wayfinding;
pub mod weathering;

pub use beds::Beds;
pub use sampling::broad;
pub use sections::{CREASE_CELLS, Section};
pub use site::{Forms, Geology, Site};

/// Told the fraction that is done. It fails if the work has been cancelled.
pub type Reporter<'a> = &'a dyn Fn(f32) -> orogen_base::error::Result<()>;

/// `base` to the power of so many sixteenths.
#[inline]
fn pow_sixteenths<const SIXTEENTHS: u32>(base: f32) -> f32 {
    let mut root = base;
    let mut product = 1.0;
    for bit in [8, 4, 2, 1] {
        root = root.sqrt();
        product *= if SIXTEENTHS & bit != 0 { root } else { 1.0 };
    }
    product
}
