//! Plateaus, and the valleys around rivers and lakes.

use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::{Grid, smoothstep};
use orogen_base::values::{Setting, ShapeKind};

use super::Invention;
use super::envelope::{Apex, Envelope};
use super::tuning::*;
use crate::design::{Design, Flat};
use crate::heights::Heights;
use crate::rivers::River;

/// Turns the ground along a river into the bed that it would cut: steep near its source, gentle
/// near its mouth, and below any plateau beside it.
pub fn grade(design: &Design, river: &River, ground: &mut [f32], mouth: f32) {
    /// How much of the ground's height a river loses at its source, and further down.
    const CUT: [f32; 2] = [0.06, 0.3];
    /// The slope of the ground between a plateau and a river, beyond that river's own plain.
    const TERRACE_SLOPE: f32 = 0.15;
    let line = &river.line;
    let length = line.length() + 1e-3;
    let drops_below = |index: usize| -> f32 {
        river.waterfalls.iter().filter(|fall| fall.lip >= index).map(|fall| fall.drop).sum()
    };
    let relief = greater(0.0, (1.0 - CUT[0]) * (ground[0] - mouth) - drops_below(0));
    let relief = lesser(relief, STEEPEST_RIVER * length);
    let plateaus =
        design.plateaus.iter().filter_map(|own| Some((own, own.shape.setting(Setting::Height)?)));
    let mut ceilings = vec![f32::MAX; ground.len()];
    for (plateau, height) in plateaus {
        let [low, high] = plateau.outline.bounds;
        let nearest = line.nearest(low.midpoint(high));
        let gap = greater(0.0, nearest.distance - 0.5 * low.distance(high) - VALLEY[1]);
        for (ceiling, along) in ceilings.iter_mut().zip(&line.along) {
            let upstream = greater(0.0, nearest.along - along);
            let rise = STEEPEST_RIVER * upstream * upstream / (upstream + 4.0 * VALLEY[1]);
            let own = height - UNDER_PLATEAU + TERRACE_SLOPE * gap + 2.5 * rise;
            let downstream = greater(0.0, along - nearest.along) / (length - nearest.along + 1e-3);
            *ceiling = lesser(*ceiling, own + downstream * (mouth - own));
        }
    }
    for (index, ground) in ground.iter_mut().enumerate() {
        let left = 1.0 - line.along[index] / length;
        let graded = mouth + drops_below(index) + relief * left * (0.2 + 0.8 * left * left);
        let cut = CUT[0] + (CUT[1] - CUT[0]) * smoothstep(1.0, 0.8, left);
        let under = *ground - cut * greater(0.0, *ground - mouth);
        // Where the ground is far too low for it, that is raised instead.
        let lowest = 0.5 * (graded + mouth + drops_below(index));
        *ground = lesser(lesser(graded, ceilings[index]), greater(under, lowest));
    }
}

/// Metres that the steepest side of a valley has risen, so many metres from its water.
fn side(distance: f32) -> f32 {
    VALLEY[0] * distance * (distance + 0.1 * VALLEY[1]) / (distance + VALLEY[1])
}

/// The rivers and the shores of the lakes, as the land around them feels them.
struct Waters {
    nearest: Envelope,
    /// Metres: the highest that the land may be.
    ceiling: Grid,
}

