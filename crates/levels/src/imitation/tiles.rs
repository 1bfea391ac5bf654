//! Cutting a level into tiles, and joining them again.

use glam::{DVec2, IVec2};
use orogen_base::grid::smoothstep;

use super::Tiles;
use super::ground::Ground;
use super::record::{Record, Records, SPACING};
use crate::plane::Plane;
use crate::window::{Level, Window};

/// Cells along a tile. Like the halo and the margin, it is a whole number of records.
const SIDE: i32 = 380;
/// Cells around a tile that are made with it.
const HALO: i32 = 25;
/// Cells to either side of a border over which two tiles fade into each other.
const FADE: i32 = 8;
/// Cells that a level has beyond the map.
const MARGIN: i32 = 30;

pub struct Cutting {
    /// Metres.
    pub world: DVec2,
}

impl Cutting {
    fn bounds(&self, level: Level) -> Window {
        let map = Window::covering(level, DVec2::ZERO, self.world);
        Window { end: (map.end + SPACING - 1) / SPACING * SPACING, ..map }.grown(MARGIN)
    }

    /// Those that have a share in any of its cells.
    pub fn tiles_under(&self, window: Window) -> impl Iterator<Item = Window> + use<> {
        let bounds = self.bounds(window.level);
        let wanted = window.grown(FADE).intersection(bounds);
        let [first, last] = [wanted.start, wanted.end - 1].map(|own| (own - bounds.start) / SIDE);
        let all = Window { start: first, end: last + 1, ..window };
        (0..all.cells()).map(move |index| {
            let start = bounds.start + SIDE * all.cell_at(index);
            Window { start, end: start + SIDE, ..window }.intersection(bounds)
        })
    }

    pub fn with_halo(&self, place: Window) -> Window {
        place.grown(HALO).intersection(self.bounds(place.level))
    }

    fn with_fade(&self, place: Window) -> Window {
        place.grown(FADE).intersection(self.bounds(place.level))
    }

    /// Its planes as far as they fade, and then the records at its own corners.
    pub fn words(&self, place: Window, ground: &Ground) -> Vec<u32> {
        let mut words = Vec::new();
        for plane in ground.planes() {
            words.extend_from_slice(bytemuck::cast_slice(
                &plane.cropped(self.with_fade(place)).values,
            ));
        }
        let own = Records::around(place).window;
        let records = (0..own.cells())
            .map(|index| ground.records.get(own.cell_at(index)).copied().unwrap_or_default());
        words.extend_from_slice(bytemuck::cast_slice(&Vec::from_iter(records)));
        words
    }

    pub fn joined(&self, window: Window, tiles: &Tiles) -> Ground {
        let bounds = self.bounds(window.level);
        let mut planes = [(); 4].map(|()| Plane::filled(window, 0.0));
        let mut records = Records::around(window);
        // Each fades in over those to its north and west, which come before it.
        let mut covered = Plane::filled(window, 0.0);
        for place in self.tiles_under(window) {
            let (held, words) = (self.with_fade(place), &tiles[&place].words);
            let (numbers, own_records) = words.split_at(planes.len() * held.cells());
            let numbers: &[f32] = bytemuck::cast_slice(numbers);
            let shared = held.intersection(window);
            let share = |axis: usize, cell: i32| {
                let past = |border: i32| {
                    smoothstep(-FADE as f32, FADE as f32, (cell - border) as f32 + 0.5)
                };
                let from = if place.start[axis] > bounds.start[axis] {
                    past(place.start[axis])
                } else {
                    1.0
                };
                from - if place.end[axis] < bounds.end[axis] { past(place.end[axis]) } else { 0.0 }
            };
            let across = Vec::from_iter((shared.start.x..shared.end.x).map(|x| share(0, x)));
            for y in (shared.start.y..shared.end.y).filter(|_| !across.is_empty()) {
                let (first, down) = (IVec2::new(shared.start.x, y), share(1, y));
                let (to, from) = (window.index_of(first), held.index_of(first));
                let so_far = &mut covered.values[to..][..across.len()];
                let parts = Vec::from_iter(so_far.iter_mut().zip(&across).map(|(all, own)| {
                    *all += own * down;
                    own * down / *all
                }));
                for (plane, own) in planes.iter_mut().zip(numbers.chunks(held.cells())) {
                    for ((all, own), part) in
                        plane.values[to..].iter_mut().zip(&own[from..]).zip(&parts)
                    {
                        *all += part * (own - *all);
                    }
                }
            }
            let (corners, own_records): (_, &[Record]) =
                (Records::around(place).window, bytemuck::cast_slice(own_records));
            let shared = corners.intersection(records.window);
            for at in (0..shared.cells()).map(|index| shared.cell_at(index)) {
                records.all[records.window.index_of(at)] = own_records[corners.index_of(at)];
            }
        }
        let [height, catchment, outlets, vigour] = planes;
        Ground { height, catchment, outlets, vigour, records }
    }
}

#[cfg(test)]
mod tests {
    use orogen_base::digest::Digest;
    use orogen_base::tiles::Tile;

    use super::*;

    #[test]
    fn tiles_that_disagree_are_joined_with_no_step_and_alike_in_any_window() {
        let cutting = Cutting { world: DVec2::splat(2000.0) };
        let corner = IVec2::splat(SIDE - MARGIN);
        let window = Window { level: Level::of_exponent(1), start: corner, end: corner }.grown(20);
        let tile = |(place, number): (Window, u8)| {
            let own = cutting.with_halo(place);
            let [height, catchment, outlets, vigour] =
                [(); 4].map(|()| Plane::filled(own, number.into()));
            let ground =
                Ground { height, catchment, outlets, vigour, records: Records::around(own) };
            (place, Tile { key: Digest::default(), words: cutting.words(place, &ground) }.into())
        };
        let tiles = cutting.tiles_under(window).zip(0..).map(tile).collect();
        let whole = cutting.joined(window, &tiles).height;
        assert_eq!([whole.at(window.start), whole.at(window.end - 1)], [0.0, 3.0]);
        assert!(whole.slope().values.iter().all(|own| *own < 0.12));
        let part = Window { start: corner + IVec2::new(3, -5), ..window };
        assert_eq!(cutting.joined(part, &tiles).height, whole.cropped(part));
    }
}
