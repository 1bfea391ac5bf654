// The fraction of the sky that is hidden.

#import shared/grid
#import OcclusionChannels

fn occlusion(p: vec2f, grid: texture_2d_array<f32>) -> f32 {
    return saturate(grid_value(grid, OcclusionChannels_hidden, p));
}
