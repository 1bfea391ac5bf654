//! Readers for heightmaps and elevation data.

mod ascii;
mod exr;
mod png;
mod raw;
mod tiff;

use std::path::Path;

use serde::Deserialize;

use crate::grid::Grid;
use crate::{files, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Png,
    Tiff,
    Exr,
    Raw(raw::Sample),
    Ascii,
}

const EXTENSIONS: [(&str, Kind); 9] = [
    ("png", Kind::Png),
    ("tif", Kind::Tiff),
    ("tiff", Kind::Tiff),
    ("exr", Kind::Exr),
    ("r16", Kind::Raw(raw::Sample::U16)),
    ("raw", Kind::Raw(raw::Sample::U16)),
    ("r32", Kind::Raw(raw::Sample::F32)),
    ("hgt", Kind::Raw(raw::Sample::Srtm)),
    ("asc", Kind::Ascii),
];

#[cfg(feature = "editor")]
pub fn extensions() -> [&'static str; 9] {
    EXTENSIONS.map(|(extension, _)| extension)
}

/// What a file says of itself before its samples are read.
#[derive(Clone, Debug)]
pub struct Header {
    pub size: [usize; 2],
    /// For whole-number samples, the value that stands for full height.
    pub full_scale: Option<f32>,
    /// Whether the samples are metres, rather than shares of a range.
    pub holds_metres: bool,
}

/// The parts of our own sidecar that matter on the way back in.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub struct Sidecar {
    pub min: Option<f64>,
    pub max: Option<f64>,
    pub width: Option<usize>,
    pub south_row_first: bool,
}

impl Sidecar {
    /// The sidecar beside `path`; an empty one if there is none.
    pub fn beside(path: &Path) -> Result<Self, String> {
        let path = super::sidecar_path(path);
        if !path.exists() {
            return Ok(Self::default());
        }
        let text = files::read_text(&path).map_err(|error| error.to_string())?;
        serde_json::from_str(&text).map_err(|error| format!("{}: {error}", path.display()))
    }
}

/// Reads just enough to know what the file holds. A file with no header needs `width` unless it is square.
pub fn header(path: &Path, width: Option<usize>) -> Result<Header, String> {
    guarded(path, |kind| {
        let header = match kind {
            Kind::Png => png::header(path),
            Kind::Tiff => tiff::header(path),
            Kind::Exr => exr::header(path),
            Kind::Raw(sample) => raw::header(path, sample, width),
            Kind::Ascii => ascii::header(path),
        }?;
        let [width, height] = header.size;
        if header.size.iter().any(|side| !(2..=limits::IMAGE_SIDE as usize).contains(side)) {
            return Err(format!(
                "it has {width}×{height} samples, and the limit is from 2 to {} a side",
                limits::IMAGE_SIDE
            ));
        }
        Ok(header)
    })
}

/// The samples as the file stores them, north row first, with NaN where there is no data.
pub fn samples(path: &Path, width: Option<usize>) -> Result<Grid, String> {
    let [width, height] = header(path, width)?.size;
    guarded(path, |kind| {
        let mut values = match kind {
            Kind::Png => png::samples(path),
            Kind::Tiff => tiff::samples(path),
            Kind::Exr => exr::samples(path),
            Kind::Raw(sample) => raw::samples(path, sample),
            Kind::Ascii => ascii::samples(path),
        }?;
        if values.len() != width * height {
            return Err(format!(
                "it should hold {width}×{height} = {} samples, but holds {}",
                width * height,
                values.len()
            ));
        }
        // Tools mark missing floats with the largest magnitude that they can.
        values
            .iter_mut()
            .filter(|value| f64::from(value.abs()) > limits::MAGNITUDE)
            .for_each(|value| *value = f32::NAN);
        Ok(Grid { width, height, values })
    })
}

/// Runs a reader on a file of a sane kind and size, and puts the file's name on any error.
fn guarded<T>(path: &Path, read: impl FnOnce(Kind) -> Result<T, String>) -> Result<T, String> {
    files::check_size(path, limits::IMAGE_BYTES).map_err(|error| error.to_string())?;
    super::by_extension(path, &EXTENSIONS)
        .and_then(read)
        .map_err(|cause| format!("cannot read {}: {cause}", path.display()))
}

fn describe(error: impl ToString) -> String {
    error.to_string()
}

fn open(path: &Path) -> Result<std::io::BufReader<std::fs::File>, String> {
    std::fs::File::open(path).map(std::io::BufReader::new).map_err(describe)
}
