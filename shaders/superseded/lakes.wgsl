// The water's depth, its level, and its mask.

#import shared/grid
#import LakeChannels

fn lake_level(grid: texture_2d_array<f32>, at: vec2i) -> f32 {
    return textureLoad(grid, at, LakeChannels_level, 0).x;
}

// The shore is where the full-detail input meets the highest lake among the four samples around.
fn lakes(p: vec2f, grid: texture_2d_array<f32>, input: f32) -> vec3f {
    let cells = grid_cells(grid, p);
    let low = vec2i(clamp(floor(cells), vec2f(0.0), vec2f(textureDimensions(grid) - 5u))) + 2;
    let high = vec2i(clamp(ceil(cells), vec2f(0.0), vec2f(textureDimensions(grid) - 5u))) + 2;
    let north = max(lake_level(grid, low), lake_level(grid, vec2i(high.x, low.y)));
    let south = max(lake_level(grid, vec2i(low.x, high.y)), lake_level(grid, high));
    let surface = max(max(north, south), input);
    return vec3f(surface - input, surface, ease((surface - input) / 0.5));
}
