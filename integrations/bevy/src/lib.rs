//! Orogen's terrain graphs in Bevy: an asset that reloads when it is saved, chunks that stream
//! around a viewer, and heights for collision.
//!
//! Add [`OrogenPlugin`], spawn a [`Terrain`], and put [`TerrainViewer`] on the camera.
//! `examples/walk.rs` does all three. A terrain's north-west corner is at its origin, with x east,
//! y up and z south, in metres.

#![warn(missing_docs)]

mod asset;
mod ground;
mod meshing;
mod quadtree;
mod streaming;

use bevy::asset::io::file::FileAssetReader;
use bevy::prelude::*;

pub use asset::TerrainGraph;
pub use ground::Ground;
pub use orogen;
pub use streaming::{Terrain, TerrainChunk, TerrainProgress, TerrainViewer};

/// Add it after Bevy's own plugins. Graphs reload when Bevy's feature `file_watcher` is on.
#[derive(Default)]
pub struct OrogenPlugin;

impl Plugin for OrogenPlugin {
    fn build(&self, app: &mut App) {
        let assets =
            app.get_added_plugins::<AssetPlugin>().first().map(|assets| assets.file_path.clone());
        let folder = FileAssetReader::get_base_path()
            .join(assets.expect("OrogenPlugin should come after AssetPlugin"));
        app.init_asset::<TerrainGraph>()
            .register_asset_loader(asset::GraphLoader::new(folder))
            .add_systems(Update, (streaming::notice_changes, streaming::stream).chain());
    }
}
