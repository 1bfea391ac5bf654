//! The sediment of valley floors, plains and fans.
//!
//! It is a smooth surface of its own, which each level inherits and brings to the streams. The rock
//! is cut as if it were not there, so a plain has the bays and spurs of a drowned valley.

use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;

use crate::noise::{Purpose, Seed};
use crate::plane::Plane;
use crate::source::Samples;
use crate::stamp::Beside;
use crate::streams::Streams;
use crate::tuning::Tuning;
use crate::window::Level;

/// Cells of height over which ground goes from bare to covered. A sharper change would show the
/// grid.
const COVERING_CELLS: f32 = 0.04;
/// Cells of height by which sediment is laid above the rock at most, or it would spill over a
/// brink.
const THICKEST_CELLS: f32 = 0.1;

/// From 0 where the rock is bare to 1 where it is covered.
#[inline]
pub fn cover(bedrock: f32, alluvium: f32, cell: f32) -> f32 {
    let half = 0.5 * COVERING_CELLS * cell;
    smoothstep(-half, half, alluvium - bedrock)
}

pub struct Deposition<'a> {
    pub streams: &'a Streams,
    pub steepness: &'a Plane,
    pub samples: &'a Samples,
    pub seed: Seed,
    pub tuning: &'a Tuning,
}

