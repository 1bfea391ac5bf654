//! Soil creeps downhill, and streams carry it off: round crests over sharp hollows.

use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;

use super::{Site, near_streams};
use crate::noise::Purpose;
use crate::plane::Plane;
use crate::stencil::ring_mean;
use crate::wide::wide;
use crate::window::Level;

/// The mean of the neighbours exceeds a cell by this much of its Laplacian.
const RING_LAPLACIAN: f32 = 0.3;

/// Metres over which soil rounds the ground. It is thinner on steep land, whose slopes are planes
/// that meet in narrow crests, and it differs from place to place.
pub fn rounding(site: &Site, exposure: &Plane) -> Plane {
    let tuning = &site.tuning.soil;
    let patches = site.seed.octaves(Purpose::Soil, Level::of_exponent(8), 3, 0.55, site.window());
    let [gentle, steep] = tuning.thinning_slopes;
    let planes = [&site.wider_slope, &site.mantle.soil, &patches, exposure];
    Plane::combine(planes, |[slope, soil, patch, exposure]| {
        // Deep soil holds on steeper ground, and in every patch.
        let hold = 0.6 * greater(0.0, soil - 0.5);
        let kept = 1.0 - tuning.thinning * smoothstep(gentle + hold, steep + hold, slope);
        let variety = lesser(1.4, greater(0.25 + 2.0 * hold, 1.0 + tuning.variety * patch));
        tuning.rounding * soil * kept * variety * (1.0 - exposure)
    })
}

/// `rock`, under its soil.
pub fn mantled(site: &Site, rock: &Plane, rounding: &Plane) -> Plane {
    let tuning = &site.tuning.soil;
    let cell = site.cell();
    let grip = near_streams(site.land, 0.0, |vertex| {
        let rounding = rounding.sample(vertex.position);
        let least_area = tuning.hollow_area[0] + tuning.hollow_area[1] * rounding * rounding;
        smoothstep(0.3, 7.0, 1e6 * vertex.area / least_area)
    });
    let reach = rounding.map(|metres| greater(tuning.least_rounding, metres) / cell);
    let once = crept(site, rock, rock, &reach, &grip);
    // A second time wipes out the ghosts of smothered gullies. The hills first get back what they
    // lost.
    let lost =
        Plane::combine([rock, &once], |[rock, once]| rock - once).smoothed(tuning.regrowth[0]);
    let regrown = Plane::combine([&once, &lost, &grip], |[once, lost, grip]| {
        once + tuning.regrowth[1] * lost * (1.0 - grip)
    });
    let deep = reach.map(|cells| cells * smoothstep(0.35, 1.5, cells));
    let hill = crept(site, &regrown, rock, &deep, &grip);

    // Soil that creeps onto a plain stays there, at the foot of the slope.
    let fill = Plane::combine([&site.land.alluvium, &hill], |[top, hill]| {
        lesser(tuning.footslope[1], greater(0.0, top - hill))
    });
    let planes = [&hill, &fill.smoothed(tuning.footslope[0]), rounding, &grip];
    Plane::combine(planes, |[hill, fill, rounding, grip]| {
        hill + 0.6 * fill * smoothstep(0.0, tuning.footslope[0], rounding) * (1.0 - grip)
    })
}

/// Solves u - reach² ∇²u = start, while streams hold u down to `beds`. `reach` is in cells.
fn crept(site: &Site, start: &Plane, beds: &Plane, reach: &Plane, grip: &Plane) -> Plane {
    let fraction = |reach: f32| reach * reach / (RING_LAPLACIAN + reach * reach);
    // With momentum, the sweeps needed grow with the reach rather than with its square.
    let usual_reach = 0.7 * site.tuning.soil.rounding / site.cell();
    let slowest = fraction(usual_reach);
    let momentum = 2.0 / (1.0 + (1.0 - slowest * slowest).sqrt());
    let fractions = reach.map(fraction);
    let mut now = start.clone();
    let mut before = start.clone();
    for _ in 0..3 + (4.5 * usual_reach) as usize {
        wide(
            #[inline(always)]
            || sweep(before.inner_mut(), &now, [start, beds, &fractions, grip], momentum),
        );
        before.close_border();
        std::mem::swap(&mut now, &mut before);
    }
    now
}

#[inline(always)]
fn sweep(before: &mut [f32], now: &Plane, planes: [&Plane; 4], momentum: f32) {
    let count = before.len();
    let now = now.taps(count);
    let [start, beds, fraction, grip] = planes;
    let start = start.inner(count);
    let beds = beds.inner(count);
    let fraction = fraction.inner(count);
    let grip = grip.inner(count);
    for index in 0..count {
        let free = start[index] + fraction[index] * (ring_mean(now.around(index)) - start[index]);
        let held = free - grip[index] * greater(0.0, free - beds[index]);
        before[index] += momentum * (held - before[index]);
    }
}
