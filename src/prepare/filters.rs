//! Blur, the whole map's range, and occlusion.

use glam::Vec2;

use super::{Job, Prepared};
use crate::error::Result;
use crate::grid::Grid;

pub fn blur(job: &Job) -> Result<Prepared> {
    let (input, radius) = (job.field("input")?, job.field("radius")?);
    let cell = job.cell(&input);
    let blurred_by = |radius: f32| input.blurred(cell.map(|cell| radius / cell));
    // A wired radius blends between blurs that are each half as wide again as the last.
    let [narrowest, widest] = radius.range();
    let mut below = (narrowest, blurred_by(narrowest));
    let mut result = below.1.clone();
    while below.0 < widest {
        job.report(below.0 / widest)?;
        let wider = (1.5 * below.0).max(0.5 * cell[0]).min(widest);
        let above = blurred_by(wider);
        for (index, wanted) in radius.values.iter().enumerate().filter(|(_, wanted)| **wanted > below.0) {
            let share = ((wanted - below.0) / (wider - below.0)).min(1.0);
            result.values[index] = below.1.values[index] + share * (above.values[index] - below.1.values[index]);
        }
        below = (wider, above);
    }
    Ok(Prepared::grid(vec![result, radius.map(|radius| (2.0 * radius / cell[0]).min(1.0))]))
}

pub fn range(job: &Job) -> Result<Prepared> {
    let [low, high] = job.field("input")?.range();
    Ok(Prepared::table(vec![[low, high, 0.0, 0.0]]))
}

/// The mean, over all directions, of the sine of the horizon's height: the share of the sky hidden.
pub fn occlusion(job: &Job) -> Result<Prepared> {
    const DIRECTIONS: usize = 12;
    const GROWTH: f32 = 1.45;
    let (input, radius) = (job.field("input")?, job.field("radius")?);
    let cell = Vec2::from(job.cell(&input));
    let last = Vec2::new((input.width - 1) as f32, (input.height - 1) as f32);
    let mut hidden = Grid::filled(input.size(), 0.0);
    for direction in 0..DIRECTIONS {
        job.report(direction as f32 / DIRECTIONS as f32)?;
        let per_metre = Vec2::from_angle((direction as f32 + 0.5) / DIRECTIONS as f32 * std::f32::consts::TAU) / cell;
        hidden = Grid::from_fn(input.size(), |x, y| {
            let (mut distance, mut steepest) = (cell.x.min(radius.at(x, y)), 0.0f32);
            while distance <= radius.at(x, y) {
                let there = Vec2::new(x as f32, y as f32) + distance * per_metre;
                if there.cmplt(Vec2::ZERO).any() || there.cmpgt(last).any() {
                    break;
                }
                steepest = steepest.max((input.linear(there.x, there.y) - input.at(x, y)) / distance);
                distance *= GROWTH;
            }
            hidden.at(x, y) + steepest / steepest.hypot(1.0) / DIRECTIONS as f32
        });
    }
    Ok(Prepared::grid(vec![hidden]))
}