impl Invention<'_> {
    /// Returns the land, and from 0 to 1 how freely finer relief may be added to it.
    pub(super) fn with_water(&self, land: &Grid, heights: &Heights) -> (Grid, Grid) {
        let design = self.design;
        let cell = self.cell();
        let lattice = self.lattice();
        let brinks = self.edges(&design.plateaus, &heights.plateaus);
        let skirt = |height: f32, distance: f32| height - PLATEAU_SLOPES[0] * side(distance);
        let back = |height: f32, distance: f32| -height - PLATEAU_SLOPES[1] * side(distance);
        let (waters, (skirts, backs)) = rayon::join(
            || self.waters(heights),
            || (Envelope::new(&lattice, &brinks, skirt), Envelope::new(&lattice, &brinks, back)),
        );
        let spurs = SKIRT_SPURS[0] * greater(1.0, 0.6 * design.scale);
        // A plateau stands nearer to a river than a hill does.
        let gorge = |index: usize| waters.ceiling[index] + 0.5 * waters.nearest.distances[index];
        let mut land = land.each(|index| {
            let own = lesser(self.in_valley(index, land[index], &waters), -backs.scores[index]);
            let (brink, distance) = (skirts.heights[index], skirts.distances[index]);
            let mut skirt = skirts.scores[index];
            if distance < 2.0 * spurs {
                let spur = smoothstep(-0.1, 0.45, self.noise(index, spurs, 0.4, 8));
                let reach = smoothstep(2.0 * spurs, 0.0, distance);
                skirt += SKIRT_SPURS[1] * spur * reach * (brink - skirt);
            }
            lesser(greater(own, skirt), gorge(index))
        });
        let mut freedom = waters.nearest.distances.zip(&skirts.distances, |water, brink| {
            smoothstep(0.0, 4.0 * cell, water) * smoothstep(0.0, 2.0 * cell, brink)
        });
        let plateaus = design.plateaus.iter().zip(&heights.plateaus);
        for (flat, level) in plateaus.chain(design.lakes.iter().zip(&heights.lakes)) {
            let is_lake = flat.shape.kind == ShapeKind::Lake;
            let depths = flat.outline.depths(&lattice, cell);
            for index in (0..depths.len()).filter(|index| depths[*index] > 0.0) {
                land.values[index] = if is_lake { *level } else { lesser(*level, gorge(index)) };
                freedom.values[index] = 0.0;
            }
        }
        (land, freedom)
    }

    fn edges(&self, flats: &[Flat], levels: &[f32]) -> Vec<Apex> {
        let mut apexes = Vec::new();
        for (flat, height) in flats.iter().zip(levels.iter().copied()) {
            apexes.extend(
                flat.outline.stations(self.cell()).map(|position| Apex { position, height }),
            );
        }
        apexes
    }

    fn waters(&self, heights: &Heights) -> Waters {
        let lattice = self.lattice();
        let mut apexes = self.edges(&self.design.lakes, &heights.lakes);
        for (River { line, .. }, bed) in self.design.rivers.iter().zip(&heights.beds) {
            let count = ((2.0 * line.length() / self.cell()) as usize + 1).min(16 * bed.len());
            let places = (0..=count).map(|step| line.length() * step as f32 / count as f32);
            let apex = |along| Apex { position: line.at(along), height: line.value_at(bed, along) };
            apexes.extend(places.map(apex));
        }
        let nearest = Envelope::new(&lattice, &apexes, |_, distance| -distance);
        let lowest = Envelope::new(&lattice, &apexes, |bed, distance| -bed - side(distance)).scores;
        // The valley of a reach must not cut away the steeper reach above it.
        let ceiling = lowest.each(|index| {
            let distance = nearest.distances[index];
            let own = nearest.heights[index] - 0.3 * greater(0.0, distance - self.cell());
            greater(-lowest[index], own)
        });
        Waters { nearest, ceiling }
    }

    /// Land that is lower than the water beside it is raised, and its hills are worn down there.
    fn in_valley(&self, index: usize, land: f32, Waters { nearest, ceiling }: &Waters) -> f32 {
        let (bed, distance) = (nearest.heights[index], nearest.distances[index]);
        let land = greater(land, bed + BANK_SLOPE * distance - side(0.6 * distance));
        let widest = 3.0 * VALE * self.hill_size;
        if distance > 2.0 * widest {
            return lesser(land, ceiling[index]);
        }
        let width =
            widest * (1.0 + 0.9 * self.noise(index, 0.4 * self.hill_size, 0.5, 5)).clamp(0.2, 2.0);
        let vale = greater(0.0, 1.0 - distance / width);
        let floor = ceiling[index] - side(distance);
        let hills = self.hills[index];
        // Only hills are worn down, so that a crest nearby keeps its height.
        let worn = (land - greater(floor, lesser(bed, land))).clamp(0.0, greater(0.0, 0.6 * hills));
        let is_low = smoothstep(2.0 * hills, 0.0, land - floor - 2.0 * side(distance));
        lesser(land - worn * vale * vale * is_low, ceiling[index])
    }
}
