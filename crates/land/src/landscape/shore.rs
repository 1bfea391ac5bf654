//! Waves cut back the headlands, and leave sand in the bays.

use glam::Vec2;
use orogen_base::grid::{Grid, smoothstep};

use super::noise;
use super::noise::reseeded;
use super::sampling::{broad, place_of};

pub struct Waves {
    /// Metres by which they cut back a headland.
    pub retreat: Grid,
    /// From 0 to 1: how much of the shore has sand.
    pub sand: Grid,
    /// Metres across a bay that shelters a beach.
    pub bay: f32,
    pub seed: u32,
}

pub struct Shore {
    /// Metres inland from the foot of the cliffs; negative at sea.
    pub inland: Grid,
    /// The same for the waterline of a beach, which sweeps in smooth curves.
    pub up_beach: Grid,
    /// From 0 to 1.
    pub sand: Grid,
}

/// `above_sea` is the ground's height over the water.
pub fn shape(above_sea: &Grid, cell: Vec2, waves: &Waves) -> Shore {
    let inland = distance_inland(above_sea, cell);
    let size = above_sea.size();
    let land_around =
        broad(&above_sea.map(|height| f32::from(height > 0.0)), 0.5 * waves.bay / cell.x);
    let broad_inland = broad(&inland, 0.5 * waves.bay / cell.x);
    let softness = noise::field(size, cell, waves.bay, 4, reseeded(waves.seed, 1));
    // From -1 off a headland to 1 in a bay.
    let shelter = broad(
        &broad_inland
            .zip(&inland, |around, own| (5.0 * (around - own) / waves.bay).clamp(-1.0, 1.0)),
        0.1 * waves.bay / cell.x,
    );
    let inland = inland.each(|index| {
        // Waves need open water to grow in.
        let open = 1.0
            - smoothstep(0.75, 0.98, land_around[index] - 0.5 * inland[index].max(0.0) / waves.bay);
        inland[index]
            - waves.retreat[index]
                * open
                * (0.65 - 0.35 * shelter[index])
                * (1.0 + 0.7 * softness[index]).max(0.1)
    });
    let sand = inland.each(|index| {
        let wanted = waves.sand[index];
        smoothstep(0.0, 0.7, shelter[index] + 0.5 * softness[index] + 2.6 * wanted - 1.0)
            * smoothstep(0.0, 0.1, wanted)
    });
    Shore {
        up_beach: broad(&inland, 0.12 * waves.bay / cell.x),
        sand: broad(&sand, 0.08 * waves.bay / cell.x),
        inland,
    }
}

/// Metres to the waterline, negative at sea. Each cell learns the nearest crossing from its
/// neighbours, in two sweeps.
pub fn distance_inland(above_sea: &Grid, cell: Vec2) -> Grid {
    let width = above_sea.width;
    let count = above_sea.values.len();
    let position = |index: usize| place_of(index, above_sea) * cell;
    let far = 4.0 * position(count - 1).length();
    let mut nearest = vec![Vec2::splat(far); count];
    let offer = |nearest: &mut [Vec2], index: usize, crossing: Vec2| {
        if crossing.distance_squared(position(index))
            < nearest[index].distance_squared(position(index))
        {
            nearest[index] = crossing;
        }
    };
    for index in 0..count {
        let beside = [
            (index % width + 1 < width).then_some(index + 1),
            (index + width < count).then_some(index + width),
        ];
        for next in beside
            .into_iter()
            .flatten()
            .filter(|next| (above_sea[index] > 0.0) != (above_sea[*next] > 0.0))
        {
            let fraction = above_sea[index] / (above_sea[index] - above_sea[next]);
            let crossing = position(index) + fraction * (position(next) - position(index));
            offer(&mut nearest, index, crossing);
            offer(&mut nearest, next, crossing);
        }
    }
    for way in [1, -1, 1] {
        for index in (0..count).map(|index| if way > 0 { index } else { count - 1 - index }) {
            // A neighbour past the end of a row is on the far side of the map, and offers nothing
            // nearer.
            for back in [1, width - 1, width, width + 1] {
                if let Some(crossing) = index
                    .checked_add_signed(-way * back as isize)
                    .and_then(|other| nearest.get(other).copied())
                {
                    offer(&mut nearest, index, crossing);
                }
            }
        }
    }
    above_sea.each(|index| {
        nearest[index].distance(position(index)).min(far)
            * if above_sea[index] > 0.0 { 1.0 } else { -1.0 }
    })
}
