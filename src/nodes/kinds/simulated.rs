//! What the erosion and water nodes share.

use crate::error::Result;
use crate::grid::{Grid, Window};
use crate::hydrology::{Drainage, Routing};
use crate::nodes::holds::Number;
use crate::nodes::{Category, Input, InputBuilder, Job, JobKey, NodeKind, SimulationSetup, Unit, layers, shader};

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

/// One cell of `simulate/slide.wgsl`.
pub struct Heap {
    pub height: f32,
    /// Metres of it that can slide.
    pub loose: f32,
    /// The steepest slope at which that rests, in degrees.
    pub angle: f32,
    /// From 0 to 1.
    pub rate: f32,
}

/// Lets loose material slide for `steps`, and returns the heights and the loose depths.
pub fn slide(job: &Job, like: &Grid, steps: usize, heap: impl Fn(usize) -> Heap) -> Result<[Grid; 2]> {
    let state = |cell| {
        let Heap { height, loose, angle, rate } = heap(cell);
        [height, loose, angle.to_radians().tan(), rate]
    };
    let mut simulation = job.simulate(&SimulationSetup {
        shader: shader!("simulate/slide"),
        size: like.size(),
        cell: like.cell(job.world.size),
        state: &state,
        constants: &|_| [0.0; 4],
    })?;
    for step in 0..steps {
        job.report(step as f32 / steps as f32)?;
        simulation.pass("slide", job.progress)?;
    }
    let state = simulation.state()?;
    Ok([0, 1].map(|part| like.each(|cell| state[cell][part])))
}
