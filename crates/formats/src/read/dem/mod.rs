//! Elevation data of any format, in one file or several, as one grid in metres with its place on
//! the Earth.
//!
//! Each format's reader makes a [`raster::Raster`] of bare samples. `heights` turns one into
//! heights, guessing where it must, and `mosaic` joins them.

mod alpha;
mod archive;
mod companions;
mod esri;
mod exr;
#[cfg(test)]
mod fuzzing;
mod heights;
mod images;
mod mosaic;
mod opening;
mod raster;
mod raw;
mod terrain_files;
mod tiff;
mod vrt;
mod xyz;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

pub use alpha::Alpha;
use glam::DVec2;
pub use opening::{EXTENSIONS, files_read};
use orogen_base::digest::Digest;
use orogen_base::grid::Grid;
use orogen_base::values::Georeference;
use orogen_base::{files, limits};
pub use raw::{ByteOrder, RawSample};
use strum::{VariantArray, VariantNames};

use super::ReadError;

/// What the samples stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, VariantArray, VariantNames)]
pub enum Units {
    #[default]
    Auto,
    Metres,
    Range,
    Feet,
    SurveyFeet,
    Decimetres,
    Centimetres,
    TerrainRgb,
    Terrarium,
}

/// How files are read. A fix that moves heights must leave saved terrains as they were.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Rules {
    #[default]
    Current,
    /// Those of the nodes that format version 2 brought.
    Version2,
}

impl Rules {
    /// Whether something that version 2 misreads is read right. If it is not, a note says so.
    fn heeds(self, what: &str, notes: &mut Vec<String>) -> bool {
        if self == Self::Version2 {
            notes.push(format!(
                "{what}, which this revision of the node misreads; orogen upgrade mends that"
            ));
        }
        self == Self::Current
    }
}

/// What the user has settled. The rest is read from the files, or guessed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ReadOptions {
    pub rules: Rules,
    pub units: Units,
    pub alpha: Alpha,
    /// From 1.
    pub band: Option<usize>,
    pub no_data: Option<f64>,
    pub flips: bool,
    pub width: Option<usize>,
    pub sample: RawSample,
    pub byte_order: ByteOrder,
    /// The first column and row to keep, and how many of each; 0 is all the rest.
    pub crop: [usize; 4],
}

/// What a reading of the files found.
#[derive(Debug)]
pub struct Metadata {
    pub size: [usize; 2],
    /// Before the crop.
    pub whole_size: [usize; 2],
    pub range: [f32; 2],
    /// Whether the heights are fractions of a range, rather than metres; and that range, if a
    /// sidecar records it.
    pub is_fraction: bool,
    pub recorded_range: Option<[f64; 2]>,
    pub gaps: usize,
    /// That of the part that is kept. One of our own exports has it, but is not on the Earth unless
    /// its world was.
    pub georeference: Option<Georeference>,
    pub is_on_earth: bool,
    pub has_few_levels: bool,
    /// Whether the samples seem to number classes, such as kinds of land cover.
    pub looks_like_classes: bool,
    /// Whether the heights are anything but the bare samples of the first band.
    pub is_interpreted: bool,
    /// Each guess, with the input that settles it. They go after the file's name.
    pub notes: Vec<String>,
}

impl Metadata {
    /// Its extent on the ground, if that is known.
    pub fn metres(&self) -> Option<DVec2> {
        self.georeference.as_ref().map(Georeference::metres)
    }
}

#[derive(Debug)]
pub struct Dem {
    /// At least one.
    pub paths: Vec<PathBuf>,
    options: ReadOptions,
    /// Of the files alone, and of the files with the options.
    pub contents: Digest,
    pub digest: Digest,
    pub metadata: Arc<Metadata>,
}

fn digest_of(paths: &[PathBuf]) -> Result<Digest, ReadError> {
    paths.iter().try_for_each(|path| files::check_size(path, limits::IMAGE_BYTES))?;
    let mut present = paths.iter().flat_map(|path| files_read(path)).filter(|path| path.is_file());
    present.try_fold(Digest::default(), |digest, path| {
        // A name gives the format, and an SRTM tile's place.
        Ok(digest
            .with(files::name_of(&path).as_bytes())
            .and(files::fingerprint(&path, limits::IMAGE_BYTES)?))
    })
}

impl Dem {
    /// The guesses need the samples, so files that this process has not met are read whole.
    pub fn inspect(paths: Vec<PathBuf>, options: ReadOptions) -> Result<Self, ReadError> {
        const MOST_KNOWN: usize = 256;
        static KNOWN: Mutex<BTreeMap<u128, Arc<Metadata>>> = Mutex::new(BTreeMap::new());
        let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let contents = digest_of(&paths)?;
        let digest = contents.with(format!("{options:?}").as_bytes());
        let found = known().get(&digest.0).cloned();
        let metadata = match found {
            Some(metadata) => metadata,
            None => Arc::new(read(&paths, &options, contents)?.1),
        };
        let mut known = known();
        if known.len() == MOST_KNOWN {
            known.clear();
        }
        known.insert(digest.0, metadata.clone());
        Ok(Self { paths, options, contents, digest, metadata })
    }

    /// North row first, with NaN where there is no data. At least one is known.
    pub fn heights(&self) -> Result<Grid, ReadError> {
        Ok(read(&self.paths, &self.options, self.contents)?.0)
    }
}

fn read(
    paths: &[PathBuf],
    options: &ReadOptions,
    contents: Digest,
) -> Result<(Grid, Metadata), ReadError> {
    let read = mosaic::join(paths, options)?;
    if digest_of(paths)? == contents { Ok(read) } else { Err(ReadError::Changed(paths[0].clone())) }
}
