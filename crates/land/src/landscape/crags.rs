//! The large forms of bare rock: buttresses between joints, and hard beds that stand out as bands
//! of cliff.

use glam::{Vec2, vec2};
use orogen_base::extremes::greater;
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
pub fn pyramids(position: Vec2, seed: u32) -> f32 {
    let corner = position.floor();
    let mut highest = -0.4f32;
    for near in (0..9).map(|index| corner + vec2((index % 3 - 1) as f32, (index / 3 - 1) as f32)) {
        let bits = (cell_random(
            ((near.x as i32).wrapping_add((near.y as i32) << 16)) as u32 as usize,
            seed,
        ) * 16_777_216.0) as u32;
        let [east, south, turn, lean, top] =
            [0, 5, 10, 15, 19].map(|shift| ((bits >> shift) & 31) as f32 / 31.0);
        let from_top = position - near - vec2(east, south);
        let Vec2 { x, y } = from_top + 1.4 * (turn - 0.5) * from_top.perp();
        let sides = ((0.6 + lean) * x + 0.3 * y)
            .max((lean - 1.6) * x - 0.2 * y)
            .max(1.7 * y - 0.2 * x)
            .max(-0.8 * y);
        // None reaches past its neighbours.
        highest = greater(
            highest,
            (0.15 + 0.5 * top - sides).min(2.1 - 2.5 * from_top.abs().max_element()),
        );
    }
    highest
}
