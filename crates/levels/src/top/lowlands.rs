//! Wears the land down in a belt along each great river, which leaves ranges with foothills
//! between.
//!
//! Noise has the same hills everywhere. In real land the mountains stand on the main divides.

use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;

use super::routing::Router;
use crate::plane::Plane;
use crate::tuning::Lowlands;

/// Returns the ground, and from 0 to 1 how much of its relief is gone. `wanted` is from 0 to 1 too.
pub fn wear(ground: &Plane, wanted: &Plane, router: &Router, tuning: &Lowlands) -> (Plane, Plane) {
    /// The root of 2π: a line that is blurred keeps one over this many standard deviations.
    const LINE_GAIN: f32 = 2.5;
    let cell = ground.window.level.cell();
    let mean = ground.smoothed(tuning.region);
    let relief = Plane::combine([ground, &mean], |[ground, mean]| (ground - mean).abs())
        .smoothed(tuning.region);
    // Rivers that heeded every hill would wind like a maze.
    let broad = Plane::combine([ground, &mean], |[ground, mean]| {
        mean + tuning.heeded_relief * (ground - mean)
    });
    let area = router.route(&broad).area;

    let greatest_area = area.values.iter().copied().fold(0.0, greater);
    let mut upland = Plane::filled(ground.window, 1.0);
    let mut least_area = tuning.least_area;
    let mut strength = tuning.strength;
    while least_area < greatest_area {
        let belt = tuning.width * least_area.sqrt();
        let rivers = area.map(|area| smoothstep(least_area, 3.0 * least_area, area)).smoothed(belt);
        upland = Plane::combine([&upland, &rivers, wanted], |[upland, rivers, wanted]| {
            let strength = lesser(tuning.greatest_strength, 2.0 * wanted * strength);
            upland * (1.0 - strength * lesser(1.0, greater(1.0, LINE_GAIN * belt / cell) * rivers))
        });
        least_area *= 4.0;
        strength *= tuning.growth;
    }
    let lowland = upland.map(|upland| 1.0 - upland);
    let worn =
        Plane::combine([ground, &mean, &relief, &lowland], |[ground, mean, relief, lowland]| {
            ground - lowland * (ground - (mean - tuning.depth * relief))
        });
    (worn, lowland)
}
