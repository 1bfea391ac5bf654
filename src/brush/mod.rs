//! Strokes in, the tables that `shaders/nodes/brushes.wgsl` reads out. No GPU and no UI.

mod dabs;
mod layer;
pub mod spline;

pub use dabs::{Capsule, capsules};
pub use layer::Layer;

use std::sync::Arc;

use crate::compile::Row;
use crate::document::Stroke;

/// A BrushMask's two layers with few bins, small enough to be written into source code.
pub fn compact_mask_table(strokes: &[Arc<Stroke>]) -> Result<Vec<Row>, String> {
    const BINS_PER_SIDE: u32 = 4;
    let layers = [strokes, &[]].map(|strokes| Layer::with_bins(strokes, BINS_PER_SIDE).rows(&[], |_, _| 0));
    Ok(layers.into_iter().collect::<Result<Vec<_>, _>>()?.concat())
}
