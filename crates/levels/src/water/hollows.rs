//! Where water stands: the lakes in the hollows of a ground that Erode has not drained.

use glam::Vec2;
use orogen_base::extremes::greater;
use orogen_base::grid::Grid;
use orogen_base::values::Row;
use orogen_hydrology::{Drainage, lakes};
use orogen_land::landscape::routing::route;

use crate::noise::Seed;
use crate::plane::Plane;
use crate::window::{METRES, Point, Window};

/// A whole map. All are in metres.
pub struct Basin {
    pub ground: Plane,
    /// Ground at this height or below is sea.
    pub sea_level: Plane,
    /// The level of the water that is there already, or anything below the ground.
    pub standing: Plane,
    /// Hollows at least this deep hold a lake. Others are cut through.
    pub lake_depth: Plane,
}

impl Basin {
    /// A lake that lies far below its rim has no outlet, so its rivers end there.
    pub fn drainage(&self, seed: Seed) -> Drainage {
        let Self { sea_level, standing, lake_depth, .. } = self;
        let ground = Grid::from(self.ground.clone());
        let cell = Vec2::splat(self.ground.window.level.cell());
        let cells = 0..ground.values.len();
        let is_sea: Vec<_> = cells.clone().map(|index| ground[index] <= sea_level[index]).collect();
        let open = route(&ground, cell, &is_sea, seed.0).drainage;
        let brim = open.flooded(&ground, 0.0);
        let is_end = |index: usize| {
            let is_closed = brim[index] - standing[index] > lake_depth[index];
            is_sea[index] || (standing[index] > ground[index] && is_closed)
        };
        let ends: Vec<_> = cells.map(is_end).collect();
        if ends == is_sea { open } else { route(&ground, cell, &ends, seed.0).drainage }
    }

    /// A hollow that has water already keeps the level that it was given.
    pub fn lakes(&self, drainage: &Drainage) -> Lakes {
        /// A gorge narrower than a cell looks like a row of hollows, each about this many cells
        /// deep.
        const FALSE_DEPTH_CELLS: f32 = 0.7;
        let window = self.ground.window;
        let ground = Grid::from(self.ground.clone());
        let least_depth =
            self.lake_depth.map(|depth| greater(depth, FALSE_DEPTH_CELLS * window.level.cell()));
        let full = Grid::filled(ground.size(), 1.0);
        let mut levels = lakes::levels(&ground, drainage, &full, &least_depth.into());
        let is_taken = |index: usize| {
            self.standing[index] > ground[index] && self.standing[index] > self.sea_level[index]
        };
        lakes::give_way(&mut levels, is_taken);
        Lakes::of(Plane { window, values: levels.values })
    }
}

/// As [`lakes::Shores`].
pub struct Lakes {
    level: Plane,
    is_flooded: Plane,
}

impl Lakes {
    pub fn none() -> Self {
        let window = Window::covering(METRES, [0.0; 2].into(), [2.0; 2].into());
        Self { level: Plane::filled(window, lakes::DRY), is_flooded: Plane::filled(window, 0.0) }
    }

    /// From the level of the lake in each cell, or far below any ground.
    pub fn of(levels: Plane) -> Self {
        let window = levels.window;
        let lakes::Shores { level, is_flooded } = lakes::Shores::of(levels.into());
        let [level, is_flooded] =
            [level, is_flooded].map(|grid| Plane { window, values: grid.values });
        Self { level, is_flooded }
    }

    /// With lakes that were drawn, in place of any of its own that they touch.
    pub fn including(self, drawn: Plane) -> Self {
        if self.level.window != drawn.window {
            return Self::of(drawn);
        }
        let own = Plane::combine([&self.level, &self.is_flooded], |[level, is_flooded]| {
            if is_flooded > 0.0 { level } else { lakes::DRY }
        });
        let mut own = Grid::from(own);
        lakes::give_way(&mut own, |index| drawn[index] > lakes::DRY);
        Self::of(Plane { window: drawn.window, values: own.values }.higher(&drawn))
    }

    pub fn bytes(&self) -> usize {
        2 * size_of_val(&self.level.values[..])
    }

    /// The level of the lake that reaches a point, or else far below any ground.
    pub fn level_at(&self, point: Point) -> f32 {
        let corners = self.level.corners(point.between_centres(self.level.window.level).0);
        let flooded = corners.into_iter().find(|index| self.is_flooded[*index] > 0.0);
        flooded.map_or(lakes::DRY, |index| self.level[index])
    }

    /// A row with the first centre, the cell and the width, and one with the height. Then each row
    /// has the level and the flag of two cells.
    pub fn rows(&self) -> Vec<Row> {
        let none = Self::none();
        let has_any = self.is_flooded.values.contains(&1.0);
        let Self { level, is_flooded } = if has_any { self } else { &none };
        let window = level.window;
        let Vec2 { x, y } = Point::centre_of(window.start, window.level).metres().as_vec2();
        let mut rows = vec![
            [x, y, window.level.cell(), window.width() as f32],
            [window.height() as f32, 0.0, 0.0, 0.0],
        ];
        let pairs = level.values.chunks(2).zip(is_flooded.values.chunks(2));
        rows.extend(pairs.map(|(level, flag)| {
            [level[0], flag[0], level[level.len() - 1], flag[flag.len() - 1]]
        }));
        rows
    }
}
