//! What the ground is like, for a shader and for texturing.

use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;

use super::{Site, near_streams};
use crate::plane::Plane;
use crate::window::Window;

#[derive(Clone, Debug, PartialEq)]
pub struct Masks {
    /// From 0 under soil to 1 where the rock is bare.
    pub exposure: Plane,
    /// From 0 to 1. It scales tall crags, so it changes slowly, and it keeps them out of the
    /// streams.
    pub ruggedness: Plane,
    /// Metres over which soil rounds the ground.
    pub rounding: Plane,
    /// Metres of soil: deep in hollows, and thin on crests.
    pub soil: Plane,
    /// From 0 to 1: how near a stream is.
    pub streamside: Plane,
    /// What to add to a height to get its place in the pile of beds.
    pub bedding: Plane,
}

impl Masks {
    pub(super) fn new(
        site: &Site,
        hill: &Plane,
        exposure: Plane,
        rounding: Plane,
        bedding: Plane,
    ) -> Self {
        /// Metres over which ruggedness changes, and a hollow is measured.
        const RUGGED_RADIUS: f32 = 30.0;
        const HOLLOW_RADIUS: f32 = 15.0;
        /// Metres from a stream, and the square kilometres that it drains to count in full.
        const STREAMSIDE: [f32; 2] = [24.0, 0.06];
        /// Metres of soil for each metre of rounding.
        const SOIL_DEPTH: f32 = 0.08;
        let radius = greater(HOLLOW_RADIUS, 1.5 * site.cell());
        Self {
            ruggedness: Plane::combine(
                [&exposure.smoothed(RUGGED_RADIUS), &site.clearing],
                |[bare, stream]| {
                    lesser(1.0, greater(0.0, 2.0 * bare - 0.01)) * (1.0 - 0.8 * stream)
                },
            ),
            soil: Plane::combine(
                [hill, &hill.smoothed(radius), &rounding],
                |[hill, around, rounding]| {
                    let hollow = lesser(1.5, greater(-0.6, 12.0 * (around - hill) / radius));
                    SOIL_DEPTH * rounding * (1.0 + hollow)
                },
            ),
            streamside: near_streams(site.land, STREAMSIDE[0], |vertex| {
                0.8 * smoothstep(0.0, 1.0, (vertex.area / STREAMSIDE[1]).sqrt())
            }),
            exposure,
            rounding,
            bedding,
        }
    }

    pub(super) fn joined(window: Window, parts: &[&Self]) -> Self {
        let plane =
            |of: fn(&Self) -> &Plane| Plane::joined(window, parts.iter().map(|part| of(part)));
        Self {
            exposure: plane(|part| &part.exposure),
            ruggedness: plane(|part| &part.ruggedness),
            rounding: plane(|part| &part.rounding),
            soil: plane(|part| &part.soil),
            streamside: plane(|part| &part.streamside),
            bedding: plane(|part| &part.bedding),
        }
    }
}
