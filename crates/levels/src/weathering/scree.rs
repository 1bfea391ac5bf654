//! Stones fall from cliffs, run down the chutes, and heap up at the angle of repose.

use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;

use super::{Site, near_streams};
use crate::filters::Interpolation;
use crate::plane::Plane;
use crate::stencil::NEARNESS;
use crate::wide::wide;

/// The top of the scree. It is out of sight where there is none nearby, or where it could not
/// stand.
pub fn surface(site: &Site, ground: &Plane, exposure: &Plane) -> Plane {
    let tuning = &site.tuning.scree;
    let shed = Plane::combine([exposure, &site.mantle.sediment], |[exposure, sediment]| {
        tuning.shed * sediment * greater(0.0, exposure - 0.5)
    });
    let [small, large] = tuning.washing_areas;
    let washed =
        near_streams(site.land, tuning.washed, |vertex| smoothstep(small, large, vertex.area));
    // Scree is smooth, so the level above will do.
    let [ground, shed, washed] = [ground, &shed, &washed].map(Plane::halved);
    let cell = ground.window.level.cell();

    let mut depth = shed;
    let mut sent = Plane::filled(ground.window, 0.0);
    for _ in 0..(tuning.run / cell) as usize {
        let top = Plane::combine([&ground, &depth], |[ground, depth]| ground + depth);
        let mut kept = depth.clone();
        wide(
            #[inline(always)]
            || send(sent.inner_mut(), kept.inner_mut(), &top, tuning.repose * cell),
        );
        sent.close_border();
        wide(
            #[inline(always)]
            || gather(kept.inner_mut(), &sent, &top, tuning.repose * cell),
        );
        kept.close_border();
        depth = Plane::combine([&kept, &washed], |[depth, washed]| depth * (1.0 - washed));
    }

    let heaped = Plane::combine([&ground, &depth], |[ground, depth]| ground + depth).blurred(&[1]);
    let planes = [&depth.blurred(&[1, 1, 2, 2]), &heaped.slope().blurred(&[1])];
    let sinking = Plane::combine(planes, |[nearby, slope]| {
        let absence = 1.0 - smoothstep(0.0, tuning.least_depth, nearby);
        let excess = greater(0.0, slope - tuning.repose - 0.05);
        cell * (0.06 + 1.5 * absence * absence + lesser(3.0, 12.0 * excess * excess))
    });
    // Sinking suddenly would give the scree a round shoulder.
    Plane::combine([&heaped, &sinking.blurred(&[1, 1, 1])], |[heaped, sinking]| heaped - sinking)
        .enlarged(site.window(), Interpolation::CUBIC)
}

/// Metres by which each neighbour is too far below. `fall` is that of repose across one cell.
#[inline(always)]
fn excess(drop: f32, way: usize, fall: f32) -> f32 {
    greater(0.0, drop * NEARNESS[way] - fall)
}

/// Takes from `depth` what slides, and leaves in `sent` how much does so for each metre of excess.
#[inline(always)]
fn send(sent: &mut [f32], depth: &mut [f32], top: &Plane, fall: f32) {
    /// More would overshoot.
    const RATE: f32 = 0.2;
    let count = sent.len();
    let depth = &mut depth[..count];
    let top = top.taps(count);
    for index in 0..count {
        let around = top.around(index);
        let mut sum = f32::MIN_POSITIVE;
        for (way, beside) in around.into_iter().enumerate() {
            sum += excess(top.centre[index] - beside, way, fall);
        }
        let sliding = lesser(depth[index], RATE * sum);
        sent[index] = sliding / sum;
        depth[index] -= sliding;
    }
}

#[inline(always)]
fn gather(depth: &mut [f32], sent: &Plane, top: &Plane, fall: f32) {
    let count = depth.len();
    let sent = sent.taps(count);
    let top = top.taps(count);
    for (index, depth) in depth.iter_mut().enumerate() {
        let around = top.around(index);
        let sent = sent.around(index);
        for way in 0..8 {
            *depth += sent[way] * excess(around[way] - top.centre[index], way, fall);
        }
    }
}