impl Deposition<'_> {
    /// A river swings from side to side, and planes a floor. Each floor is made on the levels where
    /// it is a few cells wide, and the top level makes all that are wider.
    pub fn plane_floors(&self, bedrock: &mut Plane, alluvium: &mut Plane, is_top: bool) {
        /// Cells past twice the half width at which the rock is left alone.
        const BLUFF_CELLS: f32 = 2.5;
        /// The weight of the alluvium that is there already. A link has up to its length in cells.
        const INHERITED_WEIGHT: f32 = 0.002;
        let tuning = &self.tuning.floors;
        let window = bedrock.window;
        let cell = window.level.cell();
        let variety = self.seed.octaves(Purpose::Floors, Level::of_exponent(9), 3, 0.7, window);
        let [narrowest, narrow, wide, widest] = tuning.planed_cells;
        let [gentle, torrent] = tuning.torrent_slopes;
        let before = bedrock.clone();
        let mut weights = Plane::filled(window, 0.0);
        let mut depths = weights.clone();
        for link in self.streams.links().filter(|link| link.upper.area > tuning.least_area) {
            let (below, fraction) = link.upper.position.between_centres(window.level);
            let corners = variety.corners(below);
            let at = |plane: &Plane| plane.blend(corners, fraction);
            let half_width = tuning.half_width(link.upper.area) / cell
                * at(&self.samples.sediment)
                * (1.0 + tuning.variety * at(&variety));
            let strength = smoothstep(narrowest, narrow, half_width)
                * if is_top { 1.0 } else { 1.0 - smoothstep(wide, widest, half_width) }
                * (1.0 - smoothstep(gentle, torrent, link.slope()));
            if strength == 0.0 {
                continue;
            }
            let bluff = half_width + BLUFF_CELLS;
            let wall = tuning.wall * (at(self.steepness) + self.tuning.incision.least_steepness);
            let length = link.length() / cell;
            link.stamp(
                half_width + bluff,
                [bedrock, &mut weights, &mut depths],
                [&before],
                #[inline(always)]
                |[rock, weights, depths], [before], Beside { distance, along }| {
                    let beyond = distance - half_width;
                    let floor = link.bed_at(along) + cell * tuning.tilt * distance;
                    let effect = strength * (1.0 - smoothstep(0.0, bluff, beyond));
                    let excess = greater(0.0, before - floor - cell * wall * beyond);
                    let nearness = 1.0 / (1.0 + 0.5 * distance * distance);
                    let weight = length * effect * nearness * nearness;
                    let rock = lesser(rock, before - effect * excess);
                    [rock, weights + weight, depths + weight * (floor - before)]
                },
            );
        }
        let planes = [&*alluvium, &before, &depths, &weights];
        *alluvium = Plane::combine(planes, |[inherited, before, depths, weights]| {
            let floor =
                before + lesser(THICKEST_CELLS * cell, depths / (weights + f32::MIN_POSITIVE));
            inherited + weights / (weights + INHERITED_WEIGHT) * greater(0.0, floor - inherited)
        });
    }

    /// `alluvium`, with aprons and fans, at the level of the streams that cross it.
    pub fn settled(&self, bedrock: &Plane, alluvium: &Plane) -> Plane {
        let cell = bedrock.window.level.cell();
        let top = self.with_aprons(bedrock, alluvium);
        let top = self.with_fans(bedrock, &top);
        let top = self.levelled(bedrock, &top);
        // Between two valleys it runs from one floor to the other, and must not show on the way.
        let steepest = self.tuning.floors.steepest;
        let sinking = top.slope().map(|slope| 2.0 * cell * greater(0.0, slope - steepest));
        Plane::combine([&top, &sinking.blurred(&[1])], |[top, sinking]| top - sinking)
    }

    fn with_aprons(&self, bedrock: &Plane, alluvium: &Plane) -> Plane {
        /// The steepness from which a hill has a full apron.
        const STEEP: f32 = 0.33;
        let cell = bedrock.window.level.cell();
        let hills =
            Plane::combine([bedrock, alluvium, self.steepness], |[rock, top, steepness]| {
                smoothstep(0.0, cell * steepness, rock - top) * lesser(1.0, steepness / STEEP)
            });
        let rise = self.tuning.floors.apron * cell;
        Plane::combine([alluvium, &hills.blurred(&[1, 2])], |[top, hills]| top + rise * hills)
    }

    /// Where a gentle stream is a little above the alluvium, it is the crest of a low cone.
    fn with_fans(&self, bedrock: &Plane, alluvium: &Plane) -> Plane {
        const RADIUS_CELLS: f32 = 5.0;
        let window = bedrock.window;
        let cell = window.level.cell();
        let mut rises = Plane::filled(window, 0.0);
        for link in self.streams.links() {
            let needed = self.tuning.rivers.fan_slope(link.upper.area);
            let slope = link.slope();
            let torrent = smoothstep(1.5 * needed + 0.02, 3.0 * needed + 0.04, slope);
            if torrent == 1.0 {
                continue;
            }
            let height = link.upper.bed - alluvium.sample(link.upper.position);
            let gorge = bedrock.sample(link.upper.position) - link.upper.bed;
            let tallest = cell * ((RADIUS_CELLS + 1.0) * needed + THICKEST_CELLS);
            if height <= 0.0 || height > tallest || gorge > THICKEST_CELLS * cell {
                continue;
            }
            let side = cell * greater(slope, self.tuning.floors.fan_side * needed);
            let lowering = 2.0 * THICKEST_CELLS * cell * torrent;
            link.stamp(
                RADIUS_CELLS,
                [&mut rises],
                [alluvium],
                #[inline(always)]
                |[rise], [top], Beside { distance, along }| {
                    let fall = side * (distance * distance + 0.5).sqrt();
                    let cone = link.bed_at(along) - lowering - fall;
                    let effect = 1.0 - smoothstep(0.5 * RADIUS_CELLS, RADIUS_CELLS, distance);
                    [greater(rise, effect * (cone - top))]
                },
            );
        }
        Plane::combine([alluvium, &rises.blurred(&[1])], |[top, rise]| top + rise)
    }

    fn levelled(&self, bedrock: &Plane, alluvium: &Plane) -> Plane {
        /// The weight of leaving it alone. A stream has about 0.2 at its middle.
        const INERTIA: f32 = 0.04;
        let window = bedrock.window;
        let mut weights = Plane::filled(window, 0.0);
        let mut lacks = weights.clone();
        for vertex in self.streams.inside(window) {
            let top = alluvium.sample(vertex.position);
            let weight = cover(bedrock.sample(vertex.position), top, window.level.cell());
            let index = window.index_of(vertex.position.cell(window.level));
            weights[index] += weight;
            lacks[index] += weight * (vertex.bed - top);
        }
        let [weights, lacks] = [weights, lacks].map(|plane| plane.blurred(&[1, 1, 2]));
        Plane::combine([alluvium, &lacks, &weights], |[top, lack, weight]| {
            top + lack / (weight + INERTIA)
        })
    }
}
