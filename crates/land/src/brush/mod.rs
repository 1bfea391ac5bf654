//! Strokes in, the tables that `shaders/shared/strokes.wgsl` reads out.

mod coverage;
mod dabs;
mod layer;
mod means;

pub use coverage::covered;
pub use dabs::{Capsule, capsules};
pub use layer::{LayerRows, StrokeLayer};
pub use means::{MeanPatch, patches};

/// A node's table is two layers: all its strokes but the last, and the last. Only the second
/// changes while a stroke is being drawn, so a dab costs the same however many strokes came before.
pub fn two_layers<Stroke>(strokes: &[Stroke]) -> [&[Stroke]; 2] {
    strokes.split_at(strokes.len().saturating_sub(1)).into()
}
