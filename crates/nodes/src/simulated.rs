//! What the erosion and water nodes share.

use glam::{Vec2, vec2};
use orogen_base::error::Result;
use orogen_base::grid::{Grid, Window};
use orogen_hydrology::{Drainage, Routing};

use crate::holds::Number;
use crate::{
    Category, Cue, DRY, Input, InputBuilder, Job, JobKey, Key, NodeKind, Output, Role, Unit,
    channels,
};

/// Metres: the widest cell that still shows the shape of a hillside, and that of a valley.
pub const HILLSIDE_CELL: f64 = 64.0;
pub const VALLEY_CELL: f64 = 256.0;

channels! {
    /// The first channels of a node that changes the ground, as `reshaped` in `shared/reshape.wgsl`
    /// reads them.
    pub struct Reshaping {
        change: Grid,
        before: Grid,
        /// The fraction of the input's finer detail that survives.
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
    Input::field("input", "The terrain.").labelled("terrain")
}

pub fn slope_angle(name: &str, default: f64, help: &str) -> InputBuilder<Number> {
    Input::number(name, default, help).unit(Unit::Degrees).range(1.0, 85.0).slider(15.0, 70.0)
}

pub fn sea_level() -> InputBuilder<Number> {
    let help = "Rivers end at this height, and the ground below it is left alone. The default is \
                far below any land.";
    Input::height("sea_level", DRY, help).sentinel(DRY, "no sea").rare()
}

pub fn rain() -> InputBuilder<Number> {
    let help = "How much water falls here; wire it for a wet side and a dry one.";
    Input::number("rain", 1.0, help).rare().range(0.0, 100.0).slider(0.0, 4.0)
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
    pub fn of(
        job: &Job,
        [input, sea_level]: [JobKey<Number>; 2],
        grid: Window,
        routing: Routing,
    ) -> Result<Self> {
        let ground = job.sample(input, grid)?;
        let sea = job.sample(sea_level, grid)?;
        job.report(0.3)?;
        let drainage =
            Drainage::new(&ground, job.cell(grid), |cell| ground[cell] < sea[cell], routing);
        job.report(0.6)?;
        Ok(Self { ground, sea, drainage })
    }
}

/// The sea of a node that follows the world's.
pub fn world_sea() -> InputBuilder<Number> {
    let help = "Rivers end at this height, and the ground below it is left alone. Unless it is \
                set, it is the world's sea level.";
    Input::height("sea_level", DRY, help).sentinel(DRY, "no sea").rare().following_sea()
}

/// The same, but only as far as a Coast has found that it reaches.
pub fn open_sea() -> InputBuilder<Number> {
    let help = "Rivers end at this height. Unless it is set, it is the sea of a Coast that made the \
                ground, or else the world's.";
    Input::height("sea_level", DRY, help).sentinel(DRY, "no sea").following_sea().cued(Cue::Sea)
}

/// Water from another node, which joins this one's.
pub fn other_water() -> InputBuilder<Number> {
    Input::height("water_level", DRY, "Another node's water_level, to join with this one's.")
        .sentinel(DRY, "none")
        .labelled("other water")
        .rare()
        .wants(Role::WaterLevel)
}

/// For a node that keeps out of the water, and makes none.
pub fn ground_water() -> InputBuilder<Number> {
    Input::height(
        "water_level",
        DRY,
        "The height of the water. Unless it is set, it is that of the nodes that made the ground, \
         or the world's sea.",
    )
    .sentinel(DRY, "none")
    .wants(Role::WaterLevel)
    .following_sea()
    .cued(Cue::Water)
}

pub fn water_level<Mark>(other_water: Key<Number, Mark>) -> Output {
    let help = "The height of all the water, the sea included, and -100000 on dry land. Make it \
                the output called water_level to see it.";
    Output::new("water_level", Role::WaterLevel, help).passes(other_water).cues(Cue::Water)
}

/// Degrees as metres per metre, with the same bits everywhere.
pub fn gradient_of_degrees(degrees: f32) -> f32 {
    libm::tanf(degrees.to_radians())
}

/// The unit vector of a compass direction; y runs south.
pub fn compass(degrees: f32) -> Vec2 {
    vec2(libm::sinf(degrees.to_radians()), -libm::cosf(degrees.to_radians()))
}

/// `value`, or `default` where it is 0.
pub fn or_default_of(value: f32, default: f32) -> f32 {
    if value > 0.0 { value } else { default }
}
