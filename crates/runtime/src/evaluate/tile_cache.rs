//! The tiles of every paged node, in memory and in any cache folder.

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use orogen_base::digest::Digest;
use orogen_base::error::Result;
use orogen_base::progress::Progress;
use orogen_base::tiles::{Tile, TileStore};

use super::cache::{Cache, Demand};
use super::tile_folder::TileFolder;

pub struct TileBudgets {
    pub memory_megabytes: u32,
    pub folder_megabytes: u32,
}

impl TileBudgets {
    pub const USUAL: Self = Self { memory_megabytes: 600, folder_megabytes: 20_000 };
}

pub struct TileCache {
    tiles: Cache<Arc<Tile>>,
    folder: Mutex<Option<Arc<TileFolder>>>,
    folder_bytes: AtomicU64,
    made: AtomicU64,
}

fn bytes_of(megabytes: u32) -> u64 {
    1_000_000 * u64::from(megabytes)
}

/// At least a byte, so that every entry weighs something.
fn memory_budget(megabytes: u32) -> usize {
    bytes_of(megabytes).max(1).try_into().unwrap_or(usize::MAX / 2)
}

impl Default for TileCache {
    fn default() -> Self {
        let TileBudgets { memory_megabytes, folder_megabytes } = TileBudgets::USUAL;
        Self {
            tiles: Cache::with_demand(memory_budget(memory_megabytes), Demand::of_shared),
            folder: Mutex::default(),
            folder_bytes: bytes_of(folder_megabytes).into(),
            made: AtomicU64::new(0),
        }
    }
}

impl TileCache {
    /// `code` is a digest of the program.
    pub(super) fn use_folder(&self, cache_folder: &Path, code: Digest) {
        let folder = Arc::new(TileFolder::new(cache_folder, code));
        *self.folder.lock().unwrap_or_else(PoisonError::into_inner) = Some(folder);
    }

    pub fn set_memory_budget(&self, megabytes: u32) {
        self.tiles.set_budget(memory_budget(megabytes));
    }

    pub fn set_folder_budget(&self, megabytes: u32) {
        self.folder_bytes.store(bytes_of(megabytes), Ordering::Relaxed);
    }

    /// Whether so many megabytes of tiles can be kept, in memory or in a folder.
    pub fn holds(&self, megabytes: f64) -> bool {
        let has_folder = self.folder.lock().unwrap_or_else(PoisonError::into_inner).is_some();
        let in_folder = u64::from(has_folder) * self.folder_bytes.load(Ordering::Relaxed);
        1e6 * megabytes <= in_folder.max(self.tiles.budget() as u64) as f64
    }

    pub fn tiles_made(&self) -> u64 {
        self.made.load(Ordering::Relaxed)
    }

    /// In memory.
    pub fn bytes(&self) -> usize {
        self.tiles.weight()
    }
}

impl TileStore for TileCache {
    fn get(&self, key: Digest) -> Option<Arc<Tile>> {
        self.tiles.get(key)
    }

    fn keep(&self, tile: Tile) -> Arc<Tile> {
        let tile = Arc::new(tile);
        self.tiles.insert(tile.key, tile.clone(), tile.bytes());
        tile
    }

    fn get_or_make(
        &self,
        key: Digest,
        progress: &Progress,
        make: Box<dyn FnOnce() -> Vec<u32> + '_>,
    ) -> Result<Arc<Tile>> {
        let counted = || {
            self.made.fetch_add(1, Ordering::Relaxed);
            make()
        };
        let fetch = || {
            progress.check()?;
            let folder = self.folder.lock().unwrap_or_else(PoisonError::into_inner).clone();
            let budget = self.folder_bytes.load(Ordering::Relaxed);
            let words = match folder {
                Some(folder) => folder.get_or_make(key, budget, progress, counted)?,
                None => counted(),
            };
            let tile = Tile { key, words };
            let bytes = tile.bytes();
            Ok((Arc::new(tile), bytes))
        };
        self.tiles.get_or_make(key, || progress.check(), fetch)
    }
}
