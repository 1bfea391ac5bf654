//! Where the example's relief is laid in full, so that crags lie on the input's crags, and the
//! scree and the meadows between them stay smooth.

use orogen_base::grid::smoothstep;

use super::example::Band;
use super::traits::{log2, roughness};
use crate::plane::Plane;

/// From 0 for an example that is equally rough all over, to 1 for one of crags and smooth slopes.
pub fn contrast_of(band: &Band) -> f32 {
    /// The square of the slope under which ground is a floor, and smooth anywhere.
    const FLOOR: f32 = 0.03;
    /// Doublings of roughness from the smoothest tenth of the slopes to the roughest, at 0 and 1.
    const DOUBLINGS: [f32; 2] = [1.0, 1.9];
    let slopes = band.spots.iter().filter(|own| own.steepness > FLOOR);
    let places = slopes.filter_map(|own| band.index_with_room(own.origin));
    let mut rough = Vec::from_iter(places.map(|index| band.traits[index][1].x));
    rough.sort_by(f32::total_cmp);
    let tenths = |count: usize| rough.get(rough.len() * count / 10).copied().unwrap_or_default();
    smoothstep(DOUBLINGS[0], DOUBLINGS[1], tenths(9) - tenths(1))
}

/// The fraction of the relief for each cell of `input`.
pub fn vigour(input: &Plane, contrast: f32) -> Plane {
    /// Metres. Smoother ground than this is all alike.
    const SMOOTH: f32 = 0.02;
    /// Doublings of roughness over that around, at which ground is calm and at which it is rugged.
    const DOUBLINGS: [f32; 2] = [-0.25, 0.05];
    /// The fraction for each of the two, at full contrast.
    const VIGOUR: [f32; 2] = [0.22, 1.0];
    // In logarithms, a lone crest or stream counts for little.
    let own = roughness(input).map(|own| log2(own + SMOOTH)).blurred(&[1, 1]);
    Plane::combine([&own, &own.blurred(&[2, 4, 8])], |[own, around]| {
        let is_rugged = smoothstep(DOUBLINGS[0], DOUBLINGS[1], own - around);
        1.0 + contrast * (VIGOUR[0] + is_rugged * (VIGOUR[1] - VIGOUR[0]) - 1.0)
    })
}
