//! Knowing a file by its contents.

use std::collections::BTreeMap;
use std::fs::{File, Metadata};
use std::io;
use std::io::{Read, Seek};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::check_size;
use crate::digest::Digest;
use crate::error::{Error, Result};

/// A hash of the whole of a regular file of at most `limit` bytes.
pub fn fingerprint(path: &Path, limit: u64) -> Result<Digest> {
    check_size(path, limit)?;
    File::open(path).and_then(|file| remembered(&file)).map_err(Error::io("read", path))
}

/// Every plan asks for each import's fingerprint, and a large one should not be read every time.
fn remembered(file: &File) -> io::Result<Digest> {
    const MOST_KNOWN: usize = 4096;
    static KNOWN: Mutex<BTreeMap<Stamp, Digest>> = Mutex::new(BTreeMap::new());
    let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    let Some(before) = stamp(&file.metadata()?) else { return digest_of(file) };
    if let Some(digest) = known().get(&before) {
        return Ok(*digest);
    }
    let digest = digest_of(file)?;
    if stamp(&file.metadata()?) == Some(before) {
        let mut known = known();
        if known.len() == MOST_KNOWN {
            known.clear();
        }
        known.insert(before, digest);
    }
    Ok(digest)
}

/// What a write to the file cannot leave as it was.
type Stamp = [i64; 5];

/// A program can put back a file's time of modification, but not its time of change. `None` for a
/// change so recent that the next could fall within the same tick of the file system's clock.
#[cfg(unix)]
fn stamp(file: &Metadata) -> Option<Stamp> {
    use std::os::unix::fs::MetadataExt;
    const SETTLED_SECONDS: i64 = 3;
    let now = std::time::UNIX_EPOCH.elapsed().ok()?.as_secs() as i64;
    (now - file.ctime() > SETTLED_SECONDS).then(|| {
        [file.dev() as i64, file.ino() as i64, file.len() as i64, file.ctime(), file.ctime_nsec()]
    })
}

/// Elsewhere the standard library gives no time of change, so the file is read every time.
#[cfg(not(unix))]
fn stamp(_: &Metadata) -> Option<Stamp> {
    None
}

/// A hash of an open file, from its start.
pub fn digest_of(mut file: &File) -> io::Result<Digest> {
    let mut hasher = xxhash_rust::xxh3::Xxh3::new();
    let mut buffer = vec![0; 1 << 20];
    file.rewind()?;
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(Digest(hasher.digest128())),
            count => hasher.update(&buffer[..count]),
        }
    }
}
