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

    pub fn inspect_picture(path: &Path) -> Result<Self, ReadError> {
        let (header, contents) = (super::picture::header(path)?, files::fingerprint(path, limits::IMAGE_BYTES)?);
        Ok(Self { path: path.to_owned(), header, hints: SidecarHints::default(), digest: contents, contents })
    }

    /// What was read will be cached under the digest, so it must be what that was taken of.
    fn require_unchanged(&self) -> Result<(), ReadError> {
        if files::fingerprint(&self.path, limits::IMAGE_BYTES)? == self.contents {
            Ok(())
        } else {
            Err(ReadError::Changed(self.path.clone()))
        }
    }

    /// A picture's red, green and blue, from 0 to 1.
    pub fn colors(&self) -> Result<[Grid; 3], ReadError> {
        let picture = super::picture::picture(&self.path)?;
        self.require_unchanged()?;
        let size = [picture.width(), picture.height()].map(|side| side as usize);
        Ok([0, 1, 2]
            .map(|channel| Grid::from_fn(size, |x, y| f32::from(picture[(x as u32, y as u32)][channel]) / 255.0)))
    }

    /// The samples as the file stores them, north row first, with NaN where there is no data. At least one is known.
    pub fn samples(&self) -> Result<Grid, ReadError> {
        let mut samples = super::samples(&self.path, Some(self.header.size[0]))?;
        self.require_unchanged()?;
        if samples.values.iter().all(|value| value.is_nan()) {
            return Err(ReadError::NoData(self.path.clone()));
        }
        if self.hints.south_row_first {
            samples.values = samples.values.rchunks(samples.width).flatten().copied().collect();
        }
        Ok(samples)
    }
}
