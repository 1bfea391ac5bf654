// The height, the water's depth, and its mask.

#import shared/reshape
#import RiverChannels

fn rivers(p: vec2f, grid: texture_2d_array<f32>, input: f32) -> vec3f {
    let wetness = grid_value(grid, RiverChannels_wetness, p);
    let depth = max(grid_value(grid, RiverChannels_depth, p), 0.0) * saturate(2.0 * wetness + 1.0);
    return vec3f(reshaped(p, grid, input), depth, ease(wetness + 0.5));
}
