//! Fine ground that is taken from a real place.
//!
//! The input keeps its form on the coarsest level and above. Each of four levels then adds one band
//! of an example's relief, from pieces that are chosen to fit the level above, and routes its water
//! again. A level is made in fixed tiles, which overlap and are faded into each other.

mod cover;
mod example;
mod fit;
mod ground;
mod laying;
mod record;
mod ruggedness;
mod runoff;
mod search;
mod streams;
mod tiles;
mod traits;

use std::collections::HashMap;
use std::sync::Arc;

pub use example::{Example, Unusable};
use glam::DVec2;
pub use ground::Manner;
use ground::{Above, Ground};
use orogen_base::error::Result;
use orogen_base::progress::Progress;
use orogen_base::tiles::{KeptPages, Tile, TileStore};
use orogen_base::values::Row;
use rayon::prelude::*;
use tiles::Cutting;

use crate::plane::Plane;
use crate::window::Window;

/// The land that is given the example's ground.
pub trait Form: Send + Sync {
    /// Its height, and that of the sea.
    fn read(&self, window: Window, progress: &Progress) -> Result<[Plane; 2]>;
}

type Tiles = HashMap<Window, Arc<Tile>>;

pub struct Imitation<F> {
    form: F,
    pub example: Arc<Example>,
    manner: Manner,
    cutting: Cutting,
    /// The tiles that have been made, by their own cells.
    made: KeptPages<Window>,
}

impl<F: Form> Imitation<F> {
    pub fn new(
        form: F,
        example: Arc<Example>,
        manner: Manner,
        world: DVec2,
        store: Arc<dyn TileStore>,
    ) -> Self {
        Self { form, example, manner, cutting: Cutting { world }, made: KeptPages::new(store) }
    }

    /// For each window, a row for each of its cells: the height, rock, scree, and water.
    /// All are on one of the example's levels, and on the map or within a few cells of it.
    pub fn rows(&self, windows: &[Window], progress: &Progress) -> Result<Vec<Vec<Row>>> {
        let read = |own: &Window| own.grown(cover::REACH);
        let tiles = self.tiles(windows.iter().map(read), progress)?;
        let rows = |own: &Window| cover::rows(&self.cutting.joined(read(own), &tiles), *own);
        Ok(windows.par_iter().map(rows).collect())
    }

    /// All those under some windows of one level.
    fn tiles(&self, windows: impl Iterator<Item = Window>, progress: &Progress) -> Result<Tiles> {
        /// Tiles that are begun together. What they are made from is held meanwhile.
        const BATCH: usize = 32;
        let mut places = Vec::from_iter(windows.flat_map(|own| self.cutting.tiles_under(own)));
        places.sort_by_key(|own| (own.start.y, own.start.x));
        places.dedup();
        let kept = |place: &Window| Some((*place, self.made.get(place)?));
        let mut tiles = Tiles::from_iter(places.iter().filter_map(kept));
        places.retain(|own| !tiles.contains_key(own));
        for batch in places.chunks(BATCH) {
            let all = self.sources(batch, progress)?.into_par_iter().zip(batch);
            let make = |(above, place): (Above, &Window)| {
                Ok((*place, self.tile(*place, &above, progress)?))
            };
            tiles.extend(all.map(make).collect::<Result<Vec<_>>>()?);
        }
        Ok(tiles)
    }

    fn sources(&self, places: &[Window], progress: &Progress) -> Result<Vec<Above>> {
        let windows = places.iter().map(|own| self.cutting.with_halo(*own).parents());
        if places[0].level == self.example.coarsest() {
            let read = |own: Window| {
                let [height, sea_level] = self.form.read(own.at(places[0].level), progress)?;
                Ok(Above::Input { height, sea_level })
            };
            return windows.map(read).collect();
        }
        let tiles = self.tiles(windows.clone(), progress)?;
        let joined = |own: Window| Above::Level(self.cutting.joined(own, &tiles));
        Ok(Vec::from_iter(windows).into_par_iter().map(joined).collect())
    }

    fn tile(&self, place: Window, above: &Above, progress: &Progress) -> Result<Arc<Tile>> {
        progress.check()?;
        let (window, Manner { seed, beds }) = (self.cutting.with_halo(place), self.manner);
        let key = above.digest().and(self.example.digest).and(place.digest()).and(window.digest());
        let key = key.with_numbers([seed.into(), beds.into()]);
        let make =
            || self.cutting.words(place, &Ground::new(window, above, &self.example, self.manner));
        self.made.get_or_make_by_key(place, key, progress, make)
    }
}
