//! Makes room for a lake: the land sags until it holds one, so the shore follows the land's own
//! contours.

use glam::{Vec2, vec2};
use orogen_base::grid::Grid;
use orogen_hydrology::{Drainage, Routing};

use super::sampling::around;

pub struct Pond {
    /// Metres from the grid's first sample.
    pub centre: Vec2,
    /// That of a circle of the same area.
    pub radius: f32,
    /// At least.
    pub depth: f32,
}

impl Pond {
    /// How far the land sags, in radii.
    const REACH: f32 = 2.4;

    /// From 1 at the centre to 0 at the reach.
    fn sag(&self, distance: f32) -> f32 {
        let out = (distance / (Self::REACH * self.radius)).min(1.0);
        (1.0 - out * out) * (1.0 - out * out) * (1.0 - out * out)
    }

    /// Lowers `ground` by as little as will do, and marks the lake's cells in `is_wanted`.
    pub fn dig(&self, ground: &mut Grid, is_wanted: &mut [bool], cell: Vec2) {
        /// Samples across a trial, whatever the lake's size.
        const SIDE: usize = 41;
        let step = 2.0 * Self::REACH * self.radius / (SIDE - 1) as f32;
        let offset = |x: usize, y: usize| (vec2(x as f32, y as f32) - (SIDE / 2) as f32) * step;
        let mut trial = Grid::filled([SIDE; 2], 0.0);
        let holds_it = |depth: &f32| {
            for (index, height) in trial.values.iter_mut().enumerate() {
                let offset = offset(index % SIDE, index / SIDE);
                let position = (self.centre + offset) / cell;
                *height = ground.linear(position.x, position.y) - depth * self.sag(offset.length());
            }
            let brim =
                Drainage::new(&trial, [step; 2], |_| false, Routing::Steepest).flooded(&trial, 0.0);
            let level = brim.at(SIDE / 2, SIDE / 2);
            let samples = trial
                .values
                .iter()
                .zip(&brim.values)
                .filter(|(ground, brim)| **brim == level && **ground < level)
                .count();
            level - trial.at(SIDE / 2, SIDE / 2) >= self.depth
                && samples as f32 * step * step >= 3.0 * self.radius * self.radius
        };
        // On a steep slope no sag would hold so wide a lake, and it gets a smaller one.
        let deepest = self.depth + 0.9 * self.radius;
        let depths =
            std::iter::successors(Some(0.25 * self.depth.max(0.02 * self.radius)), |depth| {
                Some(1.25 * depth)
            });
        let depth = depths.take_while(|depth| *depth < deepest).find(holds_it).unwrap_or(deepest);
        for (index, distance) in around(ground, cell, self.centre, Self::REACH * self.radius) {
            ground.values[index] -= depth * self.sag(distance);
            is_wanted[index] |= distance < 1.5 * self.radius;
        }
    }
}

/// On a slope, the sag that holds a lake is far deeper than was asked. This fills it back to under
/// twice `depth`, but nowhere above the ground as it was `before`. `centre` is in cells.
pub fn silt(ground: &mut Grid, before: &Grid, levels: &Grid, centre: Vec2, depth: f32) {
    let [x, y] = centre.round().to_array().map(|cells| cells as usize);
    let level = levels.at(x.min(levels.width - 1), y.min(levels.height - 1));
    for index in (0..levels.values.len()).filter(|index| levels[*index] == level) {
        let excess = level - ground[index] - depth;
        if excess > 0.0 {
            ground.values[index] =
                before[index].min(level - depth - depth * excess / (depth + excess));
        }
    }
}
