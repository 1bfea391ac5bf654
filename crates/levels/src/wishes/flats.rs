//! Plateaus and lakes.
//!
//! To the solver a plateau is a low dome, which streams go round, and it is levelled only at the
//! end. A lake is like the sea: streams end in it.

use glam::Vec2;
use orogen_base::digest::Digest;
use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;
use orogen_base::values::{Setting, ShapeKind};
use orogen_drawing::Flat;

use super::{Near, Wishes, lattice};
use crate::plane::Plane;
use crate::streams::{Streams, Vertex};
use crate::weathering::Ground;
use crate::window::Window;

/// From its edge, in metres and in cells, of which the greater counts.
const REACH: [f32; 2] = [140.0, 5.0];
/// The slope of the dome, and the cells in from its edge at which that stops rising.
const DOME: [f32; 2] = [0.15, 3.0];
/// The steepest that the ground falls from a plateau, and that it rises from a plateau or a lake.
const SLOPES: [f32; 2] = [1.4, 0.7];
/// Metres that a lake's rim is above it, and the slope of the land down from that.
const RIM: [f32; 2] = [1.2, 0.3];
/// The width of that rim: in metres, and over the map's side, since Rivers finds shores on a grid.
const RIM_WIDTH: [f32; 2] = [16.0, 1.0 / 256.0];
/// The slope of a lake's bed near its shore, and the metres of its depth unless it says.
const BED: [f32; 2] = [0.16, 14.0];
/// Metres between one surface and the next inside either. Where two meet, a shader adds a fillet.
const COVER: f32 = 4.0;

pub struct NearFlat<'a> {
    pub flat: &'a Flat,
    /// Metres.
    pub level: f32,
    /// Metres inside its edge, on the part of the window that it reaches.
    depths: Plane,
    reach: f32,
    rim_width: f32,
}

impl<'a> NearFlat<'a> {
    pub fn all(wishes: &'a Wishes, window: Window) -> Vec<Self> {
        let Wishes { design, heights, .. } = wishes;
        let rim_width = RIM_WIDTH[0] + RIM_WIDTH[1] * design.size.max_element();
        let near = |(flat, level): (&'a Flat, &f32)| {
            let rim = if flat.shape.kind == ShapeKind::Lake { rim_width } else { 0.0 };
            let reach = greater(REACH[0] + rim, REACH[1] * window.level.cell());
            let [low, high] = flat.outline.bounds;
            let [start, last] = lattice(window).within([low - reach, high + reach]);
            let window =
                start.cmple(last).all().then(|| Window { start, end: last + 1, ..window })?;
            let depths = Plane { window, values: flat.outline.depths(&lattice(window), reach) };
            Some(Self { flat, level: *level, depths, reach, rim_width })
        };
        let plateaus = design.plateaus.iter().zip(&heights.plateaus);
        plateaus.chain(design.lakes.iter().zip(&heights.lakes)).filter_map(near).collect()
    }

    pub fn is_lake(&self) -> bool {
        self.flat.shape.kind == ShapeKind::Lake
    }

    pub fn digest(&self) -> Digest {
        let numbers = [self.level, self.deepest(), self.rim_width, f32::from(self.is_lake())];
        Plane::digest_of(&[&self.depths]).with(bytemuck::cast_slice(&numbers))
    }

    fn deepest(&self) -> f32 {
        self.flat.shape.setting(Setting::Depth).unwrap_or(BED[1])
    }

    /// Calls `visit` with the index in `window` of each cell that it reaches, and its depth there.
    pub fn visit(&self, window: Window, mut visit: impl FnMut(usize, f32)) {
        let own = self.depths.window;
        for (index, depth) in self.depths.values.iter().enumerate() {
            if *depth > -self.reach {
                visit(window.index_of(own.cell_at(index)), *depth);
            }
        }
    }

    /// Metres: the floor of a lake, so many metres inside it.
    fn bed(&self, depth: f32) -> f32 {
        let fall = BED[0] * depth * greater(1.0, self.deepest() / (3.0 * BED[1]));
        self.level - fall * self.deepest() / (fall * fall + self.deepest() * self.deepest()).sqrt()
    }

    /// The least and the most that the ground may be, so many metres outside it.
    fn bounds(&self, out: f32) -> [f32; 2] {
        // They part without bound toward the end of its reach, so that they leave no step.
        let easing = self.reach / greater(1e-3, self.reach - out);
        let highest = self.level + SLOPES[1] * out * easing;
        if !self.is_lake() {
            return [self.level - SLOPES[0] * out * easing, highest];
        }
        let rim = lesser(RIM[0], BED[0] * out);
        [self.level + rim - RIM[1] * greater(0.0, out - self.rim_width) * easing, highest]
    }

    /// Brings the ground around it to its edge, and fills it in.
    pub fn meet(&self, surfaces: &mut [Plane; 2], ceiling: &Plane) {
        let [rock, sediment] = surfaces;
        self.visit(ceiling.window, |index, depth| {
            if depth <= 0.0 {
                let [lowest, highest] = self.bounds(-depth);
                rock[index] = greater(lesser(lowest, ceiling[index]), lesser(highest, rock[index]));
                sediment[index] = lesser(highest, sediment[index]);
            }
        });
        self.fill(surfaces, ceiling);
    }

