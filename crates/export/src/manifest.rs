//! The list of a tiled build's files. Every shard writes the same one.
//!
//! It is marked unfinished before the first tile is replaced, and whoever finds all the tiles done
//! takes the mark off.

use std::path::{Path, PathBuf};

use orogen_base::error::Result;
use orogen_base::files;
use orogen_base::values::World;
use serde_json::{Map, Value, json};

use super::Tiling;
use super::ownership::{Descriptor, json_object};
use super::product::Product;
use super::sidecar::json_file;
use super::tiles::Tile;

pub fn path(main: &Product) -> PathBuf {
    main.path.with_extension("tiles.json")
}

/// Where a manifest goes when tiles of another format take its name: `land.png.tiles.json`.
fn path_aside(main: &Path, extension: &str) -> PathBuf {
    main.with_extension(format!("{extension}.tiles.json"))
}

/// If the manifest there lists tiles of another format, gives it a name of its own and returns
/// that.
pub fn make_room(main: &Product) -> Result<Option<PathBuf>> {
    let extension = files::extension(&main.path);
    let outdated = path_aside(&main.path, &extension);
    if Descriptor::Manifest.is_at(&outdated) {
        // Another shard may be removing it too.
        _ = std::fs::remove_file(outdated);
    }
    let earlier = Value::from(json_object(&path(main)));
    let first_tile = earlier["tiles"][0]["file"]
        .as_str()
        .map(|name| main.path.with_file_name(files::name_of(name.as_ref())));
    let Some(first_tile) =
        first_tile.filter(|tile| files::extension(tile) != extension && tile.exists())
    else {
        return Ok(None);
    };
    let aside = path_aside(&main.path, &files::extension(&first_tile));
    Descriptor::Manifest.require_free(&aside)?;
    json_file(&aside, &earlier)?.commit().map(|()| Some(aside))
}

pub fn mark_unfinished(main: &Product, contents: &Value) -> Result<()> {
    let mut marked = contents.clone();
    marked["unfinished"] = true.into();
    json_file(&path(main), &marked)?.commit()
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
        json!({
            "x": x,
            "y": y,
            "file": names[0],
            "first_sample": tile.window.first,
            "width": width,
            "height": height,
            "alongside": names[1..],
        })
    };
    let mut contents = json!({
        "min": range.map(|range| range[0]),
        "max": range.map(|range| range[1]),
        "world_size": world.size,
        "map_size": tiles[0].window.map,
        "tiles_per_side": tiling.per_side,
        "shared_edges": tiling.shares_edges(),
        "settings": settings,
        "tiles": tiles.iter().map(entry).collect::<Vec<_>>(),
    });
    if world.is_extended() {
        contents["corner"] = json!(world.corner().to_array());
    }
    contents
}
