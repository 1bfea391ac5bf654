//! Blender's glTF import, and its Displace modifier on a grid.

use orogen_formats::Format;
use serde_json::json;

use super::{EngineSettings, Footprint};

pub fn settings(format: Format, own: &Footprint) -> EngineSettings {
    let mut all = match format {
        // Each vertex then reads its own sample, and no blend with the far edge.
        Format::Raster(_) => vec![
            ("plane_size_x", json!(own.extent()[0])),
            ("plane_size_y", json!(own.extent()[1])),
            ("x_subdivisions", json!(own.window.size[0] - 1)),
            ("y_subdivisions", json!(own.window.size[1] - 1)),
            ("displace_coordinates", json!("UV")),
            ("displace_midlevel", json!(0)),
            ("displace_strength", json!(1)),
            ("texture_extension", json!("Extend")),
            ("texture_interpolation", json!(false)),
            ("texture_clamp", json!(false)),
            ("color_space", json!("Non-Color")),
        ],
        _ => vec![("import_scale", json!(1))],
    };
    all.push(("view_clip_end", json!((4.0 * own.world.longer_side()).ceil())));
    all.push(("masks_and_normals", json!("Non-Color")));
    all
}
