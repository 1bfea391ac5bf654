//! The levels of one world, made a tile at a time.
//!
//! A tile's key is a digest of the very numbers that it is made from. So after an edit, a tile runs
//! again only if the input under it has changed, or the land above it.

mod layout;
mod network;

use std::collections::{HashMap, HashSet};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use orogen_base::digest::Digest;
use orogen_base::error::Result;
use orogen_base::progress::Progress;
use orogen_base::tiles::{Tile, TileStore};
use rayon::prelude::*;

pub use self::layout::{FINEST, Layout};
use crate::deltas::{self, Deltas};
use crate::kept::{self, Kept};
use crate::land::Land;
use crate::landslides::Landslides;
use crate::noise::Seed;
use crate::plane::Plane;
use crate::rills::Rills;
use crate::sections::Surveyor;
use crate::source::Source;
use crate::tuning::Tuning;
use crate::weathering::weather;
use crate::window::{Level, Window};
use crate::wishes::Near;
use crate::{page, refine, top, tracing};

/// A level is what its tiles say it is, and they are the same whatever is asked for. So every
/// request gives the same bits, and a halo only has to be wide enough for no seam to show.
pub struct Pyramid<S> {
    pub layout: Layout,
    source: S,
    tuning: Tuning,
    seed: Seed,
    /// None if the input's broad forms are kept, so that nothing has to see the whole world.
    top: Option<Land>,
    deltas: Deltas,
    store: Arc<dyn TileStore>,
    /// Of the tuning and the seed.
    rules: Digest,
    /// Those that have been worked out, which takes the input and the level above.
    keys: Mutex<HashMap<(Stage, Window), Digest>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stage {
    /// A tile of [`Land`], from the level above.
    Valleys,
    /// A page, from the land of its own level.
    Weathering,
}

impl Stage {
    /// The fraction of the way to some pages, when `done` of this stage is. Each level takes about
    /// twice as long as the one above.
    fn overall(self, level: Level, done: f32) -> f32 {
        /// The fraction that the valleys take.
        const VALLEYS: f32 = 0.6;
        match self {
            Self::Valleys => VALLEYS * 0.5 * (1.0 + done) * FINEST.cell() / level.cell(),
            Self::Weathering => VALLEYS + (1.0 - VALLEYS) * done,
        }
    }
}

type Tiles = HashMap<Window, Arc<Tile>>;

impl<S: Source> Pyramid<S> {
    /// Solves the top level.
    pub fn new(
        source: S,
        layout: Layout,
        seed: Seed,
        tuning: Tuning,
        store: Arc<dyn TileStore>,
        progress: &Progress,
    ) -> Result<Self> {
        let (top, deltas) = match tuning.kept {
            None => {
                // One sample for each cell would turn the input's finer relief into false hills.
                let finer = layout.extent(layout.top).at(layout.top.finer());
                let samples = source.samples(finer, progress)?.halved();
                let near = source.wishes().and_then(|own| own.near(samples.height.window));
                let mut top = top::solve(&samples, near.as_ref(), seed, &tuning);
                let deltas = Deltas::build(&mut top, &samples, tuning.deltas, seed);
                (Some(top), deltas)
            }
            Some(_) => (None, Deltas::default()),
        };
        let rules = Digest::of(format!("{tuning:?} {seed:?}").as_bytes());
        Ok(Self { layout, source, tuning, seed, top, deltas, store, rules, keys: Mutex::default() })
    }

    pub fn into_source(self) -> S {
        self.source
    }

    /// Memory held, apart from its tiles.
    pub fn bytes(&self) -> usize {
        self.top.as_ref().map_or(0, Land::bytes)
    }

    /// The whole of `level`, if that is not made in tiles.
    fn solved(&self, level: Level) -> Option<&Land> {
        self.top.as_ref().filter(|_| level == self.layout.top)
    }

    /// Any window inside the extent of a level.
    pub fn land(&self, window: Window, progress: &Progress) -> Result<Land> {
        let tiles = self.land_under([window], progress)?;
        Ok(self.traced(window, self.joined(window, &tiles)))
    }

