//! Holds the ground to the height of a peak, a pass or a point of a ridge.

use glam::Vec2;
use orogen_base::digest::Digest;
use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;
use orogen_base::values::ShapeKind;
use orogen_drawing::Mark;

use super::{Wishes, lattice, point};
use crate::FINEST;
use crate::plane::Plane;
use crate::weathering::Ground;
use crate::window::Level;

/// Cells over which an error is spread: at least, and at most below the top level.
const SPREAD_CELLS: [f32; 2] = [3.5, 6.0];
/// The slope that spreading it adds, where it has the room.
const SPREAD_SLOPE: f32 = 0.25;
/// Cells of height by which a cell's mean lies under a crest that runs through it.
const CREST_CELLS: f32 = 0.35;
/// Over the design's dominance: how far the ground is kept under a peak, and then let go.
const CAPPED: [f32; 2] = [1.5, 3.0];

/// Metres from a mark that it can change.
pub fn reach(wishes: &Wishes, level: Level) -> f32 {
    greater(SPREAD_CELLS[1] * level.cell(), CAPPED[1] * wishes.design.dominance())
}

pub fn digest(wishes: &Wishes, mark: &Mark) -> Digest {
    let is_capped = f32::from(wishes.design.is_dominant(mark)) + wishes.design.sharpness(mark);
    let numbers = [mark.position.x, mark.position.y, mark.height, is_capped, wishes.design.scale];
    Digest::of(bytemuck::cast_slice(&numbers)).with(&[mark.shape.kind as u8])
}

/// Metres. A shader's spline rounds the tip off a peak, so its cells are held a little higher.
fn aimed_at(mark: &Mark) -> f32 {
    const TIP_LOST: f32 = 3.0;
    mark.height + TIP_LOST * f32::from(mark.is_peak())
}

/// Only if `may_cap` is the land around it lowered too, which erosion must then go over.
pub fn hold(wishes: &Wishes, mark: &Mark, surfaces: &mut [Plane; 2], may_cap: bool) {
    let window = surfaces[0].window;
    let (lattice, cell) = (lattice(window), window.level.cell());
    let place = point(mark.position);
    let sunk =
        if mark.shape.kind == ShapeKind::Pass { 0.0 } else { CREST_CELLS * (cell - FINEST.cell()) };
    let wanted =
        aimed_at(mark) - lesser(sunk, 0.25 * (mark.height - wishes.design.sea_level).abs());
    if mark.is_peak() && wishes.design.is_dominant(mark) {
        sharpen(wishes, mark, surfaces);
    }
    // The middle of the spread falls between cells, so each round leaves a little.
    for _ in (0..2).filter(|_| window.contains(place.cell(window.level))) {
        let error = wanted - greater(surfaces[0].sample(place), surfaces[1].sample(place));
        // A summit that is lowered most in its middle would get a flat cap.
        let is_lowered_whole = error < 0.0 && mark.shape.kind != ShapeKind::Pass;
        let least = SPREAD_CELLS[usize::from(is_lowered_whole)] * cell;
        let radius = greater(least, 2.0 * error.abs() / SPREAD_SLOPE);
        let radius = if window.level == wishes.top {
            radius
        } else {
            lesser(radius, SPREAD_CELLS[1] * cell)
        };
        lattice.visit([mark.position; 2], radius, |index, position| {
            let nearness = greater(0.0, 1.0 - position.distance(mark.position) / radius);
            let weight =
                if is_lowered_whole { smoothstep(0.0, 0.8, nearness) } else { nearness * nearness };
            let change = error * weight;
            surfaces[0][index] += change;
            // Sediment that rose with a hill would spill over the land around it.
            surfaces[1][index] += lesser(0.0, change);
        });
    }
    if may_cap && wishes.design.is_dominant(mark) {
        let dominance = wishes.design.dominance();
        // The coarse levels leave room under it for the forms of the finer ones.
        let sharpness = wishes.design.sharpness(mark) * smoothstep(8.0, 64.0, cell);
        let [full, none] = CAPPED.map(|times| times * dominance);
        lattice.visit([mark.position; 2], none, |index, position| {
            let distance = position.distance(mark.position);
            let highest = mark.height + wishes.design.headroom(mark, distance, sharpness);
            for own in &mut *surfaces {
                own[index] -= greater(0.0, own[index] - highest) * smoothstep(none, full, distance);
            }
        });
    }
}

