//! Wears the land down toward each great river, which leaves ranges with foothills between.
//!
//! Noise has the same hills everywhere. In real land the mountains stand on the main divides, and
//! plains lie where the land is low.

use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;

use crate::plane::Plane;
use crate::tuning::Lowlands;

/// The courses that the great rivers take through the land's broad forms.
pub struct GreatRivers {
    /// Square kilometres that drain through each cell.
    pub area: Plane,
    /// Metres.
    pub bed: Plane,
}

/// The land without its hills, for the great rivers to find their way through. Rivers that heeded
/// every hill would wind like a maze.
pub fn broad_forms(ground: &Plane, tuning: &Lowlands) -> Plane {
    Plane::combine([ground, &ground.smoothed(tuning.region)], |[ground, mean]| {
        mean + tuning.heeded_relief * (ground - mean)
    })
}

/// Returns the ground, and from 0 to 1 how much of its relief is gone. `wanted` is from 0 to 1 too.
pub fn wear(
    ground: &Plane,
    broad: &Plane,
    wanted: &Plane,
    sea_level: &Plane,
    rivers: &GreatRivers,
    tuning: &Lowlands,
) -> (Plane, Plane) {
    /// The root of 2π: a line that is blurred keeps one over this many standard deviations.
    const LINE_GAIN: f32 = 2.5;
    let cell = ground.window.level.cell();
    let relief = Plane::combine([ground, broad], |[ground, broad]| (ground - broad).abs())
        .smoothed(tuning.region);
    let greatest_area = rivers.area.values.iter().copied().fold(0.0, greater);
    let mut worn = ground.clone();
    let mut upland = Plane::filled(ground.window, 1.0);
    let mut least_area = tuning.least_area;
    let mut strength = tuning.strength;
    while least_area < greatest_area {
        let belts = tuning.widths.map(|width| width * least_area.sqrt());
        let courses = rivers.area.map(|area| smoothstep(least_area, 3.0 * least_area, area));
        let [usual, widest] = belts.map(|belt| courses.smoothed(belt));
        let beds = Plane::combine([&courses, &rivers.bed], |[course, bed]| course * bed)
            .smoothed(belts[1]);
        let bed = Plane::combine([&beds, &widest], |[beds, nearness]| {
            beds / (nearness + f32::MIN_POSITIVE)
        });
        let planes = [&usual, &widest, &bed, broad, &relief, wanted];
        let wear = Plane::combine(planes, |[usual, widest, bed, broad, relief, wanted]| {
            let share = |nearness: f32, belt: f32| {
                let nearness = greater(1.0, LINE_GAIN * belt / cell) * nearness;
                // Where the land stands high above its river, that runs in a gorge instead.
                let spared = tuning.spared_height[0] * relief + tuning.spared_height[1] * belt;
                let lowness = smoothstep(2.0 * spared, 0.0, broad - bed);
                smoothstep(0.0, tuning.full_nearness, nearness * lowness)
            };
            let usual = share(usual * lesser(1.0, 2.0 * wanted), belts[0]);
            let widening = greater(0.0, 2.0 * wanted - 1.0);
            let share = usual + widening * (share(widest, belts[1]) - usual);
            share * lesser(tuning.greatest_strength, strength)
        });
        let planes = [&worn, &bed, &wear, &relief, sea_level];
        worn = Plane::combine(planes, |[ground, bed, wear, relief, sea]| {
            let plain =
                greater(bed - tuning.depth * relief, sea + tuning.coastal_height * (bed - sea));
            ground - wear * (ground - plain)
        });
        upland = Plane::combine([&upland, &wear], |[upland, wear]| upland * (1.0 - wear));
        least_area *= 4.0;
        strength *= tuning.growth;
    }
    (worn, upland.map(|upland| 1.0 - upland))
}
