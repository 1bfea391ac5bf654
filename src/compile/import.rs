//! What an Import node's file is, found out without reading its samples.

use std::path::{Path, PathBuf};

use super::Digest;
use crate::files;
use crate::formats::read::{self, Header, Sidecar};

#[derive(Debug)]
pub struct ImportedFile {
    pub path: PathBuf,
    pub header: Header,
    pub sidecar: Sidecar,
    /// Changes when the samples do.
    pub digest: Digest,
}

impl ImportedFile {
    /// `width` is 0 unless the node gives the row length of a file with no header.
    pub fn inspect(path: &Path, width: usize) -> Result<Self, String> {
        let sidecar = Sidecar::beside(path)?;
        let header = read::header(path, Some(width).filter(|width| *width > 0).or(sidecar.width))?;
        let layout = format!("{} {:?} {}", files::extension(path), header.size, sidecar.south_row_first);
        let digest = files::fingerprint(path).map_or_else(Digest::default, Digest).with(layout.as_bytes());
        Ok(Self { path: path.to_owned(), header, sidecar, digest })
    }

    /// Whether the samples are taken as metres, under the node's `units`.
    pub fn is_metres(&self, units: &str) -> bool {
        units == "Metres" || (units == "Auto" && self.header.holds_metres)
    }
}
