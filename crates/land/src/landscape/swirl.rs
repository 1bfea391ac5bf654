//! A smooth twisting of the map. Valleys are cut in the twisted land, along its grid, and run every
//! way once it is untwisted.

use glam::{Vec2, vec2};
use orogen_base::grid::{Grid, smoothstep};

use super::Site;

/// Cells by which each sample moves.
pub struct Swirl([Grid; 2]);

impl Swirl {
    pub fn new(site: &Site) -> Self {
        /// How far it moves the land, as a fraction of an eddy's width. Much more looks like
        /// marbling.
        const TWIST: f32 = 0.048;
        let [width, height] = site.size().map(|side| side as f32 - 1.0);
        let eddy =
            (1.3 * site.feature / site.cell.x).clamp(8.0, 0.25 * width.max(height).max(32.0));
        let noise = site.noise(eddy * site.cell.x, 1, 9);
        // The edges stay where they are.
        let stream = Grid::from_fn(site.size(), |x, y| {
            let inside = vec2(x as f32, y as f32).min(vec2(width - x as f32, height - y as f32));
            TWIST
                * eddy
                * eddy
                * noise.at(x, y)
                * smoothstep(0.0, eddy, inside.x)
                * smoothstep(0.0, eddy, inside.y)
        });
        // Moving along the contours of a field turns the land without squeezing it.
        Self([0, 1].map(|axis| {
            Grid::from_fn(site.size(), |x, y| stream.gradient(x, y, [1.0; 2]).perp()[axis])
        }))
    }

    fn shift(&self, position: Vec2) -> Vec2 {
        vec2(self.0[0].linear(position.x, position.y), self.0[1].linear(position.x, position.y))
    }

    pub fn twisted(&self, grid: &Grid) -> Grid {
        Grid::from_fn(grid.size(), |x, y| {
            let here = vec2(x as f32, y as f32);
            let from = (0..6).fold(here, |from, _| from + 0.7 * (here - self.shift(from) - from));
            grid.linear(from.x, from.y)
        })
    }

    /// `grid` may be of any size.
    pub fn untwisted(&self, grid: &Grid) -> Grid {
        let finer = super::sampling::cell_at(self.0[0].size(), grid.size(), Vec2::ONE);
        Grid::from_fn(grid.size(), |x, y| {
            let here = vec2(x as f32, y as f32);
            let from = here + self.shift(here / finer) * finer;
            grid.linear(from.x, from.y)
        })
    }
}
