//! Level beds under a hard cap, which give a canyon its rim, its cliffs and its benches.

use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;

use super::near_streams;
use crate::land::Land;
use crate::noise::{Purpose, Seed};
use crate::plane::Plane;
use crate::source::Tableland;
use crate::window::Level;

/// From the base of the pile to its top: the foot and the brink of each cliff, and the back of the
/// bench above it.
const STEPS: [[f32; 3]; 3] = [[0.14, 0.18, 0.3], [0.36, 0.405, 0.55], [0.6, 0.68, 1.0]];
/// The fraction of its slope that a bench keeps.
const BENCH: f32 = 0.16;
/// How far a cliff wanders up and down the pile, which gives it bays.
const WANDER: f32 = 0.03;
/// Metres from a stream within which it keeps its own valley, and the square kilometres that it
/// must drain for that to begin, and to be so in full.
const SLOT: f32 = 55.0;
const SLOT_AREAS: [f32; 2] = [0.03, 0.15];

/// The rock of `land`, raised into steps. A higher place stays higher, so it still drains.
pub fn stepped(land: &Land, Tableland { weight, base, top }: &Tableland, seed: Seed) -> Plane {
    let window = land.window();
    let bays = seed.octaves(Purpose::Cliffs, Level::of_exponent(6), 4, 0.55, window);
    let slots = near_streams(land, SLOT, |own| smoothstep(SLOT_AREAS[0], SLOT_AREAS[1], own.area));
    let planes = [&land.bedrock, &land.alluvium, weight, base, top, &bays, &slots];
    Plane::combine(planes, |[rock, sediment, weight, base, top, bay, slot]| {
        let thickness = greater(1.0, top - base);
        let place = (rock - base) / thickness;
        let mut rise = 0.0;
        for [foot, brink, back] in STEPS {
            let cliff = smoothstep(foot, brink, place + WANDER * bay);
            rise += cliff * (1.0 - BENCH) * greater(0.0, lesser(back - place, back - foot));
        }
        let is_bare = smoothstep(0.0, 0.02 * thickness, rock - sediment);
        rock + thickness
            * rise
            * smoothstep(0.3, 0.8, weight)
            * is_bare
            * smoothstep(0.9, 0.3, slot)
    })
}
