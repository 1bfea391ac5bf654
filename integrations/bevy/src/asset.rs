//! A graph file as an asset.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use bevy::asset::io::{AssetSourceId, Reader};
use bevy::asset::{AssetLoader, LoadContext};
use bevy::prelude::*;
use bevy::tasks::AsyncComputeTaskPool;
use orogen::{Device, Engine, Graph};

/// In bytes. To be watched, a file has to be read whole.
const LARGEST_WATCHED: u64 = 64 << 20;

/// A graph whose simulations have run. If a later save has a mistake, that is logged and this one
/// stays.
#[derive(Asset, TypePath, Clone)]
pub struct TerrainGraph {
    graph: Arc<Graph>,
    query: Arc<orogen::Query>,
}

impl TerrainGraph {
    /// For a graph that is made in code. It takes as long as the graph's simulations do.
    pub fn new(engine: &Engine, graph: Graph) -> orogen::Result<Self> {
        Ok(Self { query: Arc::new(engine.query(&graph)?), graph: Arc::new(graph) })
    }

    /// The graph itself.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Heights, normals, materials and water, in the terrain's own metres.
    pub fn query(&self) -> &orogen::Query {
        &self.query
    }

    /// It is not at the origin in a world that has been grown or cropped.
    pub(crate) fn corner(&self) -> Vec2 {
        Vec2::from(self.graph.world_corner().map(|metres| metres as f32))
    }

    /// A part of the map, in the terrain's own metres.
    pub(crate) fn placed(&self, area: Rect) -> Rect {
        Rect { min: area.min + self.corner(), max: area.max + self.corner() }
    }

    pub(crate) fn bounds(&self) -> Rect {
        self.placed(Rect { min: Vec2::ZERO, max: self.size() })
    }

    pub(crate) fn size(&self) -> Vec2 {
        Vec2::from(self.graph.world_size().map(|side| side as f32))
    }
}

#[derive(TypePath)]
pub struct GraphLoader {
    /// Orogen reads a graph's presets and elevation data from the disk itself.
    folder: PathBuf,
    /// Kept, so that a reload redoes only what the edit affects. Loads take turns, so the last one
    /// has the newest text.
    engine: Arc<Mutex<Option<Engine>>>,
}

impl GraphLoader {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder: folder.canonicalize().unwrap_or(folder), engine: Arc::default() }
    }
}

/// On the CPU, which leaves the GPU to the game and gives every player the same ground.
fn load(engine: &Mutex<Option<Engine>>, path: &Path) -> orogen::Result<TerrainGraph> {
    let mut engine = engine.lock().unwrap_or_else(PoisonError::into_inner);
    let engine = match &mut *engine {
        Some(engine) => engine,
        none => none.insert(Engine::on(Device::Cpu)?),
    };
    TerrainGraph::new(engine, Graph::load(path)?)
}

/// It claims no extension, since other assets are `.ron` too. Bevy picks it by the handle's type.
impl AssetLoader for GraphLoader {
    type Asset = TerrainGraph;
    type Settings = ();
    type Error = BevyError;

    async fn load(
        &self,
        _: &mut dyn Reader,
        (): &(),
        context: &mut LoadContext<'_>,
    ) -> Result<TerrainGraph> {
        if *context.path().source() != AssetSourceId::Default {
            return Err("a terrain graph must be a file in the assets folder".into());
        }
        let engine = self.engine.clone();
        let path = self.folder.join(context.path().path());
        let terrain =
            AsyncComputeTaskPool::get().spawn(async move { load(&engine, &path) }).await?;
        // Bevy reloads an asset when any file that its loader read is saved.
        for file in
            terrain.graph.used_files().into_iter().filter_map(|file| file.canonicalize().ok())
        {
            if let Ok(within) = file.strip_prefix(&self.folder)
                && file.metadata()?.len() <= LARGEST_WATCHED
            {
                context.read_asset_bytes(within.to_owned()).await?;
            }
        }
        Ok(terrain)
    }
}
