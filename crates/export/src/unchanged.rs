//! Leaving alone the files that a rebuild does not change, so that an engine reimports only the
//! rest.

use std::path::Path;

use orogen_base::error::Result;
use orogen_base::files::{self, PendingFile};
use orogen_formats::sidecar_path;

use super::sidecar::Sidecar;
use super::writer::Finished;

/// What 0 and 65535 stood for in the tiles that are there already. If it changed, every tile would.
#[derive(Clone, Copy, Default)]
pub struct EarlierRange {
    range: Option<[f64; 2]>,
    /// Whether to take it without a look at the whole map, and start again if a tile is clipped.
    pub is_trusted: bool,
}

impl EarlierRange {
    pub fn of_tile(path: &Path, is_trusted: bool) -> Self {
        let sidecar =
            Sidecar::beside(path).filter(|own| own.recipe.is_some() && own.clipped_samples == 0);
        let range = sidecar.and_then(|own| Some([own.min?, own.max?]));
        let range = range.filter(|[min, max]| min < max && (max - min).is_finite());
        Self { range, is_trusted: is_trusted && range.is_some() }
    }

    pub fn trusted(self) -> Option<[f64; 2]> {
        self.range.filter(|_| self.is_trusted)
    }

    /// It is kept while `heights` fit in it, and fill enough of it to keep their precision.
    pub fn or(self, fresh: [f64; 2], heights: [f32; 2]) -> [f64; 2] {
        const LEAST_FILLED: f64 = 0.5;
        let [low, high] = heights.map(f64::from);
        let fits = |[min, max]: &[f64; 2]| {
            *min < low && high < *max && high - low > LEAST_FILLED * (max - min)
        };
        self.range.filter(fits).unwrap_or(fresh)
    }
}

pub fn is_on_disk(file: &PendingFile) -> bool {
    let length = |file: &std::fs::Metadata| file.is_file().then_some(file.len());
    let lengths = [file.file().metadata(), file.name().metadata()].map(|own| length(&own.ok()?));
    lengths[0].is_some()
        && lengths[0] == lengths[1]
        && files::digest_of(file.file()).ok() == files::fingerprint(file.name(), u64::MAX).ok()
}

impl Finished {
    /// If all its files are there already, returns the sidecar that is. That one stays true of
    /// them, though it may give another recipe or seed.
    pub fn kept(&self, path: &Path) -> Result<Option<Sidecar>> {
        let is_sidecar = |file: &&PendingFile| file.name() == sidecar_path(path);
        let own = &self.sidecar;
        let earlier = match self.files.iter().any(|file| is_sidecar(&file)) {
            true => Sidecar::beside(path),
            false => Some(own.clone()),
        };
        let is_the_same = |earlier: &Sidecar| {
            *earlier
                == Sidecar { recipe: earlier.recipe.clone(), seed: earlier.seed, ..own.clone() }
                && self.files.iter().filter(|file| !is_sidecar(file)).all(is_on_disk)
        };
        let earlier = earlier.filter(is_the_same);
        if let Some((earlier, recipe)) = earlier.as_ref().zip(own.recipe.as_ref()) {
            earlier.note_recipe(path, recipe)?;
        }
        Ok(earlier)
    }
}
