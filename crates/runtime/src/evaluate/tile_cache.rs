//! The tiles of every paged node, in memory.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use orogen_base::digest::Digest;
use orogen_base::error::Result;
use orogen_base::progress::Progress;
use orogen_base::tiles::{Tile, TileStore};

use super::cache::{Cache, Demand};

const BUDGET_BYTES: usize = 400 << 20;

pub struct TileCache {
    tiles: Cache<Arc<Tile>>,
    made: AtomicU64,
}

impl Default for TileCache {
    fn default() -> Self {
        Self { tiles: Cache::with_demand(BUDGET_BYTES, Demand::of_shared), made: AtomicU64::new(0) }
    }
}

impl TileCache {
    pub fn tiles_made(&self) -> u64 {
        self.made.load(Ordering::Relaxed)
    }
}

impl TileStore for TileCache {
    fn get(&self, key: Digest) -> Option<Arc<Tile>> {
        self.tiles.get(key)
    }

    fn get_or_make(
        &self,
        key: Digest,
        progress: &Progress,
        make: Box<dyn FnOnce() -> Vec<u32> + '_>,
    ) -> Result<Arc<Tile>> {
        let make = || {
            progress.check()?;
            let tile = Tile { key, words: make() };
            self.made.fetch_add(1, Ordering::Relaxed);
            let bytes = tile.bytes();
            Ok((Arc::new(tile), bytes))
        };
        self.tiles.get_or_make(key, || progress.check(), make)
    }
}
