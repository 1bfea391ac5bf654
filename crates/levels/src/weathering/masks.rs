//! What the ground is like, for a shader and for texturing.

use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;

use super::{Site, near_streams};
use crate::plane::Plane;

/// They change slowly, so they have the cells of the level above.
#[derive(Clone, Debug, PartialEq)]
pub struct Masks {
    /// From 0 to 1. It scales tall crags, and it keeps them out of the streams.
    pub ruggedness: Plane,
    /// What to add to a height to get its place in the pile of beds.
    pub bedding: Plane,
    /// That place for the land's broad forms, whose lines are straighter.
    pub grain: Plane,
    /// Metres of soil: deep in hollows, and thin on crests.
    pub soil: Plane,
    /// From 0 to 1: how near a stream is.
    pub streamside: Plane,
    /// From 0 on the ridges to 1 in the main rivers. It is -1 where a map fixes the height.
    pub flow: Plane,
    /// From 0 on dry crests to 1 where water gathers.
    pub wetness: Plane,
    /// From 0 to 1: how much of the input was cut away. It is -1 on a delta.
    pub wear: Plane,
}

impl Masks {
    /// `fixed` is from 0 to 1 for each of their cells.
    pub fn mark_fixed(&mut self, fixed: &Plane) {
        self.flow =
            Plane::combine([&self.flow, fixed], |[flow, fixed]| flow - fixed * (1.0 + flow));
    }

    pub(super) fn new(
        site: &Site,
        hill: &Plane,
        exposure: &Plane,
        rounding: &Plane,
        bedding: &Plane,
    ) -> Self {
        /// Metres over which ruggedness changes, and that tell broad forms from narrow ones.
        const RUGGED_RADIUS: f32 = 30.0;
        const BROAD_RADIUS: f32 = 60.0;
        /// Metres from a stream, and the square kilometres that it drains to count in full.
        const STREAMSIDE: [f32; 2] = [24.0, 0.06];
        /// Metres that are cut where the wear is a half.
        const USUAL_CUT: f32 = 40.0;
        let ground = hill.higher(&site.land.alluvium).halved();
        let bedding = bedding.halved();
        let area = drained_area(site);
        Self {
            ruggedness: Plane::combine(
                [&exposure.halved().smoothed(RUGGED_RADIUS), &site.clearing.halved()],
                |[bare, stream]| {
                    lesser(1.0, greater(0.0, 2.0 * bare - 0.01)) * (1.0 - 0.8 * stream)
                },
            ),
            grain: Plane::combine(
                [&ground.smoothed(BROAD_RADIUS), &bedding],
                |[height, offset]| height + offset,
            ),
            bedding,
            soil: soil_depth(site, hill, rounding).halved(),
            streamside: near_streams(site.land, STREAMSIDE[0], |vertex| {
                0.8 * smoothstep(0.0, 1.0, (vertex.area / STREAMSIDE[1]).sqrt())
            })
            .halved(),
            flow: flow(&area),
            wetness: wetness(&area, &ground),
            wear: Plane::combine([&site.land.form.halved(), &ground], |[before, after]| {
                let cut = greater(0.0, before - after);
                cut / (cut + USUAL_CUT)
            }),
        }
    }
}

fn soil_depth(site: &Site, hill: &Plane, rounding: &Plane) -> Plane {
    /// Metres over which a hollow is measured.
    const HOLLOW_RADIUS: f32 = 15.0;
    /// Metres of soil for each metre of rounding.
    const SOIL_DEPTH: f32 = 0.08;
    let radius = greater(HOLLOW_RADIUS, 1.5 * site.cell());
    Plane::combine([hill, &hill.smoothed(radius), rounding], |[hill, around, rounding]| {
        let hollow = lesser(1.5, greater(-0.6, 12.0 * (around - hill) / radius));
        SOIL_DEPTH * rounding * (1.0 + hollow)
    })
}

/// The site's cells that drain through each place, as means on the level above.
fn drained_area(site: &Site) -> Plane {
    let cell_area = site.window().level.cell_area();
    let in_streams = near_streams(site.land, 0.0, |vertex| vertex.area / cell_area);
    in_streams.higher(&site.land.catchment).halved()
}

/// Near enough to a logarithm.
#[inline]
fn sixteenth_root(number: f32) -> f32 {
    number.sqrt().sqrt().sqrt().sqrt()
}

fn flow(area: &Plane) -> Plane {
    /// Cells that drain through a place where the flow is 0, and where it is 1.
    const CELLS: [f32; 2] = [3.0, 16_000.0];
    let [least, most] = CELLS.map(sixteenth_root);
    area.map(|cells| lesser(1.0, greater(0.0, (sixteenth_root(cells) - least) / (most - least))))
}

/// Ground is wet where much water comes and it is too gentle to drain (Beven and Kirkby 1979).
fn wetness(area: &Plane, ground: &Plane) -> Plane {
    /// The slope that level ground counts as.
    const LEVEL: f32 = 0.02;
    /// The fourth root of cells over slope, where ground begins to be wet and where it is sodden.
    const INDEX: [f32; 2] = [1.5, 7.0];
    Plane::combine([area, &ground.slope()], |[cells, slope]| {
        smoothstep(INDEX[0], INDEX[1], (cells / (slope + LEVEL)).sqrt().sqrt())
    })
}
