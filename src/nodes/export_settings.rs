//! The graph's `export` section, which the editor's export dialog fills in. It is declared like a
//! node, so that it is read, written and edited like one.

use std::sync::LazyLock;

use super::{Category, Input, InputType, NodeKind, Reader};
use crate::limits;

pub static EXPORT_SETTINGS: LazyLock<NodeKind> = LazyLock::new(|| {
    let inputs = [
        Input::choice(
            "target",
            &["None", "Unity", "Unreal", "Godot", "Blender"],
            "Follows an engine's conventions, and writes the other outputs alongside.",
        ),
        Input::text(
            "file",
            InputType::File,
            "",
            "Its extension picks the format: png, r16, raw, r32, exr, tif, glb, obj or stl.",
        ),
        Input::count("size", 1025, (2, limits::MAP_SIDE), "Samples along the longer side of the whole map.")
            .slider(129.0, 16385.0)
            .logarithmic(),
        Input::choice(
            "map",
            &["Values", "Normals", "Splat"],
            "The output itself, its normal map, or masks as weights that sum to 1.",
        ),
        Input::text("output", InputType::Text, "", "The output to write."),
        Input::text("masks", InputType::Text, "", "Up to four outputs or nodes, with commas between them."),
        Input::flag("fixed_range", "Sets what black and white stand for, rather than using the map's own range."),
        Input::height("min", 0.0, "The height of black."),
        Input::height("max", 2000.0, "The height of white."),
        Input::count("tiles", 1, (1, limits::TILES_PER_SIDE), "Tiles along each side.").slider(1.0, 16.0),
        Input::flag("separate_edges", "Puts each sample in one tile only."),
        Input::choice(
            "mesh",
            &["Regular", "Simplified", "Terraced"],
            "Every sample, as few triangles as will do, or flat terraces.",
        ),
        Input::reach("max_error", 1.0, 20.0, "The furthest that any sample may lie from the mesh."),
        Input::count(
            "terraces",
            12,
            (1, limits::LIST_ITEMS as u32),
            "Even steps from the lowest point to the highest.",
        )
        .slider(2.0, 60.0),
        Input::count("sides", 0, (0, 10), "From 3 to 10 for a regular polygon, or 0 for the map's own outline."),
    ];
    NodeKind::new("export", Category::Reuse, "").inputs(inputs.map(|input| input.read_by(Reader::Compiler)))
});
