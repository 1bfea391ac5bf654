//! Unity's terrain, and the batch import of its Terrain Tools.

use serde_json::json;

use super::{EngineSettings, Footprint};
use crate::Tiling;

pub fn sides() -> Vec<u32> {
    (5..=12).map(|power| (1 << power) + 1).collect()
}

/// Unity divides a level by 65536, and the height allows for that.
pub fn settings(own: &Footprint) -> EngineSettings {
    let [west, north] = own.corner();
    let [width, length] = own.extent();
    vec![
        ("depth", json!("Bit 16")),
        ("resolution", json!(own.window.size[0])),
        ("byte_order", json!("Windows")),
        ("flip_vertically", json!(false)),
        ("terrain_width", json!(width)),
        ("terrain_height", json!(own.step() * 65536.0)),
        ("terrain_length", json!(length)),
        ("position_x", json!(west)),
        ("position_y", json!(own.range[0])),
        (
            "position_z",
            json!((own.world.frame()[1] - north - length).max(0.0 - own.world.margins[3])),
        ),
    ]
}

pub fn batch_settings(whole: &Footprint, tiling: Tiling) -> EngineSettings {
    let mut all = vec![
        ("heightmap_mode", json!("Batch")),
        ("tiles_x", json!(tiling.per_side)),
        ("tiles_z", json!(tiling.per_side)),
        ("resolution", json!((whole.window.size[0] - 1) / tiling.per_side + 1)),
        ("flip_axis", json!("None")),
    ];
    all.extend(
        settings(whole)
            .into_iter()
            .filter(|(name, _)| name.starts_with("terrain") || name.starts_with("position")),
    );
    all
}

pub fn warnings(whole: &Footprint, tiling: Tiling) -> Vec<String> {
    let [width, length] = whole.extent().map(|side| side / f64::from(tiling.per_side));
    if !tiling.shares_edges() {
        vec!["Unity's tiles share their edges, so these will have gaps between them".into()]
    } else if [width, length].iter().any(|side| (side - side.round()).abs() > 1e-3) {
        vec![format!(
            "a tile is {width:.2} × {length:.2} m, which Unity's batch import cuts to whole \
             metres; each tile's .json has its exact size and position"
        )]
    } else {
        Vec::new()
    }
}
