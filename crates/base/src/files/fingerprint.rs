//! Knowing a file by its contents.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::io::{Read, Seek};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::{Stamp, check_size};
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
    let Some(before) = Stamp::of(file).filter(Stamp::is_settled) else { return digest_of(file) };
    if let Some(digest) = known().get(&before) {
        return Ok(*digest);
    }
    let digest = digest_of(file)?;
    if Stamp::of(file) == Some(before) {
        let mut known = known();
        if known.len() == MOST_KNOWN {
            known.clear();
        }
        known.insert(before, digest);
    }
    Ok(digest)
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
