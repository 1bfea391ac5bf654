//! A file to import: what it is, found out without decoding it, and then its samples.

use std::path::{Path, PathBuf};

use super::{Header, ReadError, SidecarHints};
use crate::digest::Digest;
use crate::grid::Grid;
use crate::{files, limits};

#[derive(Debug)]
pub struct ImportedFile {
    pub path: PathBuf,
    pub header: Header,
    pub hints: SidecarHints,
    /// Changes when the samples do.
    pub digest: Digest,
    contents: Digest,
}

impl ImportedFile {
    /// `width` is the row length of a file with no header, if the node gives one.
    pub fn inspect(path: &Path, width: Option<usize>) -> Result<Self, ReadError> {
        let hints = SidecarHints::beside(path)?;
        let header = super::header(path, width.or(hints.width))?;
        let layout = format!("{} {:?} {}", files::extension(path), header.size, hints.south_row_first);
        let contents = files::fingerprint(path, limits::IMAGE_BYTES)?;
        Ok(Self { path: path.to_owned(), header, hints, digest: contents.with(layout.as_bytes()), contents })
    }

    /// The samples as the file stores them, north row first, with NaN where there is no data. At least one is known.
    pub fn samples(&self) -> Result<Grid, ReadError> {
        let mut samples = super::samples(&self.path, Some(self.header.size[0]))?;
        // They will be cached under the digest, so they must be the ones that it was taken of.
        if files::fingerprint(&self.path, limits::IMAGE_BYTES)? != self.contents {
            return Err(ReadError::Changed(self.path.clone()));
        }
        if samples.values.iter().all(|value| value.is_nan()) {
            return Err(ReadError::NoData(self.path.clone()));
        }
        if self.hints.south_row_first {
            samples.values = samples.values.rchunks(samples.width).flatten().copied().collect();
        }
        Ok(samples)
    }
}
