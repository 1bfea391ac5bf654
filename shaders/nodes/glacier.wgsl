// The height, and where the ice lay.

#import shared/reshape
#import GlacierChannels

fn glaciated(p: vec2f, grid: texture_2d_array<f32>, input: f32, mask: f32) -> vec2f {
    return vec2f(
        lerp(input, reshaped(p, grid, input), mask),
        mask * saturate(grid_linear(grid, GlacierChannels_scoured, p)),
    );
}
