//! The wishes that reach one window.

use orogen_base::digest::Digest;
use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;
use orogen_drawing::Mark;

use super::flats::NearFlat;
use super::waterfalls::Gorge;
use super::{Wishes, lattice, summits};
use crate::plane::Plane;
use crate::weathering::Ground;
use crate::window::Window;

/// Cells from what was drawn over which the land comes to be bent as usual.
const FREEDOM_CELLS: [f32; 2] = [0.5, 5.0];
/// Metres from a river within which a plateau or a lake's rim gives way to it.
const RIVER_REACH: f32 = 120.0;
/// The slope of the gorge that it then runs in.
const GORGE_SLOPE: f32 = 1.2;

pub struct Near<'a> {
    pub wishes: &'a Wishes,
    /// From 0 at what was drawn to 1: how far the land may be moved sideways.
    pub freedom: Plane,
    /// Metres to the nearest drawn river, up to a few cells, and the height of its bed.
    pub(super) river_distance: Plane,
    pub(super) river_bed: Plane,
    /// Metres: the highest that ground may be raised without damming a drawn river.
    pub(super) ceiling: Plane,
    pub(super) flats: Vec<NearFlat<'a>>,
    marks: Vec<&'a Mark>,
    gorges: Vec<Gorge>,
}

impl Wishes {
    /// None if nothing reaches it.
    pub(crate) fn near(&self, window: Window) -> Option<Near<'_>> {
        let lattice = lattice(window);
        let cell = window.level.cell();
        let reach = greater(RIVER_REACH, FREEDOM_CELLS[1] * cell);
        let mut river_distance = Plane::filled(window, reach);
        let mut river_bed = Plane::filled(window, 0.0);
        let mut ceiling = Plane::filled(window, 1e6);
        for (river, bed) in self.design.rivers.iter().zip(&self.heights.beds) {
            let (line, half_width) = (&river.line, 0.5 * river.width());
            if !lattice.touches(line.bounds(), reach + cell) {
                continue;
            }
            let links = ((line.length() / cell) as usize + 1).min(4 * bed.len());
            let along = |step: usize| line.length() * step as f32 / links as f32;
            for step in 0..links {
                let ends = [along(step), along(step + 1)];
                let [upper, lower] = ends.map(|along| line.value_at(bed, along));
                lattice.visit_beside(
                    ends.map(|along| line.at(along)),
                    reach,
                    |index, distance, along| {
                        let bed = upper + along * (lower - upper);
                        if distance < river_distance[index] {
                            (river_distance[index], river_bed[index]) = (distance, bed);
                        }
                        // It grows without bound toward the end of its reach, and leaves no step.
                        let beyond = greater(0.0, distance - half_width);
                        let rise = GORGE_SLOPE * beyond * reach / greater(1e-3, reach - distance);
                        ceiling[index] = lesser(ceiling[index], bed + rise);
                    },
                );
            }
        }
        let is_near =
            |mark: &&Mark| lattice.touches([mark.position; 2], summits::reach(self, window.level));
        let marks: Vec<_> = self.design.marks.iter().filter(is_near).collect();
        let flats = NearFlat::all(self, window);
        let gorges = Gorge::all(self, window);
        let has_river = river_distance.values.iter().any(|distance| *distance < reach);
        if !has_river && marks.len() + flats.len() + gorges.len() == 0 {
            return None;
        }
        let mut distance = river_distance.clone();
        for mark in &marks {
            lattice.visit([mark.position; 2], reach, |index, position| {
                distance[index] = lesser(distance[index], position.distance(mark.position));
            });
        }
        for flat in &flats {
            flat.visit(window, |index, depth| distance[index] = lesser(distance[index], -depth));
        }
        let freedom =
            distance.map(|own| smoothstep(FREEDOM_CELLS[0], FREEDOM_CELLS[1], own / cell));
        Some(Near {
            wishes: self,
            freedom,
            river_distance,
            river_bed,
            ceiling,
            flats,
            marks,
            gorges,
        })
    }
}

impl Near<'_> {
    /// Of all that it does to a tile.
    pub fn digest(&self) -> Digest {
        let planes = [&self.freedom, &self.river_distance, &self.river_bed, &self.ceiling];
        let marks = self.marks.iter().map(|mark| summits::digest(self.wishes, mark));
        let flats = self.flats.iter().map(NearFlat::digest);
        let gorges = self.gorges.iter().map(Gorge::digest);
        let rivers = self.wishes.digest_of_rivers(self.freedom.window);
        marks.chain(flats).chain(gorges).fold(Plane::digest_of(&planes).and(rivers), Digest::and)
    }

    /// Brings the rock and the sediment to the heights that were drawn. `streams` is the cells to
    /// the nearest stream, if their beds must be left as they are.
    pub fn hold(&self, surfaces: &mut [Plane; 2], streams: Option<&Plane>) {
        let before = streams.map(|_| surfaces.clone());
        for mark in &self.marks {
            summits::hold(self.wishes, mark, surfaces, streams.is_none());
        }
        self.gorges.iter().for_each(|gorge| gorge.cut(&mut surfaces[0], &self.ceiling));
        self.flats.iter().for_each(|flat| flat.meet(surfaces, &self.ceiling));
        if let (Some(streams), Some(before)) = (streams, before) {
            for (own, before) in surfaces.iter_mut().zip(&before) {
                *own = Plane::combine([own, before, streams], |[own, before, cells]| {
                    before + smoothstep(0.5, 2.0, cells) * (own - before)
                });
            }
            self.flats.iter().for_each(|flat| flat.fill(surfaces, &self.ceiling));
        }
    }

    /// The last word, once the ground has been weathered.
    pub fn finish(&self, ground: &mut Ground) {
        let mut surfaces = [ground.hill.clone(), ground.alluvium.clone()];
        self.marks.iter().for_each(|mark| summits::hold(self.wishes, mark, &mut surfaces, false));
        [ground.hill, ground.alluvium] = surfaces;
        self.marks.iter().for_each(|mark| summits::crown(self.wishes, mark, ground));
        self.flats.iter().for_each(|flat| flat.finish(ground, &self.ceiling));
        let window = ground.masks.flow.window;
        let mut fixed = ground
            .calm
            .as_ref()
            .map_or_else(|| Plane::filled(window, 0.0), |own| own.halved().dilated());
        self.marks.iter().for_each(|mark| summits::fix(mark, &mut fixed));
        ground.masks.mark_fixed(&fixed);
    }
}