/// Erosion lifts the ground around a summit to its level. This lowers that again, forms and all.
fn sharpen(wishes: &Wishes, peak: &Mark, surfaces: &mut [Plane; 2]) {
    /// From the peak, where the ground is measured and is lowered most.
    const RING_CELLS: f32 = 2.0;
    const WAYS: [[f32; 2]; 4] = [[1.0, 0.0], [0.707, 0.707], [0.0, 1.0], [-0.707, 0.707]];
    let window = surfaces[0].window;
    let ring = RING_CELLS * window.level.cell();
    // On the finest level, it would make a spike.
    let is_between = window.level < wishes.top && window.level > FINEST;
    if !is_between || !window.contains(point(peak.position).cell(window.level)) {
        return;
    }
    let ways = WAYS.map(Vec2::from).into_iter().flat_map(|way| [way, -way]);
    let mut around =
        Vec::from_iter(ways.map(|way| surfaces[0].sample(point(peak.position + ring * way))));
    around.sort_by(f32::total_cmp);
    let design = &wishes.design;
    let fall = design.headroom(peak, lesser(ring, design.dominance()), design.sharpness(peak));
    let top = surfaces[0].sample(point(peak.position));
    // A few ridges may run off it more gently.
    let excess = greater(0.0, around[4] - (top + fall));
    let reach = SPREAD_CELLS[1] * window.level.cell();
    lattice(window).visit([peak.position; 2], reach, |index, position| {
        let distance = position.distance(peak.position);
        let weight = lesser(1.0, distance / ring) * smoothstep(reach, ring, distance);
        surfaces.iter_mut().for_each(|own| own[index] -= excess * weight);
    });
}

/// Keeps the crags near a peak under it: they are lowered, and keep their shapes. A pass is cleared
/// of them, and of scree.
pub fn crown(wishes: &Wishes, mark: &Mark, ground: &mut Ground) {
    /// The slope down from it, and the metres of height over which that stops falling.
    const CONE: [f32; 2] = [0.5, 32.0];
    /// Metres: a peak that is lower than this is blunter in proportion.
    const HILL: f32 = 500.0;
    /// The fraction of what stands above that cone which is left.
    const KEPT: f32 = 0.15;
    /// Metres below it from which a shader's crags have their full height, and the least fraction
    /// that they have.
    const CRAGS: [f32; 2] = [70.0, 0.15];
    /// Metres from it within which its crests are round, and beyond which they are as usual.
    const TIP: [f32; 2] = [45.0, 80.0];
    if mark.shape.kind == ShapeKind::Pass {
        return clear(mark, ground);
    }
    if !wishes.design.is_dominant(mark) {
        return;
    }
    let dominance = wishes.design.dominance();
    let nearness = |distance| smoothstep(CAPPED[0] * dominance, dominance, distance);
    let slope = CONE[0] * lesser(1.0, (mark.height - wishes.design.sea_level).abs() / HILL);
    let Ground { hill, masks, .. } = ground;
    lattice(hill.window).visit([mark.position; 2], CAPPED[0] * dominance, |index, position| {
        let distance = position.distance(mark.position);
        let fall = slope * distance;
        let excess =
            greater(0.0, hill[index] - (aimed_at(mark) - fall * CONE[1] / (fall + CONE[1])));
        hill[index] -= (1.0 - KEPT) * excess * nearness(distance);
    });
    // A shader sharpens a crest that has no soil, which here would overtop the peak.
    let soil = &mut masks.soil;
    lattice(soil.window).visit([mark.position; 2], TIP[1], |index, position| {
        let nearness = smoothstep(TIP[1], TIP[0], position.distance(mark.position));
        soil[index] = greater(soil[index], 0.5 * nearness);
    });
    let ruggedness = &mut masks.ruggedness;
    lattice(ruggedness.window).visit(
        [mark.position; 2],
        CAPPED[0] * dominance,
        |index, position| {
            let room = smoothstep(0.0, CRAGS[0], mark.height - hill.sample(point(position)));
            let loss = (1.0 - CRAGS[1]) * (1.0 - room) * nearness(position.distance(mark.position));
            ruggedness[index] *= 1.0 - loss;
        },
    );
}

/// Raises `fixed` to 1 at a mark.
pub fn fix(mark: &Mark, fixed: &mut Plane) {
    /// Metres from it within which that is so, and beyond which nothing changes.
    const RADII: [f32; 2] = [25.0, 90.0];
    lattice(fixed.window).visit([mark.position; 2], RADII[1], |index, position| {
        let own = smoothstep(RADII[1], RADII[0], position.distance(mark.position));
        fixed[index] = greater(fixed[index], own);
    });
}

fn clear(mark: &Mark, Ground { hill, scree, masks, .. }: &mut Ground) {
    /// Metres from a pass within which it is clear, and beyond which the ground is as usual.
    const CLEARED: [f32; 2] = [20.0, 70.0];
    let nearness =
        |position: Vec2| smoothstep(CLEARED[1], CLEARED[0], position.distance(mark.position));
    lattice(hill.window).visit([mark.position; 2], CLEARED[1], |index, position| {
        scree[index] -= nearness(position) * greater(0.0, scree[index] - hill[index] + 1.0);
    });
    lattice(masks.ruggedness.window).visit([mark.position; 2], CLEARED[1], |index, position| {
        masks.ruggedness[index] *= 1.0 - nearness(position);
    });
}
