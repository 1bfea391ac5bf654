//! Elevation data of any format, in one file or several, as one grid in metres with its place on the Earth.
//!
//! Each format's reader makes a [`sheet::Sheet`] of bare samples. `heights` turns one into heights, guessing where it
//! must, and `mosaic` joins them.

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
mod raw;
mod sheet;
mod terrain_files;
mod tiff;
mod vrt;
mod xyz;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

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

/// What the user has settled. The rest is read from the files, or guessed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reading {
    pub units: Units,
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
pub struct Facts {
    pub size: [usize; 2],
    /// Before the crop.
    pub whole_size: [usize; 2],
    pub range: [f32; 2],
    /// Whether the heights are shares of a range, rather than metres; and that range, if a sidecar records it.
    pub is_share: bool,
    pub recorded_range: Option<[f64; 2]>,
    pub gaps: usize,
    /// That of the part that is kept. One of our own exports has it, but is not on the Earth unless its world was.
    pub place: Option<Georeference>,
    pub is_on_earth: bool,
    pub has_few_levels: bool,
    /// Whether the heights are anything but the bare samples of the first band.
    pub is_interpreted: bool,
    /// Each guess, with the input that settles it. They go after the file's name.
    pub notes: Vec<String>,
}

impl Facts {
    /// Its extent on the ground, if that is known.
    pub fn metres(&self) -> Option<DVec2> {
        self.place.as_ref().map(Georeference::metres)
    }
}

#[derive(Debug)]
pub struct Survey {
    /// At least one.
    pub paths: Vec<PathBuf>,
    reading: Reading,
    pub digest: Digest,
    pub facts: Arc<Facts>,
}

fn digest_of(paths: &[PathBuf], reading: &Reading) -> Result<Digest, ReadError> {
    paths.iter().try_for_each(|path| files::check_size(path, limits::IMAGE_BYTES))?;
    let mut present = paths.iter().flat_map(|path| files_read(path)).filter(|path| path.is_file());
    present.try_fold(Digest::of(format!("{reading:?}").as_bytes()), |digest, path| {
        // A name gives the format, and an SRTM tile's place.
        Ok(digest.with(files::name_of(&path).as_bytes()).and(files::fingerprint(&path, limits::IMAGE_BYTES)?))
    })
}

impl Survey {
    /// The guesses need the samples, so files that this process has not met are read whole.
    pub fn inspect(paths: Vec<PathBuf>, reading: Reading) -> Result<Self, ReadError> {
        const MOST_KNOWN: usize = 256;
        static KNOWN: Mutex<BTreeMap<u128, Arc<Facts>>> = Mutex::new(BTreeMap::new());
        let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let digest = digest_of(&paths, &reading)?;
        let found = known().get(&digest.0).cloned();
        let facts = match found {
            Some(facts) => facts,
            None => Arc::new(read(&paths, &reading, digest)?.1),
        };
        let mut known = known();
        if known.len() == MOST_KNOWN {
            known.clear();
        }
        known.insert(digest.0, facts.clone());
        Ok(Self { paths, reading, digest, facts })
    }

    /// North row first, with NaN where there is no data. At least one is known.
    pub fn heights(&self) -> Result<Grid, ReadError> {
        Ok(read(&self.paths, &self.reading, self.digest)?.0)
    }
}

fn read(paths: &[PathBuf], reading: &Reading, digest: Digest) -> Result<(Grid, Facts), ReadError> {
    let read = mosaic::join(paths, reading)?;
    if digest_of(paths, reading)? == digest { Ok(read) } else { Err(ReadError::Changed(paths[0].clone())) }
}
