//! The hollows that run down a hillside between its noses. They have no stream, so the levels that
//! cut valleys leave the slope a plane.

use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;

use super::Site;
use crate::noise::Purpose;
use crate::plane::Plane;
use crate::window::{Level, Point};

/// Hollows lie where the noise of this level is 0, so about 80 m apart.
const NOISE: Level = Level::of_exponent(5);
/// Metres up and down the slope that the noise is drawn out by, in turn.
const DRAWING: [f32; 3] = [16.0, 32.0, 48.0];
/// The noise at the top of a nose.
const NOSE: f32 = 0.42;
/// The slopes at which they begin, and have their full depth.
const SLOPES: [f32; 2] = [0.1, 0.6];

/// `rock`, with hollows wherever it is not near a stream.
pub fn hollowed(site: &Site, rock: Plane) -> Plane {
    let window = site.window();
    if window.level >= NOISE {
        return rock;
    }
    let broad = site.land.bedrock.blurred(&[1, 2]);
    let way = [0, 1].map(|axis| {
        Plane::from_fn(window, |cell| {
            let fall = broad.fall(Point::centre_of(cell, window.level), site.cell());
            fall[axis] / (fall.length() + SLOPES[0])
        })
    });
    let mut noise = site.seed.octaves(Purpose::Hollows, NOISE, 2, 0.7, window);
    for metres in DRAWING {
        let [above, below] = [-metres, metres].map(|metres| {
            let [moved] = Plane::shifted(
                [&noise],
                &way.each_ref().map(|own| own.map(|part| part * metres / site.cell())),
            );
            moved
        });
        noise = Plane::combine([&noise, &above, &below], |[own, above, below]| {
            0.4 * own + 0.35 * (above + below)
        });
    }
    let planes = [&rock, &noise, &broad.slope(), &site.land.alluvium, &site.clearing];
    Plane::combine(planes, |[rock, noise, slope, alluvium, stream]| {
        let within = greater(0.0, 1.0 - noise.abs() / NOSE);
        let depth = site.tuning.soil.hollow_depth
            * smoothstep(SLOPES[0], SLOPES[1], slope)
            * (1.0 - stream);
        // Its mouth must stay above the plain.
        rock - lesser(depth, 0.5 * greater(0.0, rock - alluvium)) * (within * within - 0.25)
    })
}
