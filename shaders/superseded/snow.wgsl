// The height, and where snow lies.

#import shared/reshape
#import SnowChannels

fn snow(p: vec2f, grid: texture_2d_array<f32>, input: f32, mask: f32) -> vec2f {
    // Where the snow is thin, the input's finer bumps show through it.
    let bump = (input - grid_value(grid, Reshaping_before, p)) * f32(textureDimensions(grid).x)
        / world_size().x;
    let cover = grid_value(grid, SnowChannels_cover, p);
    let covered = max(reshaped(p, grid, input), input);
    return vec2f(
        lerp(input, covered, mask),
        mask * ease((cover * (1.0 - clamp(4.0 * bump, -0.5, 0.8)) - 0.1) / 0.25),
    );
}
