// The drained area, and its mask.

#import shared/grid
#import FlowLayers

fn water_flow(p: vec2f, grid: texture_2d_array<f32>) -> vec2f {
    return vec2f(grid_linear(grid, FlowLayers_area, p), saturate(grid_value(grid, FlowLayers_mask, p)));
}
