//! What the erosion and water nodes share.

use crate::error::Result;
use crate::grid::{Grid, Window};
use crate::hydrology::{Drainage, Routing};
use crate::nodes::holds::Number;
use crate::nodes::{Category, Input, InputBuilder, Job, JobKey, NodeKind, Unit, layers};

layers! {
    /// The first layers of a node that changes the ground, as `reshaped` in `shared/reshape.wgsl` reads them.
    pub struct Reshaping {
        change: Grid,
        before: Grid,
        /// The share of the input's finer detail that survives.
        kept: Grid,
    }
}

impl Reshaping {
    pub fn new(before: Grid, after: &Grid, kept: Grid) -> Self {
        Self { change: after.zip(&before, |after, before| after - before), before, kept }
    }
}

pub fn simulation(name: &'static str, help: &'static str) -> NodeKind {
    NodeKind::new(name, Category::Erosion, help).costs(10)
}

pub fn terrain() -> InputBuilder<Number> {
    Input::field("input", "The terrain.")
}

pub fn slope_angle(name: &str, default: f64, help: &str) -> InputBuilder<Number> {
    Input::number(name, default, help).unit(Unit::Degrees).range(1.0, 85.0).slider(15.0, 70.0)
}

pub fn sea_level() -> InputBuilder<Number> {
    let help = "Rivers end at this height, and the ground below it is left alone. The default is far below any land.";
    Input::height("sea_level", -100_000.0, help)
}

pub fn rain() -> InputBuilder<Number> {
    let help = "How much water falls here; wire it for a wet side and a dry one.";
    Input::number("rain", 1.0, help).range(0.0, 100.0).slider(0.0, 4.0)
}

pub fn mask() -> InputBuilder<Number> {
    Input::mask("Where the result shows, from 0 to 1. Changing it reruns nothing.")
}

/// A node's input, and how it drains.
pub struct Watershed {
    pub ground: Grid,
    pub sea: Grid,
    pub drainage: Drainage,
}

impl Watershed {
    pub fn of(job: &Job, [input, sea_level]: [JobKey<Number>; 2], grid: Window, routing: Routing) -> Result<Self> {
        let (ground, sea) = (job.sample(input, grid)?, job.sample(sea_level, grid)?);
        job.report(0.3)?;
        let drainage = Drainage::new(&ground, job.cell(grid), |cell| ground[cell] < sea[cell], routing);
        job.report(0.6)?;
        Ok(Self { ground, sea, drainage })
    }
}
