//! The large forms of bare rock: buttresses between joints, and hard beds that stand out as bands
//! of cliff.

use glam::{Vec2, vec2};
use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::{Grid, smoothstep};
use orogen_hydrology::cell_random;

use super::Site;
use super::noise::reseeded;
use super::sampling::{broad, place_of};

/// The slope at which rock begins to show, for a `rock` from 0 to 1.
pub fn bare_slope(rock: f32) -> f32 {
    1.25 - 1.05 * rock
}

/// Metres to add to `ground`. `area` is the cells that drain through each.
pub fn relief(ground: &Grid, area: &Grid, site: &Site) -> Grid {
    let Site { geology, cell, scale, beds, .. } = site;
    let smallest = (90.0 * scale).max(5.0 * cell.x);
    let reach = 0.6 * smallest / cell.x;
    let slope = broad(&ground.steepness(cell.to_array()), reach);
    let valley = broad(
        &area.map(|cells| smoothstep(0.05, 0.4, site.catchment(cells * cell.x * cell.y))),
        reach,
    );
    let strike = beds.strike();
    ground.each(|index| {
        let rock = geology.rock[index];
        let position = place_of(index, ground) * *cell;
        let steep = smoothstep(0.75 * bare_slope(rock), 1.4 * bare_slope(rock) + 0.1, slope[index]);
        let fraction = steep
            * smoothstep(0.0, 0.2, rock)
            * (1.0 - 2.5 * reach * valley[index]).max(0.0)
            * slope[index].min(1.0);
        if fraction == 0.0 {
            return 0.0;
        }
        let mut size = smallest;
        let mut height = 0.0;
        for (octave, weight) in [(0, 0.15), (1, 0.15)] {
            let seed = reseeded(site.seed, 70 + octave);
            let joint = (strike + (cell_random(0, seed) - 0.5) * strike.perp()).normalize();
            let block =
                pyramids(vec2(0.7 * position.dot(joint), position.perp_dot(joint)) / size, seed);
            // Smaller blocks show on what stands out.
            height = height * (0.4 + 0.7 * smoothstep(-0.2, 0.05, block)) + weight * size * block;
            size *= 2.1;
        }
        let hardness = beds.hardness(ground[index] + height + geology.bedding[index], 1.5 * cell.x);
        fraction
            * (height
                + 0.09 * geology.contrast[index] * beds.thickness.min(4.0 * smallest) * hardness)
    })
}

/// The highest of uneven pyramids, one to each unit: about 0 on average.
fn pyramids(position: Vec2, seed: u32) -> f32 {
    Pyramids::around(position.floor(), seed).height_at(position)
}

/// The nine that can reach into one unit square. A caller that stays in it can keep them.
pub struct Pyramids {
    /// That of the square.
    pub corner: Vec2,
    near: [Pyramid; 9],
}

struct Pyramid {
    corner: Vec2,
    /// From there.
    apex: Vec2,
    turn: f32,
    lean: f32,
    height: f32,
}

impl Pyramids {
    pub fn around(corner: Vec2, seed: u32) -> Self {
        let pyramid = |index: usize| {
            let corner = corner + vec2((index % 3) as f32 - 1.0, (index / 3) as f32 - 1.0);
            let cell = (corner.x as i32).wrapping_add((corner.y as i32) << 16);
            let bits = (cell_random(cell as u32 as usize, seed) * 16_777_216.0) as u32;
            let part = |shift: u32| ((bits >> shift) & 31) as f32 / 31.0;
            Pyramid {
                corner,
                apex: vec2(part(0), part(5)),
                turn: 1.4 * (part(10) - 0.5),
                lean: part(15),
                height: 0.15 + 0.5 * part(19),
            }
        };
        Self { corner, near: std::array::from_fn(pyramid) }
    }

    #[inline]
    pub fn height_at(&self, position: Vec2) -> f32 {
        let mut highest = -0.4f32;
        for Pyramid { corner, apex, turn, lean, height } in &self.near {
            let from_top = position - corner - apex;
            let Vec2 { x, y } = from_top + turn * from_top.perp();
            let sides = greater(
                greater((0.6 + lean) * x + 0.3 * y, (lean - 1.6) * x - 0.2 * y),
                greater(1.7 * y - 0.2 * x, -0.8 * y),
            );
            // None reaches past its neighbours.
            let limit = 2.1 - 2.5 * greater(from_top.x.abs(), from_top.y.abs());
            highest = greater(highest, lesser(height - sides, limit));
        }
        highest
    }
}
