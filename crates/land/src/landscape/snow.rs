//! Snow falls by height and aspect, drifts into the lee, and slides into the gullies.

use glam::Vec2;
use orogen_base::error::Result;
use orogen_base::grid::{Grid, smoothstep};

use super::sampling::broad;
use super::scree::Rockfall;
use super::{Reporter, scree};

/// Each grid is the size of the ground's.
pub struct Winter {
    pub snow_line: Grid,
    /// Metres of height over which it thickens.
    pub transition: Grid,
    /// Metres that fall.
    pub depth: Grid,
    /// The slope from which it slides.
    pub slide: Grid,
    /// From 0 to 1.
    pub sun: Grid,
    /// Where the wind blows to, with a length from 0 to 1.
    pub wind: Vec2,
    pub seed: u32,
}

pub struct Snowpack {
    /// It passes below the ground where that is bare.
    pub surface: Grid,
    /// From 0 to 1: whether any snow comes here at all.
    pub presence: Grid,
}

pub fn settle(ground: &Grid, cell: Vec2, winter: &Winter, report: Reporter) -> Result<Snowpack> {
    let around = broad(ground, 2.5);
    let steepness = ground.steepness(cell.to_array());
    let slope =
        |index: usize| around.gradient(index % ground.width, index / ground.width, cell.to_array());
    let fraction = ground.each(|index| {
        let slope = slope(index);
        let span = winter.transition[index];
        // Ground that falls away to the south faces the sun, and its snow line is higher.
        let sunny = -slope.y / (slope.length_squared() + 0.25).sqrt();
        smoothstep(
            -0.5 * span,
            0.5 * span,
            ground[index] - winter.snow_line[index] - 1.5 * winter.sun[index] * span * sunny,
        )
    });
    let fallen = ground.each(|index| {
        let lee = (-2.0 * slope(index).dot(winter.wind)).clamp(-0.8, 0.8);
        let hollow = (1.5 * (around[index] - ground[index]) / cell.x).clamp(-0.8, 0.8)
            * (0.4 + winter.wind.length());
        winter.depth[index] * fraction[index] * (1.0 + lee + hollow).max(0.0)
    });
    let shed = fallen.each(|index| {
        fallen[index] * smoothstep(0.85, 1.35, steepness[index] / winter.slide[index])
    });
    let fall = Rockfall {
        shed: &shed,
        repose: &winter.slide.map(|slope| 0.75 * slope),
        washed: &Grid::filled(ground.size(), 0.0),
        seed: winter.seed,
    };
    let slid = scree::heap(ground, cell, &fall, report)?.blurred([1.0; 2]);
    let lying = fallen.each(|index| fallen[index] - shed[index] + slid[index]);
    let surface = ground.each(|index| {
        // Thin snow lies only in the dips.
        let lack = (1.0 - 2.5 * lying[index] / winter.depth[index]).max(0.0);
        ground[index] + lying[index]
            - lack * (0.4 * winter.depth[index] + 0.15 * cell.x * steepness[index].min(2.0))
    });
    let presence = fraction
        .each(|index| smoothstep(0.0, 0.1, fraction[index] + slid[index] / winter.depth[index]));
    Ok(Snowpack { surface: surface.blurred([0.6; 2]), presence })
}
