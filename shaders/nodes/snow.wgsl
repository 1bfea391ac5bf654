// The height, where snow lies, and its depth.

#import shared/spline
#import SnowpackChannels

fn snowed(p: vec2f, grid: texture_2d_array<f32>, input: f32, depth: f32, mask: f32) -> vec3f {
    let presence = mask * saturate(grid_linear(grid, SnowpackChannels_presence, p));
    // A cleft that is too narrow for the grid is not filled to its brim.
    let lying = presence
        * clamp(grid_spline(grid, SnowpackChannels_surface, p).x - input, 0.0, 8.0 * depth);
    return vec3f(input + lying, ease(lying / (0.08 * depth)), lying);
}
