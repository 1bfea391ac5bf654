//! Records in, relief out.

use glam::{IVec2, Vec2, Vec4};
use orogen_base::extremes::lesser;

use super::example::Band;
use super::record::{Record, Records, SPACING};
use crate::plane::Plane;
use crate::window::Window;

/// How alike two pieces are that come from different places, since both fit one form.
const LEAST_LIKENESS: f32 = 0.55;
/// Of the square of the cells between two places, the factor by which their likeness falls.
const LIKENESS_FALL: f32 = 1.6;
/// Of a blend, the share under which a record is not worth reading.
const LEAST_SHARE: f32 = 0.01;
const MOST_BOOST: f32 = 1.4;

/// The lanes in a fixed order, which a sum across a vector does not have on every processor.
#[inline(always)]
pub fn sum(lanes: Vec4) -> f32 {
    (lanes.x + lanes.y) + (lanes.z + lanes.w)
}

#[inline(always)]
fn catmull_rom(t: f32) -> Vec4 {
    const CUBIC: Vec4 = Vec4::new(-0.5, 1.5, -1.5, 0.5);
    const SQUARE: Vec4 = Vec4::new(1.0, -2.5, 2.0, -0.5);
    const LINEAR: Vec4 = Vec4::new(-0.5, 0.0, 0.5, 0.0);
    ((CUBIC * t + SQUARE) * t + LINEAR) * t + Vec4::Y
}

/// At so many cells from the plane's corner. Within two cells of its edge, the edge carries on.
#[inline(always)]
pub fn cubic(plane: &Plane, place: Vec2) -> f32 {
    let (width, size) = (plane.window.width(), plane.window.end - plane.window.start);
    let from = place.max(Vec2::splat(0.5)) + 0.5;
    let (first, t) = (from.as_ivec2() - 2, from - from.as_ivec2().as_vec2());
    let down = catmull_rom(t.y).to_array();
    let mut total = Vec4::ZERO;
    if first.min_element() >= 0 && (size - first).min_element() >= 4 {
        let cells = &plane.values[first.y as usize * width + first.x as usize..][..3 * width + 4];
        (0..4).for_each(|row| total += down[row] * Vec4::from_slice(&cells[row * width..]));
    } else {
        let at = |x, y| plane.nearest(plane.window.start + first + IVec2::new(x, y));
        (0..)
            .zip(down)
            .for_each(|(y, own)| total += own * Vec4::from([0, 1, 2, 3].map(|x| at(x, y))));
    }
    sum(total * catmull_rom(t.x))
}

/// Blends the four records around each cell. Unlike pieces would cancel, so the blend is boosted to
/// the strength that each has alone.
pub fn relief(records: &Records, band: &Band, window: Window) -> Plane {
    const CORNERS: [IVec2; 4] = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE];
    let offsets = (0..SPACING * SPACING).map(|own| IVec2::new(own % SPACING, own / SPACING));
    let shares = Vec::from_iter(offsets.map(|cell| {
        let t = (cell.as_vec2() + 0.5) / SPACING as f32;
        let own = Vec4::from(
            CORNERS.map(|corner| (1.0 - (t - corner.as_vec2()).abs()).element_product()),
        );
        let own = own * own / sum(own * own);
        let kept = Vec4::select(own.cmplt(Vec4::splat(LEAST_SHARE)), Vec4::ZERO, own);
        (cell, kept / sum(kept))
    }));
    let mut relief = Plane::unwritten(window);
    let squares = Window { end: records.window.end - 1, ..records.window };
    for square in (0..squares.cells()).map(|own| squares.cell_at(own)) {
        // All about the square's first corner.
        let pieces = CORNERS.map(|corner| {
            let own = records.get(square + corner).copied().unwrap_or_default();
            own.moved((-corner * SPACING).as_vec2())
        });
        let middles = pieces.map(|own| own.place(Vec2::splat(0.5 * SPACING as f32)));
        let likeness = |a: &Record, middle: Vec2| {
            let gaps = [0, 1, 2, 3].map(|b| {
                middle.distance_squared(middles[b]) + 4.0 * a.turn.distance_squared(pieces[b].turn)
            });
            LEAST_LIKENESS + (1.0 - LEAST_LIKENESS) / (1.0 + LIKENESS_FALL * Vec4::from(gaps))
        };
        let likenesses = [0, 1, 2, 3].map(|own| likeness(&pieces[own], middles[own]));
        for (offset, shares) in &shares {
            let cell = square * SPACING + offset;
            if !window.contains(cell) {
                continue;
            }
            let (mut total, mut overlap) = (0.0, Vec4::ZERO);
            for (own, share) in shares.to_array().into_iter().enumerate().filter(|own| own.1 > 0.0)
            {
                let place = pieces[own].place(offset.as_vec2() + 0.5);
                total += share * pieces[own].gain * cubic(&band.relief, place);
                overlap += share * likenesses[own];
            }
            relief[window.index_of(cell)] =
                total * lesser(1.0 / sum(overlap * shares).sqrt(), MOST_BOOST);
        }
    }
    relief
}
