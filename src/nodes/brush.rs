//! Nodes that hold what the artist drew. The functions are in `shaders/nodes/brushes.wgsl`.

use super::{Category, Input, NodeKind, Preparation};

pub fn kinds() -> Vec<NodeKind> {
    vec![
        NodeKind::new("BrushMask", Category::Brush, "brush_mask")
            .help("A mask painted by hand. Its strokes are kept in world coordinates, so it is sharp at any size.")
            .prepared_by(Preparation::MaskStrokes)
            .inputs([
                Input::share("input", 0.0, "The mask before any stroke.").prominent(),
                Input::strokes("Paint and Erase strokes, applied in order."),
            ])
            .output("mask", "0 to 1."),
    ]
}
