//! Stones fall from cliffs, run down the chutes, and heap up in cones at the angle of repose.

use glam::{Vec2, vec2};
use orogen_base::error::Result;
use orogen_base::grid::{Grid, smoothstep};
use orogen_hydrology::cell_random;

use super::Reporter;
use super::noise::reseeded;
use super::sampling::{add_at, place_of};

pub struct Rockfall<'a> {
    /// Metres of rock that each cell sheds.
    pub shed: &'a Grid,
    /// The slope at which scree rests.
    pub repose: &'a Grid,
    /// From 0 to 1: the fraction of what comes to rest that a stream carries off.
    pub washed: &'a Grid,
    pub seed: u32,
}

/// Metres of scree on each cell of `ground`. All that is shed is in it, but for what streams take.
pub fn heap(ground: &Grid, cell: Vec2, fall: &Rockfall, report: Reporter) -> Result<Grid> {
    /// The thickest load that is moved at once, in cells.
    const LOAD: f32 = 0.16;
    /// Cliffs shed together, a part at a time, so that their cones interleave.
    const MOST_ROUNDS: f32 = 48.0;
    let rounds = (fall.shed.range()[1] / (LOAD * cell.x)).ceil().min(MOST_ROUNDS) as u32;
    let mut depth = Grid::filled(ground.size(), 0.0);
    let mut top = ground.clone();
    for round in 0..rounds {
        report(round as f32 / rounds as f32)?;
        let seed = reseeded(fall.seed, round);
        for (index, shed) in fall.shed.values.iter().enumerate().filter(|(_, shed)| **shed > 0.0) {
            let loads = (shed / (LOAD * cell.x)).ceil().min(MOST_ROUNDS);
            // Each cell has its turns spread evenly over the rounds.
            let turn = |round: u32| {
                (round as f32 * loads / rounds as f32 + cell_random(index, fall.seed)) as u32
            };
            if turn(round + 1) > turn(round) {
                let start = place_of(index, ground);
                let rest = roll(
                    &top,
                    cell,
                    fall.repose,
                    start,
                    (cell_random(index, seed) * 16_777_216.0) as u32,
                );
                let load = shed / loads * (1.0 - fall.washed.linear(rest.x, rest.y));
                add_at(&mut depth, rest, load);
                add_at(&mut top, rest, load);
            }
        }
    }
    Ok(depth)
}

/// The top of `depth` metres of scree on `ground`, on a finer grid of `size`. It is lowered out of
/// sight where there is no scree nearby, or where it would be too steep to stand.
pub fn surface(ground: &Grid, depth: &Grid, cell: Vec2, repose: &Grid, size: [usize; 2]) -> Grid {
    let heaped = ground.zip(depth, |ground, depth| ground + depth).blurred([0.9; 2]);
    let nearby = depth.blurred([2.5; 2]);
    let slope = heaped.steepness(cell.to_array()).blurred([0.7; 2]);
    let sinking = heaped.each(|index| {
        let absence = 1.0 - smoothstep(0.0, 0.15 * cell.x, nearby[index]);
        let excess = (slope[index] - repose[index] - 0.05).max(0.0);
        cell.x * (0.06 + 1.5 * absence * absence + (12.0 * excess * excess).min(3.0))
    });
    // Sinking suddenly would give the scree a round shoulder.
    heaped.zip(&sinking.blurred([1.5; 2]), |heaped, sinking| heaped - sinking).resampled(size)
}

/// Where a load comes to rest, in cells.
fn roll(top: &Grid, cell: Vec2, repose: &Grid, start: Vec2, seed: u32) -> Vec2 {
    const MOST_STEPS: usize = 400;
    let last = vec2(top.width as f32, top.height as f32) - 1.001;
    // Some stones run further than others, which gives a cone its gentler foot.
    let random = cell_random(0, seed);
    let grip = 1.0 - 0.3 * random * random * random;
    let mut position = start.min(last);
    let mut heading = Vec2::ZERO;
    let mut speed = 0.0;
    let mut height = top.linear(position.x, position.y);
    for step in 0..MOST_STEPS {
        let index = position.y as usize * top.width + position.x as usize;
        let t = position - position.as_uvec2().as_vec2();
        let [a, b, c, d] =
            [index, index + 1, index + top.width, index + top.width + 1].map(|corner| top[corner]);
        let rise = vec2(b - a + t.y * (d - c - b + a), c - a + t.x * (d - b - c + a)) / cell;
        let swerve = 0.9 * (cell_random(step + 1, seed) - 0.5);
        heading = (0.7 * heading - rise.normalize_or_zero() + swerve * heading.perp())
            .normalize_or_zero();
        let next = (position + heading).clamp(Vec2::ZERO, last);
        let next_height = top.linear(next.x, next.y);
        speed = 0.6 * speed + (height - next_height) / (heading * cell).length().max(1e-9)
            - grip * repose[index];
        if speed <= 0.0 {
            break;
        }
        (position, height) = (next, next_height);
    }
    position
}

/// What is left of `ground` when all that is steeper than `repose` has been worn back by `retreat`
/// metres.
pub fn worn_back(
    ground: &Grid,
    cell: Vec2,
    repose: &Grid,
    retreat: &Grid,
    report: Reporter,
) -> Result<Grid> {
    // In steps of under half a cell, no cell sinks below its neighbours.
    let most = 0.4 * cell.min_element();
    let steps = ((retreat.range()[1] / most).ceil() as usize).min(64);
    let mut ground = ground.clone();
    for step in 0..steps {
        report(step as f32 / steps as f32)?;
        ground = Grid::from_fn(ground.size(), |x, y| {
            let here = ground.at(x, y);
            let across =
                ground.at(x.saturating_sub(1), y).min(ground.at((x + 1).min(ground.width - 1), y));
            let down =
                ground.at(x, y.saturating_sub(1)).min(ground.at(x, (y + 1).min(ground.height - 1)));
            let slope = ((here - vec2(across, down)).max(Vec2::ZERO) / cell).length();
            here - (retreat.at(x, y) / steps as f32).min(most) * (slope - repose.at(x, y)).max(0.0)
        });
    }
    Ok(ground)
}