    /// The pages for some tiles of one level.
    pub fn pages(&self, tiles: &[Window], progress: &Progress) -> Result<Vec<Arc<Tile>>> {
        let pages = self.tiles(Stage::Weathering, tiles.iter().copied(), progress)?;
        Ok(tiles.iter().map(|tile| pages[tile].clone()).collect())
    }

    pub fn has_page(&self, tile: Window) -> bool {
        self.at_hand(Stage::Weathering, tile).is_some()
    }

    fn at_hand(&self, stage: Stage, place: Window) -> Option<Arc<Tile>> {
        let key = self.keys().get(&(stage, place)).copied();
        self.store.get(key?)
    }

    /// It goes level by level, so that no thread of the pool ever waits for the level above.
    fn tiles(
        &self,
        stage: Stage,
        wanted: impl IntoIterator<Item = Window>,
        progress: &Progress,
    ) -> Result<Tiles> {
        let mut tiles = Tiles::new();
        let mut lacking = Vec::new();
        for place in wanted {
            match self.at_hand(stage, place) {
                Some(tile) => _ = tiles.insert(place, tile),
                None => lacking.push(place),
            }
        }
        if lacking.is_empty() {
            return Ok(tiles);
        }
        let read = lacking.iter().filter_map(|tile| self.read_by(stage, *tile));
        let tiles_read = self.land_under(read, progress)?;
        let count = lacking.len();
        let begun = AtomicUsize::new(0);
        let make = |place: Window| {
            let done = begun.fetch_add(1, Ordering::Relaxed) as f32 / count as f32;
            progress.report("", stage.overall(place.level, done))?;
            let land =
                self.read_by(stage, place).map(|read| (read, self.joined(read, &tiles_read)));
            let tile = match (stage, land) {
                (_, None) => self.taken_over(place, progress)?,
                (Stage::Valleys, Some(above)) => self.refined(place, above, progress)?,
                (Stage::Weathering, Some((_, land))) => self.weathered(place, land, progress)?,
            };
            self.keys().insert((stage, place), tile.key);
            Ok((place, tile))
        };
        tiles
            .extend(lacking.into_par_iter().with_max_len(1).map(make).collect::<Result<Vec<_>>>()?);
        Ok(tiles)
    }

    fn keys(&self) -> MutexGuard<'_, HashMap<(Stage, Window), Digest>> {
        self.keys.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The cells that are worked on with a tile.
    fn with_halo(&self, stage: Stage, tile: Window) -> Window {
        let halo = match stage {
            Stage::Valleys => self.tuning.at(tile.level).halo,
            Stage::Weathering => self.tuning.weathering_halo,
        };
        self.layout.around(tile, halo)
    }

    /// The land that a tile is made from, unless it is the input as it is.
    fn read_by(&self, stage: Stage, tile: Window) -> Option<Window> {
        let window = self.with_halo(stage, tile);
        let is_taken_over = |kept: &Kept| tile.level >= kept.level().min(self.layout.top);
        match stage {
            Stage::Valleys if self.tuning.kept.as_ref().is_some_and(is_taken_over) => None,
            Stage::Valleys => Some(self.layout.around(window.parents(), 0)),
            Stage::Weathering => Some(window),
        }
    }

    /// The cells that the streams in `window` are traced from.
    fn traced_from(&self, window: Window) -> Window {
        self.layout.around(window, tracing::RADIUS_CELLS)
    }

    /// The tiles that [`Self::joined`] needs for some windows of one level.
    fn land_under(
        &self,
        windows: impl IntoIterator<Item = Window>,
        progress: &Progress,
    ) -> Result<Tiles> {
        let below_top = windows.into_iter().filter(|window| self.solved(window.level).is_none());
        let mut seen = HashSet::new();
        let places = below_top.flat_map(|window| self.layout.tiles_over(self.traced_from(window)));
        let places: Vec<_> = places.filter(|place| seen.insert(*place)).collect();
        self.tiles(Stage::Valleys, places, progress)
    }