    pub fn fill(&self, [rock, sediment]: &mut [Plane; 2], ceiling: &Plane) {
        let cell = ceiling.window.level.cell();
        self.visit(ceiling.window, |index, depth| {
            if depth > 0.0 {
                let dome = self.level + DOME[0] * lesser(depth, DOME[1] * cell);
                rock[index] =
                    if self.is_lake() { self.bed(depth) } else { lesser(dome, ceiling[index]) };
                sediment[index] = lesser(sediment[index], lesser(self.level, rock[index]));
            }
        });
    }

    /// A plateau becomes level, and a lake keeps its bed and its rim.
    pub fn finish(&self, ground: &mut Ground, ceiling: &Plane) {
        /// Metres outside its edge from which crags and streams are as usual.
        const CALM: f32 = 30.0;
        let window = ceiling.window;
        let Ground { hill, alluvium, scree, exposure, calm, masks, .. } = ground;
        let calm = calm.get_or_insert_with(|| Plane::filled(window, 0.0));
        self.visit(window, |index, depth| {
            let is_whole = if self.is_lake() {
                1.0
            } else {
                smoothstep(-4.0, 0.0, ceiling[index] - self.level)
            };
            let own = [hill[index], alluvium[index], scree[index]];
            [hill[index], alluvium[index], scree[index]] = if depth > 0.0 {
                let wanted = self.surfaces_inside(depth);
                [0, 1, 2].map(|each| own[each] + is_whole * (wanted[each] - own[each]))
            } else {
                self.surfaces_outside(own, -depth, ceiling[index])
            };
            let own = is_whole * smoothstep(-CALM, 0.0, depth);
            calm[index] = greater(calm[index], own);
            exposure[index] *= 1.0 - is_whole * smoothstep(-0.3 * CALM, 0.3 * CALM, depth);
        });
        let calm = calm.halved();
        masks.ruggedness =
            Plane::combine([&masks.ruggedness, &calm], |[own, calm]| own * (1.0 - calm));
        // Stones lie where the soil is thin.
        masks.soil = Plane::combine([&masks.soil, &calm], |[own, calm]| greater(own, calm));
    }

    /// The hill, the alluvium and the scree, so many metres inside it.
    fn surfaces_inside(&self, depth: f32) -> [f32; 3] {
        if self.is_lake() {
            let bed = self.bed(depth);
            return [bed - lesser(COVER, 0.3 * depth), bed, bed - 2.0 * COVER];
        }
        [0.0, 1.0, 2.0].map(|covers| self.level - covers * COVER)
    }

    /// The same, so many metres outside it. The forms around a plateau flatten toward it, so that
    /// it has no lip.
    fn surfaces_outside(
        &self,
        [hill, alluvium, scree]: [f32; 3],
        out: f32,
        ceiling: f32,
    ) -> [f32; 3] {
        let [lowest, highest] = self.bounds(out);
        let hill = greater(lesser(lowest, ceiling), lesser(highest, hill));
        let [alluvium, scree] = [lesser(highest, alluvium), lesser(highest - 0.3 * COVER, scree)];
        if self.is_lake() {
            return [hill, alluvium, scree];
        }
        let nearness = greater(0.0, 1.0 - out / REACH[0]);
        let eased = |own: f32, covers: f32| {
            let wanted = own + nearness * nearness * (self.level - covers * COVER - own);
            lesser(wanted, greater(own, ceiling))
        };
        [eased(hill, 0.0), eased(alluvium, 1.0), eased(scree, 2.0)]
    }
}

impl<'a> Near<'a> {
    fn within_flats(&self, is_lake: bool, cells: f32, mut visit: impl FnMut(usize, &NearFlat<'a>)) {
        let window = self.freedom.window;
        for flat in self.flats.iter().filter(|flat| flat.is_lake() == is_lake) {
            flat.visit(window, |index, depth| {
                if depth > -cells * window.level.cell() {
                    visit(index, flat);
                }
            });
        }
    }

    /// Moves out the streams that have come to cut the corner of a plateau.
    pub fn divert(&self, streams: &mut Streams) {
        /// Cells that they keep from its edge.
        const CLEARANCE: f32 = 0.4;
        let level = self.freedom.window.level;
        let clearance = CLEARANCE * level.cell();
        for NearFlat { flat, depths, .. } in self.flats.iter().filter(|flat| !flat.is_lake()) {
            let shift = |vertex: &Vertex| {
                let is_on = !vertex.id.is_drawn()
                    && depths.window.contains(vertex.position.cell(level))
                    && depths.sample(vertex.position) > -clearance;
                let place = vertex.position.metres().as_vec2();
                let outside = is_on.then(|| flat.outline.across_edge(place, clearance)).flatten();
                outside.map_or(Vec2::ZERO, |(_, own)| (own - place) / level.cell())
            };
            streams.move_by(&Vec::from_iter(streams.vertices().iter().map(shift)), level);
        }
    }

    /// Calls `visit` with the index of each cell within so many cells of a lake.
    pub fn in_lakes(&self, cells: f32, visit: impl FnMut(usize, &NearFlat<'a>)) {
        self.within_flats(true, cells, visit);
    }

    pub fn on_plateaus(&self, cells: f32, mut visit: impl FnMut(usize)) {
        self.within_flats(false, cells, |index, _| visit(index));
    }
}
