// The ground around points.

#import shared/grid
#import PointMaskChannels

fn point_mask(p: vec2f, grid: texture_2d_array<f32>, softness: f32) -> f32 {
    return ease((1.0 - grid_linear(grid, PointMaskChannels_distance, p)) / max(softness, 1e-6));
}
