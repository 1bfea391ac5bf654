//! Thermal and Snow: loose material that slides until it rests.

use super::{Job, Prepared};
use crate::error::Result;
use crate::gpu::Simulation;
use crate::grid::{Grid, smoothstep};

const SLIDE: &str = include_str!("../../shaders/simulate/slide.wgsl");
/// At the longest duration.
const MOST_THERMAL_STEPS: f32 = 240.0;
const SNOW_STEPS: usize = 30;

/// Runs `steps` from `state(index)`, which is as `slide.wgsl` has it, and returns the heights and the loose depths.
fn slide(job: &Job, like: &Grid, steps: usize, state: &dyn Fn(usize) -> [f32; 4]) -> Result<[Grid; 2]> {
    let mut simulation = Simulation::new(job.engine, SLIDE, like.size(), job.cell(like), [state, &|_| [0.0; 4]])?;
    for step in 0..steps {
        job.report(step as f32 / steps as f32)?;
        simulation.pass("slide", job.progress)?;
    }
    let state = simulation.state()?;
    Ok([0, 1].map(|part| like.each(|cell| state[cell][part])))
}

pub fn thermal(job: &Job) -> Result<Prepared> {
    let (input, angle, duration) = (job.field("input")?, job.field("talus_angle")?, job.field("duration")?);
    let longest = duration.range()[1];
    // An even number, so that the last step is between near neighbours.
    let steps = ((longest * MOST_THERMAL_STEPS).ceil() as usize).next_multiple_of(2);
    let [ground, _] = slide(job, &input, steps, &|cell| {
        [input[cell], f32::MAX, angle[cell].to_radians().tan(), duration[cell] / longest.max(1e-9)]
    })?;
    let cell = job.cell(&input)[0];
    let change = ground.zip(&input, |after, before| after - before);
    let scree = change.map(|change| smoothstep(0.0, 0.25 * cell, change));
    let kept = change.map(|change| 1.0 - smoothstep(0.0, 0.25 * cell, change.abs())).blurred([0.7; 2]);
    Ok(Prepared::reshaping(input, &ground, kept, [scree]))
}

pub fn snow(job: &Job) -> Result<Prepared> {
    let ground = job.field("input")?;
    let [line, blend, depth, angle, melt] = [
        job.field("snow_line")?,
        job.field("transition")?,
        job.field("depth")?,
        job.field("slide_angle")?,
        job.field("sun_melt")?,
    ];
    let cell = job.cell(&ground);
    let broad = ground.blurred([2.0; 2]);
    let fall = Grid::from_fn(ground.size(), |x, y| {
        let (index, slope) = (y * ground.width + x, broad.gradient(x, y, cell));
        // Ground that falls away to the south faces the sun, and its snow line is higher.
        let sunny = -slope.y / slope.length().hypot(0.5);
        depth[index]
            * smoothstep(
                -0.5 * blend[index],
                0.5 * blend[index],
                ground[index] - line[index] - 1.5 * melt[index] * blend[index] * sunny,
            )
    });
    let [_, settled] = slide(job, &ground, SNOW_STEPS, &|index| {
        [ground[index] + fall[index], fall[index], angle[index].to_radians().tan(), 1.0]
    })?;
    // Wind evens out the surface: deep snow fills dips and thins over bumps.
    let surface = ground.zip(&settled, |ground, snow| ground + snow).blurred([1.0; 2]);
    let snow = ground.each(|index| (surface[index] - ground[index]).clamp(0.0, 2.0 * settled[index].max(0.0)));
    let cover = snow.zip(&depth, |snow, depth| snow / depth.max(1e-6));
    let covered = ground.zip(&snow, |ground, snow| ground + snow);
    Ok(Prepared::reshaping(ground, &covered, cover.map(|cover| 1.0 - 0.85 * smoothstep(0.1, 0.8, cover)), [cover]))
}
