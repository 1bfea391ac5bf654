//! Results that are made a square at a time, and where they are kept.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use glam::{IVec2, UVec2};

use crate::digest::Digest;
use crate::error::Result;
use crate::progress::Progress;
use crate::values::Row;

/// Only its maker knows what the numbers mean, so one store can keep tiles of every sort.
#[derive(Debug, PartialEq)]
pub struct Tile {
    /// Of all that it was made from.
    pub key: Digest,
    pub words: Vec<u32>,
}

impl Tile {
    /// For a tile that a shader reads.
    pub fn rows(&self) -> &[Row] {
        bytemuck::cast_slice(&self.words)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..])
    }
}

pub trait TileStore: Send + Sync {
    fn get(&self, key: Digest) -> Option<Arc<Tile>>;

    /// Holds a tile that is too quick to make to be worth a file.
    fn keep(&self, tile: Tile) -> Arc<Tile>;

    /// Waits if another thread is making the same tile. So `make` must keep to its own thread:
    /// while it waited for a pool, it might be handed that other thread's work, and wait for
    /// itself.
    fn get_or_make(
        &self,
        key: Digest,
        progress: &Progress,
        make: Box<dyn FnOnce() -> Vec<u32> + '_>,
    ) -> Result<Arc<Tile>>;
}

/// One node's pages by their place, for as long as the store keeps them.
pub struct KeptPages<Place> {
    store: Arc<dyn TileStore>,
    keys: Mutex<HashMap<Place, Digest>>,
}

impl<Place: Eq + Hash> KeptPages<Place> {
    pub fn new(store: Arc<dyn TileStore>) -> Self {
        Self { store, keys: Mutex::default() }
    }

    pub fn get(&self, place: &Place) -> Option<Arc<Tile>> {
        let key = self.keys().get(place).copied();
        self.store.get(key?)
    }

    pub fn keep(&self, place: Place, rows: Vec<Row>) -> Arc<Tile> {
        let key = Digest::of(bytemuck::cast_slice(&rows));
        self.keys().insert(place, key);
        self.store.keep(Tile { key, words: bytemuck::cast_vec(rows.into_flattened()) })
    }

    pub fn get_or_make(
        &self,
        place: Place,
        make: impl FnOnce() -> Result<Vec<Row>>,
    ) -> Result<Arc<Tile>> {
        self.get(&place).map_or_else(|| Ok(self.keep(place, make()?)), Ok)
    }

    /// For a page whose key is known before it is made, so that the store may have it already.
    pub fn get_or_make_by_key(
        &self,
        place: Place,
        key: Digest,
        progress: &Progress,
        make: impl FnOnce() -> Vec<u32>,
    ) -> Result<Arc<Tile>> {
        let tile = self.store.get_or_make(key, progress, Box::new(make))?;
        self.keys().insert(place, key);
        Ok(tile)
    }

    fn keys(&self) -> MutexGuard<'_, HashMap<Place, Digest>> {
        self.keys.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// How a lattice of square cells is cut into tiles. Cell (0, 0) has its north-west corner at the
/// origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tiling {
    /// Metres: a power of two.
    pub cell: f32,
    /// The first cell of the first tile.
    pub first: IVec2,
    /// Cells along each side of a tile.
    pub side: IVec2,
    /// Tiles across and down.
    pub count: UVec2,
    /// Metres beyond the map that can be read. Past that, the land is mirrored.
    pub margin: f32,
}

impl Tiling {
    /// The tile that holds a position in metres, or else the nearest.
    pub fn tile_at(&self, position: [f64; 2]) -> UVec2 {
        let cells = glam::DVec2::from(position) / f64::from(self.cell) - self.first.as_dvec2();
        (cells / self.side.as_dvec2()).as_uvec2().min(self.count - 1)
    }
}
