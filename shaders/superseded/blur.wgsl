// Blur and Sharpen.

#import shared/grid
#import BlurChannels

fn blur(p: vec2f, grid: texture_2d_array<f32>, input: f32, mask: f32) -> f32 {
    return lerp(
        input, grid_value(grid, BlurChannels_blurred, p),
        mask * saturate(grid_linear(grid, BlurChannels_strength, p)),
    );
}

fn sharpen(p: vec2f, grid: texture_2d_array<f32>, input: f32, amount: f32, mask: f32) -> f32 {
    return bounded(input + amount * (input - blur(p, grid, input, mask)));
}
