//! How revision 1 of Import reads a file. It must never change.

mod exr;
mod png;
mod raw;
mod tiff;

use std::path::{Path, PathBuf};

use orogen_base::digest::Digest;
use orogen_base::error::Cause;
use orogen_base::grid::Grid;
use orogen_base::{files, limits};
use serde::Deserialize;

use super::{ReadError, ascii, open, require_unchanged};
use crate::{by_extension, sidecar_path};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum FileType {
    Png,
    Tiff,
    Exr,
    Raw(raw::Sample),
    Ascii,
}

const EXTENSIONS: [(&str, FileType); 9] = [
    ("png", FileType::Png),
    ("tif", FileType::Tiff),
    ("tiff", FileType::Tiff),
    ("exr", FileType::Exr),
    ("r16", FileType::Raw(raw::Sample::U16)),
    ("raw", FileType::Raw(raw::Sample::U16)),
    ("r32", FileType::Raw(raw::Sample::F32)),
    ("hgt", FileType::Raw(raw::Sample::Srtm)),
    ("asc", FileType::Ascii),
];

/// What a file says of itself before its samples are read.
#[derive(Clone, Debug)]
pub struct Header {
    pub size: [usize; 2],
    /// For whole-number samples, the value that stands for full height.
    pub full_scale: Option<f32>,
    /// Whether the samples are metres, rather than fractions of a range.
    pub holds_metres: bool,
}

/// The parts of our own sidecar that matter on the way back in.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub struct SidecarHints {
    pub min: Option<f64>,
    pub max: Option<f64>,
    pub width: Option<usize>,
    pub south_row_first: bool,
}

impl SidecarHints {
    /// The sidecar beside `path`; an empty one if there is none.
    pub fn beside(path: &Path) -> Result<Self, ReadError> {
        let path = sidecar_path(path);
        if !path.exists() {
            return Ok(Self::default());
        }
        serde_json::from_str(&files::read_text(&path)?)
            .map_err(|error| ReadError::Contents { path, cause: error.into() })
    }
}

/// Reads just enough to know what the file holds. A file with no header needs `width` unless it is
/// square.
fn header(path: &Path, width: Option<usize>) -> Result<Header, ReadError> {
    guarded(path, |kind| {
        let header = match kind {
            FileType::Png => png::header(path),
            FileType::Tiff => tiff::header(path),
            FileType::Exr => exr::header(path),
            FileType::Raw(sample) => raw::header(path, sample, width),
            FileType::Ascii => {
                ascii::size(path).map(|size| Header { size, full_scale: None, holds_metres: true })
            }
        }?;
        let [width, height] = header.size;
        if header.size.iter().any(|side| !(2..=limits::IMAGE_SIDE as usize).contains(side)) {
            return Err(format!(
                "it has {width}×{height} samples, and the limit is from 2 to {} a side",
                limits::IMAGE_SIDE
            )
            .into());
        }
        Ok(header)
    })
}

/// The samples as the file stores them, north row first, with NaN where there is no data.
fn samples(path: &Path, width: Option<usize>) -> Result<Grid, ReadError> {
    let [width, height] = header(path, width)?.size;
    guarded(path, |kind| {
        let mut values = match kind {
            FileType::Png => png::samples(path),
            FileType::Tiff => tiff::samples(path),
            FileType::Exr => exr::samples(path),
            FileType::Raw(sample) => raw::samples(path, sample),
            FileType::Ascii => ascii::samples(path),
        }?;
        if values.len() != width * height {
            return Err(format!(
                "it should hold {width}×{height} = {} samples, but holds {}",
                width * height,
                values.len()
            )
            .into());
        }
        // Tools mark missing floats with the largest magnitude that they can.
        for value in values.iter_mut().filter(|value| f64::from(value.abs()) > limits::MAGNITUDE) {
            *value = f32::NAN;
        }
        Ok(Grid { width, height, values })
    })
}

/// Runs a reader on a file of a sane type and size, and puts the file's name on any error.
fn guarded<T>(
    path: &Path,
    read: impl FnOnce(FileType) -> Result<T, Cause>,
) -> Result<T, ReadError> {
    files::check_size(path, limits::IMAGE_BYTES)?;
    let contents = by_extension(path, &EXTENSIONS).map_err(Cause::from).and_then(read);
    contents.map_err(|cause| ReadError::Contents { path: path.to_owned(), cause })
}

#[derive(Debug)]
pub struct BareFile {
    pub path: PathBuf,
    pub header: Header,
    pub hints: SidecarHints,
    /// Changes when the samples do.
    pub digest: Digest,
    pub(super) contents: Digest,
}

impl BareFile {
    /// `width` is the row length of a file with no header, if the node gives one.
    pub fn inspect(path: &Path, width: Option<usize>) -> Result<Self, ReadError> {
        let hints = SidecarHints::beside(path)?;
        let header = header(path, width.or(hints.width))?;
        let layout =
            format!("{} {:?} {}", files::extension(path), header.size, hints.south_row_first);
        let contents = files::fingerprint(path, limits::IMAGE_BYTES)?;
        Ok(Self {
            path: path.to_owned(),
            header,
            hints,
            digest: contents.with(layout.as_bytes()),
            contents,
        })
    }

    /// The samples as the file stores them, north row first, with NaN where there is no data. At
    /// least one is known.
    pub fn samples(&self) -> Result<Grid, ReadError> {
        let mut samples = samples(&self.path, Some(self.header.size[0]))?;
        require_unchanged(&self.path, self.contents)?;
        if samples.values.iter().all(|value| value.is_nan()) {
            return Err(ReadError::NoData(self.path.clone()));
        }
        if self.hints.south_row_first {
            samples.values = samples.values.rchunks(samples.width).flatten().copied().collect();
        }
        Ok(samples)
    }
}