    /// What [`Self::traced`] needs for `window`.
    fn joined(&self, window: Window, tiles: &Tiles) -> Land {
        if let Some(top) = self.solved(window.level) {
            return top.cropped(window);
        }
        let read = self.traced_from(window);
        Land::joined(
            read,
            self.layout.tiles_over(read).into_iter().map(|place| (place, &*tiles[&place])),
        )
    }

    /// Streams are traced once the tiles are joined, so that the two sides of a seam cannot
    /// disagree.
    fn traced(&self, window: Window, mut joined: Land) -> Land {
        if self.solved(window.level).is_some() {
            return joined;
        }
        joined.streams = tracing::with_tributaries(&joined, &self.tuning);
        joined.cropped(window)
    }

    fn key(&self, stage: Stage, tile: Window, land: &Land, input: Digest) -> Digest {
        self.rules.with(&[stage as u8]).and(tile.digest()).and(land.digest()).and(input)
    }

    fn near(&self, window: Window) -> Option<Near<'_>> {
        self.source.wishes()?.near(window)
    }

    fn taken_over(&self, tile: Window, progress: &Progress) -> Result<Arc<Tile>> {
        let samples = self.source.samples(self.layout.around(tile, kept::HALO_CELLS), progress)?;
        let key = self.rules.and(tile.digest()).and(samples.digest());
        let make = || kept::land(&samples, &self.tuning).to_words(tile);
        self.store.get_or_make(key, progress, Box::new(make))
    }

    fn refined(
        &self,
        tile: Window,
        (read, above): (Window, Land),
        progress: &Progress,
    ) -> Result<Arc<Tile>> {
        let stage = Stage::Valleys;
        let mut samples = self.source.samples(self.with_halo(stage, tile), progress)?;
        self.deltas.raise(&mut samples);
        let near = self.near(samples.height.window);
        near.iter().for_each(|near| near.on_plateaus(0.0, |cell| samples.rain[cell] = 0.0));
        let input = near.iter().map(Near::digest).fold(samples.digest(), Digest::and);
        let key = self.key(stage, tile, &above, input);
        let make = || {
            let above = self.traced(read, above);
            refine::refine(&above, &samples, near.as_ref(), self.seed, &self.tuning).to_words(tile)
        };
        self.store.get_or_make(key, progress, Box::new(make))
    }

    fn weathered(&self, tile: Window, land: Land, progress: &Progress) -> Result<Arc<Tile>> {
        let stage = Stage::Weathering;
        let window = self.with_halo(stage, tile);
        let mantle = self.source.mantle(window, progress)?;
        let delta = self.deltas.surface(window);
        let input =
            delta.iter().fold(mantle.digest(), |key, own| key.and(Plane::digest_of(&[own])));
        let near = self.near(window);
        let input = near.iter().map(Near::digest).fold(input, Digest::and);
        let key = self.key(stage, tile, &land, input);
        let make = || {
            let land = self.traced(window, land);
            let mut ground = weather(&land, &mantle, self.seed, &self.tuning);
            if let Some(surface) = &delta {
                ground.silt_over(&land.form, &deltas::built(&land.form, surface));
            }
            near.iter().for_each(|near| near.finish(&mut ground));
            let origin = page::origin(tile);
            let landslides = Landslides {
                surface: &land.surface(),
                wanted: &mantle.landslides,
                calm: ground.calm.as_ref(),
                seed: self.seed,
                origin,
            };
            let surveyor = Surveyor {
                ground: &ground,
                streams: &land.streams,
                mantle: &mantle,
                seed: self.seed,
                tuning: &self.tuning.channels,
                origin,
            };
            let mut streams = surveyor.lines();
            streams.extend(
                Rills { ground: &ground, mantle: &mantle, seed: self.seed, origin }.lines(),
            );
            let rows = page::rows(tile, &ground, &streams, &landslides.lines());
            bytemuck::cast_vec(rows.into_flattened())
        };
        self.store.get_or_make(key, progress, Box::new(make))
    }
}

#[cfg(test)]
mod tests;
