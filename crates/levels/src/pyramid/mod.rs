//! The levels of one world, and the tiles that each is made in.

use glam::{DVec2, IVec2};
use orogen_base::error::Result;
use rayon::prelude::*;

use crate::land::{Land, Source};
use crate::noise::Seed;
use crate::tuning::Tuning;
use crate::weathering::{Ground, weather};
use crate::window::{Level, Window};
use crate::{refine, top, tracing};

/// Cells of 8 m.
pub const FINEST: Level = Level::of_exponent(3);

/// The most cells along a tile's side.
const TILE_CELLS: i32 = 288;
/// Cells of land around the map, so that its edge is nowhere special: on the top level, and at
/// most.
const MARGIN_CELLS: [i32; 2] = [3, 12];

/// A level is what its tiles say it is, and they are the same whatever is asked for. So every
/// request gives the same bits, and a halo only has to be wide enough for no seam to show.
pub struct Pyramid<S> {
    source: S,
    tuning: Tuning,
    seed: Seed,
    /// The map's north-west and south-east corner, in metres.
    map: [DVec2; 2],
    top: Land,
}

/// The cells of the top level are fine enough for a small map's valleys, and few enough to be
/// quick.
fn top_level(side: f64) -> Level {
    const USUAL: Level = Level::of_exponent(8);
    const FEWEST_CELLS: f64 = 24.0;
    const MOST_CELLS: f64 = 512.0;
    let cells = |level: Level| side / f64::from(level.cell());
    let mut level = USUAL;
    while cells(level) > MOST_CELLS {
        level = level.coarser();
    }
    while cells(level) < FEWEST_CELLS && level > FINEST.coarser() {
        level = level.finer();
    }
    level
}

impl<S: Source> Pyramid<S> {
    /// Solves the top level. `map` is the north-west and the south-east corner, in metres, and
    /// neither is over 2,000 km from the origin.
    pub fn new(source: S, map: [DVec2; 2], seed: Seed, tuning: Tuning) -> Result<Self> {
        let level = top_level((map[1] - map[0]).max_element());
        let extent = Window::covering(level, map[0], map[1]).grown(MARGIN_CELLS[0]);
        // One sample for each cell would turn the input's finer relief into false hills.
        let samples = source.sample(extent.at(level.finer()))?.halved();
        let top = top::solve(&samples, seed, &tuning);
        Ok(Self { source, tuning, seed, map, top })
    }

    pub fn top(&self) -> Level {
        self.top.window().level
    }

    /// All the cells that a level has: the map, and its margin.
    pub fn extent(&self, level: Level) -> Window {
        let map = Window::covering(level, self.map[0], self.map[1]);
        map.grown(MARGIN_CELLS[1]).intersection(self.top.window().at(level))
    }

    /// A window inside the [`Self::extent`] of a level from [`FINEST`] to [`Self::top`].
    pub fn land(&self, window: Window) -> Result<Land> {
        let tiles = self.tiles_for(window)?;
        Ok(self.assembled(window, &tiles))
    }

    /// As [`Self::land`], and weathered.
    pub fn ground(&self, window: Window) -> Result<Ground> {
        let extent = self.extent(window.level);
        let with_halo = |tile: Window| tile.grown(self.tuning.weathering_halo).intersection(extent);
        let tiles = tiles_over(extent, window);
        let land = self.tiles_for(with_halo(span(&tiles)))?;
        let weathered = |tile: Window| {
            let read = with_halo(tile);
            let samples = self.source.sample(read)?;
            let ground = weather(&self.assembled(read, &land), &samples, self.seed, &self.tuning);
            Ok(Ground::joined(tile.intersection(window), &[&ground]))
        };
        let parts = tiles.into_par_iter().map(weathered).collect::<Result<Vec<_>>>()?;
        Ok(Ground::joined(window, &parts.iter().collect::<Vec<_>>()))
    }

    /// The cells that the streams in `window` are traced from.
    fn traced_from(&self, window: Window) -> Window {
        window.grown(tracing::RADIUS_CELLS).intersection(self.extent(window.level))
    }

    /// Streams are traced once the tiles are joined, so that the two sides of a seam cannot
    /// disagree.
    fn assembled(&self, window: Window, tiles: &[Land]) -> Land {
        if window.level == self.top() {
            return self.top.cropped(window);
        }
        let read = self.traced_from(window);
        let parts: Vec<_> = tiles.iter().filter(|tile| tile.window().overlaps(read)).collect();
        let mut land = Land::joined(read, &parts);
        land.streams = tracing::with_tributaries(&land, &self.tuning);
        land.cropped(window)
    }

    fn tiles_for(&self, window: Window) -> Result<Vec<Land>> {
        if window.level == self.top() {
            return Ok(Vec::new());
        }
        let tiles = tiles_over(self.extent(window.level), self.traced_from(window));
        let above = self.tiles_for(self.parents(self.with_halo(span(&tiles))))?;
        tiles.into_par_iter().map(|tile| self.simulated(tile, &above)).collect()
    }

    fn with_halo(&self, tile: Window) -> Window {
        tile.grown(self.tuning.at(tile.level).halo).intersection(self.extent(tile.level))
    }

    fn parents(&self, window: Window) -> Window {
        window.parents().intersection(self.extent(window.level.coarser()))
    }

    fn simulated(&self, tile: Window, tiles_above: &[Land]) -> Result<Land> {
        let window = self.with_halo(tile);
        let above = self.assembled(self.parents(window), tiles_above);
        let samples = self.source.sample(window)?;
        Ok(refine::refine(&above, &samples, self.seed, &self.tuning).cropped(tile))
    }
}

/// The tiles of `extent` that `window` touches, north row first. They are about one size, since a
/// sliver would be nearly all halo.
fn tiles_over(extent: Window, window: Window) -> Vec<Window> {
    let size = extent.end - extent.start;
    let count = (size + TILE_CELLS - 1) / TILE_CELLS;
    let side = (size + count - 1) / count;
    let first = (window.start - extent.start) / side;
    let last = (window.end - 1 - extent.start) / side;
    let tile = |x, y| {
        let start = extent.start + side * IVec2::new(x, y);
        Window { start, end: start + side, ..extent }.intersection(extent)
    };
    (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| tile(x, y))).collect()
}

/// The window that is made of `tiles`, which are in row order.
fn span(tiles: &[Window]) -> Window {
    Window { end: tiles[tiles.len() - 1].end, ..tiles[0] }
}

#[cfg(test)]
mod tests;
