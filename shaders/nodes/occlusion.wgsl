// The share of the sky that is hidden.

#import shared/grid
#import OcclusionLayers

fn occlusion(p: vec2f, grid: texture_2d_array<f32>) -> f32 {
    return saturate(grid_value(grid, OcclusionLayers_hidden, p));
}
