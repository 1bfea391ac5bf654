//! A folder of prepared grids that many processes and machines share.
//!
//! The first to publish a grid wins, and everyone else reads that one, even after computing their
//! own. So unlike GPUs agree, and nothing depends on file locks working across a network.

use std::fs::{File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use orogen_base::digest::Digest;
use orogen_base::error::{Error, Result};
use orogen_base::files::PendingFile;
use orogen_base::grid::Grid;
use orogen_nodes::{Prepared, Table};

/// Starts every file.
const SIGNATURE: &[u8; 16] = b"orogen grids 002";

#[derive(Clone)]
pub struct SharedFolder(PathBuf);

impl SharedFolder {
    pub fn open(path: &Path) -> Result<Self> {
        fs::create_dir_all(path).map_err(Error::io("create", path))?;
        Ok(Self(path.to_owned()))
    }

    pub fn get_or_make(
        &self,
        key: Digest,
        waiting: impl Fn() -> Result<()>,
        make: impl FnOnce() -> Result<Prepared>,
    ) -> Result<Prepared> {
        let path = self.0.join(format!("{key}.grid"));
        let published = || decode(&fs::read(&path).ok()?);
        if let Some(prepared) = published() {
            return Ok(prepared);
        }
        // Where locks work, they save the others from repeating the simulation.
        let lock = lock(&path.with_extension("lock"), waiting)?;
        let damaged = path.exists();
        if let Some(prepared) = published() {
            return Ok(prepared);
        }
        let prepared = make()?;
        let file = PendingFile::create(&path)?;
        encode(file.file(), &prepared).map_err(Error::io("write", &path))?;
        let won =
            if damaged { file.commit().map(|()| true) } else { file.commit_unless_present() }?;
        drop(lock);
        Ok(if won { prepared } else { published().unwrap_or(prepared) })
    }
}

/// None where the file system has no locks. `waiting` is called while another holds it.
pub(super) fn lock(path: &Path, waiting: impl Fn() -> Result<()>) -> Result<Option<File>> {
    const PATIENCE: Duration = Duration::from_millis(20);
    let Ok(file) = File::create(path) else { return Ok(None) };
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(Some(file)),
            Err(TryLockError::Error(_)) => return Ok(None),
            Err(TryLockError::WouldBlock) => waiting()?,
        }
        std::thread::sleep(PATIENCE);
    }
}

/// The signature; width, height, channels, rows and work as `u32`; the numbers; a checksum of all
/// before it.
fn encode(mut file: &File, prepared: &Prepared) -> io::Result<()> {
    let [width, height] = prepared.channels.first().map_or([0, 0], Grid::size);
    let mut bytes = SIGNATURE.to_vec();
    bytes.extend(
        [
            width,
            height,
            prepared.channels.len(),
            prepared.table.rows.len(),
            prepared.table.work as usize,
        ]
        .into_iter()
        .flat_map(|count| (count as u32).to_le_bytes()),
    );
    let numbers = prepared
        .channels
        .iter()
        .flat_map(|channel| &channel.values)
        .chain(prepared.table.rows.as_flattened());
    bytes.extend(numbers.flat_map(|number| number.to_le_bytes()));
    file.write_all(&bytes)?;
    file.write_all(&Digest::of(&bytes).0.to_le_bytes())
}

fn decode(bytes: &[u8]) -> Option<Prepared> {
    let (contents, checksum) =
        bytes.split_last_chunk().filter(|(contents, _)| contents.starts_with(SIGNATURE))?;
    if Digest::of(contents).0 != u128::from_le_bytes(*checksum) {
        return None;
    }
    let (counts, numbers) = contents[SIGNATURE.len()..].as_chunks::<4>().0.split_first_chunk()?;
    let [width, height, layers, rows, work] =
        counts.map(|count| u32::from_le_bytes(count) as usize);
    let numbers: Vec<_> = numbers.iter().map(|number| f32::from_le_bytes(*number)).collect();
    let (grids, table) = numbers
        .split_at_checked(width.checked_mul(height)?.checked_mul(layers)?)
        .filter(|(_, table)| table.len() == 4 * rows)?;
    let layers = grids
        .chunks((width * height).max(1))
        .map(|values| Grid { width, height, values: values.to_vec() })
        .collect();
    Some(Prepared {
        channels: layers,
        paged: None,
        table: Table { earlier: None, rows: table.as_chunks().0.to_vec(), work: work as u64 },
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_wait_for_anothers_lock_can_be_cancelled() {
        let folder = tempfile::tempdir().unwrap();
        let shared = SharedFolder::open(folder.path()).unwrap();
        let make = || {
            let second = shared.get_or_make(Digest(1), || Err(Error::Cancelled), || unreachable!());
            assert!(matches!(second, Err(Error::Cancelled)));
            Ok(Prepared::default())
        };
        shared.get_or_make(Digest(1), || Ok(()), make).unwrap();
    }
}
