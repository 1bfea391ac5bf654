//! The graph's `export` section, and each entry of its `builds`.

use std::sync::LazyLock;

use orogen_base::limits;
use strum::{VariantArray, VariantNames};

use super::holds::{Count, Flag, Number, Text};
use super::{Category, FileUse, Input, Key, KindWithKeys, NodeKind, VariationKeys};

#[derive(Clone, Copy, PartialEq, VariantArray, VariantNames)]
pub enum TargetChoice {
    None,
    Unity,
    Unreal,
    Godot,
    Blender,
}

#[derive(Clone, Copy, PartialEq, VariantArray, VariantNames)]
pub enum MapChoice {
    Values,
    Normals,
    Splat,
}

#[derive(Clone, Copy, PartialEq, VariantArray, VariantNames)]
pub enum MeshChoice {
    Regular,
    Simplified,
    Terraced,
}

pub struct ExportKeys {
    pub target: Key<TargetChoice>,
    pub file: Key<Text>,
    pub sixteen_bit: Key<Flag>,
    pub size: Key<Count>,
    pub map: Key<MapChoice>,
    pub output: Key<Text>,
    pub masks: Key<Text>,
    pub occlusion: Key<Flag>,
    pub all_levels: Key<Flag>,
    pub fixed_range: Key<Flag>,
    pub min: Key<Number>,
    pub max: Key<Number>,
    pub tiles: Key<Count>,
    pub separate_edges: Key<Flag>,
    pub shared_edges: Key<Flag>,
    pub mesh: Key<MeshChoice>,
    pub max_error: Key<Number>,
    pub terraces: Key<Count>,
    pub sides: Key<Count>,
    pub variation: VariationKeys,
}

pub static EXPORT_SETTINGS: LazyLock<KindWithKeys<ExportKeys>> = LazyLock::new(|| {
    let mut kind = NodeKind::new("export", Category::Reuse, "");
    let formats = "From the graph's own folder. Its extension is the format.";
    let size = Input::count(
        "size",
        1025,
        (2, limits::MAP_SIDE),
        "Samples along the longer side of the whole map.",
    );
    let even_steps = "Even steps from the lowest point to the highest.";
    let outline = "From 3 to 10 for a regular polygon, or 0 for the map's own outline.";
    let keys = ExportKeys {
        target: kind.planned(Input::choice(
            "target",
            "Follows an engine's conventions, and writes the other outputs alongside.",
        )),
        file: kind.planned(Input::file("file", FileUse::Export, "", formats)),
        sixteen_bit: kind.planned(
            Input::flag(
                "sixteen_bit",
                "Writes a TIFF as 16-bit steps of its range, rather than as floats.",
            )
            .labelled("16-bit")
            .since(2),
        ),
        size: kind.planned(size.slider(129.0, 16385.0).logarithmic()),
        map: kind.planned(Input::choice(
            "map",
            "The output itself, its normal map, or masks as weights that sum to 1.",
        )),
        output: kind.planned(Input::text("output", "The output to write.")),
        masks: kind.planned(Input::text(
            "masks",
            "Up to four outputs or nodes, with commas between them.",
        )),
        occlusion: kind.planned(
            Input::flag("occlusion", "Bakes ambient occlusion into an image alongside.").since(2),
        ),
        all_levels: kind.planned(
            Input::flag(
                "all_levels",
                "In a world of over 16 km, erodes the finest levels too, even for a coarse map. It \
                 is far slower.",
            )
            .since(3),
        ),
        fixed_range: kind.planned(Input::flag(
            "fixed_range",
            "Sets what black and white stand for, rather than using the map's own range.",
        )),
        min: kind.planned(Input::height("min", 0.0, "The height of black.")),
        max: kind.planned(Input::height("max", 2000.0, "The height of white.")),
        tiles: kind.planned(
            Input::count("tiles", 1, (1, limits::TILES_PER_SIDE), "Tiles along each side.")
                .slider(1.0, 16.0),
        ),
        separate_edges: kind
            .planned(Input::flag("separate_edges", "Puts each sample in one tile only.")),
        shared_edges: kind.planned(
            Input::flag(
                "shared_edges",
                "Makes each tile a terrain of its own, where the engine would join them.",
            )
            .since(2),
        ),
        mesh: kind.planned(Input::choice(
            "mesh",
            "Every sample, as few triangles as will do, or flat terraces.",
        )),
        max_error: kind.planned(Input::distance(
            "max_error",
            1.0,
            20.0,
            "The furthest that any sample may lie from the mesh.",
        )),
        terraces: kind.planned(
            Input::count("terraces", 12, (1, limits::LIST_ITEMS as u32), even_steps)
                .slider(2.0, 60.0),
        ),
        sides: kind.planned(Input::count("sides", 0, (0, 10), outline)),
        variation: VariationKeys::declare(&mut kind),
    };
    KindWithKeys { kind, keys }
});
