// The lakes' depth, the level of their surface or of dry ground, their mask, the height, and the
// level of all the water.

#import shared/spline
#import shared/water
#import LakeShoreChannels

// North row first.
fn grid_square(grid: texture_2d_array<f32>, layer: u32, first: vec2i) -> vec4f {
    return vec4f(
        textureLoad(grid, first, layer, 0).x, textureLoad(grid, first + vec2i(1, 0), layer, 0).x,
        textureLoad(grid, first + vec2i(0, 1), layer, 0).x,
        textureLoad(grid, first + 1, layer, 0).x,
    );
}

fn rimmed_lakes(
    p: vec2f, grid: texture_2d_array<f32>, input: f32, sea_level: f32, water_level: f32,
) -> array<f32, 5> {
    let cells = grid_cells(grid, p);
    // The apron is extrapolated, so it holds no levels.
    let low = clamp(floor(cells), vec2f(0.0), vec2f(textureDimensions(grid) - 6u));
    let lake = lake_shore(
        grid_square(grid, LakeShoreChannels_level, vec2i(low) + 2),
        grid_square(grid, LakeShoreChannels_is_flooded, vec2i(low) + 2), saturate(cells - low),
        input - grid_spline(grid, LakeShoreChannels_sag, p).x,
    );
    let depth = max(lake.level - lake.ground, 0.0);
    return array(
        depth, max(lake.level, lake.ground), ease(depth / 0.5), lake.ground,
        max(lake.level, max(sea_level, water_level)),
    );
}
