//! The list of a tiled build's files. Every shard writes the same one.

use std::path::PathBuf;

use orogen_base::files;
use orogen_base::values::World;
use serde_json::{Map, Value, json};

use super::Tiling;
use super::product::Product;
use super::tiles::Tile;

pub fn path(main: &Product) -> PathBuf {
    main.path.with_extension("tiles.json")
}

/// `range` is what 0 and 65535 stand for in the main product's tiles, and `settings` are for an
/// engine that imports them all at once.
pub fn contents(
    world: &World,
    tiling: Tiling,
    tiles: &[Tile],
    products: &[Product],
    range: Option<[f64; 2]>,
    settings: Option<&Map<String, Value>>,
) -> Value {
    let entry = |tile: &Tile| {
        let [x, y] = tile.position.unwrap_or([0, 0]);
        let [width, height] = tile.window.size;
        let names: Vec<_> =
            products.iter().map(|product| files::name_of(&tile.path(&product.path))).collect();
        json!({"x": x, "y": y, "file": names[0], "first_sample": tile.window.first, "width": width, "height": height, "alongside": names[1..]})
    };
    json!({
        "min": range.map(|range| range[0]),
        "max": range.map(|range| range[1]),
        "world_size": world.size,
        "map_size": tiles[0].window.map,
        "tiles_per_side": tiling.per_side,
        "shared_edges": tiling.shares_edges(),
        "settings": settings,
        "tiles": tiles.iter().map(entry).collect::<Vec<_>>(),
    })
}
