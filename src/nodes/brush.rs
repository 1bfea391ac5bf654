//! Nodes that hold what the artist drew. The functions are in `shaders/nodes/brushes.wgsl`.

use super::{Category, Input, InputType, NodeKind, Preparation, Reader};
use crate::document::Value;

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
        NodeKind::new("Sculpt", Category::Brush, "sculpt")
            .help(
                "Terrain shaped by hand. Its strokes are replayed on whatever is upstream, and are sharp at any size.",
            )
            .prepared_by(Preparation::SculptStrokes)
            .cost(16)
            .inputs([
                Input::field("input", "The terrain before any stroke.").read_by(Reader::Both),
                Input::height("field", 0.0, "What a Noise stroke with the pattern Field adds.").read_by(Reader::Both),
                Input::seed().read_by(Reader::Both),
                Input::strokes(
                    "Pull, Push, Noise, DirectionalNoise, Smooth, Contrast and Level strokes, applied in order.",
                ),
            ])
            .output("height", "Metres."),
        NodeKind::new("Path", Category::Brush, "along_path")
            .help("A smooth line through points on the map, for roads, rivers and ridges.")
            .prepared_by(Preparation::Path)
            .cost(60)
            .inputs([
                Input::field("ground", "The terrain that the path's height follows.").read_by(Reader::Preparation),
                Input::new(
                    "points",
                    InputType::Route,
                    Value::Points(Vec::new()),
                    "Metres east and south of the map's north-west corner.",
                )
                .read_by(Reader::Preparation),
                Input::reach("width", 60.0, 1000.0, "Width of the strip where the mask is 1."),
                Input::reach("falloff", 200.0, 3000.0, "Width of the soft edge on each side."),
                Input::reach(
                    "smoothing",
                    200.0,
                    2000.0,
                    "Evens out the height over this distance along the path. A wire counts by its mean.",
                )
                .read_by(Reader::Preparation),
                Input::flag("downhill", "Never lets the height rise from the first point to the last, as for a river.")
                    .read_by(Reader::Preparation),
            ])
            .output("mask", "1 on the strip, 0 beyond the falloff.")
            .output("distance", "Metres to the path.")
            .output("height", "The path's own height, at the nearest part of it.")
            .output("along", "0 at the first point and 1 at the last."),
    ]
}
