//! Which levels a world has, and how each is cut into tiles.

use std::iter::successors;
use std::ops::Range;

use glam::{DVec2, IVec2, UVec2};
use orogen_base::tiles::Tiling;

use crate::window::{Level, Window};

/// Cells of 8 m.
pub const FINEST: Level = Level::of_exponent(3);

/// Cells along the side of a page, and of a tile of land.
const TILE_CELLS: i32 = 288;
/// A tile of land at the edge that would be narrower joins its neighbour, or it would be nearly all
/// halo.
const SLIVER_CELLS: i32 = 96;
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

    /// That of the pages.
    pub fn tiling(&self, level: Level) -> Tiling {
        let extent = self.extent(level);
        let size = extent.end - extent.start;
        let margin =
            (MARGIN_CELLS[0] << (self.top.exponent() - level.exponent())).min(MARGIN_CELLS[1]);
        Tiling {
            cell: level.cell(),
            first: extent.start,
            side: size.min(IVec2::splat(TILE_CELLS)),
            count: ((size + TILE_CELLS - 1) / TILE_CELLS).as_uvec2(),
            // The outer half is only there for the inner half's sake.
            margin: 0.5 * margin as f32 * level.cell(),
        }
    }

    pub fn page(&self, level: Level, index: UVec2) -> Window {
        let Tiling { first, side, .. } = self.tiling(level);
        let start = first + side * index.as_ivec2();
        Window { level, start, end: start + side }.intersection(self.extent(level))
    }

    /// The pages that `window` touches, north row first.
    pub fn pages_over(&self, window: Window) -> Vec<Window> {
        let Tiling { first: corner, side, .. } = self.tiling(window.level);
        let [first, last] = [window.start, window.end - 1].map(|cell| (cell - corner) / side);
        let page = |x, y| self.page(window.level, IVec2::new(x, y).as_uvec2());
        (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| page(x, y))).collect()
    }

    /// The tiles of land that `window` touches.
    ///
    /// Their borders run through the middle of the pages, and of the tiles on the level below. So a
    /// page and its halo lie on two by two tiles, and those on two by two of each level above. If
    /// the borders met, it would be three by three.
    pub(super) fn tiles_over(&self, window: Window) -> Vec<Window> {
        let extent = self.extent(window.level);
        let [columns, rows] = [0, 1].map(|axis| {
            let [whole, part] = [extent, window].map(|own| own.start[axis]..own.end[axis]);
            spans(whole)
                .filter(|own| own.start < part.end && part.start < own.end)
                .collect::<Vec<_>>()
        });
        let tile = |x: &Range<i32>, y: &Range<i32>| Window {
            level: window.level,
            start: IVec2::new(x.start, y.start),
            end: IVec2::new(x.end, y.end),
        };
        rows.iter().flat_map(|y| columns.iter().map(move |x| tile(x, y))).collect()
    }
}

/// The cells of each tile of land, along one axis of a level.
fn spans(whole: Range<i32>) -> impl Iterator<Item = Range<i32>> {
    let Range { start, end } = whole;
    let after = move |cell: i32| {
        let least = cell + SLIVER_CELLS;
        let border = least + (TILE_CELLS / 2 - least).rem_euclid(TILE_CELLS);
        let is_last = end - cell <= TILE_CELLS || end - border < SLIVER_CELLS;
        if is_last { end } else { border }
    };
    successors(Some(start..after(start)), move |last| {
        (last.end < end).then(|| last.end..after(last.end))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tiles_cover_each_cell_once_and_none_is_a_sliver() {
        for length in (1..1500).step_by(7) {
            let spans: Vec<_> = spans(-12..length).collect();
            assert!(spans.iter().cloned().flatten().eq(-12..length));
            let is_wide = |span: &Range<i32>| (96..=288 + 96).contains(&span.len());
            assert!(spans.len() == 1 || spans.iter().all(is_wide), "{spans:?}");
        }
    }

    #[test]
    fn a_page_rests_on_four_tiles_of_each_level() {
        let layout = Layout::new([DVec2::ZERO, DVec2::splat(512e3)]);
        for index in [UVec2::new(100, 37), UVec2::new(65, 130), UVec2::new(91, 47)] {
            // With what rivers read around it.
            let mut read = layout.page(FINEST, index).grown(130);
            while read.level < layout.top {
                let tiles = layout.tiles_over(read);
                assert_eq!(tiles.len(), 4, "{read:?}");
                // With the widest halo, and what tracing reads.
                read = Window { end: tiles[3].end, ..tiles[0] }.grown(64).parents().grown(26);
            }
        }
    }
}
