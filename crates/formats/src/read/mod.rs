//! Readers for heightmaps, elevation data and pictures.

mod ascii;
pub mod dem;
pub mod map;
mod picture;
mod superseded;

use std::path::{Path, PathBuf};

use dem::Dem;
use orogen_base::digest::Digest;
use orogen_base::error::{Cause, Error, Refusal};
use orogen_base::{files, limits};
pub use picture::{PICTURE_EXTENSIONS, PictureFile, picture};
pub use superseded::BareFile;

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error(transparent)]
    File(#[from] Error),
    #[error("cannot read {}: {cause}", .path.display())]
    Contents { path: PathBuf, cause: Cause },
    #[error("{} has no data in any cell", .0.display())]
    NoData(PathBuf),
    #[error("{} changed while it was being read", .0.display())]
    Changed(PathBuf),
}

impl Refusal for ReadError {}

/// What a node imports, as far as it is known without keeping its samples.
#[derive(Debug)]
pub enum ImportedFile {
    Dem(Dem),
    Picture(PictureFile),
    Map(map::MapFile),
    /// With what the newest revision makes of it.
    Bare(BareFile, Option<Dem>),
}

impl ImportedFile {
    pub fn path(&self) -> &Path {
        &self.paths()[0]
    }

    /// At least one.
    pub fn paths(&self) -> &[PathBuf] {
        match self {
            Self::Dem(dem) => &dem.paths,
            Self::Picture(picture) => std::slice::from_ref(&picture.path),
            Self::Map(map) => std::slice::from_ref(&map.path),
            Self::Bare(bare, _) => std::slice::from_ref(&bare.path),
        }
    }

    /// Changes when the files do, however they are read.
    pub fn contents(&self) -> Digest {
        match self {
            Self::Dem(dem) => dem.contents,
            Self::Picture(picture) => picture.digest,
            Self::Map(map) => map.digest,
            Self::Bare(bare, _) => bare.contents,
        }
    }

    /// Changes when the samples do.
    pub fn digest(&self) -> Digest {
        match self {
            Self::Dem(dem) => dem.digest,
            Self::Picture(picture) => picture.digest,
            Self::Map(map) => map.digest,
            Self::Bare(bare, _) => bare.digest,
        }
    }

    pub fn dem(&self) -> Option<&Dem> {
        if let Self::Dem(dem) = self { Some(dem) } else { None }
    }
}

/// What was read will be cached under a digest, so it must be what that was taken of.
fn require_unchanged(path: &Path, contents: Digest) -> Result<(), ReadError> {
    if files::fingerprint(path, limits::IMAGE_BYTES)? == contents {
        Ok(())
    } else {
        Err(ReadError::Changed(path.to_owned()))
    }
}

fn open(path: &Path) -> std::io::Result<std::io::BufReader<std::fs::File>> {
    std::fs::File::open(path).map(std::io::BufReader::new)
}
