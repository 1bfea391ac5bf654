//! The tiles in a cache folder, which many processes and machines share.
//!
//! A tile has the same bits wherever it is made, so it does not matter whose copy is kept, or when
//! one is removed. A file holds the tile's words, and then a checksum.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use orogen_base::digest::Digest;
use orogen_base::error::{Error, Result};
use orogen_base::files;
use orogen_base::progress::Progress;

use super::folder::lock;

const EXTENSION: &str = "tile";
/// A sweep leaves this fraction of the budget free, and the next comes when that has been written.
const SLACK: f64 = 1.0 / 32.0;

pub struct TileFolder {
    path: PathBuf,
    /// Of the program, since a correction changes tiles without a new revision.
    code: Digest,
    room: Mutex<Room>,
}

/// In bytes.
#[derive(Default)]
struct Room {
    /// What may be written before the next sweep.
    allowed: u64,
    /// What is on its way, and so unseen by a sweep.
    writing: u64,
}

impl TileFolder {
    pub fn new(cache_folder: &Path, code: Digest) -> Self {
        Self { path: cache_folder.join("tiles"), code, room: Mutex::default() }
    }

    /// `budget` is in bytes.
    pub fn get_or_make(
        &self,
        key: Digest,
        budget: u64,
        progress: &Progress,
        make: impl FnOnce() -> Vec<u32>,
    ) -> Result<Vec<u32>> {
        let name = key.and(self.code);
        let path = self.path.join(format!("{name}.{EXTENSION}"));
        if let Some(words) = read(&path, name) {
            return Ok(words);
        }
        fs::create_dir_all(&self.path).map_err(Error::io("create", &self.path))?;
        // Where locks work, they keep two shards from making one tile.
        let lock_path = path.with_extension("lock");
        let held = lock(&lock_path, || progress.check())?;
        let words = read(&path, name).map_or_else(
            || {
                let words = make();
                self.write(&path, name, &words, budget).map(|()| words)
            },
            Ok,
        );
        drop(held);
        // Whoever still waits for it will find the tile.
        _ = fs::remove_file(lock_path);
        words
    }

    fn write(&self, path: &Path, name: Digest, words: &[u32], budget: u64) -> Result<()> {
        let mut bytes: Vec<_> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        bytes.extend(name.with(&bytes).0.to_le_bytes());
        let size = bytes.len() as u64;
        let slack = ((SLACK * budget as f64) as u64).max(size);
        let Some(kept) = budget.checked_sub(slack) else { return Ok(()) };
        let mut room = self.room();
        if room.allowed < size {
            self.sweep(kept.saturating_sub(room.writing));
            room.allowed = slack;
        }
        *room = Room { allowed: room.allowed - size, writing: room.writing + size };
        drop(room);
        let result = files::write_atomically(path, &bytes);
        self.room().writing -= size;
        result
    }

    fn room(&self) -> MutexGuard<'_, Room> {
        self.room.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Removes the tiles that have gone unused for longest, until the rest take at most `kept`
    /// bytes. Another process may be doing the same, so a file that is gone is no fault.
    fn sweep(&self, kept: u64) {
        let describe = |entry: fs::DirEntry| {
            let path = entry.path();
            let metadata = entry.metadata().ok().filter(|_| is_a_tile(&path))?;
            Some((metadata.modified().ok()?, metadata.len(), path))
        };
        let entries = fs::read_dir(&self.path).into_iter().flatten().flatten();
        let mut tiles: Vec<_> = entries.filter_map(describe).collect();
        tiles.sort_unstable();
        let mut total = 0;
        for (_, size, path) in tiles.into_iter().rev() {
            total += size;
            if total > kept {
                _ = fs::remove_file(path);
            }
        }
    }
}

/// Nothing else is ever removed, whatever folder the user has named.
fn is_a_tile(path: &Path) -> bool {
    let stem = path.file_stem().and_then(|stem| stem.to_str()).unwrap_or("");
    files::extension(path) == EXTENSION
        && stem.len() == 32
        && stem.bytes().all(|letter| letter.is_ascii_hexdigit())
}

/// None if it is missing or damaged.
fn read(path: &Path, name: Digest) -> Option<Vec<u32>> {
    let bytes = fs::read(path).ok()?;
    let (contents, checksum) = bytes.split_last_chunk()?;
    if name.with(contents).0 != u128::from_le_bytes(*checksum) {
        return None;
    }
    // It marks the tile as used, where the folder allows that.
    _ = File::options()
        .write(true)
        .open(path)
        .and_then(|file| file.set_modified(SystemTime::now()));
    Some(contents.as_chunks().0.iter().map(|word| u32::from_le_bytes(*word)).collect())
}
