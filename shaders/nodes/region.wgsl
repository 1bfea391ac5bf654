// The mask of a map's regions.

#import shared/grid
#import shared/noise
#import RegionChannels

// Metres across the largest patches of a border. They are the same with every seed.
const REGION_PATCH = 140.0;

fn region_mask(p: vec2f, grid: texture_2d_array<f32>, breakup: f32) -> f32 {
    let depth = grid_linear(grid, RegionChannels_depth, p);
    let q = p / REGION_PATCH;
    let patches = orogen_noise(q, 1u) + 0.6 * orogen_noise(2.9 * q, 2u)
        + 0.4 * orogen_noise(9.1 * q, 3u);
    let moved = depth + breakup * clamp(1.6 * patches, -1.5, 1.5);
    return ease(0.5 + moved * (0.5 + breakup));
}
