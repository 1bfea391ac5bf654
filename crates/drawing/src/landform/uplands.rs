//! Hills, mountains and tablelands.

use glam::Vec2;
use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::{Grid, smoothstep};
use orogen_base::values::{Setting, ShapeKind};
use orogen_land::landscape::noise;

use super::envelope::{Apex, Envelope};
use super::tuning::*;
use super::{Invention, soft_lesser};
use crate::design::{Mark, SHORE};
use crate::outline::ragged;
use crate::ridges::Ridge;

impl Invention<'_> {
    /// Metres above the sea of the flanks under every crest. Beyond its foot, a flank is below 0.
    pub(super) fn mountains(&self) -> Envelope {
        let design = self.design;
        let crests =
            design.ridges.iter().flat_map(|ridge| ridge.line.stations.iter().zip(&ridge.crest));
        let marks = design.marks.iter().map(|mark| (&mark.position, &mark.height));
        let apex = |(position, height): (&Vec2, &f32)| Apex {
            position: *position,
            height: greater(1.0, height - design.sea_level),
        };
        let apexes: Vec<_> = crests.chain(marks).map(apex).collect();
        let growth = greater(1.0, design.scale).sqrt().sqrt();
        let slope = FLANK_SLOPE / (growth * growth.sqrt());
        Envelope::new(&self.lattice(), &apexes, |height, distance| {
            let left = 1.0 - slope * distance / height;
            height * left * (0.3 + 0.7 * greater(0.0, left))
        })
    }

    /// The land as it would be with no river, lake or plateau.
    pub(super) fn uplands(&self, inland: &Grid, mountains: &Envelope) -> Grid {
        let design = self.design;
        let size = self.hill_size;
        let has_plains = smoothstep(1.0, 3.0, design.size.max_element() / (PLAINS[0] * size));
        let mut land = self.hills.each(|index| {
            if inland[index] < -2.0 * self.cell() {
                return design.sea_level;
            }
            let swell = 0.5 + 0.75 * self.noise(index, size, 0.42, 1);
            let swell = -soft_lesser(-swell, -LOWEST_HILL, 0.4);
            let inland = greater(0.0, inland[index]);
            let inland = inland + HEADLAND * size * self.boldness(index, inland);
            let hills = self.hills[index] * swell * inland / (inland + HILLS_INLAND * size);
            let broad = || smoothstep(0.25, -0.2, self.noise(index, PLAINS[0] * size, 0.45, 6));
            let plain = if has_plains > 0.0 { broad() * has_plains } else { 0.0 };
            let hills = hills * (1.0 - PLAINS[1] * plain);
            let flank = greater(0.0, mountains.scores[index]);
            if flank == 0.0 {
                return design.sea_level + hills;
            }
            let below_crest = mountains.distances[index];
            let freedom = smoothstep(0.0, SPURS[1] * lesser(1.0, design.scale), below_crest);
            let spur = self.noise(index, 0.55 * size, 0.5, 2);
            let flank = flank * (1.0 + SPURS[0] * freedom * (1.1 * spur - 0.25).clamp(-1.2, 0.5));
            // Under a mountain the hills are its foothills, and leave its crest alone.
            let under = hills * hills / (hills + 0.8 * flank + f32::MIN_POSITIVE);
            design.sea_level + flank + under * smoothstep(0.0, 0.3 * size, below_crest)
        });
        self.raise_regions(&mut land, inland);
        self.free_marks(&mut land);
        design.marks.iter().for_each(|mark| self.open_pass(mark, &mut land));
        land
    }

    /// From 0 to 1: how far the hills run on into the sea, which they do where the coast juts out.
    fn boldness(&self, index: usize, inland: f32) -> f32 {
        let wavelength = SHORE.wavelength * self.design.scale;
        let nearness = smoothstep(2.0 * wavelength, 0.0, inland);
        if nearness == 0.0 {
            return 0.0;
        }
        let position = self.lattice().position_of(index) / wavelength;
        let stretches = noise::at(0.17 * position, 7);
        nearness * smoothstep(-0.2, 0.6, 0.7 * ragged(position, 0) + stretches)
    }

    /// A tableland is level, and any other region with a height is lifted or lowered to it.
    fn raise_regions(&self, land: &mut Grid, inland: &Grid) {
        for region in &self.design.regions {
            let given = region.table.map(|[_, top]| top).or(region.shape.setting(Setting::Height));
            let Some(wanted) = given else { continue };
            let depths = self.depths(std::iter::once(&region.outline));
            let scarp = SCARP * region.border;
            let before = land.clone();
            *land = before.each(|index| {
                let (own, hills) = (before[index], self.hills[index]);
                if depths[index] < -4.0 * scarp || inland[index] < -2.0 * self.cell() {
                    return own;
                }
                if region.table.is_none() {
                    let usual = self.design.sea_level + 0.5 * hills;
                    return own
                        + (wanted - usual) * smoothstep(-4.0 * scarp, 2.0 * scarp, depths[index]);
                }
                let bays = 2.0 * scarp * self.noise(index, 0.35 * self.hill_size, 0.55, 3);
                let depth = lesser(depths[index], inland[index] - scarp) + bays - scarp;
                let table =
                    wanted + TABLE_SWELL * hills * self.noise(index, self.hill_size, 0.4, 4);
                own + greater(0.0, table - own) * smoothstep(-scarp, 0.5 * scarp, depth)
            });
        }
    }

    /// Leads a valley down each side of a pass on a ridge, or a river might run through it.
    fn open_pass(&self, pass: &Mark, land: &mut Grid) {
        let design = self.design;
        let heading = |ridge: &Ridge| {
            let nearest = ridge.line.nearest(pass.position);
            (nearest.distance < design.snap())
                .then(|| ridge.line.heading(nearest.along, design.dominance()))
        };
        let is_pass = pass.shape.kind == ShapeKind::Pass;
        let Some(crest) = design.ridges.iter().find_map(heading).filter(|_| is_pass) else {
            return;
        };
        let reach = PASS_VALLEY[0] * design.dominance();
        let highest = |position: Vec2, wander: f32| {
            let offset = position - pass.position;
            let down = offset.perp_dot(crest).abs();
            let fall =
                PASS_VALLEY[1] * (pass.height - design.sea_level) * down / (down + 0.5 * reach);
            let aside = offset.dot(crest) + wander * lesser(down, 0.3 * reach);
            pass.height - fall + PASS_VALLEY[2] * aside.abs()
        };
        let is_cut = |other: &Mark| {
            other.position.distance(pass.position) < reach
                && other.height > highest(other.position, 0.0)
        };
        if design.marks.iter().any(is_cut) {
            return;
        }
        self.lattice().visit([pass.position; 2], reach, |index, position| {
            let wander = self.noise(index, 0.4 * reach, 0.5, 9);
            let excess = greater(0.0, land[index] - highest(position, wander));
            land.values[index] -=
                excess * smoothstep(reach, 0.6 * reach, position.distance(pass.position));
        });
    }

    /// Keeps what is around a peak below it, and what is around a pass from towering over it.
    fn free_marks(&self, land: &mut Grid) {
        let reach = self.design.dominance();
        for mark in self.design.marks.iter().filter(|mark| self.design.is_dominant(mark)) {
            let sharpness = self.design.sharpness(mark);
            self.lattice().visit([mark.position; 2], 4.0 * reach, |index, position| {
                let distance = position.distance(mark.position);
                let highest = mark.height + self.design.headroom(mark, distance, sharpness);
                let excess = greater(0.0, land[index] - highest);
                land.values[index] -= excess * smoothstep(4.0 * reach, 2.0 * reach, distance);
            });
        }
    }
}
