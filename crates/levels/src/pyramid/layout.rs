//! Which levels a world has, and how each is cut into tiles.

use glam::{DVec2, IVec2, UVec2};
use orogen_base::tiles::Tiling;

use crate::window::{Level, Window};

/// Cells of 8 m.
pub const FINEST: Level = Level::of_exponent(3);

/// The most cells along a tile's side.
const TILE_CELLS: i32 = 288;
/// Cells of land around the map, so that its edge is nowhere special: on the top level, and at
/// most.
const MARGIN_CELLS: [i32; 2] = [3, 12];

#[derive(Clone, Copy)]
pub struct Layout {
    /// The map's north-west and south-east corner, in metres.
    pub(crate) map: [DVec2; 2],
    pub top: Level,
}

impl Layout {
    /// `map` is the north-west and the south-east corner, in metres, and neither is over 2,000 km
    /// from the origin.
    pub fn new(map: [DVec2; 2]) -> Self {
        // The cells of the top level are fine enough for a small map's valleys, and few enough to
        // be quick.
        const USUAL: Level = Level::of_exponent(8);
        const FEWEST_CELLS: f64 = 24.0;
        const MOST_CELLS: f64 = 512.0;
        let cells = |level: Level| (map[1] - map[0]).max_element() / f64::from(level.cell());
        let mut top = USUAL;
        while cells(top) > MOST_CELLS {
            top = top.coarser();
        }
        while cells(top) < FEWEST_CELLS && top > FINEST.coarser() {
            top = top.finer();
        }
        Self { map, top }
    }

    pub(crate) fn with_top(map: [DVec2; 2], top: Level) -> Self {
        Self { map, top }
    }

    /// The finest level on which the map is no more than so many cells across, or else the top.
    pub(crate) fn finest_with(&self, cells: f64) -> Level {
        let side = (self.map[1] - self.map[0]).max_element();
        let mut level = FINEST;
        while level < self.top && side > cells * f64::from(level.cell()) {
            level = level.coarser();
        }
        level
    }

    /// The level whose cells are nearest to so many metres wide.
    pub fn level_near(&self, metres: f64) -> Level {
        Level::nearest(metres).clamp(FINEST, self.top)
    }

    /// All the cells that a level has: the map, and its margin.
    pub fn extent(&self, level: Level) -> Window {
        let map = |level| Window::covering(level, self.map[0], self.map[1]);
        let of_top = map(self.top).grown(MARGIN_CELLS[0]);
        map(level).grown(MARGIN_CELLS[1]).intersection(of_top.at(level))
    }

    /// `window` and so many cells around it, as far as the land goes.
    pub fn around(&self, window: Window, cells: i32) -> Window {
        window.grown(cells).intersection(self.extent(window.level))
    }

    /// The tiles are about one size, since a sliver would be nearly all halo.
    pub fn tiling(&self, level: Level) -> Tiling {
        let extent = self.extent(level);
        let size = extent.end - extent.start;
        let count = (size + TILE_CELLS - 1) / TILE_CELLS;
        let margin =
            (MARGIN_CELLS[0] << (self.top.exponent() - level.exponent())).min(MARGIN_CELLS[1]);
        Tiling {
            cell: level.cell(),
            first: extent.start,
            side: (size + count - 1) / count,
            count: count.as_uvec2(),
            // The outer half is only there for the inner half's sake.
            margin: 0.5 * margin as f32 * level.cell(),
        }
    }

    pub fn tile(&self, level: Level, index: UVec2) -> Window {
        let Tiling { first, side, .. } = self.tiling(level);
        let start = first + side * index.as_ivec2();
        Window { level, start, end: start + side }.intersection(self.extent(level))
    }

    /// The tiles that `window` touches, north row first.
    pub fn tiles_over(&self, window: Window) -> Vec<Window> {
        let Tiling { first: corner, side, .. } = self.tiling(window.level);
        let [first, last] = [window.start, window.end - 1].map(|cell| (cell - corner) / side);
        let tile = |x, y| self.tile(window.level, IVec2::new(x, y).as_uvec2());
        (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| tile(x, y))).collect()
    }
}
