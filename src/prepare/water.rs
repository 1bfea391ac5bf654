//! Flow, Rivers, Lakes and Drain.

use super::{Job, Prepared};
use crate::error::Result;
use crate::grid::{Grid, smoothstep};
use crate::hydrology::{Drainage, Routing, lakes, rivers};

/// The fall that Drain leaves, in metres per metre.
const LEAST_SLOPE: f32 = 1e-3;

/// The node's input and how it drains.
fn drainage(job: &Job, routing: Routing) -> Result<(Grid, Grid, Drainage)> {
    let (ground, sea) = (job.field("input")?, job.field("sea_level")?);
    job.report(0.3)?;
    let drainage = Drainage::new(&ground, job.cell(&ground), |cell| ground[cell] < sea[cell], routing);
    job.report(0.6)?;
    Ok((ground, sea, drainage))
}

pub fn flow(job: &Job) -> Result<Prepared> {
    let (ground, _, drainage) = drainage(job, Routing::Steepest)?;
    let [width, length] = job.cell(&ground);
    let cells = drainage.spread(&ground, job.field("rain")?);
    let all = (cells.values.len() as f32).ln();
    Ok(Prepared::grid(vec![
        cells.map(|cells| smoothstep(0.1 * all, 0.8 * all, cells.max(1.0).ln())),
        cells.map(|cells| cells * width * length),
    ]))
}

pub fn rivers(job: &Job) -> Result<Prepared> {
    let (ground, sea_level, drainage) = drainage(job, Routing::Scattered { seed: 1 })?;
    let world = job.plan.world.size;
    let source_area = job.field("catchment")?.map(|percent| (f64::from(percent) / 100.0 * world[0] * world[1]) as f32);
    let settings = rivers::Settings {
        source_area,
        width: job.field("width")?,
        depth: job.field("depth")?,
        bank: job.field("bank_angle")?.map(|angle| angle.to_radians().tan()),
        sea_level,
    };
    let carved = rivers::carve(&ground, &drainage, &settings, job.progress)?;
    let cell = job.cell(&ground)[0];
    let kept = ground.each(|index| {
        (1.0 - 0.7 * smoothstep(0.0, 0.5 * cell, ground[index] - carved.ground[index]))
            * smoothstep(0.0, 1.5, -carved.wetness[index])
    });
    Ok(Prepared::reshaping(ground, &carved.ground, kept, [carved.water, carved.wetness]))
}

pub fn lakes(job: &Job) -> Result<Prepared> {
    let (ground, _, drainage) = drainage(job, Routing::Steepest)?;
    Ok(Prepared::grid(vec![lakes::levels(&ground, &drainage, &job.field("fill")?, &job.field("min_depth")?)]))
}

pub fn drain(job: &Job) -> Result<Prepared> {
    const BANK: f32 = 0.8;
    let (ground, sea, drainage) = drainage(job, Routing::Steepest)?;
    let mut drained = ground.clone();
    if job.choice("mode") == "Breach" {
        drainage.breach(&mut drained, LEAST_SLOPE);
        rivers::slope_banks(&mut drained, &ground, &drainage.lattice, BANK);
    }
    let drainage = Drainage::new(&drained, drainage.lattice.cell, |cell| ground[cell] < sea[cell], Routing::Steepest);
    drained = drainage.flooded(&drained, LEAST_SLOPE);
    let cell = job.cell(&ground)[0];
    let kept = drained.zip(&ground, |after, before| 1.0 - smoothstep(0.0, 0.1 * cell, (after - before).abs()));
    Ok(Prepared::reshaping(ground, &drained, kept, []))
}
