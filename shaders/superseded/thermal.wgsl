// The height, and where scree lies.

#import shared/reshape
#import ThermalChannels

fn thermal(p: vec2f, grid: texture_2d_array<f32>, input: f32, mask: f32) -> vec2f {
    return vec2f(
        lerp(input, reshaped(p, grid, input), mask),
        mask * saturate(grid_value(grid, ThermalChannels_scree, p)),
    );
}
