// The drained area, and its mask.

#import shared/grid
#import FlowChannels

fn water_flow(p: vec2f, grid: texture_2d_array<f32>) -> vec2f {
    return vec2f(
        grid_linear(grid, FlowChannels_area, p), saturate(grid_value(grid, FlowChannels_mask, p)),
    );
}
